// The trials of each kind of program that cannot hand over at a probe, beside a busy neighbour.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { median } from 'simple-statistics';
import { PROJECT } from '../shared.js';
import { gateVersions } from './trials.js';
import { record } from './versions.js';

const SOURCES = path.join(PROJECT, 'bench/accuracy/kinds');
/** The steps of work in a transaction of the base. */
const STEPS = 50;
/** How many gates each row gets under `auto`, and in alternation. */
const ROWS = [
  { row: 'none', steps: STEPS, gates: [40, 0] },
  { row: 'work +4%', steps: 52, gates: [20, 6] },
  { row: 'work +30%', steps: 65, gates: [6, 2] },
  { row: 'p99 +40%', steps: STEPS, gates: [20, 4], isTail: true },
];
const RELEASE_GATES = [6, 3];
const SWEEPS = 40;

const cxx = (name, more = '') =>
  `c++ -O2 -std=c++17 -I"${PROJECT}native/include" "${SOURCES}/${name}.cpp" runtime.o -pthread ${more} -o ${name}`;
const cargo = `cargo build --quiet --release --manifest-path "${SOURCES}/rust/Cargo.toml" --target-dir .`;

/** Each is prepared once in the folder `at`. Both sides run the same files, and read their amount of work from `version`. */
const kindsIn = (at) => ({
  workers: { prepare: cxx('workers'), run: `${at}/workers` },
  queue: { prepare: cxx('queue'), run: `${at}/queue` },
  tokio: { prepare: cargo, run: `${at}/release/tokio` },
  service: { prepare: cxx('service'), service: `${at}/service`, run: `${at}/service load` },
  command: { prepare: cxx('command'), run: `${at}/command`, format: 'command' },
  'Google Benchmark': {
    prepare: cxx('google', '-lbenchmark'),
    run: `${at}/google --benchmark_min_time=0.05`,
    format: 'google-benchmark',
  },
  Criterion: {
    prepare: cargo,
    run: `${at}/release/criterion --bench --discard-baseline --warm-up-time 0.01 --measurement-time 0.07 --nresamples 1001 --sample-size 20`,
    format: 'criterion',
  },
  Go: {
    prepare: `go test -c -o go.test "${SOURCES}/work_test.go"`,
    run: `${at}/go.test -test.bench .`,
    format: 'go',
  },
  'pytest-benchmark': {
    prepare: `cp "${SOURCES}"/*.py .`,
    run: `/usr/bin/python3 -m pytest -q -p no:cacheprovider ${at}/test_work.py --benchmark-max-time=0.1 --benchmark-json=out.json`,
    format: 'pytest-benchmark',
    output: 'out.json',
  },
  'Benchmark.js': {
    prepare: 'npm install --silent --prefix . benchmark@2.1.4',
    run: `node "${SOURCES}/suite.js" ${at}`,
    format: 'benchmark.js',
  },
});

/** Real releases, from conda-forge, of which the later is said to be slower. `version` holds the folder of one. */
const releasesIn = (at) => ({
  'Redis 6.2.6 to 7.0.4': {
    packages: ['redis-server=6.2.6', 'redis-server=7.0.4'],
    service: `$(cat version)/bin/redis-server --port $TAILGATE_PORT --save ''`,
    run:
      `echo name,value,unit; ${at}/redis-server=6.2.6/bin/redis-benchmark -p $TAILGATE_PORT -t set -n 100000 -P 32 -c 8 --csv |` +
      ` tail -1 | cut -d, -f1,2 | sed 's|$|,ops/s|'`,
    format: 'csv',
  },
});

function prepareOnce(at, name, command) {
  const done = path.join(at, `${name}.done`);
  if (existsSync(done)) return;
  console.error(`Preparing ${name}`);
  execSync(command, { cwd: at, stdio: ['ignore', 'ignore', 'inherit'] });
  writeFileSync(done, '');
}

/** Returns the extra steps in 1 transaction of 50 that put p99 40% above the base's on an idle machine. */
function sizeTail({ run, service }) {
  const tailOf = (rare) => {
    const setup = `echo ${STEPS} ${rare} > version`;
    return median(record({ setup, run, service }, 15).map(({ p99 }) => p99));
  };
  const [base, low, high] = [0, STEPS, 2 * STEPS].map(tailOf);
  return Math.round(STEPS * (1 + (1.4 * base - low) / (high - low)));
}

export async function measureKinds({ results, trials, keep, beside, thresholds, scale, workloads }) {
  const at = path.join(results, 'kinds');
  mkdirSync(at, { recursive: true });
  const chosen = (all) => Object.entries(all).filter(([name]) => workloads?.includes(name) ?? true);
  const sweep = (workload, rows, target) =>
    beside(true, () => {
      for (let at = 0; at < SWEEPS; at++)
        for (const { row, versions, gates, gated, rare } of rows)
          for (const [index, rule] of ['auto', 'alternate'].entries()) {
            const trial = { sweep: at, workload, row, rule };
            const isDone = trials.some((other) =>
              Object.keys(trial).every((key) => other[key] === trial[key]),
            );
            // Each row's gates are spread evenly over the sweeps.
            const dueBy = (count) => Math.ceil((count * gates[index] * scale) / SWEEPS);
            if (!isDone && dueBy(at + 1) > dueBy(at))
              keep({
                ...trial,
                part: 'kinds',
                rare,
                ...gateVersions(target, versions, gated, { schedule: rule }),
              });
          }
    });

  prepareOnce(at, 'runtime', `cc -O2 -c "${PROJECT}native/tailgate.c" -o runtime.o`);
  for (const [name, { prepare, ...target }] of chosen(kindsIn(at))) {
    prepareOnce(at, name, prepare);
    console.error(`Gating ${name}`);
    const hasProbes = !target.format;
    const rare = hasProbes ? (trials.find((trial) => trial.workload === name)?.rare ?? sizeTail(target)) : 0;
    const rows = ROWS.filter(({ isTail }) => hasProbes || !isTail).map((each) => ({
      ...each,
      rare,
      versions: [`${STEPS} 0`, `${each.steps} ${each.isTail ? rare : 0}`],
      gated: hasProbes ? thresholds : { p50: thresholds.p50 },
    }));
    await sweep(name, rows, target);
  }
  for (const [name, { packages, ...target }] of chosen(releasesIn(at))) {
    for (const each of packages)
      prepareOnce(
        at,
        each,
        `micromamba create --yes --quiet --prefix "${at}/${each}" -c conda-forge ${each}`,
      );
    console.error(`Gating ${name}`);
    const versions = packages.map((each) => path.join(at, each));
    await sweep(
      name,
      [{ row: 'release', versions, gates: RELEASE_GATES, gated: { p50: thresholds.p50 } }],
      target,
    );
  }
}
