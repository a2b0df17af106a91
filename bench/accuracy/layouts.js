// Measures the gate with and without layouts: on real programs, and with hot code at each offset in a page.
import { PROGRAMS, STEPS, editedObjects, objectsOf } from './programs.js';
import { gate } from './trials.js';
import { version } from './versions.js';

/** The harmless edits, used in rotation. Dead code comes most often, since it has the most sizes and places. */
const HARMLESS = [
  'dead code',
  'reordered function',
  'dead code',
  'longer string',
  'dead code',
  'renamed function',
  'dead code',
  'reordered function',
  'dead code',
];
const SLOWDOWNS = { 'work +4%': STEPS + 1, 'work +20%': STEPS + 5 };
/**
 * The number of sweeps. Each sweep makes one harmless edit to each program.
 * EVERY says how often a sweep also plants a slowdown, or gates the edit as built.
 */
const SWEEPS = 72;
const EVERY = { 'as built': 4, 'work +4%': 9, 'work +20%': 18 };
const PLACES = 64;

function gateOnce({ trials, keep, thresholds }, trial, sides) {
  const isSame = (other) =>
    ['sweep', 'workload', 'row', 'rule'].every((field) => other[field] === trial[field]);
  if (!trials.some(isSame))
    keep({ ...trial, ...gate(...sides(), thresholds, trial.rule === 'as built' ? { layouts: 1 } : {}) });
}

export async function measurePrograms(context) {
  const { results, beside, scale } = context;
  for (const workload of Object.keys(PROGRAMS)) {
    console.error(`Compiling ${workload}`);
    for (const steps of [STEPS, ...Object.values(SLOWDOWNS)]) objectsOf(results, workload, steps);
  }
  for (let sweep = 0; sweep < SWEEPS * scale; sweep++) {
    console.error(`Real programs: sweep ${sweep + 1} of ${Math.ceil(SWEEPS * scale)}`);
    // The pattern flips every 36 sweeps, so that each kind of trial runs as often idle as busy.
    const busy = (sweep + Math.floor(sweep / 36)) % 2 === 1;
    await beside(busy, () => {
      for (const workload of Object.keys(PROGRAMS)) {
        const [base, row] = [objectsOf(results, workload), HARMLESS[sweep % HARMLESS.length]];
        for (const rule of sweep % EVERY['as built'] === 0 ? ['layouts', 'as built'] : ['layouts'])
          gateOnce(context, { sweep, workload, busy, row, rule, isHarmless: true }, () => [
            base,
            editedObjects(results, workload, row, sweep),
          ]);
        for (const [slowdown, steps] of Object.entries(SLOWDOWNS).filter(
          ([name]) => sweep % EVERY[name] === 0,
        ))
          gateOnce(
            context,
            { sweep, workload, busy, row: slowdown, rule: 'layouts', isHarmless: false },
            () => [base, objectsOf(results, workload, steps)],
          );
      }
    });
  }
}

/** Gates the allocation workload with dead code that moves its hot function to each aligned offset in a page. */
export function measurePlacings(context) {
  const objects = (DEAD) => [`${version(context.results, 'allocation', { DEAD })}.o`];
  for (let sweep = 0; sweep < PLACES * Math.min(1, context.scale); sweep++) {
    console.error(`Placing ${sweep + 1} of ${PLACES}`);
    for (const rule of ['layouts', 'as built'])
      gateOnce(
        context,
        { sweep, workload: 'allocation', busy: false, row: 'placing', rule, isHarmless: true },
        () => [objects(0), objects(64 * sweep + 32)],
      );
  }
}
