// Tests the figures that a filter estimates from a sample, against those of every transaction.
import { quantile } from 'simple-statistics';
import { Vocabulary } from '../../../src/explore/fields.js';
import { parseFilter } from '../../../src/explore/filter.js';
import { select } from '../../../src/explore/select.js';
import { seeded, shuffled, times } from '../../support/random.js';

const [ALL, KEPT] = [20_000, 200];

/** Returns transactions of two speeds, about half of each, so that a small sample's median lands on either. */
function subjectOf(seed) {
  const random = seeded(seed);
  const all = times(ALL, (index) => ({
    ...{ id: index, index, run: 0, thread: index % 2, startNs: index, warmUp: false, cut: false, hits: [] },
    durationNs: Math.round((random.uniform() < 0.48 ? 100 : 150) * Math.exp(0.05 * random.normal())),
  }));
  const durations = all.map(({ durationNs }) => durationNs);
  const counts = new Map();
  for (const ns of durations) counts.set(ns, (counts.get(ns) ?? 0) + 1);
  const subject = {
    ...{
      name: 'Order',
      kind: 'transaction',
      count: ALL,
      clockStepNs: 1,
      segments: [],
      routes: [],
      counted: [],
    },
    ...{ min: Math.min(...durations), max: Math.max(...durations) },
    p50: quantile(durations, 0.5),
    histogram: [...counts].sort((a, b) => a[0] - b[0]),
    transactions: shuffled(random, all)
      .slice(0, KEPT)
      .map((each) => ({ ...each, weight: ALL / KEPT })),
  };
  return { all, subject };
}
const CASES = times(40, subjectOf);
const filterOf = (text, subject) => parseFilter(text, new Vocabulary([subject]));

test('a filter that drops nothing changes nothing', () => {
  const [{ subject }] = CASES;
  expect(select(subject, filterOf('duration > 0ns', subject))).toEqual(select(subject, undefined));
});

test('a filter that drops only transactions that were not kept still drops them', () => {
  const [{ subject }] = CASES;
  const { min, count } = select(subject, filterOf(`duration > ${subject.min}ns`, subject));
  expect([min > subject.min, count < ALL]).toEqual([true, true]);
});

test.each(['duration < 165ns', 'duration > 95ns', 'position > 400'])(
  '%s moves the median no more than it should',
  (text) => {
    const errors = CASES.map(({ all, subject }) => {
      const filter = filterOf(text, subject);
      const truth = quantile(
        all.filter((each) => filter.test(each, subject)).map(({ durationNs }) => durationNs),
        0.5,
      );
      return Math.abs(select(subject, filter).p50 / truth - 1);
    });
    // The sample's own median is off by a fifth in one case of four.
    expect(quantile(errors, 0.85)).toBeLessThan(0.03);
  },
);

test("an estimate keeps within the filter's own limits, and its margin holds the truth", () => {
  const held = CASES.filter(({ all, subject }) => {
    expect(select(subject, filterOf('duration > 148ns', subject)).min).toBeGreaterThan(148);
    const truth = quantile(
      all.filter(({ thread }) => thread === 1).map(({ durationNs }) => durationNs),
      0.5,
    );
    const [low, high] = select(subject, filterOf('thread = 1', subject)).margins.p50;
    return low <= truth && truth <= high;
  });
  expect(held.length).toBeGreaterThanOrEqual(36);
});

test.each([
  ['route = Mach', 'No route has a probe "Mach". Did you mean "Match"?'],
  ['route != "Match, Fil"', 'No route has a probe "Fil". Did you mean "Fill"?'],
  ['name = Ordr', 'No transaction here is named "Ordr". Did you mean "Order"?'],
  ['duration => 1us', 'Did you mean ">="?'],
  ['duration =< 1us', 'Did you mean "<="?'],
])('%s gets a hint', (text, hint) => {
  const subject = { ...CASES[0].subject, segments: [{ segment: 'Match' }, { segment: 'Fill' }] };
  expect(() => filterOf(text, subject)).toThrow(hint);
});
