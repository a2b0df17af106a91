// Baselines and history in the Actions cache.
import { createHash } from 'node:crypto';
import { copyFileSync, cpSync, lstatSync, mkdirSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import * as cache from '@actions/cache';
import type { BaselineKey, BaselineStore } from '../store/baseline.js';
import { openBaseline } from '../store/folder.js';
import { TailgateError } from '../common/errors.js';
import { filesIn } from '../common/files.js';
import type { Stores } from '../store/stores.js';
import { pathOf, putRecords, recordsIn, type HistoryStore, type Scope } from '../history/store.js';
import { writeProfile } from '../profile/file.js';
import { makeScratch, withScratch } from '../system/scratch.js';

/** An entry's version is a hash of the compressor and of the literal path, so this must be relative and never change. */
const STAGED = 'tailgate-baseline';
const PROFILE = 'profile.json';
/** The toolkit unpacks with `tar -P`, which would write wherever an entry says. This makes each a plain name. */
const FLATTEN = '--transform=s,[^-.0-9A-Za-z],_,g;s,^,got-, --no-same-owner --no-same-permissions';

export function cacheStores(): Pick<Stores, 'baselines' | 'history'> {
  return cache.isFeatureAvailable()
    ? { baselines, history: cacheHistory() }
    : { baselines: undefined, history: undefined };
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
  /** All that has been downloaded. A download that fails looks like a miss, and must not lose what an earlier one found. */
  const { folder } = makeScratch();
  const fetchLatest = async (scope: Scope): Promise<void> => {
    await download(prefixOf(scope), folder);
    if (recordsIn(folder).length === 0 && (await lookUp(prefixOf(scope))))
      throw new TailgateError('the cache has a history that it would not give.');
  };
  return {
    async list(scope) {
      await fetchLatest(scope);
      return recordsIn(folder).map((record) => ({
        ...record,
        label: `${path.basename(record.label)} in the cache`,
      }));
    },
    async put(scope, texts) {
      await fetchLatest(scope);
      putRecords(folder, texts);
      if (!(await upload(`${prefixOf(scope)}${Date.now()}-${[...texts.keys()].at(-1) ?? ''}-`, folder)))
        throw new TailgateError('the cache did not take it.');
    },
  };
}

function lookUp(key: string): Promise<string | undefined> {
  return cache.restoreCache([STAGED], key, [], { lookupOnly: true });
}

/** Fills the folder from the newest entry that starts with the key, and returns that entry's key. */
function download(key: string, folder: string): Promise<string | undefined> {
  return inStagingFolder({ TAR_OPTIONS: FLATTEN }, async (staging) => {
    const found = await cache.restoreCache([STAGED], key);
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
  return inStagingFolder({}, async (staging) => {
    mkdirSync(path.join(staging, STAGED));
    cpSync(folder, path.join(staging, STAGED), { recursive: true });
    await cache.saveCache([STAGED], key);
    // The older protocol returns an id even when the save failed, and a re-run finds its key taken.
    return (await lookUp(key)) === key;
  });
}

/** The toolkit works in the workspace. For the moment that is a scratch folder, so that the checkout is not touched. */
function inStagingFolder<T>(settings: NodeJS.ProcessEnv, work: (staging: string) => Promise<T>): Promise<T> {
  // It gives tar its paths unquoted.
  const parent = /[\s"]/.test(realpathSync(tmpdir())) ? '/tmp' : tmpdir();
  return withScratch(async (folder) => {
    const [cwd, env] = [process.cwd(), process.env];
    process.chdir(folder);
    process.env = { ...env, ...settings, GITHUB_WORKSPACE: folder, RUNNER_TEMP: folder };
    try {
      return await work(folder);
    } finally {
      process.chdir(cwd);
      process.env = env;
    }
  }, parent);
}
