// Tests the error rate of the whole gate, with all its looks and statistical tests.
// TAILGATE_GATES=10 simulates ten times as many gates, and prints each count.
import binomialCdf from '@stdlib/stats-base-dists-binomial-cdf';
import { sum } from '../../../src/common/lists.js';
import { PROJECT, lines } from '../../support/files.js';
import { seeded, times } from '../../support/random.js';
import { SCALE, manyGates, shareOfGates, simulateGate } from '../../support/simulation.js';
import { configWith } from '../../support/trials.js';

const ALLOWED = 0.002;
const [ALONE, LOCKSTEP] = [1, 5];

/**
 * Returns a noise model that replays each run's p50 and p99 from a recording.
 * Each gate starts at a random row, and the sides swap columns on every row.
 */
function replay(name, column) {
  const rows = lines(PROJECT, `__tests__/recorded/noise/${name}.csv`)
    .slice(1)
    .map((line) => line.split(',').map(Number));
  return (random) => {
    const start = random.below(rows.length);
    return (side, { round, sides, purpose }) => {
      const row = rows[(start + round) % rows.length];
      const at = (purpose === 'interleaved' ? column : ALONE) + 2 * sides.indexOf(side);
      return { p50: row[at], p99: row[at + 1] };
    };
  };
}

const logNoise = (draw) => (random) => () => ({ p50: 1000 * Math.exp(draw(random)) });

/** The noise models. Each generates the runs of one transaction in one gate, when nothing has changed. */
const NOISES = {
  normal: logNoise((random) => 0.02 * random.normal()),
  'heavy-tailed': logNoise((random) => 0.02 * random.heavy()),
  'two-humped': logNoise((random) => 0.3 * random.below(2) + 0.002 * random.normal()),
  drifting: (random) => {
    // The machine gets steadily slower, and wanders too.
    let level = 0;
    return () => ({
      p50: 1000 * Math.exp((level += 0.005 + 0.01 * random.normal()) + 0.005 * random.normal()),
    });
  },
  'recorded idle lockstep': replay('idle', LOCKSTEP),
  'recorded busy lockstep': replay('busy', LOCKSTEP),
  'recorded idle alternation': replay('idle', ALONE),
  'recorded busy alternation': replay('busy', ALONE),
};

/**
 * The sizes to simulate: the number of gated results, of pairs that fit in the time, and of gates. The gates of many
 * pairs take most of the time, and say least about a rate of 0.2%, so the usual run has only a few of them.
 */
const share = SCALE > 1 ? 1 : 1 / 5;
const SIZES = [
  [1, 4, 2000],
  [1, 8, 500],
  [1, 20, 500],
  [1, 400, 50 * share],
  [20, 8, 50 * share],
  [20, 50, 10 * share],
  [200, 4, 10 * share],
  [200, 400, 0.2],
];

/**
 * Configs with a threshold of zero, so that only the statistics keep noise from failing the gate.
 * The second config lets measuring go on past `measure.time`.
 */
const STRICTEST = [
  { time: '30s', 'max-time': '30s' },
  { time: '30s', 'max-time': '60s' },
].map((measure) => configWith({ thresholds: { p50: '0%' }, measure }));

describe.each(Object.entries(NOISES))('unchanged code under %s noise', (name, noise) => {
  test(
    'fails no more often than is allowed, from 4 pairs to 400 and from 1 result to 200',
    async () => {
      const random = seeded(name.length);
      // Made-up noise goes through both schedules, so that the plain pairs' share of the risk is spent too.
      const recorded = ['lockstep', 'alternat'].findIndex((word) => name.includes(word));
      const counts = [];
      for (const [results, pairs, usual] of SIZES) {
        const gates = await manyGates(Math.floor(usual * SCALE), async (index) => {
          const transactions = times(results, (each) => [`T${each}`, noise(random)]);
          const runOf = (...given) =>
            Object.fromEntries(transactions.map(([each, run]) => [each, run(...given)]));
          const schedule = ['lockstep', 'alternate'][recorded < 0 ? (index >> 1) % 2 : recorded];
          return (await simulateGate(STRICTEST[index % 2], pairs, runOf, { schedule })).failed;
        });
        counts.push({ results, pairs, gates: gates.length, failed: gates.filter(Boolean).length });
      }
      if (SCALE > 1) process.stderr.write(`${name}: ${JSON.stringify(counts)}\n`);
      // One size has too few gates to prove a rate of 0.2%, so it fails only if its rate is significantly higher.
      expect(
        counts.filter(({ gates, failed }) => gates > 0 && binomialCdf(failed - 1, gates, ALLOWED) > 0.99),
      ).toEqual([]);
      const total = (field) => sum(counts.map((count) => count[field]));
      expect(total('failed') / total('gates')).toBeLessThanOrEqual(ALLOWED);
    },
    SCALE * 180_000,
  );
});

test.each([
  [
    'a figure exactly at its budget',
    { budgets: { Order: { p50: '1000ns' } } },
    (random) => ({ Order: NOISES['heavy-tailed'](random)() }),
  ],
  [
    'a transaction that only some runs meet',
    {},
    (random) => ({ Order: { p50: 1000 }, ...(random.below(10) < 6 && { Flush: { p50: 1000 } }) }),
  ],
])('%s fails no more often than is allowed', async (_case, settings, runOf) => {
  const random = seeded(3);
  const config = configWith({ thresholds: { p50: '3%' }, measure: { time: '30s' }, ...settings });
  for (const pairs of [4, 24]) {
    const gates = await manyGates(1000 * SCALE, () =>
      simulateGate(config, pairs, () => runOf(random), { probes: [{ name: 'Flush' }] }),
    );
    expect(shareOfGates(gates, ({ failed }) => failed)).toBeLessThanOrEqual(ALLOWED);
  }
});

describe.each(['idle', 'busy'])('in the %s recording of lockstep, with 2% at p50 and 10% at p99,', (name) => {
  const config = configWith({ thresholds: { p50: '2%', p99: '10%' }, measure: { time: '10s' } });
  const recording = replay(name, LOCKSTEP);
  /** Simulates 200 gates. `factors` returns how much each run of head is slowed, at p50 and at p99. */
  const gatesWith = (factors) => {
    const random = seeded(4);
    return manyGates(200, () => {
      const run = recording(random);
      const slowed = (side, request) => {
        const [{ p50, p99 }, [a, b]] = [run(side, request), side === 'head' ? factors(random) : [1, 1]];
        return { Order: { p50: p50 * a, p99: p99 * b } };
      };
      return simulateGate(config, 60, slowed, { schedule: 'lockstep' });
    });
  };

  test('unchanged code passes, and is seldom left undecided', async () => {
    const gates = await gatesWith(() => [1, 1]);
    expect(shareOfGates(gates, ({ failed }) => failed)).toBe(0);
    expect(shareOfGates(gates, ({ undecided }) => undecided)).toBeLessThanOrEqual(0.1);
  });

  test.each([
    ['4% at p50', [1.04, 1]],
    ['40% at p99', [1, 1.4]],
  ])('%s is caught', async (_change, factors) => {
    expect(shareOfGates(await gatesWith(() => factors), ({ failed }) => failed)).toBeGreaterThanOrEqual(0.95);
  });

  test('a head that is twice as slow in one run of five is noticed', async () => {
    const gates = await gatesWith((random) => (random.below(5) === 0 ? [2, 2] : [1, 1]));
    expect(shareOfGates(gates, ({ failed, undecided }) => failed || undecided)).toBeGreaterThanOrEqual(0.95);
  });
});

describe.each(['normal', 'heavy-tailed', 'drifting'])('under %s noise and a threshold of 2%%,', (name) => {
  const config = configWith({ thresholds: { p50: '2%' }, measure: { time: '10s' } });
  const passes = async (factor, pairs) => {
    const random = seeded(pairs);
    const gates = await manyGates(400 * SCALE, (index) => {
      const run = NOISES[name](random);
      const runOf = (side) => ({ Order: { p50: run().p50 * (side === 'head' ? factor : 1) } });
      return simulateGate(config, pairs, runOf, { schedule: index % 2 ? 'lockstep' : 'alternate' });
    });
    return shareOfGates(gates, ({ failed, undecided }) => !failed && !undecided);
  };

  test.each([6, 16])('%d pairs call a slowdown of 2%% unchanged at most once in 40 gates', async (pairs) => {
    expect(await passes(1.02, pairs)).toBeLessThanOrEqual(1 / 40);
  });

  test('16 pairs never call a slowdown of 4% unchanged', async () => {
    expect(await passes(1.04, 16)).toBe(0);
  });
});

test('a suite of 50 leaves no more of its benchmarks undecided than a suite of one', async () => {
  const config = configWith({ thresholds: { p50: '3%' }, measure: { time: '10s', 'max-time': '10s' } });
  const undecidedIn = async (size) => {
    const random = seeded(size);
    const runOf = () =>
      Object.fromEntries(times(size, (at) => [`T${at}`, { p50: 1000 * (1 + 0.01 * random.normal()) }]));
    const gates = await manyGates(500 / size, () => simulateGate(config, 12, runOf));
    return shareOfGates(
      gates.flatMap(({ gated }) => gated),
      ({ verdict }) => verdict === 'inconclusive',
    );
  };
  const alone = await undecidedIn(1);
  expect(alone).toBeLessThan(0.2);
  expect(await undecidedIn(50)).toBeLessThan(alone + 0.05);
});
