// Makes an experiment's pilot, which chooses its schedule, and then runs its trials. Nothing restarts after the pilot.
import { TailgateError } from '../common/errors.js';
import { SCHEDULES, interleaves, isPaired } from '../common/schedules.js';
import type { Scheduler } from '../experiment/loop.js';
import { SURVEY, type Trial, type TrialRequest } from '../experiment/trial.js';
import { LayoutError } from '../layout/link.js';
import { withPlacements } from '../runner/runner.js';
import { CommandError } from '../system/process.js';
import { loads } from './loads.js';
import { lockstep } from './lockstep.js';
import { Unsound, type Schedule } from './schedule.js';
import { slices } from './slices.js';
import { trialMaker, type Choice, type MakeTrial, type Setup } from './trials.js';
import { turns } from './turns.js';

/** The schedules in which both sides are alive at once, best first. */
const TOGETHER: Schedule[] = [lockstep, slices, loads, turns];

/** Makes the pilot, and does `work` with the scheduler. Throws `LayoutError` if the pilot cannot run in a layout. */
export function withScheduler<T>(setup: Setup, work: (scheduler: Scheduler) => Promise<T>): Promise<T> {
  const { runner, pairing, collector } = setup;
  const { name } = pairing.allProbes.head.variant;
  return withPlacements(runner, async (place) => {
    const make = trialMaker(setup, place);
    const piloted = await makePilot(setup, make);
    const { schedule = 'alone' } = piloted.trials.at(-1) ?? {};
    const words = isPaired(schedule) ? ` ${SCHEDULES[schedule].words}` : '';
    runner.log.step(`${collector.kind === 'timing' ? 'Measuring' : 'Counting'} ${name}${words}`);

    let { choice } = piloted;
    const run = async (request: TrialRequest): Promise<Trial> => {
      try {
        return await make(request, choice);
      } catch (error) {
        if (error instanceof LayoutError)
          throw new TailgateError(`${name} could not be measured, because ${error.message}. ${ONE_LAYOUT}`);
        if (error instanceof CommandError && request.layout !== undefined)
          error.message += `\nThat run was in layout ${request.layout}. ${ONE_LAYOUT}`;
        if (!(error instanceof Unsound)) throw error;
        // The plain pairs so far still count, and they get the rest of the time.
        runner.log.step(`Going on with only plain pairs of ${name}, because ${error.message}`);
        choice = { reason: error.message };
        return run(request);
      }
    };
    return work({ pilot: piloted.trials, run });
  });
}

/** Does `work` with a scheduler that has no pilot and makes only plain trials. It suits runs that decide nothing. */
export function withPlainScheduler<T>(setup: Setup, work: (scheduler: Scheduler) => Promise<T>): Promise<T> {
  return withPlacements(setup.runner, (place) => {
    const make = trialMaker(setup, place);
    return work({ pilot: [], run: (request) => make(request, {}) });
  });
}

const ONE_LAYOUT = 'To measure only what was built, set "measure.layouts: 1".';

/** Makes a plain pair, and then an interleaved pair under each schedule in turn, until one of them works. */
async function makePilot(setup: Setup, make: MakeTrial): Promise<{ trials: Trial[]; choice: Choice }> {
  const { runner, pairing, collector, layouts } = setup;
  const trials = [await make(SURVEY, {})];
  if (!pairing.sharedProbes || collector.kind !== 'timing') return { trials, choice: {} };

  const asked = runner.config.measure.schedule;
  const pair = Object.values(pairing.sharedProbes);
  const candidates = TOGETHER.filter(({ name }) => asked === 'auto' || asked === name).map((schedule) => {
    const objection = schedule.objection(pair, runner.config);
    const isRuledOut = objection && (objection.isFinal === true || asked === 'auto');
    return { objection, together: isRuledOut ? undefined : { schedule, runPair: schedule.start() } };
  });
  const first: TrialRequest = {
    purpose: 'plain',
    sides: ['base', 'head'],
    round: 1,
    detail: true,
    layout: layouts && 1,
  };
  const makePlain = async (choice: Choice, isPilot?: boolean): Promise<Trial> => {
    const trial = await tryLayout(() => make(first, choice, isPilot), first.layout);
    // Swapping the layout out shows whether the run has replaced the program.
    await layouts?.use?.(undefined);
    return trial;
  };

  let [plain, reason]: [Trial?, string?] = [];
  for (const { objection, together } of candidates) {
    reason = objection?.reason ?? reason;
    if (!together) continue;
    const choice = { together, reason };
    try {
      // A schedule that does not interleave needs no control, and makes the plain pairs itself.
      if (!interleaves(together.schedule.name))
        return { trials: [...trials, await makePlain({ together }, true)], choice: { together } };
      plain ??= await makePlain({ together });
      return {
        trials: [...trials, plain, await make({ ...first, purpose: 'interleaved' }, choice, true)],
        choice,
      };
    } catch (error) {
      if (!(error instanceof Unsound)) throw error;
      reason = error.message;
    }
  }
  plain ??= await makePlain({});
  return { trials: [...trials, { ...plain, schedule: 'alternate', reason }], choice: { reason } };
}

/**
 * Makes a trial, and tries it again if it fails in a layout. A single failure is reported as the program's own. A second
 * failure may be the layout's fault, and throws `LayoutError`.
 */
async function tryLayout(make: () => Promise<Trial>, layout: number | undefined): Promise<Trial> {
  try {
    return await make();
  } catch (error) {
    if (!(error instanceof CommandError) || layout === undefined) throw error;
    await make().catch(() => {
      throw new LayoutError(`a run failed in another layout (${error.message.split('.\n')[0] ?? ''})`);
    });
    throw error;
  }
}
