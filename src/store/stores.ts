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
import type { Patience } from '../system/patience.js';
import { exportFolder } from '../system/worktree.js';

export interface Stores {
  /** Keeps what several steps store apart. */
  name: string;
  baselines: BaselineStore | undefined;
  history: HistoryStore | undefined;
  /** Where named baselines are looked for. The first is where they are saved. */
  folders: [string, ...string[]];
  /** A runner's checkout keeps refs from earlier jobs, so there a name means what origin says. */
  asksOrigin?: boolean;
}

export interface StoreChoice {
  name?: string;
  /** Overrides the config's. */
  store?: string;
  /** What the store `cache` means. In a terminal, where this is absent, it means the folder `baselines`. */
  cache?: Pick<Stores, 'baselines' | 'history'>;
  /** A folder in the repository is read as this commit has it, so that a pull request cannot bring its own. */
  trusted?: string;
  asksOrigin?: boolean;
  /** Limits how long a write to the history's ref waits for origin. */
  patience?: Patience;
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
    history: ref ? refHistory(root, ref, choice.patience) : history,
    folders: [first, ...rest],
  };
}
