// The topdown model of one kind of CPU. In its formulas, `rN` is the raw event with the hex code N.
import type { Node } from '../metrics.js';

export interface Model {
  name: string;
  /** Matches the ids, from `cpuIdOf`, of the CPUs that the model is for. The first matching model is used. */
  cpus: RegExp;
  /** The formula of each topdown node, and of the terms that those formulas share. */
  formulas: Partial<Record<Node, string>> & Record<string, string>;
  /** The reason for each node that the model lacks although the vendor's tools show it. */
  leftOut?: Partial<Record<Node, string>>;
}

/** The formulas of nodes that are computed as their parent minus their sibling. */
export const SIBLINGS = {
  'fetch-bandwidth': 'max(frontend-bound - fetch-latency, 0)',
  'machine-clears': 'max(bad-speculation - branch-mispredicts, 0)',
  'core-bound': 'max(backend-bound - memory-bound, 0)',
};
export const LIGHT = { 'light-operations': 'max(retiring - heavy-operations, 0)' };
