// The counters that are computed from events: the ratios that every CPU has, and the topdown nodes.

export interface Metric {
  description: string;
  /** The metric's unit. A `share` is a fraction, shown as a percentage. */
  unit: 'ratio' | 'share';
  better?: 'higher';
}

const perThousand = (event: string, description: string): Metric & { formula: string } => ({
  formula: `1000 * ${event} / instructions`,
  description: `${description} per thousand instructions`,
  unit: 'ratio',
});

export const METRICS: Record<string, Metric & { formula: string }> = {
  ipc: {
    formula: 'instructions / cycles',
    description: 'Instructions per cycle',
    unit: 'ratio',
    better: 'higher',
  },
  cpi: { formula: 'cycles / instructions', description: 'Cycles per instruction', unit: 'ratio' },
  mpki: perThousand('cache-misses', 'Cache misses'),
  'l1d-mpki': perThousand('L1-dcache-load-misses', 'Level 1 data misses'),
  'l1i-mpki': perThousand('L1-icache-load-misses', 'Level 1 instruction misses'),
  'llc-mpki': perThousand('LLC-load-misses', 'Last-level cache misses'),
  'dtlb-mpki': perThousand('dTLB-load-misses', 'Data TLB misses'),
  'branch-mpki': perThousand('branch-misses', 'Mispredictions'),
  'branch-miss-rate': {
    formula: 'branch-misses / branches',
    description: 'Branches that were mispredicted',
    unit: 'share',
  },
  'cache-miss-rate': {
    formula: 'cache-misses / cache-references',
    description: 'Accesses that missed',
    unit: 'share',
  },
};

/** The counter name that selects every level 1 and level 2 topdown node that the CPU has. */
export const TOPDOWN = 'topdown';

const node = (description: string, parent?: string): Metric & { parent?: string } => ({
  description,
  parent,
  unit: 'share',
});

/** The topdown nodes of levels 1 and 2. Each is a share of the core's issue slots, and level 1 adds up to one. */
export const NODES = {
  'frontend-bound': node('No instruction was ready to be issued'),
  'fetch-latency': node(
    'Fetching stalled: misses of the instruction cache or TLB, or a branch',
    'frontend-bound',
  ),
  'fetch-bandwidth': node('Fetching ran, but too slowly', 'frontend-bound'),
  'bad-speculation': node('Work that was thrown away'),
  'branch-mispredicts': node('After a mispredicted branch', 'bad-speculation'),
  'machine-clears': node('After any other flush of the pipeline', 'bad-speculation'),
  'backend-bound': node('An instruction was ready, and the core could not take it'),
  'memory-bound': node('It waited for loads or stores', 'backend-bound'),
  'core-bound': node('It waited for a unit, or for an earlier result', 'backend-bound'),
  retiring: { ...node('Useful work'), better: 'higher' },
  'light-operations': { ...node('Instructions of one operation', 'retiring'), better: 'higher' },
  'heavy-operations': node('Instructions of several operations, and microcode', 'retiring'),
  'smt-contention': node("The core's other thread had the slot"),
} satisfies Record<string, Metric & { parent?: string }>;

export type Node = keyof typeof NODES;

export function isNode(name: string): name is Node {
  return Object.hasOwn(NODES, name);
}

export const METRIC_NAMES = [...Object.keys(METRICS), ...Object.keys(NODES)];
