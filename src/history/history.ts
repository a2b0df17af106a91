// Reads a branch's records, and puts them in order.
import { messageOf } from '../common/errors.js';
import { parseRecord, type CommitRecord } from './record.js';
import type { HistoryStore, Scope } from './store.js';

export interface History {
  branch: string;
  /** The records, oldest first by the time of recording. Concurrent pushes can make that differ from the commits' order. */
  records: CommitRecord[];
  warnings: string[];
  /** The store failed, or no record could be read. So records may exist although `records` is empty. */
  isUnread?: boolean;
}

export async function readHistory(store: HistoryStore, scope: Scope): Promise<History> {
  const records: CommitRecord[] = [];
  const faults: string[] = [];
  for (const stored of await store.list(scope)) {
    try {
      records.push(parseRecord(stored.read(), stored.label));
    } catch (error) {
      faults.push(messageOf(error));
    }
  }
  records.sort((a, b) => Date.parse(a.recordedAt) - Date.parse(b.recordedAt));
  const warnings = faults
    .slice(0, 1)
    .map((fault) => `The history lacks ${faults.length} of its records. ${fault}`);
  return { branch: scope.branch, records, warnings, isUnread: records.length === 0 && faults.length > 0 };
}

/**
 * Returns the records that lead to `tip`, or to the latest commit, oldest first. It follows parents, so that it leaves
 * out what a force push removed. Where a parent has no record, it goes on from the latest commit before that.
 */
export function lineOf(records: CommitRecord[], tip?: string): CommitRecord[] {
  const left = new Map(records.map((record) => [record.commit, record]));
  const parents = new Set(records.map(({ parent }) => parent));
  const ends = records.filter(({ commit }) => !parents.has(commit));
  const line: CommitRecord[] = [];
  let record = left.get(tip ?? '') ?? ends.at(-1) ?? records.at(-1);
  while (record) {
    const { commit, parent, recordedAt } = record;
    line.push(record);
    left.delete(commit);
    const isEarlier = (other: CommitRecord): boolean =>
      left.has(other.commit) && other.recordedAt <= recordedAt;
    record = left.get(parent ?? '') ?? ends.findLast(isEarlier) ?? records.findLast(isEarlier);
  }
  return line.reverse();
}
