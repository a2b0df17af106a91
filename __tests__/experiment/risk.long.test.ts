// The error rate of the whole gate, with its repeated looks, by simulation and by replay.
import { PROJECT, lines } from '../support/files.js';
import { configWith, gateSequentially, series } from '../support/evidence.js';
import { seeded, shareOf, times } from '../support/random.js';

describe('in simulation', () => {
  const simulate = (random, config, { names = 1, change = 0, noise = 0.02, pairs = 40 }) => {
    const side = (factor) =>
      times(names, (index) =>
        series(
          `T${index}`,
          times(pairs, () => ({ p50: 1000 * factor * Math.exp(noise * random.heavy()) })),
        ),
      );
    return gateSequentially(side(1), side(1 + change), config);
  };
  // With a threshold of zero only the interval stands between noise and a failure. The gate allows 0.2%.
  const strictest = configWith({ thresholds: { p50: '0%' } });

  test('unchanged code with 1 transaction fails within the allowance', () => {
    const random = seeded(1);
    expect(shareOf(4000, () => simulate(random, strictest, {}).failed)).toBeLessThanOrEqual(0.003);
  });

  test('unchanged code with 200 transactions fails no more often', () => {
    const random = seeded(2);
    // Without the correction for their number, about one gate in five would fail.
    expect(shareOf(60, () => simulate(random, strictest, { names: 200, pairs: 10 }).failed)).toBe(0);
  });

  test('a figure exactly at its budget fails within the allowance', () => {
    const random = seeded(3);
    const config = configWith({ thresholds: { p50: 'off', p99: 'off' }, budgets: { T0: { p50: '1000ns' } } });
    expect(shareOf(4000, () => simulate(random, config, {}).failed)).toBeLessThanOrEqual(0.003);
  });

  test('4% is caught at a threshold of 2%, and 20% at the first look', () => {
    const random = seeded(4);
    const config = configWith({ thresholds: { p50: '2%' } });
    expect(
      shareOf(200, () => simulate(random, config, { change: 0.04, noise: 0.01, pairs: 100 }).failed),
    ).toBeGreaterThan(0.98);
    expect(simulate(random, config, { change: 0.2, noise: 0.002 })).toEqual({ failed: true, pairs: 8 });
  });
});

describe.each(['idle', 'busy'])('replaying the %s recording', (name) => {
  const rows = lines(PROJECT, `__tests__/stats/recordings/${name}.csv`)
    .slice(1)
    .map((line) => line.split(',').map(Number));
  const config = configWith({ thresholds: { p50: '2%', p99: '10%' } });
  const [ALONE, LOCKSTEP, PAIRS] = [1, 5, 60];

  /** The share of windows that fail, with head made slower by these factors. The sides swap on every row. */
  const failures = (column, [p50, p99]) =>
    shareOf(Math.floor((rows.length - PAIRS) / 10), (window) => {
      const side = (first, factors) =>
        rows.slice(10 * window, 10 * window + PAIRS).map((row, pair) => {
          const at = column + 2 * ((pair + first) % 2);
          return { p50: row[at] * factors[0], p99: row[at + 1] * factors[1] };
        });
      return gateSequentially(
        [series('Order', side(0, [1, 1]))],
        [series('Order', side(1, [p50, p99]))],
        config,
      ).failed;
    });

  test('raises no false alarm, in lockstep or in alternation', () => {
    expect([failures(LOCKSTEP, [1, 1]), failures(ALONE, [1, 1])]).toEqual([0, 0]);
  });

  test('catches 4% at p50 and 40% at p99 in lockstep', () => {
    expect(failures(LOCKSTEP, [1.04, 1])).toBeGreaterThanOrEqual(0.95);
    expect(failures(LOCKSTEP, [1, 1.4])).toBeGreaterThanOrEqual(0.95);
  });
});
