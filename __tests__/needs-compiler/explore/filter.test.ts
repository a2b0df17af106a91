import { subjectsOf } from '../../../src/explore/subjects.js';
import { Vocabulary } from '../../../src/explore/fields.js';
import { parseFilter } from '../../../src/explore/filter.js';
import { select } from '../../../src/explore/select.js';
import { spansOf } from '../../../src/explore/spans.js';
import { seeded, times } from '../../support/random.js';

const hit = (probe, atNs, more) => ({ probe, atNs, ...more });
const txn = (id, durationNs, hits, more) => ({
  ...{
    id,
    run: 0,
    index: 10 * id,
    thread: id % 2,
    startNs: 1000 * id,
    durationNs,
    warmUp: false,
    weight: 1,
    cut: false,
  },
  hits: [hit('Order', 0), ...hits, hit('Order', durationNs)],
  ...more,
});
const NESTED = [
  hit('Lookup', 10, { scope: 'enter' }),
  hit('Hash', 20, { scope: 'enter' }),
  hit('Hash', 30, { scope: 'leave' }),
];
const ORDER = {
  ...{
    name: 'Order',
    kind: 'transaction',
    counted: [],
    segments: [{ segment: 'Order' }, { segment: 'Match' }],
  },
  transactions: [
    txn(1, 500, [], { warmUp: true }),
    txn(2, 20_000, [hit('Match', 100)]),
    txn(3, 10_000, [
      ...NESTED,
      hit('Match', 50),
      hit('Lookup', 70, { scope: 'leave' }),
      hit('Fill', 9000, { data: '18446744073709551617' }),
    ]),
    txn(4, 900, [hit('Fill', 100, { data: '-2.5' }), hit('Fill', 200, { data: '7' })]),
  ],
};
const parse = (text) => parseFilter(text, new Vocabulary([ORDER]));

test.each([
  ['duration > 10us and route has Match', [2]],
  ['duration>=10 µs', [2, 3]],
  ['Duration < 0.001ms AND NOT warm-up', [4]],
  ['thread = 1 or thread = 0 and position > 30', [1, 3, 4]],
  ['(thread == 1 || thread = 0) && position > 30', [4]],
  ['route = "Match, Fill"', [3]],
  ['route = ""', [1]],
  ['route != Match and route has F*', [3, 4]],
  ['data.Fill = 18446744073709551617', [3]],
  ['data = 0x10000000000000000', []],
  ['data < 0 and data = 7.0', [4]],
  ['segment.Match > 9us', [2]],
  ['scope.Lookup = 60ns', [3]],
  ["name = 'Ord*' and start <= 2us and id != 1", [2]],
])('%s', (text, ids) => {
  const { test: passes } = parse(text);
  expect(ORDER.transactions.filter((each) => passes(each, ORDER)).map(({ id }) => id)).toEqual(ids);
});

test.each([
  ['duration > 10', 'a time with its unit'],
  ['duraton > 1us', 'Did you mean "duration"?'],
  ['Fill > 3', 'Did you mean "data.Fill"?'],
  ['route has Mtach', 'Did you mean "Match"?'],
  ['(thread = 1', 'ends where it needs ")"'],
  ['thread = 1 thread = 2', '"and", "or" or its end'],
  ['thread = one', 'a number'],
  ['route has "Match', "a probe's name"],
  ['process.exit(1)', 'no field "process.exit"'],
  ['constructor = 1', 'no field "constructor"'],
  ['('.repeat(100_000), 'too long'],
])('a bad filter is refused with its cause (%#)', (text, cause) => {
  expect(() => parse(text)).toThrow(cause);
});

test('a transaction is taken apart into segments that sum to it, and scopes that nest', () => {
  expect(
    spansOf(ORDER.transactions[2], ORDER).map((span) => [
      span.name,
      span.until,
      span.depth,
      span.fromNs,
      span.durationNs,
    ]),
  ).toEqual([
    ['Order', 'Match', 0, 0, 50],
    ['Lookup', null, 0, 10, 60],
    ['Hash', null, 1, 20, 10],
    ['Match', 'Fill', 0, 50, 8950],
    ['Fill', null, 0, 9000, 1000],
  ]);
});

test('keeping the slowest makes a tail exact, and does not skew the rest', () => {
  const { normal } = seeded(1);
  const all = times(100_000, (index) => txn(index, 1000 * Math.exp(normal() / 2), [], { index }));
  const slowestFirst = all.toSorted((a, b) => b.durationNs - a.durationNs);
  const samples = {
    // The sample takes every hundredth transaction by rank, so that it has no sampling error.
    uniform: slowestFirst.filter((_each, index) => index % 100 === 50),
    slowest: slowestFirst.slice(0, 100),
  };
  const readings = [{ count: all.length, measured: all.length, values: {} }];
  const whole = {
    kind: 'transaction',
    name: 'Order',
    segment: null,
    until: null,
    metric: 'time',
    readings,
    samples,
  };
  const [subject] = subjectsOf({ runs: 1, clockStepNs: 1, incidents: [], series: [whole] });

  // This log-normal distribution has median 1000, mean 1000 e^(1/8), and p95 1000 e^(1.645/2).
  // The filter drops only the fastest kept transaction, since one that drops none estimates nothing.
  const every = select(subject, parse(`position != ${samples.uniform.at(-1).index}`));
  expect(every).toMatchObject({ sampled: true, count: 99_900, max: slowestFirst[0].durationNs });
  expect(
    [every.p50 / 1000, every.mean / 1133, every.p95 / 2276].map((ratio) => Math.abs(ratio - 1) < 0.015),
  ).toEqual([true, true, true]);
  expect(
    select(subject, parse(`duration > ${(slowestFirst[39].durationNs + slowestFirst[40].durationNs) / 2}ns`))
      .count,
  ).toBe(40);
});
