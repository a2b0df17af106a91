import { randomBytes } from 'node:crypto';
import {
  closeSync,
  copyFileSync,
  fstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { TailgateError, codeOf, messageOf } from './errors.js';
import { listTemporary } from './ledger.js';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is not a folder',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
};

function reasonFor(error: unknown): string {
  return REASONS[codeOf(error) ?? ''] ?? messageOf(error);
}

const MOST_BYTES = 256 << 20;
export const MOST_LINES = 10_000_000;

export function readBytes(file: string, label = file, mostBytes = MOST_BYTES): Buffer {
  let fd: number | undefined;
  try {
    const bytes = readUpTo((fd = openSync(file, 'r')), mostBytes);
    if (!bytes) throw new Error(`it is larger than ${mostBytes / 2 ** 20} MiB`);
    return bytes;
  } catch (error) {
    throw new TailgateError(`Cannot read ${label}: ${reasonFor(error)}.`);
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

function readUpTo(fd: number, mostBytes: number): Buffer | undefined {
  const stats = fstatSync(fd);
  if (stats.isFile()) return stats.size > mostBytes ? undefined : readFileSync(fd);
  // A pipe has no known size and may never end, so it is read in chunks up to the limit.
  const [room, chunks] = [Buffer.alloc(1 << 16), [] as Buffer[]];
  for (let total = 0; total <= mostBytes;) {
    const count = readSync(fd, room);
    if (count === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(room.subarray(0, count)));
    total += count;
  }
  return undefined;
}

/**
 * Reads a file as UTF-8, or as its byte-order mark says, and converts its line endings to `\n`. Bytes that are not valid
 * text become U+FFFD.
 */
export function readText(file: string, label = file): string {
  return withPlainLineEnds(legacyHookDecode(readBytes(file, label)), label);
}

/** Converts line endings to `\n`. Each one takes far more memory than its bytes, so their number is limited. */
export function withPlainLineEnds(text: string, label: string): string {
  const lines = text.split(/\r\n?/, MOST_LINES + 1);
  if (lines.length > MOST_LINES)
    throw new TailgateError(`Cannot read ${label}: it has more than ${MOST_LINES / 1e6} million lines.`);
  return lines.join('\n');
}

/** Writes a file so that an interruption leaves either the old file or the complete new one. */
export function writeAtomically(file: string, text: string): void {
  replace(file, (destination, flush) => writeFileSync(destination, text, { flush }));
}

export function copyAtomically(source: string, file: string): void {
  replace(file, (destination) => copyFileSync(source, destination));
}

function replace(file: string, write: (destination: string, isTemporary: boolean) => void): void {
  let temporary: string | undefined;
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if (existing && !existing.isFile()) return write(file, false);
    const destination = existing ? realpathSync(file) : file;
    mkdirSync(path.dirname(destination), { recursive: true });
    // The suffix is random because two containers that share a folder may have the same pid.
    temporary = `${destination}.${randomBytes(4).toString('hex')}.tmp`;
    listTemporary(temporary);
    write(temporary, true);
    renameSync(temporary, destination);
  } catch (error) {
    if (temporary) rmSync(temporary, { force: true });
    throw new TailgateError(`Cannot write ${file}: ${reasonFor(error)}.`);
  }
}

/** Returns the sorted paths of a folder's entries whose names have `ending`. A missing folder gives an empty list. */
export function filesIn(folder: string, ending: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => name.endsWith(ending));
    return names.sort().map((name) => path.join(folder, name));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw new TailgateError(`Cannot read ${folder}: ${reasonFor(error)}.`);
  }
}

/** Returns whether `file` is `folder` or lies under it. Neither needs to exist. */
export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative !== '..' && !relative.startsWith('../') && !path.isAbsolute(relative);
}

/** Says whether a path leads into a folder in which a package manager keeps other people's code. */
export function isInstalled(file: string): boolean {
  return /(^|\/)(node_modules|(site|dist)-packages|\.?venv|vendor|\.(tox|pixi|m2|gradle|cargo|rustup))\//.test(
    file,
  );
}
