// The output of each harness, for benchmarks of given names and times. `time` is as written, such as '1.02 µs'.
import { compareStored } from '../../src/workflows/compare.js';
import { parseMeasured } from '../../src/harness/file.js';
import { configFrom } from '../../src/config/load.js';

const NS = { ps: 1e-3, ns: 1, us: 1e3, '\u00b5s': 1e3, '\u03bcs': 1e3, ms: 1e6, s: 1e9, min: 60e9 };
const split = (time) => time.split(' ');
const ns = (time) => Number(split(time)[0].replaceAll(',', '')) * NS[split(time)[1]];
const pretty = (value) => JSON.stringify(value, null, 2);
const lines = (all, line) => `${all.map(([name, time]) => line(name, time)).join('\n')}\n`;
const RULE = '-'.repeat(79);
export const CATCH2_HEADER = `${RULE}\nbenchmark name                       samples       iterations    est run time
                                     mean          low mean      high mean\n${RULE}\n`;

export const WRITERS = {
  'google-benchmark': (all) =>
    pretty({
      context: {},
      benchmarks: all.map(([name, time]) => ({
        name,
        run_type: 'iteration',
        real_time: ns(time),
        cpu_time: 1,
        time_unit: 'ns',
      })),
    }),
  'google-benchmark table': (all) =>
    `Benchmark      Time       CPU   Iterations\n${RULE}\n${lines(all, (name, time) => `${name}     ${time}     ${time}    1000`)}`,
  criterion: (all) =>
    lines(
      all,
      (name, time) =>
        `${name.length > 23 ? `${name}\n${''.padEnd(24)}` : name.padEnd(24)}time:   [${time} ${time} ${time}]`,
    ),
  libtest: (all) => lines(all, (name, time) => `test ${name} ... bench:     ${time}/iter (+/- 0)`),
  go: (all) => lines(all, (name, time) => `${name}  \t 1000\t ${ns(time)} ns/op`),
  catch2: (all) =>
    CATCH2_HEADER +
    lines(
      all,
      (name, time) =>
        `${name.padEnd(44)}100   20   7.48 ms \n${''.padEnd(40)}${time}    ${time}    ${time} \n${''.padEnd(40)}0 ns   0 ns   0 ns \n`,
    ),
  jmh: (all) =>
    pretty(
      all.map(([name, time]) => ({
        benchmark: name,
        primaryMetric: { score: ns(time) / 1e3, scoreError: 'NaN', scoreUnit: 'us/op' },
      })),
    ),
  'pytest-benchmark': (all) =>
    pretty({
      benchmarks: all.map(([name, time]) => ({
        name,
        stats: { mean: ns(time) / 1e9, median: ns(time) / 1e9 },
      })),
    }),
  hyperfine: (all) =>
    pretty({
      results: all.map(([name, time]) => ({ command: name, mean: ns(time) / 1e9, times: [ns(time) / 1e9] })),
    }),
  'hyperfine text': (all) =>
    lines(
      all,
      (name, time) => `Benchmark 1: ${name}\n  Time (abs ≡):     ${time}    [User: 1 ms, System: 1 ms]\n`,
    ),
  benchmarkdotnet: (all) =>
    pretty({ Benchmarks: all.map(([name, time]) => ({ FullName: name, Statistics: { Mean: ns(time) } })) }),
  julia: (all) =>
    JSON.stringify([
      { BenchmarkTools: '1.0.0' },
      [
        [
          'BenchmarkGroup',
          {
            data: Object.fromEntries(
              all.map(([name, time]) => [name, ['TrialEstimate', { time: ns(time), memory: 0, allocs: 0 }]]),
            ),
          },
        ],
      ],
    ]),
  luau: (all) =>
    lines(all, (name, time) => `SUCCESS: ${name}    :   ${time.replace(' ', '')} +/-  0.000% on luau`),
  custom: (all) => pretty(all.map(([name, time]) => ({ name, value: split(time)[0], unit: split(time)[1] }))),
  bencher: (all) =>
    pretty(Object.fromEntries(all.map(([name, time]) => [name, { latency: { value: ns(time) } }]))),
  csv: (all) =>
    `name,value,unit\n${lines(all, (name, time) => `"${name}","${split(time)[0]}",${split(time)[1]}`)}`,
};

/** Each benchmark's main figure, by its name. */
export function figuresIn(text, format) {
  const [{ series }] = parseMeasured(text, 'out', format).targets;
  return Object.fromEntries(
    series.filter(({ main }) => main).map(({ name, readings }) => [name, readings[0].values.p50]),
  );
}

export function compared(before, after, settings = {}, format = undefined) {
  const [base, head] = [before, after].map((text) => ({
    label: 'out',
    profile: parseMeasured(text, 'out', format),
  }));
  return compareStored(base, head, configFrom(settings, 'test', '/', { root: '/' }).config);
}

export const verdictsOf = ({ results }) =>
  Object.fromEntries(
    results.map(({ name, metric, statistic, verdict }) => [
      statistic === 'p50' ? name : `${name} ${metric}`,
      verdict,
    ]),
  );
