// Measures how often the real gate is right, by the method in docs/accuracy.md.
import { parseArgs } from 'node:util';
import { describeMachine } from '../shared.js';
import { bisectionCells, functionCells } from './causes.js';
import { changeCells } from './changes/index.js';
import { harnessCells } from './harnesses.js';
import { kindCells } from './kinds.js';
import { placingCells, programCells } from './layouts.js';
import { peerCells } from './peers.js';
import { planTrials, runTrials } from './plan.js';
import { openResults } from './results.js';
import { serviceCells } from './services.js';
import { printQuick, printTables } from './tables.js';
import { shapeCells, workloadCells } from './workloads.js';

const PARTS = {
  workloads: workloadCells,
  shapes: shapeCells,
  changes: changeCells,
  programs: programCells,
  placings: placingCells,
  kinds: kindCells,
  services: serviceCells,
  harnesses: harnessCells,
  peers: peerCells,
  functions: functionCells,
  bisections: bisectionCells,
};
/** No trial starts after this many minutes. That leaves time for the last one to end within 30 or 150. */
const MINUTES = { quick: 27, full: 145 };

const { values: flags } = parseArgs({
  options: {
    // --quick runs a few gates of each kind of program, and of each harness.
    quick: { type: 'boolean', default: false },
    // --scale multiplies the number of trials. Above 1, it also multiplies the time that they may take.
    scale: { type: 'string', default: '1' },
    // --results names the folder that keeps the trials. By default each build of Tailgate has its own.
    results: { type: 'string' },
    // --only picks from PARTS.
    only: { type: 'string', multiple: true, default: Object.keys(PARTS) },
    // --workload picks programs, by the names in the tables.
    workload: { type: 'string', multiple: true },
    // --row picks changes, by the names in the tables.
    row: { type: 'string', multiple: true },
    // --print prints the tables for the trials so far, and runs nothing.
    print: { type: 'boolean', default: false },
  },
});

function requireKnown(flag, given, known) {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown) throw new Error(`${flag} ${unknown} is none of: ${[...new Set(known)].join('; ')}.`);
}

requireKnown('--only', flags.only, Object.keys(PARTS));
const results = openResults(flags.results);
const cells = flags.only.flatMap((part) => PARTS[part](results).map((cell) => ({ part, ...cell })));
const workloads = cells.map(({ workload }) => workload);
requireKnown('--workload', flags.workload ?? [], workloads);
requireKnown(
  '--row',
  flags.row ?? [],
  cells.map(({ row }) => row),
);

const form = flags.quick ? 'quick' : 'full';
const scale = Number(flags.scale);
const planned = planTrials(
  cells.filter(
    ({ workload, row }) => (flags.workload?.includes(workload) ?? true) && (flags.row?.includes(row) ?? true),
  ),
  form,
  scale,
);
if (!flags.print) await runTrials(planned, results, MINUTES[form] * Math.max(1, scale));

const trials = planned.flatMap(({ key }) => results.find(key) ?? []);
console.log(`${describeMachine()}\n`);
(flags.quick ? printQuick : printTables)(trials);
if (trials.length < planned.length)
  console.log(`\nOnly ${trials.length} of ${planned.length} trials have run. Run this again for the rest.`);
