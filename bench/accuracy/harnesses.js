// Measures the gate on each harness at its default settings, beside a busy neighbour and with no priority.
import { execSync } from 'node:child_process';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { PROJECT, tailgate } from '../shared.js';
import { gateVersions, newRepository } from './trials.js';

const SOURCES = path.join(PROJECT, 'bench/accuracy/harnesses');
/** The number of steps of work in one iteration of the base. The file `version` has one number for each benchmark. */
export const STEPS = 200;
/** The changes to gate. Only the first benchmark of a suite changes. */
const ROWS = [
  { row: 'harmless', steps: STEPS, full: 40, quick: 2 },
  { row: 'work +4%', steps: 208, full: 20, quick: 2 },
  { row: 'work +1.5%', steps: 203, full: 10, time: '2s', threshold: 0.005 },
  { row: 'suite', steps: 220, full: 10, time: '60s', benchmarks: 60 },
];

const folderOf = (results) => path.join(results.folder, 'harnesses');
const shell = (results, command) => {
  mkdirSync(folderOf(results), { recursive: true });
  execSync(command, { cwd: folderOf(results), stdio: ['ignore', 'ignore', 'inherit'] });
};

/** Builds the Rust programs once, and returns their folder. Tailgate runs the build, so that they get their adapters. */
export function buildCrates(results) {
  results.once('crates', () => {
    const [manifest, folder] = [`${SOURCES}/rust/Cargo.toml`, newRepository().folder];
    const build = `cargo build --quiet --release --manifest-path "${manifest}" --target-dir "${folderOf(results)}"`;
    copyFileSync(manifest, path.join(folder, 'Cargo.toml'));
    writeFileSync(path.join(folder, 'version'), '1');
    const app = { build, run: `"${folderOf(results)}/release/divan" --bench` };
    writeFileSync(path.join(folder, 'tailgate.yml'), JSON.stringify({ targets: { app } }));
    tailgate(folder, ['record', '--runs', '1', '--out', '-']);
  });
  return `${folderOf(results)}/release`;
}

const PACKAGES = 'benchmark@2.1.4 mitata@1.0.34 tinybench@6 vitest@4 vite@6';
const inNode = (at, script, target = { run: `node ${script}` }) => ({
  prepare: (results) =>
    results.once('packages', () =>
      shell(results, `npm install --silent --prefix . ${PACKAGES} && npm pkg set type=module`),
    ),
  files: [`${SOURCES}/${script}`, `${SOURCES}/work.js`, `${at}/package.json`],
  build: `ln -sfn "${at}/node_modules" node_modules`,
  ...target,
});
const inGo = (name) => ({
  files: [`${SOURCES}/work_test.go`],
  build: 'go test -c -o app work_test.go',
  run: `./app -test.bench ${name}`,
});

/** Returns the target of each harness. What is slow to build or install is prepared once, in the folder `at`. */
const harnessesIn = (at) => ({
  Go: inGo('Reusing'),
  'Go, only allocating': inGo('Allocating'),
  'pytest-benchmark': {
    prepare: (results) =>
      results.once('pytest', () =>
        shell(results, 'python3 -m venv venv && venv/bin/pip install -q pytest-benchmark'),
      ),
    files: [`${SOURCES}/test_work.py`],
    run: `"${at}/venv/bin/pytest" --benchmark-json=out.json`,
    output: 'out.json',
  },
  Criterion: { prepare: buildCrates, run: `"${at}/release/criterion" --bench` },
  Divan: { prepare: buildCrates, run: `"${at}/release/divan" --bench` },
  'Google Benchmark': {
    prepare: (results) =>
      results.once('google', () =>
        shell(results, `c++ -O2 "${SOURCES}/google.cpp" -lbenchmark -pthread -o google`),
      ),
    run: `"${at}/google"`,
  },
  vitest: inNode(at, 'vitest.bench.js', {
    run: 'node_modules/.bin/vitest bench --run --outputJson out.json',
    output: 'out.json',
  }),
  tinybench: inNode(at, 'tinybench.js'),
  'Benchmark.js': inNode(at, 'benchmark.js'),
  mitata: inNode(at, 'mitata.js'),
});

export function harnessCells(results) {
  return Object.entries(harnessesIn(folderOf(results))).flatMap(([workload, { prepare, ...target }]) =>
    ROWS.map(({ row, steps, full, quick, time = '10s', threshold = 0.02, benchmarks = 1 }) => ({
      workload,
      row,
      full,
      quick,
      busy: true,
      prepare() {
        prepare?.(results);
        const versions = [STEPS, steps].map((first) =>
          Array(benchmarks).fill(STEPS).with(0, first).join(' '),
        );
        return () => gateVersions(target, versions, { p50: threshold }, { time }, true);
      },
    })),
  );
}
