// Reads and writes the JSON envelope of every stored file, which holds its format, its version and a checksum.
import { createHash } from 'node:crypto';
import type { z } from 'zod';
import { TailgateError } from './errors.js';
import { conform, excessIn } from './json.js';

export interface StoredKind<T> {
  /** The name of this kind of file. The file's format is `tailgate-NOUN`, and its content is under the key `NOUN`. */
  noun: string;
  version: number;
  schema: z.ZodType<T>;
  /** A sentence that tells the user what to do about a damaged file. */
  remedy: string;
}

function sortKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/**
 * Returns the text of a stored file. The checksum covers the content rather than the bytes, so the file may be
 * indented, sorted or re-encoded.
 */
export function seal<T>({ noun, version }: StoredKind<T>, value: T): string {
  const content = JSON.stringify(value, sortKeys);
  return `{"format":"tailgate-${noun}","version":${version},"checksum":"${sha256(content)}","${noun}":${content}}\n`;
}

export function unseal<T>(kind: StoredKind<T>, text: string, label: string): T {
  const { noun, schema, remedy } = kind;
  const damaged = (reason: string): TailgateError =>
    new TailgateError(`${label} is damaged or is not a ${noun}: ${reason}. ${remedy}`);
  const { format, version, checksum, [noun]: content = null } = parseObject(text, damaged);
  if (format !== `tailgate-${noun}`) throw damaged(`its "format" is not "tailgate-${noun}"`);
  requireVersion(version, kind.version, label, damaged);
  // Sorting keys is slow, so the order in the file is tried first. An unmodified file is already sorted.
  if (![undefined, sortKeys].some((order) => sha256(JSON.stringify(content, order)) === checksum))
    throw damaged('its checksum does not match');
  return validate(schema, content, damaged);
}

type Damaged = (reason: string) => Error;

export function parseObject(text: string, damaged: Damaged): Record<string, unknown> {
  const value = parseJson(text, damaged);
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};
}

export function parseJson(text: string, damaged: Damaged): unknown {
  const excess = excessIn(text);
  if (excess) throw damaged(excess);
  try {
    return JSON.parse(text);
  } catch {
    throw damaged(text.trim() ? 'it is not JSON, or is cut short' : 'it is empty');
  }
}

export function requireVersion(version: unknown, newest: number, label: string, damaged: Damaged): void {
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1)
    throw damaged('it has no version');
  if (version > newest)
    throw new TailgateError(
      `${label} has format version ${version}, from a newer Tailgate. Upgrade Tailgate to read it.`,
    );
}

export function validate<T>(schema: z.ZodType<T>, content: unknown, damaged: Damaged): T {
  const parsed = conform(schema, content);
  if ('data' in parsed) return parsed.data;
  const { path, message } = parsed.issue;
  throw damaged(path.length > 0 ? `${path.join('.')}: ${message}` : message);
}
