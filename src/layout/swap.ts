// Swaps other versions of a file into its place, so that any command finds them, and restores the original whatever
// happens.
import {
  chmodSync,
  existsSync,
  linkSync,
  lstatSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
} from 'node:fs';
import path from 'node:path';
import { atExit } from '../system/cleanup.js';
import { NO_TIMEOUT_NS, runProcess, succeeded, type Outcome } from '../system/process.js';
import { makeScratch } from '../system/scratch.js';
import { LayoutError } from './link.js';

const [PREFIX, ORIGINAL] = ['.tailgate-', 'original'];
/**
 * A shell script that restores the original if Tailgate is killed. Descriptor 3 is a socket to Tailgate, so reading it
 * returns only then.
 */
const GUARD = 'read -r _ <&3; [ "$1/original" -ef "$2" ] || mv -f "$1/original" "$2"; rm -rf "$1"';

export class Swap {
  /** The folder that holds the versions. It is beside the file, since a rename cannot cross file systems. */
  readonly folder: string;
  readonly original: string;
  /** Puts the original back. */
  readonly close: () => void;
  /** The version that is in the file's place. */
  private current: string;
  private hasAttributes: boolean | undefined;

  constructor(readonly file: string) {
    const scratch = makeScratch(path.dirname(file), PREFIX);
    this.folder = scratch.folder;
    this.current = this.original = path.join(this.folder, ORIGINAL);
    const guard = new AbortController();
    this.close = atExit(() => {
      if (existsSync(this.original)) renameSync(this.original, file);
      guard.abort();
      scratch.remove();
    });
    try {
      linkSync(file, this.original);
    } catch (error) {
      this.close();
      throw error;
    }
    const argv = ['/bin/sh', '-c', GUARD, 'sh', this.folder, file];
    runProcess({ argv, cwd: '/', timeoutNs: NO_TIMEOUT_NS, abort: guard.signal }).catch(() => undefined);
  }

  /** Gives a new version the original's permissions, capabilities and times. */
  async copyMetadataTo(version: string, launcher: string): Promise<void> {
    const { mode, atime, mtime } = statSync(this.original);
    chmodSync(version, mode);
    utimesSync(version, atime, mtime);
    const run = (...argv: string[]): Promise<Outcome> => runProcess({ argv, cwd: '/', timeoutNs: 60e9 });
    this.hasAttributes ??= succeeded(await run(launcher, 'has-attributes', this.original));
    // Node cannot copy extended attributes. If cp cannot either, a program that needs them fails in a new layout, and
    // is then measured only as it was built.
    if (this.hasAttributes) await run('cp', '--attributes-only', '--preserve=all', this.original, version);
  }

  use(version: string): void {
    if (inodeOf(this.file) !== inodeOf(this.current)) throw new LayoutError('is made again by each run');
    if (version === this.current) return;
    const next = path.join(this.folder, 'next');
    linkSync(version, next);
    renameSync(next, this.file);
    this.current = version;
  }

  /** Discards the original if a build has made the file again, so that `close` keeps the new file. */
  accept(): void {
    if (existsSync(this.file)) rmSync(this.original);
  }
}

function inodeOf(file: string): bigint | undefined {
  return lstatSync(file, { bigint: true, throwIfNoEntry: false })?.ino;
}

/**
 * Restores an original that was left swapped out because Tailgate and its guard script were both killed, unless the
 * file has been built again since.
 */
export function restoreAbandoned(folder: string): void {
  const original = path.join(folder, ORIGINAL);
  if (!path.basename(folder).startsWith(PREFIX) || !existsSync(original)) return;
  const pathsIn = (parent: string): string[] => readdirSync(parent).map((name) => path.join(parent, name));
  const versions = pathsIn(folder)
    .filter((file) => file !== original)
    .map(inodeOf);
  const swapped = pathsIn(path.dirname(folder)).find((file) => versions.includes(inodeOf(file)));
  if (swapped !== undefined) renameSync(original, swapped);
}
