// Topdown for one kind of CPU. In a formula, `rN` is a raw event.
import type { Node } from '../metrics.js';

export interface Model {
  name: string;
  /** Tested against `cpuIdOf`. The first model that fits is taken. */
  cpus: RegExp;
  /** Its nodes, and the terms that they share. */
  formulas: Partial<Record<Node, string>> & Record<string, string>;
  /** Why it lacks a node that its maker's tools show. */
  leftOut?: Partial<Record<Node, string>>;
}

/** Each second child is what the first leaves of their parent. */
export const SIBLINGS = {
  'fetch-bandwidth': 'max(frontend-bound - fetch-latency, 0)',
  'machine-clears': 'max(bad-speculation - branch-mispredicts, 0)',
  'core-bound': 'max(backend-bound - memory-bound, 0)',
};
export const LIGHT = { 'light-operations': 'max(retiring - heavy-operations, 0)' };
