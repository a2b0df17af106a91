// Topdown models of AMD's CPUs. The formulas come from Linux's pmu-events.
import { LIGHT, SIBLINGS, type Model } from './model.js';

const ZEN_4 = {
  ...SIBLINGS,
  ...LIGHT,
  width: '6',
  slots: 'width * cycles',
  starved: 'r1060001a0',
  resyncs: 'r96',
  'frontend-bound': 'r1000001a0 / slots',
  'bad-speculation': '(r7aa - rc1) / slots',
  'backend-bound': 'r100001ea0 / slots',
  retiring: 'rc1 / slots',
  'smt-contention': 'r1000060a0 / slots',
  'fetch-latency': 'width * starved / slots',
  'branch-mispredicts': 'bad-speculation * rc3 / max(rc3 + resyncs, 1e-9)',
  'memory-bound': 'backend-bound * ra2d6 / max(r2d6, 1e-9)',
  'heavy-operations': 'r1000000c2 / slots',
};

export const AMD: Model[] = [
  { name: 'AMD Zen 4', cpus: /^AuthenticAMD-25-[167A]\w /, formulas: ZEN_4 },
  {
    name: 'AMD Zen 5',
    cpus: /^AuthenticAMD-26-[12467]?\w /,
    formulas: { ...ZEN_4, width: '8', starved: 'r1080001a0', resyncs: 'r19f' },
  },
];
