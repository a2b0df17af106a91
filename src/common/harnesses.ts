/** The formats of benchmark harnesses, in the order in which they are tried, each with its other names. */
const HARNESSES = {
  'google-benchmark': ['googlecpp', 'gbench', 'google'],
  'pytest-benchmark': ['pytest'],
  jmh: [],
  benchmarkdotnet: ['dotnet'],
  julia: ['benchmarktools'],
  nanobench: [],
  hyperfine: [],
  vitest: [],
  k6: [],
  vegeta: [],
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
  csv: [],
  'csv-smaller-is-better': [],
  'csv-bigger-is-better': [],
} as const satisfies Record<string, readonly string[]>;

export type Harness = keyof typeof HARNESSES;
export const HARNESS_NAMES = Object.keys(HARNESSES) as Harness[];

/** Case and punctuation do not matter, so `customSmallerIsBetter` and `benchmarkjs` are understood. */
export function harnessNamed(written: string): Harness | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');
  return HARNESS_NAMES.find((name) => [name, ...HARNESSES[name]].map(plain).includes(plain(written)));
}
