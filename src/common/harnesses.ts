/** Maps each benchmark harness format to its aliases. Detection tries the formats in this order. */
const HARNESSES = {
  'google-benchmark': ['googlecpp', 'gbench', 'google'],
  'pytest-benchmark': ['pytest'],
  jmh: [],
  benchmarkdotnet: ['dotnet'],
  julia: ['benchmarktools'],
  nanobench: [],
  pyperf: ['pyperformance'],
  hyperfine: [],
  vitest: [],
  tinybench: [],
  mitata: [],
  k6: [],
  vegeta: [],
  oha: [],
  ghz: [],
  memtier: ['memtier_benchmark'],
  fio: [],
  locust: [],
  jmeter: ['jtl'],
  pgbench: [],
  wrk: ['wrk2'],
  hdrhistogram: ['hdr', 'hgrm'],
  'redis-benchmark': ['redis', 'valkey-benchmark'],
  catch2: ['catch', 'catch2-xml'],
  libtest: ['cargo', 'rust'],
  criterion: ['cargo-criterion'],
  divan: [],
  gungraun: ['iai-callgrind', 'iai'],
  go: ['go-json', 'go-test-json'],
  'benchmark.js': [],
  luau: ['benchmarkluau'],
  'perf-stat': ['perf'],
  bencher: ['bmf'],
  custom: [],
  'custom-smaller-is-better': [],
  'custom-bigger-is-better': [],
  latencies: ['raw'],
  csv: [],
  'csv-smaller-is-better': [],
  'csv-bigger-is-better': [],
} as const satisfies Record<string, readonly string[]>;

export type Harness = keyof typeof HARNESSES;
export const HARNESS_NAMES = Object.keys(HARNESSES) as Harness[];

/** Returns the harness with this name or alias. It ignores case and punctuation, so `benchmarkjs` is understood. */
export function harnessNamed(written: string): Harness | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');
  return HARNESS_NAMES.find((name) => [name, ...HARNESSES[name]].map(plain).includes(plain(written)));
}
