// Measures the gate on each kind of program, beside a busy neighbour.
import { execSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { quantile } from 'simple-statistics';
import { PROJECT } from '../shared.js';
import { THRESHOLDS, gateVersions } from './trials.js';
import { record } from './versions.js';

export const SOURCES = path.join(PROJECT, 'bench/accuracy/kinds');
/** The number of steps of work in one transaction of the base. */
export const STEPS = 50;
/** The changes to gate. A row with `kinds` is only for those. */
const ROWS = [
  { row: 'harmless', steps: STEPS, full: 6, quick: 4 },
  { row: 'work +4%', steps: 52, full: 20, quick: 4 },
  { row: 'longer tail', steps: STEPS, full: 8, quick: 2, isTail: true },
  { row: 'work +30%', steps: 65, full: 2, quick: 1 },
  { row: 'no priority', steps: 52, full: 4, isUnprivileged: true, kinds: ['workers', 'queue', 'tokio'] },
];

const cxx = (name) =>
  `cc -O2 -c "${PROJECT}native/tailgate.c" -o runtime.o && ` +
  `c++ -O2 -std=c++17 -I"${PROJECT}native/include" "${SOURCES}/${name}.cpp" runtime.o -pthread -o ${name}`;
const cargo = `cargo build --quiet --release --manifest-path "${SOURCES}/rust/Cargo.toml" --target-dir .`;

/**
 * Returns the config of each kind of program, such as a queue. Each is built once, in the folder `at`.
 * Both sides run the same files, and read their amount of work from the file `version`.
 */
const kindsIn = (at) => ({
  'one thread': { prepare: cxx('single'), run: `${at}/single` },
  workers: { prepare: cxx('workers'), run: `${at}/workers` },
  queue: { prepare: cxx('queue'), run: `${at}/queue` },
  tokio: { prepare: cargo, run: `${at}/release/tokio` },
  command: { prepare: cxx('command'), run: `${at}/command`, format: 'command' },
});

/** Builds one program, once. By default it is a file of C++. */
export function buildProgram(results, name, command = cxx(name)) {
  const at = path.join(results.folder, 'kinds');
  mkdirSync(at, { recursive: true });
  results.once(name, () => {
    execSync(command, { cwd: at, stdio: ['ignore', 'ignore', 'inherit'] });
  });
}

/** Returns the extra steps that make a usual transaction 40% longer than the base's p99, on an idle machine. */
function sizeTail({ run }) {
  const [base, double] = [STEPS, 2 * STEPS].map((steps) => {
    const runs = record({ setup: `echo ${steps} 0 > version`, run }, 60);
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

export function kindCells(results) {
  return Object.entries(kindsIn(path.join(results.folder, 'kinds'))).flatMap(([workload, kind]) => {
    const { run, format } = kind;
    const target = { run, format };
    const hasProbes = !format;
    const thresholds = hasProbes ? THRESHOLDS : { p50: THRESHOLDS.p50 };
    const rows = ROWS.filter(({ isTail, kinds }) => kinds?.includes(workload) ?? (hasProbes || !isTail));
    return rows.map(({ row, steps, full, quick = 0, isTail, isUnprivileged }) => ({
      workload,
      row,
      full,
      quick,
      busy: true,
      prepare() {
        buildProgram(results, workload, kind.prepare);
        const rare = isTail ? results.once(`tail of ${workload}`, () => sizeTail(target)) : 0;
        return () => gateVersions(target, [`${STEPS} 0`, `${steps} ${rare}`], thresholds, {}, isUnprivileged);
      },
    }));
  });
}
