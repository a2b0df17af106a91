// Where baselines and history are kept.
import { homedir } from 'node:os';
import path from 'node:path';
import type { BaselineStore } from './baseline.js';
import { folderStore } from './folder.js';
import { isInside } from '../common/files.js';
import { unique } from '../common/lists.js';
import type { Workspace } from '../config/workspace.js';
import { refHistory } from '../history/ref.js';
import { folderHistory, type HistoryStore } from '../history/store.js';
import type { WaitBudget } from '../system/wait-budget.js';
import { exportFolder } from '../system/worktree.js';

export interface Stores {
  /** The name that separates this step's baselines and history from those of other steps. */
  name: string;
  baselines: BaselineStore | undefined;
  history: HistoryStore | undefined;
  /** The folders that are searched for named baselines. New ones are saved in the first. */
  folders: [string, ...string[]];
  /** Whether ref names are resolved at origin. A CI runner's checkout may keep stale refs from earlier jobs. */
  asksOrigin?: boolean;
}

export interface StoreChoice {
  name?: string;
  /** The store to use instead of the config's `baselines.store`. */
  store?: string;
  /**
   * The stores that the setting `cache` stands for. On the command line this is absent, and the
   * folder `baselines` is used.
   */
  cache?: Pick<Stores, 'baselines' | 'history'>;
  /**
   * A trusted commit. Folders in the repository are read from it, so that a pull request cannot
   * supply its own baselines.
   */
  trusted?: string;
  asksOrigin?: boolean;
  /** Limits how long a write to the history's ref waits for origin. */
  waitBudget?: WaitBudget;
}

export async function openStores(workspace: Workspace, choice: StoreChoice = {}): Promise<Stores> {
  const { root, folder, config } = workspace;
  const { name = 'default', store = config.baselines.store, cache, trusted, asksOrigin } = choice;
  const own = store === 'cache' ? [] : [path.resolve(folder, store.replace(/^~(?=\/|$)/, homedir()))];
  const places = unique([...own, path.join(folder, 'baselines'), path.join(root, 'baselines')]);
  const folders: string[] = [];
  for (const place of places)
    folders.push(trusted && isInside(root, place) ? await exportFolder(root, trusted, place) : place);

  const [first = folder, ...rest] = folders;
  const { baselines, history } =
    store === 'cache' && cache
      ? cache
      : {
          baselines: folderStore(first, config.baselines),
          history: folderHistory(path.join(first, 'history')),
        };
  const { ref } = config.history;
  return {
    name,
    asksOrigin,
    baselines,
    history: ref ? refHistory(root, ref, choice.waitBudget) : history,
    folders: [first, ...rest],
  };
}
