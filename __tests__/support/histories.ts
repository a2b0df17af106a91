// Simulated histories. Each commit's change is estimated from simulated pairs of runs, as the gate would do it.
import { asChange, estimateTypical } from '../../src/stats/estimate.js';
import { seeded, times } from './random.js';

export const MACHINE = {
  cpu: 'EPYC',
  model: 'AuthenticAMD-25-11',
  cpus: 2,
  architecture: 'x86_64',
  kernel: '6.1',
};
/** The standard deviation of one pair's log ratio at p50, taken from the recorded lockstep runs. */
const PAIR_NOISE = 0.018;
const PAIRS = 24;

export function idOf(position) {
  return position.toString(16).padStart(7, '0').padEnd(40, 'f');
}

/** Returns one commit record for each true change. `machineNoise` is how much the machine's speed varies between commits. */
export function simulate(changes, seed, { machineNoise = 0.2 } = {}) {
  const { normal, uniform } = seeded(seed);
  // One pair in twenty is disturbed.
  const noise = () => Math.exp(PAIR_NOISE * normal() * (uniform() < 0.05 ? 5 : 1));
  let level = 1000;
  return changes.map((truth, at) => {
    const { value, error } = asChange(
      estimateTypical(
        times(PAIRS, () => (1 + truth) * noise()),
        0.5,
      ),
    );
    const base = level * Math.exp(machineNoise * normal());
    level *= 1 + truth;
    const subject = {
      target: 'app',
      name: 'Order',
      segment: null,
      until: null,
      metric: 'time',
      statistic: 'p50',
    };
    const figures = { base, head: base * (1 + value), change: value, standardError: error };
    return {
      commit: idOf(at),
      parent: at > 0 ? idOf(at - 1) : null,
      recordedAt: new Date(Date.UTC(2026, 0, 1, at)).toISOString(),
      machine: MACHINE,
      alarm: null,
      alarmed: [],
      anchored: [],
      results: [{ ...subject, unit: 'ns', better: 'lower', ...figures, verdict: 'unchanged', gated: true }],
    };
  });
}
