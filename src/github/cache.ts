// Stores baselines and history in the Actions cache.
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
import { DOWNLOAD_WAIT_BUDGET, UPLOAD_WAIT_BUDGET, isHostedByGitHub, transfer } from './transfer.js';

/**
 * The folder that is cached. Its path must be relative and never change, because a cache entry's version is a hash of
 * the literal path and the compressor.
 */
const STAGED = 'tailgate-baseline';
const PROFILE = 'profile.json';
/**
 * Options that make tar unpack every file under a plain name, with no folders. The Actions toolkit runs `tar -P`, which
 * would otherwise write to any path that the archive names.
 */
const FLATTEN = '--transform=s,[^-.0-9A-Za-z],_,g;s,^,got-, --no-same-owner --no-same-permissions';

export function cacheStores(): Pick<Stores, 'baselines' | 'history'> {
  const { ACTIONS_CACHE_SERVICE_V2, ACTIONS_RESULTS_URL, ACTIONS_CACHE_URL } = process.env;
  const address = ACTIONS_CACHE_SERVICE_V2 && isHostedByGitHub() ? ACTIONS_RESULTS_URL : ACTIONS_CACHE_URL;
  return address ? { baselines, history: cacheHistory() } : { baselines: undefined, history: undefined };
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

/**
 * Returns a baseline's cache key. The cache also matches keys by prefix, so the key ends in a delimiter, and `restore`
 * checks the key that comes back.
 */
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

/**
 * Returns a history store in the cache. Cache entries cannot change, so each holds the whole history, and the newest
 * one is read.
 */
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
      await download(prefixOf(scope), folder, UPLOAD_WAIT_BUDGET);
      putRecords(folder, texts);
      if (!(await upload(`${prefixOf(scope)}${Date.now()}-${[...texts.keys()].at(-1) ?? ''}-`, folder)))
        throw new TailgateError('the cache did not take it.');
    },
  };
}

/** Fills the folder from the newest entry that starts with the key, and returns that entry's key. */
function download(
  key: string,
  folder: string,
  waitBudget = DOWNLOAD_WAIT_BUDGET,
): Promise<string | undefined> {
  return withStagingFolder(async (staging, env) => {
    const request = { kind: 'restore', path: STAGED, key } as const;
    const found = await transfer(request, staging, waitBudget, { ...env, TAR_OPTIONS: FLATTEN });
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
    return (await transfer({ kind: 'save', path: STAGED, key }, staging, UPLOAD_WAIT_BUDGET, env)) === key;
  });
}

/**
 * Calls `work` with a scratch folder, and an `env` that makes the Actions toolkit use that folder as its workspace, so
 * that the checkout is not touched.
 */
function withStagingFolder<T>(work: (staging: string, env: Environment) => Promise<T>): Promise<T> {
  // The toolkit passes paths to tar unquoted, so the folder's path must have no space or quote.
  const parent = /[\s"]/.test(realpathSync(tmpdir())) ? '/tmp' : tmpdir();
  return withScratch((folder) => work(folder, { GITHUB_WORKSPACE: folder, RUNNER_TEMP: folder }), parent);
}
