import { quantileSorted, sampleStandardDeviation } from 'simple-statistics';
import { Catalogue } from '../../src/trace/catalogue.js';
import { Decoder } from '../../src/trace/decoder.js';
import { Lane } from '../../src/trace/lane.js';
import { FIRST_SITE_ID, Kind } from '../../src/trace/protocol.js';
import { seriesOf } from '../../src/trace/results.js';
import { Suspended } from '../../src/trace/suspended.js';
import { Tally } from '../../src/trace/tally.js';
import { seeded, times } from '../support/random.js';

const SITES = [
  [Kind.begin, 'Order'],
  [Kind.end, 'Order'],
  [Kind.txnEnter, 'Quote'],
  [Kind.txnLeave, 'Quote'],
  [Kind.scopeEnter, 'Lookup'],
  [Kind.scopeLeave, 'Lookup'],
  [Kind.probe, 'A'],
  [Kind.probe, 'B'],
  [Kind.probe, 'C'],
  [Kind.data, 'D'],
];

/** Mostly flat transactions, with now and then a scope, a nested one, or a lost end. The clock passes 2^32. */
function stream(random) {
  const probes = () => times(random.below(4), () => 6 + random.below(4));
  const transaction = (depth) => {
    const first = 2 * random.below(2);
    const odd = depth < 2 ? random.below(40) : 9;
    const inside =
      odd === 0 || odd > 30
        ? [4, ...(odd === 31 ? [4, 5] : odd === 0 ? probes() : []), 5]
        : odd === 1
          ? transaction(depth + 1)
          : [];
    return [first, ...probes(), ...inside, ...(odd === 2 && first === 0 ? [] : [first + 1])];
  };
  let ticks = 2 ** 32 - 5e6;
  const events = times(40_000, () => transaction(0)).flat();
  return Uint32Array.from(
    events.flatMap((site) => [
      (ticks += 20 + random.below(random.below(50) ? 100 : 5000)) % 2 ** 32,
      ticks / 2 ** 32,
      FIRST_SITE_ID + site,
      0,
      ...(site === 9 ? [random.below(99), 0, FIRST_SITE_ID, 0] : []),
    ]),
  );
}

function decode(words, { fast, batch }) {
  const catalogue = new Catalogue({ transactions: {}, detail: true });
  const sites = [
    ...times(FIRST_SITE_ID, () => undefined),
    ...SITES.map(([kind, name]) => catalogue.addSite({ kind, name, file: 'f', line: 1 })),
  ];
  const lane = new Lane(sites);
  const decoder = new Decoder(catalogue, sites, new Suspended(catalogue), fast ? lane : undefined);
  for (let slot = 0; slot < words.length / 4;) {
    slot += decoder.decode(
      words.subarray(4 * slot),
      Math.min(slot === 0 ? 5000 : batch, words.length / 4 - slot),
    ).slots;
  }
  decoder.finish();
  // The order of adding moves the last digits of a standard deviation.
  const rounded = JSON.stringify(
    seriesOf(catalogue).filter(({ kind }) => kind !== 'route'),
    (_key, value) => (typeof value === 'number' ? Number(value.toPrecision(9)) : value),
  );
  return {
    series: JSON.parse(rounded).sort((a, b) =>
      `${a.name}${a.segment}${a.until}`.localeCompare(`${b.name}${b.segment}${b.until}`),
    ),
    lane,
  };
}

test.each([1, 2, 3])(
  'the fast lane and any size of batch give the figures of the general way (seed %i)',
  (seed) => {
    const words = stream(seeded(seed));
    const general = decode(words, { fast: false, batch: 1e6 });
    const fast = decode(words, { fast: true, batch: 997 * seed });
    expect(fast.lane.shapes.length).toBeGreaterThan(50);
    expect(fast.lane.shapes.filter(({ scopes }) => scopes.length > 0).length).toBeGreaterThan(5);
    expect(fast.series).toEqual(general.series);
  },
);

test('the fast lane refuses a wild time in any hit of a transaction', () => {
  const flat = times(20_000, () => [0, 6, 7, 1]).flat();
  for (const hit of [0, 1, 2, 3]) {
    const words = Uint32Array.from(flat.flatMap((site, at) => [100 * at, 0, FIRST_SITE_ID + site, 0]));
    words[4 * (60_000 + hit) + 1] = 9;
    expect(() => decode(words, { fast: true, batch: 1e6 })).toThrow(/clock runs backwards/);
  }
});

test('a tally agrees with the exact figures of its values', () => {
  const random = seeded(5);
  const values = times(100_000, () => Math.round(300 * Math.exp(1.5 * random.normal())));
  values.push(2 ** 40);
  const tally = new Tally();
  values.forEach((ticks) => tally.add(ticks));
  const figures = tally.summarise({ nsPerTick: 1, stepTicks: 1 }).reading.values;

  const sorted = values.toSorted((a, b) => a - b);
  expect([figures.min, figures.max]).toEqual([sorted[0], 2 ** 40]);
  expect(figures.stddev / sampleStandardDeviation(values)).toBeCloseTo(1, 9);
  for (const [name, rank] of Object.entries({ p50: 0.5, p90: 0.9, p99: 0.99, 'p99.9': 0.999 })) {
    expect(Math.abs(figures[name] / quantileSorted(sorted, rank) - 1)).toBeLessThan(0.008);
  }
});
