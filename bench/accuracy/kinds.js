// Measures the gate, beside a busy neighbour, on each kind of program that cannot run in lockstep.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { quantile } from 'simple-statistics';
import { PROJECT } from '../shared.js';
import { gateVersions } from './trials.js';
import { record } from './versions.js';

const SOURCES = path.join(PROJECT, 'bench/accuracy/kinds');
/** The number of steps of work in one transaction of the base. */
const STEPS = 50;
/** The ways to run the gate. `auto` raises its priority if it may. `unprivileged` may not, as on most runners. */
const RULES = ['auto', 'alternate', 'unprivileged'];
/** The changes to gate. `gates` holds the number of gates to run under each of RULES. */
const ROWS = [
  { row: 'none', steps: STEPS, gates: [40, 0, 0] },
  { row: 'work +4%', steps: 52, gates: [20, 5, 5] },
  { row: 'work +4%, in a minute', steps: 52, gates: [6, 0, 0], time: '60s' },
  { row: 'work +30%', steps: 65, gates: [5, 2, 0] },
  { row: 'p99 +40%', steps: STEPS, gates: [20, 3, 3], isTail: true },
];
const RELEASE_GATES = [6, 3, 0];
const SWEEPS = 40;

const cxx = (name, more = '') =>
  `c++ -O2 -std=c++17 -I"${PROJECT}native/include" "${SOURCES}/${name}.cpp" runtime.o -pthread ${more} -o ${name}`;
const cargo = `cargo build --quiet --release --manifest-path "${SOURCES}/rust/Cargo.toml" --target-dir .`;

/**
 * Returns the config of each kind of program, such as a service or a harness. Each is built once, in the folder `at`.
 * Both sides run the same files, and read their amount of work from the file `version`.
 */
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
    run: `/usr/bin/python3 -m pytest -q -p no:cacheprovider --rootdir=${at} ${at}/test_work.py --benchmark-max-time=0.1 --benchmark-json=out.json`,
    format: 'pytest-benchmark',
    output: 'out.json',
  },
  'Benchmark.js': {
    prepare: 'npm install --silent --prefix . benchmark@2.1.4',
    run: `node "${SOURCES}/suite.js" ${at}`,
    format: 'benchmark.js',
  },
});

/**
 * Returns targets for pairs of real releases from conda-forge, where the later one is said to be slower.
 * The file `version` holds the folder of the release to run.
 */
const releasesIn = (at) => ({
  'Redis 6.2.6 to 7.0.4': {
    packages: ['redis-server=6.2.6', 'redis-server=7.0.4'],
    service: `$(cat version)/bin/redis-server --port $TAILGATE_PORT --save ''`,
    run:
      `echo name,value,unit; ${at}/redis-server=6.2.6/bin/redis-benchmark -p $TAILGATE_PORT -t set -n 100000 -P 32 -c 8 --csv |` +
      ` tail -1 | cut -d, -f1,2 | sed 's|$|,ops/s|'`,
    format: 'csv',
  },
  'jq 1.5 to 1.6': {
    packages: ['jq=1.5', 'jq=1.6'],
    run: 'read release < version || true; exec $release/bin/jq -n 1',
    format: 'command',
  },
  'OpenSSL 1.1.1w to 3.0.8': {
    packages: ['openssl=1.1.1w', 'openssl=3.0.8'],
    run: `read release < version || true; exec $release/bin/openssl crl2pkcs7 -nocrl -certfile ${at}/openssl=1.1.1w/ssl/cacert.pem -out /dev/null`,
    format: 'command',
  },
});

function prepareOnce(at, name, command) {
  const done = path.join(at, `${name}.done`);
  if (existsSync(done)) return;
  console.error(`Preparing ${name}`);
  execSync(command, { cwd: at, stdio: ['ignore', 'ignore', 'inherit'] });
  writeFileSync(done, '');
}

/** Returns the extra steps that make a usual transaction 40% longer than the base's p99, on an idle machine. */
function sizeTail({ run, service }) {
  const [base, double] = [STEPS, 2 * STEPS].map((steps) => {
    const runs = record({ setup: `echo ${steps} 0 > version`, run, service }, 60);
    // Other virtual machines may share the host, so the quicker runs are taken as the idle ones.
    const quiet = (statistic) =>
      quantile(
        runs.map((each) => each[statistic]),
        0.25,
      );
    return { p50: quiet('p50'), p99: quiet('p99') };
  });
  return Math.round((STEPS * (1.4 * base.p99 - base.p50)) / (double.p50 - base.p50));
}

export async function measureKinds({ results, trials, keep, beside, thresholds, scale, workloads }) {
  const at = path.join(results, 'kinds');
  mkdirSync(at, { recursive: true });
  const chosen = (all) => Object.entries(all).filter(([name]) => workloads?.includes(name) ?? true);
  const sweep = (workload, rows, target) =>
    beside(true, () => {
      for (let at = 0; at < SWEEPS; at++)
        for (const { row, versions, gates, gated, rare, time } of rows)
          for (const [index, rule] of RULES.entries()) {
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
                ...gateVersions(
                  target,
                  versions,
                  gated,
                  { schedule: rule === 'alternate' ? rule : 'auto', ...(time && { time }) },
                  rule === 'unprivileged',
                ),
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
