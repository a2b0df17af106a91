// Baselines and history in the Actions cache.
import { createHash } from 'node:crypto';
import { copyFileSync, cpSync, lstatSync, mkdirSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { BaselineKey, BaselineStore } from '../store/baseline.js';
import { openBaseline } from '../store/folder.js';
import { TailgateError } from '../common/errors.js';
import { filesIn } from '../common/files.js';
import type { Stores } from '../store/stores.js';
import { pathOf, putRecords, recordsIn, type HistoryStore, type Scope } from '../history/store.js';
import { writeProfile } from '../profile/file.js';
import type { Environment } from '../system/environment.js';
import { makeScratch, withScratch } from '../system/scratch.js';
import { DOWNLOAD_PATIENCE, UPLOAD_PATIENCE, isHostedByGitHub, transfer } from './transfer.js';

/** An entry's version is a hash of the compressor and of the literal path, so this must be relative and never change. */
const STAGED = 'tailgate-baseline';
const PROFILE = 'profile.json';
/** The toolkit unpacks with `tar -P`, which would write wherever an entry says. This makes each a plain name. */
const FLATTEN = '--transform=s,[^-.0-9A-Za-z],_,g;s,^,got-, --no-same-owner --no-same-permissions';

export function cacheStores(): Pick<Stores, 'baselines' | 'history'> {
  const { ACTIONS_CACHE_SERVICE_V2, ACTIONS_RESULTS_URL, ACTIONS_CACHE_URL } = process.env;
  const address = ACTIONS_CACHE_SERVICE_V2 && isHostedByGitHub() ? ACTIONS_RESULTS_URL : ACTIONS_CACHE_URL;
  return address ? { baselines, history: cacheHistory() } : { baselines: undefined, history: undefined };
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

/** A key also matches as a prefix, so it ends in a delimiter, and what comes back is checked. */
function keyOf({ commit, setting }: BaselineKey): string {
  return `tailgate-v1-${digest(setting)}-${commit}-`;
}

const baselines: BaselineStore = {
  async restore(key, scratch) {
    return (await download(keyOf(key), scratch)) === keyOf(key)
      ? openBaseline(path.join(scratch, PROFILE))
      : undefined;
  },
  save(key, { folder, profile }) {
    writeProfile(path.join(folder, PROFILE), profile);
    return upload(keyOf(key), folder);
  },
};

function prefixOf(scope: Scope): string {
  return `tailgate-history-v1-${digest(pathOf(scope))}-`;
}

/** An entry never changes, so each holds the whole history, and the newest is read. */
function cacheHistory(): HistoryStore {
  const { folder } = makeScratch();
  return {
    async list(scope) {
      await download(prefixOf(scope), folder);
      return recordsIn(folder).map((record) => ({
        ...record,
        label: `${path.basename(record.label)} in the cache`,
      }));
    },
    async put(scope, texts) {
      await download(prefixOf(scope), folder, UPLOAD_PATIENCE);
      putRecords(folder, texts);
      if (!(await upload(`${prefixOf(scope)}${Date.now()}-${[...texts.keys()].at(-1) ?? ''}-`, folder)))
        throw new TailgateError('the cache did not take it.');
    },
  };
}

/** Fills the folder from the newest entry that starts with the key, and returns that entry's key. */
function download(key: string, folder: string, patience = DOWNLOAD_PATIENCE): Promise<string | undefined> {
  return withStagingFolder(async (staging, env) => {
    const request = { kind: 'restore', path: STAGED, key } as const;
    const found = await transfer(request, staging, patience, { ...env, TAR_OPTIONS: FLATTEN });
    const prefix = path.join(staging, `got-${STAGED}_`);
    for (const file of filesIn(staging, '')) {
      const name = file.slice(prefix.length);
      if (file.startsWith(prefix) && /^\w/.test(name) && lstatSync(file).isFile())
        copyFileSync(file, path.join(folder, name));
    }
    return found;
  });
}

function upload(key: string, folder: string): Promise<boolean> {
  return withStagingFolder(async (staging, env) => {
    mkdirSync(path.join(staging, STAGED));
    cpSync(folder, path.join(staging, STAGED), { recursive: true });
    return (await transfer({ kind: 'save', path: STAGED, key }, staging, UPLOAD_PATIENCE, env)) === key;
  });
}

/** The toolkit works in the workspace. `env` makes that a scratch folder, so that the checkout is not touched. */
function withStagingFolder<T>(work: (staging: string, env: Environment) => Promise<T>): Promise<T> {
  // The toolkit gives tar its paths unquoted.
  const parent = /[\s"]/.test(realpathSync(tmpdir())) ? '/tmp' : tmpdir();
  return withScratch((folder) => work(folder, { GITHUB_WORKSPACE: folder, RUNNER_TEMP: folder }), parent);
}
