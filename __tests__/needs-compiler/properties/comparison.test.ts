import { configWith, lastDecision, series, trialsOf } from '../../support/trials.js';
import { WRITERS, compared } from '../../support/harnesses.js';
import { seeded, shuffled, times } from '../../support/random.js';

const config = configWith();
const OPPOSITE = { regressed: 'improved', improved: 'regressed' };

/** Returns random pairs of times in ns, in which head is up to about a third faster or slower than the base. */
function pairsOf(random) {
  const [level, ratio, noise] = [
    10 ** (4 + 4 * random.uniform()),
    Math.exp(0.3 * (2 * random.uniform() - 1)),
    0.05 * random.uniform(),
  ];
  return times(8 + random.below(20), () =>
    [1, ratio].map((factor) => level * factor * Math.exp(noise * random.normal())),
  );
}

function medianResult(pairs) {
  const [base, head] = [0, 1].map((side) => [
    series(
      'Order',
      pairs.map((pair) => ({ p50: pair[side] })),
    ),
  ]);
  return lastDecision(trialsOf(base, head), config).results.find(({ statistic }) => statistic === 'p50');
}

const inverse = (change) => expect.closeTo(1 / (1 + change) - 1, 3);
const near = ({ change, interval, verdict }) => ({
  change: expect.closeTo(change, 5),
  interval: interval.map((end) => expect.closeTo(end, 5)),
  verdict,
});

describe('paired runs', () => {
  const cases = times(60, (seed) => pairsOf(seeded(seed)));

  test('swapping the sides inverts the change, and no interval passes the mirror of the other', () => {
    for (const pairs of cases) {
      const { change, interval } = medianResult(pairs);
      const swapped = medianResult(pairs.map((pair) => pair.toReversed()));
      expect(swapped.change).toEqual(inverse(change));
      // The worse end may be drawn at the risk of a pass, so it lies within the mirror of the other side's better end.
      expect((1 + interval[1]) * (1 + swapped.interval[0])).toBeLessThan(1.001);
      expect((1 + interval[0]) * (1 + swapped.interval[1])).toBeLessThan(1.001);
      expect(interval[1]).toBeGreaterThanOrEqual(change);
    }
  });

  test('their order and their scale change nothing', () => {
    const random = seeded(1);
    for (const pairs of cases) {
      const expected = near(medianResult(pairs));
      expect(medianResult(shuffled(random, pairs))).toMatchObject(expected);
      expect(medianResult(pairs.map((pair) => pair.map((ns) => 1000 * ns)))).toMatchObject(expected);
    }
  });
});

describe.each(Object.entries(WRITERS))('the output of %s', (_format, write) => {
  const random = seeded(2);
  const cases = times(5, () => {
    const base = times(6, (index) => [`BenchmarkN${index}`, 1000 + random.below(1e6)]);
    return [base, base.map(([name, ns]) => [name, random.below(2) ? 2 * ns : Math.round(ns / 3)])];
  });
  const inUnit = (unit, size) => (side) =>
    write(side.map(([name, ns]) => [name, `${(ns / size).toFixed(Math.log10(size))} ${unit}`]));
  const inNs = inUnit('ns', 1);
  const resultsOf = (base, head) =>
    compared(base, head)
      .results.filter(({ statistic }) => statistic === 'p50')
      .sort((a, b) => a.name.localeCompare(b.name));

  test('swapping the sides inverts each change and verdict', () => {
    for (const [base, head] of cases) {
      const expected = base.map(([, ns], index) => {
        const later = head[index][1];
        return { change: inverse(later / ns - 1), verdict: OPPOSITE[later > ns ? 'regressed' : 'improved'] };
      });
      expect(resultsOf(inNs(head), inNs(base))).toMatchObject(expected);
    }
  });

  test('another unit or order changes nothing', () => {
    for (const [base, head] of cases) {
      const expected = resultsOf(inNs(base), inNs(head));
      expect(expected).toHaveLength(base.length);
      expect(resultsOf(inUnit('us', 1e3)(base), inUnit('ms', 1e6)(head))).toEqual(expected);
      expect(resultsOf(inNs(shuffled(random, base)), inNs(shuffled(random, head)))).toEqual(expected);
    }
  });
});
