// Writes each harness's output for benchmarks of given names and times. A time is text, such as '1.02 µs'.
import { compareStored } from '../../src/workflows/compare.js';
import { parseMeasured } from '../../src/harness/file.js';
import { configFrom } from '../../src/config/load.js';

const NS = { ps: 1e-3, ns: 1, us: 1e3, '\u00b5s': 1e3, '\u03bcs': 1e3, ms: 1e6, s: 1e9, min: 60e9 };
const split = (time) => time.split(' ');
const ns = (time) => Number(split(time)[0].replaceAll(',', '')) * NS[split(time)[1]];
const pretty = (value) => JSON.stringify(value, null, 2);
const lines = (all, line) => `${all.map(([name, time]) => line(name, time)).join('\n')}\n`;
/** Returns the statistics that tinybench gives beside a median, on a fine clock. */
const tinybench = (time) => ({
  mean: ns(time) / 1e6,
  p75: (ns(time) + 3) / 1e6,
  sampleCount: 50,
  samplesCount: 50,
});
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
  divan: (all) =>
    `suite  fastest │ slowest │ median │ mean │ samples │ iters\n${lines(all, (name, time) => `├─ ${name}  1 ns │ 9 s │ ${time} │ 5 ms │ 100 │ 100`)}`,
  'criterion json': (all) =>
    lines(all, (id, time) =>
      JSON.stringify({
        reason: 'benchmark-complete',
        id,
        typical: { estimate: ns(time), lower_bound: ns(time), upper_bound: ns(time), unit: 'ns' },
      }),
    ),
  'catch2 xml': (all) =>
    `<Catch2TestRun name="b">\n<TestCase name="all">\n${lines(
      all,
      (name, time) =>
        `<BenchmarkResults name="${name.replaceAll('<', '&lt;')}"><mean value="${ns(time)}" lowerBound="${ns(time)}" upperBound="${ns(time)}"/></BenchmarkResults>`,
    )}</TestCase>\n</Catch2TestRun>\n`,
  nanobench: (all) =>
    pretty({ results: all.map(([name, time]) => ({ name, 'median(elapsed)': ns(time) / 1e9 })) }),
  'go json': (all) =>
    lines(all, (name, time) =>
      [`${name}  \t`, ` 1000\t ${ns(time)} ns/op\n`]
        .map((Output) => JSON.stringify({ Action: 'output', Package: 'a', Output }))
        .join('\n'),
    ),
  vitest: (all) => {
    const benchmarks = all.map(([name, time]) => ({ name, median: ns(time) / 1e6, ...tinybench(time) }));
    return pretty({ files: [{ filepath: '/a.bench.ts', groups: [{ fullName: 'a.bench.ts', benchmarks }] }] });
  },
  'vitest report': (all) => {
    const tasks = all.map(([name, time]) => ({ name, latency: { p50: ns(time) / 1e6, ...tinybench(time) } }));
    const assertionResults = [{ ancestorTitles: [], title: '', status: 'passed', benchmarks: [{ tasks }] }];
    return pretty({ testResults: [{ name: '/a.bench.ts', status: 'passed', assertionResults }] });
  },
  tinybench: (all) =>
    pretty(
      all.map(([name, time]) => ({
        name,
        result: { latency: { rme: 0, p50: ns(time) / 1e6, ...tinybench(time) } },
      })),
    ),
  mitata: (all) =>
    pretty({
      layout: [],
      benchmarks: all.map(([name, time]) => ({ alias: name, runs: [{ name, stats: { avg: ns(time) } }] })),
    }),
  'jmh text': (all) =>
    `Benchmark  Mode  Cnt  Score  Error  Units\n${lines(all, (name, time) => `${name}  avgt  5  ${ns(time).toFixed(3)} ± 0.000  ns/op`)}`,
  'pytest-benchmark text': (all) =>
    `Name (time in ns)  Min  Median\n${RULE}\n${lines(all, (name, time) => `${name}  0.1000 (1.0)  ${ns(time).toFixed(4)} (1.0)`)}${RULE}\n`,
  'benchmarkdotnet csv': (all) =>
    `Method,Job,Mean\n${lines(all, (name, time) => `"${name}",Default,"${time}"`)}`,
};

/** Returns HdrHistogram's table of 1,000 values, in ms. */
function hdrTable({ p50, p99 }) {
  const rows = [
    [p50, 0.5],
    [p50, 0.95],
    [p99, 0.99],
    [p99, 1],
  ].map(([value, rank]) => `  ${value.toFixed(3)}  ${rank.toFixed(6)}  ${1000 * rank}  2.00\n`);
  return `  Value   Percentile   TotalCount 1/(1-Percentile)\n\n${rows.join('')}`;
}

function wrkText({ p50, p99, failed = 0 }, table = '') {
  return `Running 1s test @ http://127.0.0.1:8080/
  Thread Stats   Avg      Stdev     Max   +/- Stdev
    Latency     ${p50.toFixed(2)}ms    1.00ms  ${p99.toFixed(2)}ms   70.00%
  Latency Distribution
     50%    ${p50.toFixed(2)}ms
     99%    ${p99.toFixed(2)}ms
${table}  1000 requests in 1.00s, 1.00MB read
${failed ? `  Non-2xx or 3xx responses: ${1000 * failed}\n` : ''}Requests/sec:   1000.00
`;
}

const k6Trend = ({ p50, p99 }) => ({ avg: p50, med: p50, 'p(99)': p99, max: p99 });

/** Functions that write each load generator's output, given percentiles in ms and the share of failed requests. */
export const LOADS = {
  wrk: (load) => wrkText(load),
  wrk2: (load) => wrkText(load, `  Detailed Percentile spectrum:\n${hdrTable(load)}`),
  hdrhistogram: hdrTable,
  'k6 export': (load) =>
    pretty({ metrics: { http_req_duration: k6Trend(load), http_req_failed: { value: load.failed ?? 0 } } }),
  'k6 handleSummary': (load) =>
    pretty({
      metrics: {
        http_req_duration: { contains: 'time', values: k6Trend(load) },
        http_req_failed: { values: { rate: load.failed ?? 0 } },
      },
    }),
  vegeta: ({ p50, p99, failed = 0 }) =>
    JSON.stringify({
      latencies: { mean: 1e6 * p50, '50th': 1e6 * p50, '95th': 1e6 * p50, '99th': 1e6 * p99, max: 1e6 * p99 },
      ...{ requests: 1000, throughput: 1000, success: 1 - failed },
    }),
  'redis-benchmark': ({ p50, p99 }) =>
    `"test","rps","avg_latency_ms","min_latency_ms","p50_latency_ms","p95_latency_ms","p99_latency_ms","max_latency_ms"
"GET","1000.00",${[p50, 0.1, p50, p50, p99, p99].map((ms) => `"${ms.toFixed(3)}"`).join()}\n`,
};

/** Functions that write the output of each tool that counts instructions, given one benchmark's count. */
export const COUNTS = {
  gungraun: (count) =>
    `suite::group::parse short:10\n  Instructions:   ${count}|7    (+5.0%) [+1.05x]\n  RAM Hits:   4|4   (No change)\n`,
  'perf-stat': (count) => `${count},,instructions:u,1000,100.00,,\n<not supported>,,branches:u,0,100.00,,\n`,
  'perf-stat with repeats': (count) => `${count};;instructions:u;0.10%;1000;100.00;;\n`,
};

/** Parses a harness's output, and returns each benchmark's main figure by name. */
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
