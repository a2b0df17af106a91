import { createHash } from 'node:crypto';
import path from 'node:path';
import { filesIn, readText, writeAtomically } from '../common/files.js';

/** Identifies one history: that of one branch, under one `name`. */
export interface Scope {
  name: string;
  branch: string;
}

export interface StoredRecord {
  label: string;
  read(): string;
}

/**
 * A store of records. Each commit has its own file, so that writers never conflict, and a
 * re-run replaces its own record.
 */
export interface HistoryStore {
  list(scope: Scope): StoredRecord[] | Promise<StoredRecord[]>;
  /** Stores records. `texts` maps each commit to the text of its record. */
  put(scope: Scope, texts: Map<string, string>): void | Promise<void>;
}

/** Returns a history's path as NAME/BRANCH, with each part encoded so that it is one valid folder name. */
export function pathOf({ name, branch }: Scope): string {
  const encode = (text: string): string => {
    const encoded = encodeURIComponent(text.toWellFormed()).replace(/^\./, '%2E');
    return encoded.length <= 200 ? encoded : createHash('sha256').update(text).digest('hex');
  };
  return `${encode(name)}/${encode(branch)}`;
}

export function recordsIn(folder: string): StoredRecord[] {
  return filesIn(folder, '.json').map((file) => ({ label: file, read: () => readText(file) }));
}

export function putRecords(folder: string, texts: Map<string, string>): void {
  for (const [commit, text] of texts) writeAtomically(path.join(folder, `${commit}.json`), text);
}

export function folderHistory(folder: string): HistoryStore {
  return {
    list: (scope) => recordsIn(path.join(folder, pathOf(scope))),
    put: (scope, texts) => putRecords(path.join(folder, pathOf(scope)), texts),
  };
}
