// Measures how often the real gate is right, by the method in docs/accuracy.md. It resumes from bench/results/.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { PROJECT, describeMachine } from '../shared.js';
import { measureBisections, measureFunctions } from './causes.js';
import { measureKinds } from './kinds.js';
import { measurePlacings, measurePrograms } from './layouts.js';
import { printCauseTables, printKindTables, printLayoutTables, printTables } from './tables.js';
import { gate, storedRules, storedRuns } from './trials.js';
import { WORKLOADS, sizeSlowdowns, version } from './versions.js';

const MUST = { p50: 0.02, p99: 0.1 };
const GOAL = { p50: 0.005, p99: 0.015 };
/** The changes to gate. `sweeps` is the number of trials that a row gets for each workload, both idle and busy. */
const ROWS = [
  { name: 'none', thresholds: MUST, sweeps: 9, compared: true },
  { name: 'dead code', thresholds: MUST, sweeps: 9, dead: true },
  { name: 'p50 +4%', thresholds: MUST, sweeps: 7, slowdown: true, compared: true },
  { name: 'p99 +40%', thresholds: MUST, sweeps: 7, slowdown: true, compared: true },
  { name: 'p50 +20%', thresholds: MUST, sweeps: 4, slowdown: true, compared: true },
  { name: 'none, tight', thresholds: GOAL, sweeps: 2 },
  { name: 'p50 +1%', thresholds: GOAL, sweeps: 2, slowdown: true },
  { name: 'p99 +3%', thresholds: GOAL, sweeps: 2, slowdown: true },
  // `shape` names one of the slowdowns in workloads/shapes.h.
  { name: 'One run in five is twice as slow', thresholds: MUST, sweeps: 7, shape: 'SOME_RUNS' },
  { name: 'A stall of 22 µs on a timer of 270 µs', thresholds: { mean: 0.03 }, sweeps: 2, shape: 'TIMER' },
  {
    name: 'One transaction in 400 stalls for 200 µs',
    thresholds: { p50: 0.03, p99: 0.1 },
    sweeps: 2,
    shape: 'RARE_STALL',
  },
  { name: 'One run in five has a longer tail', thresholds: MUST, sweeps: 2, shape: 'SOME_TAILS' },
  {
    name: 'Most runs are faster, and one in five is twice as slow',
    thresholds: MUST,
    sweeps: 2,
    shape: 'MOSTLY_FASTER',
  },
  { name: 'Runs are 40% slower after the 14th', thresholds: MUST, sweeps: 2, shape: 'LATE_RUNS' },
  { name: 'Only the warm-up is slower', thresholds: MUST, sweeps: 2, shape: 'WARM_UP' },
  { name: 'A stall of 50 µs after each wait', thresholds: { mean: 0.03 }, sweeps: 2, shape: 'AFTER_WAITS' },
];
const OTHER_RULES = { stored: 4, alternate: 2 };
const DEAD_BYTES = [24, 200, 1000, 2500, 5000, 20000];

const { values: flags } = parseArgs({
  options: {
    // --scale multiplies the number of trials.
    scale: { type: 'string', default: '1' },
    results: { type: 'string', default: path.join(PROJECT, 'bench/results') },
    // --only picks the parts to run: workloads, rules, shapes, programs, placings, kinds, functions or bisections.
    only: { type: 'string', multiple: true },
    // --workload limits the parts `kinds` and `functions` to the named cases.
    workload: { type: 'string', multiple: true },
    // --print prints the tables for the trials so far, and runs nothing.
    print: { type: 'boolean', default: false },
  },
});
const results = path.resolve(flags.results);
mkdirSync(results, { recursive: true });
const [sizesFile, trialsFile, neighbourFile] = ['sizes.json', 'trials.jsonl', 'neighbour'].map((name) =>
  path.join(results, name),
);
const sizes = existsSync(sizesFile) ? JSON.parse(readFileSync(sizesFile, 'utf8')) : {};
const trials = existsSync(trialsFile)
  ? readFileSync(trialsFile, 'utf8')
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line))
  : [];

function keep(trial) {
  trials.push(trial);
  appendFileSync(trialsFile, `${JSON.stringify(trial)}\n`);
}

async function beside(busy, work) {
  const neighbour = busy ? spawn(neighbourFile) : undefined;
  try {
    work();
  } finally {
    if (neighbour?.kill()) await once(neighbour, 'exit');
  }
}

function plannedIn(part, sweep, workload, busy) {
  const partOf = (row, rule) => (row.shape ? 'shapes' : rule === 'gate' ? 'workloads' : 'rules');
  const isDone = (row, rule) =>
    trials.some(
      (trial) =>
        trial.sweep === sweep &&
        trial.workload === workload &&
        trial.busy === busy &&
        trial.row === row.name &&
        trial.rule === rule,
    );
  return ROWS.flatMap((row) =>
    Object.entries({ gate: row.sweeps, ...(row.compared && OTHER_RULES) })
      .filter(([rule]) => partOf(row, rule) === part)
      .filter(([rule, sweeps]) => sweep < sweeps * Number(flags.scale) && !isDone(row, rule))
      .map(([rule]) => ({ row, rule })),
  );
}

/** Returns the macro values that build the base's version of a workload, and those that build head's. */
function numbersOf(row, workload, sweep) {
  if (row.shape)
    return [0, 1].map((SLOW) => ({
      SHAPE: row.shape,
      SLOW,
      UNIT: sizes[workload]['p50 +20%'].numbers.EVERY,
    }));
  if (row.dead) return [{}, { DEAD: DEAD_BYTES[sweep % DEAD_BYTES.length] }];
  return [{}, row.slowdown ? sizes[workload][row.name].numbers : {}];
}

function runTrials(part, sweep, workload, busy, stored) {
  for (const { row, rule } of plannedIn(part, sweep, workload, busy)) {
    const [base, head] = numbersOf(row, workload, sweep).map((numbers) =>
      version(results, workload, numbers),
    );
    const outcome =
      rule === 'stored'
        ? storedRules(stored, head, row.thresholds)
        : gate([`${base}.o`], [`${head}.o`], row.thresholds, { schedule: rule === 'gate' ? 'auto' : rule });
    keep({ sweep, workload, busy, row: row.name, rule, ...outcome });
  }
}

async function measureWorkloads(part) {
  const workloads = Object.keys(WORKLOADS);
  for (const workload of workloads.filter((name) => !sizes[name])) {
    console.error(`Sizing the slowdowns of ${workload}`);
    sizes[workload] = sizeSlowdowns(results, workload);
    writeFileSync(sizesFile, JSON.stringify(sizes));
  }

  const sweeps = Math.max(...ROWS.map((row) => row.sweeps)) * Number(flags.scale);
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (const busy of [false, true]) {
      console.error(
        `Sweep ${sweep + 1} of ${Math.ceil(sweeps)}, ${busy ? 'beside a busy neighbour' : 'idle'}`,
      );
      await beside(busy, () => {
        // The stored runs are made under the same load as the later runs, which flatters the rules that use them.
        const storing = workloads.filter((workload) =>
          plannedIn(part, sweep, workload, busy).some(({ rule }) => rule === 'stored'),
        );
        const stored = Object.fromEntries(
          storing.map((workload) => [workload, storedRuns(version(results, workload, {}))]),
        );
        for (const workload of workloads) runTrials(part, sweep, workload, busy, stored[workload]);
      });
    }
  }
}

if (!flags.print) {
  execFileSync('c++', [
    '-O2',
    path.join(PROJECT, 'bench/accuracy/workloads/neighbour.cpp'),
    '-o',
    neighbourFile,
  ]);
  const context = {
    results,
    trials,
    keep,
    beside,
    thresholds: MUST,
    scale: Number(flags.scale),
    workloads: flags.workload,
  };
  const parts = {
    workloads: () => measureWorkloads('workloads'),
    rules: () => measureWorkloads('rules'),
    shapes: () => measureWorkloads('shapes'),
    programs: measurePrograms,
    placings: measurePlacings,
    kinds: measureKinds,
    functions: measureFunctions,
    bisections: measureBisections,
  };
  for (const part of flags.only ?? Object.keys(parts)) await parts[part](context);
}
console.log(`${describeMachine()}\n`);
const others = trials.filter(({ part }) => part === undefined);
printTables(ROWS, sizes, others);
printLayoutTables(others);
printKindTables(trials.filter(({ part }) => part === 'kinds'));
printCauseTables(trials);
