// Topdown models of Arm's CPUs. The formulas come from Arm's telemetry data.
import type { Model } from './model.js';

const NEOVERSE_V2 = {
  slots: '8 * cycles',
  overcount: '0',
  mispredicts: 'r10 / cycles',
  kept: 'r3a / r3b',
  used: '1 - (r3f - overcount) / slots',
  'frontend-bound': '(r3e - overcount) / slots - mispredicts',
  'bad-speculation': '(1 - kept) * used + 4 * mispredicts',
  'backend-bound': 'r3d / slots - 3 * mispredicts',
  retiring: 'kept * used',
};
const NEOVERSE_N2 = { ...NEOVERSE_V2, slots: '5 * cycles' };

export const ARM: Model[] = [
  {
    name: 'Arm Neoverse N1',
    cpus: /^0x41-0xd0c-/,
    formulas: { 'frontend-bound': 'r23 / cycles', 'backend-bound': 'r24 / cycles' },
  },
  {
    name: 'Arm Neoverse V1',
    cpus: /^0x41-0xd40-/,
    formulas: {
      ...NEOVERSE_V2,
      'frontend-bound': 'r3e / slots - 4 * mispredicts',
      'backend-bound': 'r3d / slots',
    },
  },
  // The first revisions of the N2 count one stalled slot too many in every cycle.
  {
    name: 'Arm Neoverse N2, before r0p3',
    cpus: /^0x41-0xd49-r0p[012] /,
    formulas: { ...NEOVERSE_N2, overcount: 'cycles' },
  },
  { name: 'Arm Neoverse N2', cpus: /^0x41-0xd49-/, formulas: NEOVERSE_N2 },
  { name: 'Arm Neoverse V2', cpus: /^0x41-0xd4f-/, formulas: NEOVERSE_V2 },
];
