// Keeps baselines in a folder. Each is NAME.json, with its archives beside it. Baselines of commits are
// under commits/, and expire.
import { createHash } from 'node:crypto';
import { existsSync, rmSync, statSync, utimesSync } from 'node:fs';
import path from 'node:path';
import { TailgateError, orElse } from '../common/errors.js';
import { copyAtomically, filesIn } from '../common/files.js';
import type { Config } from '../config/schema.js';
import { readProfile, writeProfile } from '../profile/file.js';
import type { Baseline, BaselineKey, BaselineStore } from './baseline.js';

const COMMITS = 'commits';
const LONGEST_SAVE_MS = 3600e3;

/** A stored baseline that has been listed but not read. */
export interface ListedBaseline {
  name: string;
  file: string;
  isNamed: boolean;
}

function isName(name: string): boolean {
  return /^\w[\w.-]{0,99}$/.test(name);
}

export function namedFile(folder: string, name: string): string {
  if (isName(name)) return path.join(folder, `${name}.json`);
  throw new TailgateError(`A baseline cannot be named "${name}". Use letters, digits, "_", "-" and ".".`);
}

export function openBaseline(file: string): Baseline {
  return { folder: path.dirname(file), profile: readProfile(file) };
}

/** Returns the file of the named baseline, from the first of `folders` that has it. */
export function findNamed(folders: string[], name: string): string | undefined {
  return isName(name)
    ? folders.map((folder) => namedFile(folder, name)).find((file) => existsSync(file))
    : undefined;
}

export function baselinesIn(folder: string): ListedBaseline[] {
  return [folder, path.join(folder, COMMITS)].flatMap((place) =>
    filesIn(place, '.json').map((file) => ({
      name: path.basename(file, '.json'),
      file,
      isNamed: place === folder,
    })),
  );
}

export function archivesOf(file: string): string[] {
  const prefix = file.replace(/json$/, '');
  return filesIn(path.dirname(file), '.tar.gz').filter(
    (archive) => archive.startsWith(prefix) && /^[0-9a-f]{12}\.tar\.gz$/.test(archive.slice(prefix.length)),
  );
}

/**
 * Writes a baseline to `file`. The archives are written first, under names that include their checksums, so that a
 * reader always finds a complete baseline, either the old one or the new one.
 */
export function putBaseline(file: string, { folder, profile }: Baseline): void {
  const stale = new Set(replacedArchives(file));
  const targets = profile.targets.map((target) => {
    const { artifacts } = target;
    if (!artifacts) return target;
    const archive = file.replace(/json$/, `${artifacts.sha256.slice(0, 12)}.tar.gz`);
    copyAtomically(path.join(folder, artifacts.file), archive);
    stale.delete(archive);
    return { ...target, artifacts: { ...artifacts, file: path.basename(archive) } };
  });
  writeProfile(file, { ...profile, targets });
  for (const archive of stale) rmSync(archive, { force: true });
}

/**
 * Returns the archives that a new baseline at `file` makes useless. A recent archive that the old profile does not name
 * is left out, because it may belong to another save that has yet to write its profile.
 */
function replacedArchives(file: string): string[] {
  const named = orElse(() => readProfile(file).targets.map(({ artifacts }) => artifacts?.file), []);
  return archivesOf(file).filter((archive) => named.includes(path.basename(archive)) || isSaveOver(archive));
}

/** Says whether the save that wrote an archive must have ended by now. */
function isSaveOver(archive: string): boolean {
  const writtenMs = statSync(archive, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
  return Date.now() - writtenMs > LONGEST_SAVE_MS;
}

export function deleteBaseline(file: string): void {
  for (const each of [file, ...archivesOf(file)]) rmSync(each, { force: true });
}

type Retention = Pick<Config['baselines'], 'keep' | 'keep-for'>;

export function folderStore(folder: string, retention: Retention): BaselineStore {
  const endingOf = ({ setting }: BaselineKey): string =>
    `-${createHash('sha256').update(setting).digest('hex').slice(0, 8)}.json`;
  const fileOf = (key: BaselineKey): string => path.join(folder, COMMITS, key.commit + endingOf(key));
  return {
    restore(key) {
      if (!existsSync(fileOf(key))) return undefined;
      markUsed(fileOf(key));
      return openBaseline(fileOf(key));
    },
    save(key, baseline) {
      // Old baselines are removed first, so that a full disk gets room for the new one.
      expire(path.join(folder, COMMITS), endingOf(key), fileOf(key), retention);
      putBaseline(fileOf(key), baseline);
      return true;
    },
  };
}

function markUsed(file: string): void {
  try {
    utimesSync(file, new Date(), new Date());
  } catch {
    // A store may be read-only for pull requests.
  }
}

/** Makes room for `coming` among the baselines of its setting, and removes any that nobody has used for too long. */
function expire(
  folder: string,
  ending: string,
  coming: string,
  { keep, 'keep-for': keepNs }: Retention,
): void {
  const others = filesIn(folder, '.json')
    .filter((file) => file !== coming && /^[0-9a-f]{40,64}-[0-9a-f]{8}\.json$/.test(path.basename(file)))
    .map((file) => ({ file, usedMs: statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
    .sort((a, b) => b.usedMs - a.usedMs);
  const surplus = others.filter(({ file }) => file.endsWith(ending)).slice(keep - 1);
  const old = others.filter(({ usedMs }) => (Date.now() - usedMs) * 1e6 > keepNs);
  for (const { file } of [...surplus, ...old]) deleteBaseline(file);
  for (const archive of filesIn(folder, '.tar.gz').filter(isOrphan)) rmSync(archive, { force: true });
}

/** Says whether an archive is left over from a save that was killed before it wrote the profile. */
function isOrphan(archive: string): boolean {
  const profile = archive.replace(/(-[0-9a-f]{8})\.[0-9a-f]{12}\.tar\.gz$/, '$1.json');
  return !existsSync(profile) && isSaveOver(archive);
}
