import { gatesOf } from '../../../src/config/gates.js';
import { loosenedGates, loosenedSettings } from '../../../src/config/loosened.js';
import { loadFiles } from '../../support/configs.js';

const TARGET = 'targets:\n  book:\n    run: ./book\n';
const load = (content) => loadFiles({ 'tailgate.yml': content }).config;
const whole = (name) => ({ name, segment: null, metric: 'time', gatedByDefault: true });

const book = (config) => ({ name: 'book', config });

test('only run is required', () => {
  const config = load(TARGET);
  expect(config.measure).toMatchObject({ time: 30e9, schedule: 'auto' });
  expect(gatesOf(config, 'book').thresholdsOf(whole('Order'))).toEqual({
    p50: { change: 0.03 },
    p99: { change: 0.1 },
  });
});

test.each([
  ['{}', 30e9, undefined],
  ['{ time: 30s }', 30e9, undefined],
  ['{ time: 10s, max-time: 1m }', 10e9, 60e9],
  ['{ max-time: 5m }', 30e9, 300e9],
  ['{ max-time: 10s }', 10e9, 10e9],
])('with measure: %s, the time is %d ns and may be extended to %s', (measure, time, most) => {
  const { measure: read } = load(`${TARGET}measure: ${measure}`);
  expect([read.time, read['max-time']]).toEqual([time, most]);
});

test('a max-time below the time is refused, and one that head lowers is warned of', () => {
  expect(() => load(`${TARGET}measure: { time: 1m, max-time: 5s }`)).toThrow(
    /:4: "measure.max-time" is less than "measure.time"/,
  );
  expect(loosenedSettings(load(TARGET), load(`${TARGET}measure: { max-time: 40s }`))).toEqual([
    expect.stringMatching(/a likely slowdown is measured for at most 40.0 s/),
  ]);
});

test.each(['5us', '5 µs', '5μs', '0.005ms', '5000ns'])('%s is 5,000 ns', (written) => {
  expect(load(`${TARGET}budgets: { Order: { p99: ${written} } }`).budgets.Order.p99).toBe(5000);
});

test.each([
  ['a byte-order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('a file saved with %s reads the same', (_case, save) => {
  const text = `${TARGET}    build: |\n      make\n      strip book\nbudgets: { Order: { p99: 5µs } }\n`;
  expect(load(save(text))).toEqual(load(text));
});

test.each([
  ['', 'tailgate.yml:1: "targets" is required.'],
  ['targets:\n  book:\n    build: make\n', 'tailgate.yml:2: "targets.book.run" is required.'],
  [`${TARGET}    bulid: make\n`, 'tailgate.yml:4: unknown key "bulid". Did you mean "build"?'],
  [`${TARGET}thresholds:\n  p50: 7\n`, /:5: .* is 7, which is ambiguous without a unit\. Write it like 3%/],
  [
    `${TARGET}thresholds:\n  P99: 7%\n`,
    /:5: "thresholds.P99" is not a statistic or a counter\. Did you mean "p99"\?/,
  ],
  [`${TARGET}thresholds:\n  Order:\n    p99: -7%\n`, /:6: .*cannot be "-7%"/],
  [
    `${TARGET}thresholds:\n  Order:\n    p98: 7%\n`,
    /:6: "thresholds.Order.p98" is not a statistic or a counter/,
  ],
  [`${TARGET}thresholds:\n  p50: { change: 2%, warn: 5% }\n`, /:5: .*warns at a level above/],
  [`${TARGET}budgets:\n  Order: { p99: 5% }\n`, /:5: .*Write it like 250ns/],
  [
    `${TARGET}measure:\n  schedule: fast\n`,
    /:5: "measure.schedule" must be auto or lockstep or turns or slices or loads or alternate, not "fast"/,
  ],
  [`${TARGET}measure:\n  cpus: 3-1\n`, /:5: .*list of CPUs/],
  [`${TARGET}\tbuild: make\n`, /:4: invalid YAML/],
  [`${TARGET}    run: ./other\n`, /:4: invalid YAML: Map keys must be unique/],
  [`${TARGET}measure: { time: 0s }\nfoo: 1\n`, /:4: .*more than zero.\n.*:5: unknown key "foo"/],
  [Buffer.from(`${TARGET}# 5 µs`, 'latin1'), /:4: this is not UTF-8 text/],
  [Buffer.from(TARGET, 'utf16le'), /:1: .*UTF-16 with no byte-order mark/],
  [`${TARGET}thresholds:\n\u00a0 p50: 3%\n`, /:5: this line has a no-break space/],
  [`${TARGET}thresholds:\n  p50:\u00a03%\n`, /:5: this line has a no-break space/],
  ['```yaml\n' + TARGET + '```\n', /:1: this line is a Markdown fence/],
])('a mistake is named, with its line: %j', (content, message) => {
  expect(() => load(content)).toThrow(message);
});

test('thresholds go from the general to the particular', () => {
  const config = load(`${TARGET}    thresholds: { Quote: { p50: 9% } }
thresholds:
  p50: 5%
  Order: { p50: { change: 1%, floor: 20ns } }
  "O*": { p50: 2%, p99: 20% }
  Order/Match: { p90: 4% }
  Setup: { p50: off }
`);
  const gates = gatesOf(config, 'book');
  expect(gates.thresholdsOf(whole('Other'))).toEqual({ p50: { change: 0.02 }, p99: { change: 0.2 } });
  expect(gates.thresholdsOf(whole('Order'))).toEqual({
    p50: { change: 0.01, floor: 20 },
    p99: { change: 0.2 },
  });
  expect(gates.thresholdsOf(whole('Quote'))).toEqual({ p50: { change: 0.09 } });
  expect(gatesOf(config, 'another').thresholdsOf(whole('Quote'))).toEqual({ p50: { change: 0.05 } });
  expect(gates.thresholdsOf(whole('Setup'))).toEqual({ p50: null });
  expect(gates.thresholdsOf({ name: 'Order', segment: 'Match', gatedByDefault: false })).toEqual({
    p90: { change: 0.04 },
  });
  expect(gates.thresholdsOf({ name: 'Order', segment: 'Rest', gatedByDefault: false })).toEqual({});
});

test('a looser gate is noticed, and a tighter one is not', () => {
  const tight = load(
    `${TARGET}  feed: { run: ./feed }\nbudgets: { Order: { p99: 5us } }\nmeasure: { inconclusive: fail }`,
  );
  const loose = load(
    `${TARGET}thresholds: { p50: { change: 3%, floor: 1us } }\nbudgets: { Order: { p99: 6us } }`,
  );
  const changes = (base, head) => [
    ...loosenedSettings(base, head),
    ...loosenedGates(book(base), book(head), [whole('Order')]),
  ];
  expect(
    changes(tight, loose).map((warning) => `${warning.replace('head loosens the gate: ', '')}.`),
  ).toEqual([
    'it removes the target feed.',
    'an inconclusive result no longer fails.',
    'the p50 threshold of Order goes from 3% to 3% and 1.00 µs.',
    'the p99 threshold of Order is removed.',
    'the p99 budget of Order goes from 5.00 µs to 6.00 µs.',
  ]);
  expect(changes(loose, tight)).toEqual([]);
});

test('a budget on memory or throughput is called loosened only when it allows more, and has its unit', () => {
  const withBudgets = (memory, rate) =>
    load(`${TARGET}budgets: { Order: { peak-memory: ${memory}, throughput: ${rate} } }`);
  const subjects = ['peak-memory', 'throughput'].map((metric) => ({ ...whole('Order'), metric }));
  const [tight, loose] = [withBudgets('1MiB', 2000), withBudgets('2MiB', 1000)];
  expect(loosenedGates(book(loose), book(tight), subjects)).toEqual([]);
  expect(loosenedGates(book(tight), book(loose), subjects)).toEqual([
    expect.stringContaining('from 1.00 MiB to 2.00 MiB'),
    expect.stringMatching(/throughput budget of Order goes from 2.*\/s to 1.*\/s/),
  ]);
});

test.each(['env: { FAST: yes }', 'cwd: docs', 'repeat: 5'])(
  'a check that gains %s may hide a finding',
  (key) => {
    const withCheck = (more) =>
      load(`${TARGET}checks: { tests: { run: make test, format: junit, ${more} } }`);
    expect(loosenedSettings(withCheck(''), withCheck(key))).toEqual([
      expect.stringContaining('of the check tests'),
    ]);
  },
);
