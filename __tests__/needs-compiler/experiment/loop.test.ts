// Tests when the real experiment loop stops, under a fake scheduler.
import { decide } from '../../../src/analysis/decide.js';
import { sum } from '../../../src/common/lists.js';
import { EARLY_LOOKS, riskOf } from '../../../src/stats/risk.js';
import { seeded } from '../../support/random.js';
import { manyGates, shareOfGates, simulateGate } from '../../support/simulation.js';
import { configWith } from '../../support/trials.js';

const withMeasure = (measure, settings = {}) =>
  configWith({ thresholds: { p50: '3%' }, measure, ...settings });
const [USUAL, LIMITED] = [withMeasure({}), withMeasure({ time: '30s', 'max-time': '30s' })];

/** Returns a generator of runs in which head takes `factor` times as long. `factor` may be a function of the round. */
function runsOf(factor, noise = 0.001, random = seeded(1)) {
  return (side, { round }) => {
    const slower = side === 'base' ? 1 : typeof factor === 'function' ? factor(round) : factor;
    return { Order: { p50: 1000 * slower * Math.exp(noise * random.normal()) } };
  };
}

test('the shares of every way to fail add up to 0.2%', () => {
  const tests = [
    ...['interval', 'slowRuns'].flatMap((each) => [
      [each, 'interleaved'],
      [each, 'plain'],
      [each, 'long'],
    ]),
    ['missing'],
  ];
  for (const [unusedLooks, ...ending] of [
    [0, 'last'],
    [9, 'last'],
    [4, 'deadline', 'overtime'],
  ]) {
    const division = { targets: 3, gatesDrift: true, gatesCounters: true, results: 7 };
    const looks = [...EARLY_LOOKS.slice(unusedLooks).map(() => 'early'), ...ending].map(
      (look, at, { length }) => ({ look, unusedLooks: at === length - 1 ? unusedLooks : 0 }),
    );
    const ofOneResult = sum(
      looks.flatMap((look) => tests.map((each) => riskOf({ ...division, ...look }, ...each))),
    );
    expect(3 * 2 * 2 * 7 * ofOneResult).toBeCloseTo(0.002, 12);
  }
});

test.each([
  [
    'passes on 20 pairs, however clear the first 8 are',
    1,
    400,
    { failed: false, undecided: false, rounds: 20 },
  ],
  ['takes 20 pairs to pass a speed-up too', 0.5, 400, { failed: false, rounds: 20 }],
  ['fails a large slowdown at the first look', 1.2, 400, { failed: true, rounds: 8 }],
  ['passes on the 4 pairs that fit in the time', 1, 4, { failed: false, undecided: false, rounds: 4 }],
  ['fails on those 4 pairs, if its surveys agree', 1.2, 4, { failed: true, rounds: 4 }],
  [
    'confirms them by 2 more, if its surveys do not',
    (round) => (round > 0 ? 1.2 : 1),
    4,
    { failed: true, rounds: 6 },
  ],
  [
    'does not fail 4 pairs that were slow by luck',
    (round) => (round > 0 && round <= 4 ? 1.3 : 1),
    4,
    { failed: false, rounds: 6 },
  ],
])('a gate %s', async (_case, factor, pairs, outcome) => {
  expect(await simulateGate(LIMITED, pairs, runsOf(factor))).toMatchObject(outcome);
});

test('a median that has surely regressed is measured until its size is known to 10 points', async () => {
  const random = seeded(4);
  const gates = await manyGates(20, () =>
    simulateGate(LIMITED, 400, runsOf(1.3, 0.04, random), { schedule: 'turns' }),
  );
  const widths = gates.map(({ gated: [{ interval }] }) => interval[1] - interval[0]);
  expect(shareOfGates(gates, ({ failed }) => failed)).toBe(1);
  expect(Math.max(...widths)).toBeLessThanOrEqual(0.2);
  expect(Math.max(...gates.map(({ rounds }) => rounds))).toBeLessThan(60);
});

test("a suite's time goes first to a likely slowdown, and then to what is still undecided", async () => {
  const runOf = (side, { only, round }) => {
    const all =
      side === 'base' ? { Slower: 1000, Noisy: 1000 } : { Slower: 2000, Noisy: round % 2 ? 800 : 1200 };
    const names = only ?? Object.keys(all);
    return Object.fromEntries(names.map((name) => [name, { p50: all[name] }]));
  };
  const { trials } = await simulateGate(LIMITED, 60, runOf, {
    schedule: 'slices',
    fields: { kind: 'benchmark', main: true },
  });
  const wanted = trials.filter(({ purpose }) => purpose === 'interleaved').map(({ only }) => only?.join());
  expect(wanted.slice(0, 8)).toEqual([...Array(4).fill(undefined), ...Array(4).fill('Slower')]);
  expect(new Set(wanted.slice(8))).toEqual(new Set(['Noisy']));
});

describe('where an adapter shortens the runs,', () => {
  const ADAPTED = { schedule: 'slices', fields: { kind: 'benchmark', main: true }, isShortened: true };
  const verdictsOf = ({ gated }) => Object.fromEntries(gated.map(({ name, verdict }) => [name, verdict]));

  test("long pairs that differ by no more than the machine's speed does acquit nothing", async () => {
    const { failed } = await simulateGate(
      USUAL,
      30,
      (side, { purpose, round }) => {
        const isMachineSlow = purpose === 'long' ? side === 'base' : round % 2 === 0;
        return { Order: { p50: (side === 'head' ? 1400 : 1000) * (isMachineSlow ? 1.8 : 1) } };
      },
      ADAPTED,
    );
    expect(failed).toBe(true);
  });

  test('a failure that long pairs acquit does not end the overtime of another slowdown', async () => {
    const gate = await simulateGate(
      withMeasure({ 'max-time': '600s' }),
      12,
      (side, { purpose, round }) => ({
        Early: { p50: side === 'head' && purpose !== 'long' ? 1900 : 1000 },
        Noisy: { p50: side === 'head' ? 1200 * Math.exp(0.2 * Math.sin(2 * round)) : 1000 },
      }),
      ADAPTED,
    );
    expect(verdictsOf(gate)).toEqual({ Early: 'unchanged', Noisy: 'regressed' });
  });
});

test('a budget is held against 20 plain runs of head before it passes', async () => {
  const config = withMeasure({}, { budgets: { Order: { p50: '2us' } } });
  const { trials } = await simulateGate(config, 400, runsOf(1), { schedule: 'lockstep' });
  expect(
    trials.filter(({ purpose, runs }) => ['as-built', 'plain'].includes(purpose) && runs.head),
  ).toHaveLength(20);
});

describe('when 4 pairs fit in the time, and noise hides a slowdown of 30%,', () => {
  const gatesUnder = (config, factor = 1.3) => {
    const random = seeded(5);
    return manyGates(100, () => simulateGate(config, 4, runsOf(factor, 0.05, random)));
  };
  const mostRounds = (gates) => Math.max(...gates.map(({ rounds }) => rounds));

  test('the default time is extended, and the slowdown is caught', async () => {
    const gates = await gatesUnder(USUAL);
    expect(shareOfGates(gates, ({ failed }) => failed)).toBeGreaterThanOrEqual(0.95);
    expect(mostRounds(gates)).toBeLessThanOrEqual(18);
  });

  test('so is a time that the user has set', async () => {
    const gates = await gatesUnder(withMeasure({ time: '30s' }));
    expect(shareOfGates(gates, ({ failed }) => failed)).toBeGreaterThanOrEqual(0.95);
  });

  test('only max-time ends that, and what is not caught is inconclusive', async () => {
    const gates = await gatesUnder(LIMITED);
    expect(shareOfGates(gates, ({ failed, undecided }) => failed || undecided)).toBe(1);
    expect(shareOfGates(gates, ({ rounds }) => rounds === 4)).toBeGreaterThan(0.5);
    expect(mostRounds(gates)).toBeLessThanOrEqual(6);
  });

  test('max-time extends a time that is set, and no further than it says', async () => {
    expect(mostRounds(await gatesUnder(withMeasure({ time: '30s', 'max-time': '70s' })))).toBe(10);
  });

  test('an estimate that is within its threshold gets no extension', async () => {
    expect(mostRounds(await gatesUnder(USUAL, 0.85))).toBe(4);
  });
});

describe('slow runs', () => {
  const everyFifth = runsOf((round) => (round % 5 === 0 ? 2 : 1));

  test('fail the gate with their own change and share', async () => {
    expect((await simulateGate(LIMITED, 400, everyFifth)).gated).toMatchObject([
      {
        verdict: 'regressed',
        change: expect.closeTo(1, 2),
        slowRuns: { share: expect.closeTo(0.2, 1.5), typicalChange: expect.closeTo(0, 1) },
      },
    ]);
  });

  test('leave it inconclusive, and say how large they were, if they are too few to be sure of', async () => {
    expect((await simulateGate(LIMITED, 12, everyFifth)).gated).toMatchObject([
      {
        verdict: 'inconclusive',
        doubt: { sentence: expect.stringMatching(/2 of 12 runs/), change: expect.closeTo(1, 1) },
      },
    ]);
  });

  test('are noise if the base has as many', async () => {
    const random = seeded(2);
    const run = () => ({ Order: { p50: (random.below(5) === 0 ? 2000 : 1000) + random.normal() } });
    const gates = await manyGates(20, () => simulateGate(LIMITED, 400, run));
    expect(shareOfGates(gates, ({ failed }) => failed)).toBe(0);
    // The mean of such noisy runs can lie past the threshold by chance, which leaves a few gates undecided.
    expect(shareOfGates(gates, ({ undecided }) => undecided)).toBeLessThan(0.25);
  });

  test.each([
    [
      'far slower than the slow runs of the base',
      (side, random) => (random.below(5) > 0 ? 1 : side === 'head' ? 4 : 1.3),
    ],
    [
      'among smaller outliers on both sides',
      (side, random) =>
        (side === 'head' && random.below(5) === 0 ? 2 : 1) * (random.below(10) === 0 ? 1.3 : 1),
    ],
  ])('are noticed when they are %s', async (_case, factorOf) => {
    const random = seeded(3);
    const run = (side) => ({ Order: { p50: 1000 * factorOf(side, random) + random.normal() } });
    const gates = await manyGates(200, () => simulateGate(LIMITED, 100, run));
    expect(shareOfGates(gates, ({ failed, undecided }) => failed || undecided)).toBeGreaterThanOrEqual(0.95);
  });

  test('keep a budget from being met, although the usual run is within it', async () => {
    const config = withMeasure(
      { time: '30s' },
      { thresholds: { p50: '500%' }, budgets: { Order: { p50: '1.5us' } } },
    );
    expect((await simulateGate(config, 50, everyFifth)).gated.at(-1)).toMatchObject({
      verdict: 'inconclusive',
      doubt: { sentence: '10 of 50 runs were past the budget' },
    });
  });

  test('are found where more is better', async () => {
    const config = configWith({ thresholds: { p50: 'off', p99: 'off', throughput: '5%' } });
    const run = (side, { round }) => ({ Order: { mean: side === 'head' && round % 5 === 0 ? 500 : 1000 } });
    const { gated } = await simulateGate(config, 400, run, { fields: { metric: 'throughput' } });
    expect(gated).toMatchObject([{ verdict: 'regressed', change: expect.closeTo(-0.5, 5), slowRuns: {} }]);
  });
});

test.each([
  ['in every run fails as missing', () => true, { failed: true }],
  ['in every other run does not, on 4 pairs', (round) => round % 2 === 0, { failed: false, rounds: 4 }],
])('a transaction that head never reaches, and that the base has %s', async (_case, isMet, outcome) => {
  const run = (side, { round }) => ({
    Order: { p50: 1000 },
    ...(side === 'base' && isMet(round) && { Flush: { p50: 1000 } }),
  });
  expect(await simulateGate(LIMITED, 4, run, { probes: [{ name: 'Flush' }] })).toMatchObject(outcome);
});

test('a result whose whole interval is past its threshold fails at max-time, although no more runs could confirm it', async () => {
  const run = (side, { round }) => ({
    Order: { p50: 1000 },
    ...(round > 0 && round <= 4 && { Cold: { p50: side === 'head' ? 2000 : 1000 } }),
  });
  expect(await simulateGate(LIMITED, 30, run)).toMatchObject({ rounds: 36, failed: true });
});

describe('in a suite,', () => {
  const SUITE = { fields: { kind: 'benchmark', main: true } };
  const suiteOf = (count, figureOf) => (side, request) =>
    Object.fromEntries(
      Array.from({ length: count }, (_each, at) => [`B${at}`, { p50: figureOf(at, side, request) }]),
    );

  test('noise alone seldom earns overtime', async () => {
    const random = seeded(3);
    const noisy = suiteOf(30, () => 1000 * Math.exp(0.3 * random.normal()));
    const gates = await manyGates(10, () => simulateGate(USUAL, 12, noisy, SUITE));
    expect(shareOfGates(gates, ({ rounds }) => rounds > 40)).toBeLessThan(0.35);
  });

  test('only the likely slowdowns go on after a pilot that has used up the time', async () => {
    // The pilot is the first round.
    const judge = (trials, rules) => {
      const decision = decide(trials, rules);
      if (trials.length === 1) decision.next.rounds.length = 1;
      return decision;
    };
    const runs = suiteOf(3, (at, side, { round }) => (at === 1 && side === 'head' ? 2000 + round : 1000));
    const { trials, failed } = await simulateGate(withMeasure({ time: '2m' }), 0, runs, { ...SUITE, judge });
    expect([failed, ...new Set(trials.filter(({ round }) => round > 1).flatMap(({ only }) => only))]).toEqual(
      [true, 'B1'],
    );
  });
});
