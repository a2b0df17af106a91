// Tells what kind of file a run has used, and whether two files are the same.
import { existsSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { orElse } from '../common/errors.js';
import { isProgram, startOf } from '../system/elf.js';

/** The kernel's clock for file timestamps can lag the real time by a few milliseconds. */
export const STAMP_LAG_MS = 20;

/** Says whether a file was made or written since a time. Its ctime is not used, since a new hard link changes that. */
export function isWrittenSince(file: string, sinceMs: number): boolean {
  const stats = statSync(file, { throwIfNoEntry: false });
  return stats?.isFile() === true && Math.max(stats.mtimeMs, stats.birthtimeMs) > sinceMs - STAMP_LAG_MS;
}

/** Returns a file's size, or undefined if the path is not that of a plain file. */
export function sizeOf(file: string): number | undefined {
  const stats = orElse(() => statSync(file), undefined);
  return stats?.isFile() ? stats.size : undefined;
}

/** Returns the full paths of those of these names that are plain files in the tree `root`. */
export function plainFilesIn(root: string, names: string[]): string[] {
  return names.map((name) => path.join(root, name)).filter((file) => sizeOf(file) !== undefined);
}

export function hasSameBytes(a: string, b: string): boolean {
  return sizeOf(a) === sizeOf(b) && orElse(() => readFileSync(a).equals(readFileSync(b)), false);
}

export function isMachineCode(file: string): boolean {
  return sizeOf(file) !== undefined && isProgram(startOf(file));
}

/** Says whether a file is a program, a library, or what an interpreter or a virtual machine runs. */
export function isCode(file: string): boolean {
  return /\.(pyc?|[cm]?[jt]s|jar|class|wasm|dll|rb|lua|php|p[lm]|beam|sh)$/.test(file) || isMachineCode(file);
}

/** Says whether a file lies in a Python or conda environment inside the tree `root`, whatever its folder is named. */
export function isInEnvironment(root: string, file: string): boolean {
  const isEnvironment = (folder: string): boolean =>
    folder !== root && ['pyvenv.cfg', 'conda-meta'].some((name) => existsSync(path.join(folder, name)));
  return nearestFolder(root, file, isEnvironment) !== undefined;
}

/** Returns the source of a compiled Python module, which Python reads in its place. Any other file is its own source. */
export function sourceOf(file: string): string {
  return file.replace(/__pycache__\/([^/.]+)\.[^/]+\.pyc$/, '$1.py');
}

/** Returns the nearest folder above a file that passes a test, without leaving the tree `root`. */
export function nearestFolder(
  root: string,
  file: string,
  fits: (folder: string) => boolean,
): string | undefined {
  for (let folder = path.dirname(file); folder.startsWith(root); folder = path.dirname(folder)) {
    if (fits(folder)) return folder;
    if (folder === root) break;
  }
  return undefined;
}
