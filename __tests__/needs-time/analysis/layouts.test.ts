// Tests the real loop and `decide` on simulated programs whose speed depends on their layout.
// TAILGATE_GATES=5 simulates enough gates to measure a false alarm rate of 0.2%.
import { decideWithLayoutEffect } from '../../../src/workflows/layout-effect.js';
import { seeded, times } from '../../support/random.js';
import { SCALE, manyGates, shareOfGates, simulateGate } from '../../support/simulation.js';
import { configWith } from '../../support/trials.js';

const config = (p50, more = {}) => configWith({ thresholds: { p50 }, measure: { time: '10s' }, ...more });

/** Functions that each draw one layout's effect on the time, as the logarithm of a factor. */
const LUCKS = {
  'a smooth spread': (random) => 0.02 * random.normal(),
  'one slow place in eight': (random) => (random.below(8) === 0 ? 0.06 : 0),
  'two humps': (random) => 0.05 * random.below(2),
};

/** Simulates a gate in which each layout of each side has its own fixed effect. Layout 0 is the program as built. */
function gateWith(
  random,
  luck,
  { layouts, pairs = 100, threshold = '2%', slowdown = () => 0, noise = 0.005, more, judge },
) {
  const lucks = { base: times(129, () => luck(random)), head: times(129, () => luck(random)) };
  const runOf = (side, request) => {
    const own = lucks[side][request.layout ?? 0] + (side === 'head' ? slowdown() : 0);
    return { Order: { p50: 1000 * Math.exp(own + noise * random.normal()) } };
  };
  return simulateGate(config(threshold, more), pairs, runOf, { schedule: 'lockstep', layouts, judge });
}

describe.each(Object.entries(LUCKS))('with %s', (name, luck) => {
  const share = async (count, settings, field) => {
    const random = seeded(name.length);
    return shareOfGates(
      await manyGates(count, () => gateWith(random, luck, settings)),
      (gate) => gate[field],
    );
  };

  test('a harmless edit often fails as built', async () => {
    expect(await share(200, {}, 'failed')).toBeGreaterThan(0.05);
  });

  test.each([20, 60])('it hardly ever fails in %d layouts, however many runs each gets', async (layouts) => {
    expect(
      await share(100 * SCALE, { layouts, pairs: 200, threshold: '0.5%' }, 'failed'),
    ).toBeLessThanOrEqual(0.002);
  });

  test('it seldom fails in 6', async () => {
    expect(await share(500, { layouts: 6 }, 'failed')).toBeLessThanOrEqual(0.004);
  });

  test('a slowdown of 20% is caught in 6', async () => {
    expect(await share(100, { layouts: 6, slowdown: () => 0.2 }, 'failed')).toBeGreaterThanOrEqual(0.95);
  });

  test('a slowdown of 4% is caught', async () => {
    expect(await share(200, { layouts: 60, slowdown: () => 0.04 }, 'failed')).toBeGreaterThanOrEqual(0.95);
  });
});

test.each([4, 20, 60])('one run in five that is twice as slow still fails in %d layouts', async (layouts) => {
  const random = seeded(layouts);
  const slowdown = () => (random.below(5) === 0 ? Math.log(2) : 0);
  // A quarter of the pairs are plain, which leaves 200 interleaved ones.
  const gates = await manyGates(300, () =>
    gateWith(random, () => 0.003 * random.normal(), { layouts, slowdown, pairs: 270 }),
  );
  expect(shareOfGates(gates, ({ failed }) => failed)).toBeGreaterThanOrEqual(0.95);
});

test('calibrate reports the effect of layout where there is one, and seldom where there is only noise', async () => {
  const random = seeded(1);
  const effects = async (luck, noise) =>
    (
      await manyGates(200, () =>
        gateWith(random, luck, { layouts: 60, noise, judge: decideWithLayoutEffect }),
      )
    ).flatMap(({ gated }) => gated[0].layoutEffect ?? []);
  const real = await effects(LUCKS['two humps'], 0.003);
  expect(real.length).toBeGreaterThan(190);
  expect(real.filter((effect) => effect < 0.02 || effect > 0.06)).toEqual([]);
  expect((await effects(() => 0, 0.02)).length).toBeLessThan(6);
});

test.each(['lockstep', 'alternate'])('in %s, a budget is held against what was built', async (schedule) => {
  const random = seeded(2);
  const runOf = (_side, { layout }) => ({ Order: { p50: (layout ? 1100 : 1000) + random.normal() } });
  const budgets = { Order: { p50: '1050ns' } };
  const { gated } = await simulateGate(config('2%', { budgets }), 100, runOf, { schedule, layouts: 20 });
  expect(gated.map(({ verdict }) => verdict)).toEqual(['unchanged', 'unchanged']);
});
