import { variantsOf } from '../../../src/config/matrix.js';
import { loadCurvesOf, loadSection } from '../../../src/report/load-curves.js';
import { PLAIN } from '../../../src/report/style.js';

const offeredBy = (matrix) => {
  const run = Object.keys(matrix)
    .map((name) => `\${matrix.${name}}`)
    .join();
  const dimensions = Object.entries(matrix).map(([name, labels]) => [
    name,
    labels.map((label) => [label, label]),
  ]);
  return variantsOf({ run, matrix: Object.fromEntries(dimensions) }, [], []).map(([, , offered]) => offered);
};

test('a dimension of rates is found by its name, and each other combination is a curve of its own', () => {
  expect(offeredBy({ cc: ['gcc', 'clang'], RPS: ['500', '1.5k'] })).toEqual([
    { rate: 500, curve: '[gcc]' },
    { rate: 1500, curve: '[gcc]' },
    { rate: 500, curve: '[clang]' },
    { rate: 1500, curve: '[clang]' },
  ]);
  expect([...offeredBy({ threads: ['1', '2'] }), ...offeredBy({ load: ['light', '9'] })]).toEqual(
    Array(4).fill(undefined),
  );
});

/** Returns the curve of rows that each have a rate, and then each side's p50 and throughput. */
function curveOf(rows) {
  const results = rows.flatMap(([rate, base, head]) =>
    [
      ['time', 'p50', base[0], head[0]],
      ['time', 'p99', 4 * base[0], 4 * head[0]],
      ['throughput', 'mean', base[1], head[1]],
    ].map(([metric, statistic, before, after]) => ({
      target: `api[${rate}]`,
      name: 'Get',
      segment: null,
      metric,
      statistic,
      base: before,
      head: after,
    })),
  );
  return loadCurvesOf({
    targets: rows.map(([rate]) => ({ name: `api[${rate}]`, offered: { rate, curve: 'api' } })),
    results,
  })[0];
}

test('a side saturates where it serves less than is offered, or where its requests queue', () => {
  const curve = curveOf([
    [4000, [900, 3000], [900_000, 4000]],
    [1000, [500, 1000], [500, 1000]],
    [2000, [600, 2000], [80_000, 2000]],
  ]);
  expect(curve).toMatchObject({
    sentence: 'the base saturates at 4,000, and head saturates at 2,000',
    isWorse: true,
  });
  const { rows, open } = loadSection(curve, PLAIN);
  expect([open, rows[0].cells, rows[5].cells.at(-1)]).toEqual([
    true,
    ['1,000', 'base', '1.00k/s', '500 ns', '2.00 µs', '█▁▁'],
    '██████████▁▁',
  ]);
});

test('one slow point below others that keep up is no saturation', () => {
  const curve = curveOf([
    [1, [500, 1000], [500, 1000]],
    [2, [500, 2000], [500, 1500]],
    [3, [500, 3000], [500, 3000]],
  ]);
  expect(curve).toMatchObject({
    sentence: 'the base keeps up with 3, and head keeps up with 3',
    isWorse: false,
  });
});
