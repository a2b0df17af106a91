// Topdown models of Intel's CPUs. The formulas come from Intel's perfmon repository.
import { LIGHT, SIBLINGS, type Model } from './model.js';

const SKYLAKE = {
  ...SIBLINGS,
  ...LIGHT,
  slots: '4 * cycles',
  recovering: 'r10d',
  'frontend-bound': 'r19c / slots',
  'bad-speculation': '(r10e - r2c2 + 4 * recovering) / slots',
  'backend-bound': '1 - frontend-bound - bad-speculation - retiring',
  retiring: 'r2c2 / slots',
  'fetch-latency': '4 * r400019c / slots',
  'branch-mispredicts': 'bad-speculation * rc5 / max(rc5 + r10401c3, 1e-9)',
  'memory-bound':
    'backend-bound * (r140014a3 + r40a6) / max(r40004a3 + r2a6 + retiring * r4a6 + r40a6, 1e-9)',
  'heavy-operations': '(r2c2 + r4c2 - instructions) / slots',
};

// From Ice Lake on, Intel's tools read the PERF_METRICS register, whose 8-bit fractions are too coarse for a
// microsecond of work. These formulas count the same slots with general-purpose counters.
const ICE_LAKE = {
  ...SIBLINGS,
  slots: 'r1a4',
  dropped: 'r100d',
  'frontend-bound': '(r19c - dropped) / slots',
  'bad-speculation': 'max(1 - frontend-bound - backend-bound - retiring, 0)',
  'backend-bound': '(r2a4 + 5 * r104010d) / slots',
  retiring: 'r2c2 / slots',
  'fetch-latency': '(5 * r500019c - dropped) / slots',
  'branch-mispredicts': SKYLAKE['branch-mispredicts'],
  'memory-bound':
    'backend-bound * (r140014a3 + r20040a6) / max(r40004a3 + r2a6 + retiring * r4a6 + r20040a6, 1e-9)',
  // The deeper levels in Intel's metrics files use these names in their formulas.
  'PERF_METRICS.FRONTEND_BOUND': 'r19c',
  'PERF_METRICS.BAD_SPECULATION': 'slots - r19c - r2a4 - r2c2',
  'PERF_METRICS.BACKEND_BOUND': 'r2a4',
  'PERF_METRICS.RETIRING': 'r2c2',
};
const NO_HEAVY = 'Ice Lake has no event that counts it, and only a rough estimate.';

const SAPPHIRE_RAPIDS = {
  ...ICE_LAKE,
  ...LIGHT,
  dropped: 'r10ad',
  'backend-bound': 'r2a4 / slots',
  'fetch-latency': '(6 * r600019c - dropped) / slots',
  'branch-mispredicts': 'r8a4 / slots',
  'memory-bound': 'r10a4 / slots',
  'heavy-operations': 'r1c2 / slots',
  'PERF_METRICS.FETCH_LATENCY': '6 * r600019c',
  'PERF_METRICS.BRANCH_MISPREDICTS': 'r8a4',
  'PERF_METRICS.MEMORY_BOUND': 'r10a4',
  'PERF_METRICS.HEAVY_OPERATIONS': 'r1c2',
};

export const INTEL: Model[] = [
  {
    // A thread has half of the slots, and all of them while its sibling is halted.
    name: 'Intel Skylake, with SMT',
    cpus: /^GenuineIntel-6-(4E|5E|55|8E|9E|A5|A6) .*smt/,
    formulas: { ...SKYLAKE, slots: '2 * cycles * (1 + r23c / max(r13c, 1e-9))' },
  },
  {
    name: 'Intel Skylake',
    cpus: /^GenuineIntel-6-(4E|5E|55|8E|9E|A5|A6) /,
    formulas: SKYLAKE,
  },
  {
    name: 'Intel Ice Lake',
    cpus: /^GenuineIntel-6-(6A|6C|7D|7E|8C|8D|A7) /,
    formulas: ICE_LAKE,
    leftOut: { 'heavy-operations': NO_HEAVY, 'light-operations': NO_HEAVY },
  },
  {
    name: 'Intel Sapphire Rapids',
    cpus: /^GenuineIntel-6-(8F|CF) /,
    formulas: SAPPHIRE_RAPIDS,
  },
  { name: 'Intel Granite Rapids', cpus: /^GenuineIntel-6-(AD|AE) /, formulas: SAPPHIRE_RAPIDS },
  {
    name: 'Intel Alder Lake',
    cpus: /^GenuineIntel-6-(97|9A|B7|BA|BF) cpu(_core)?\b/,
    formulas: SAPPHIRE_RAPIDS,
  },
];
