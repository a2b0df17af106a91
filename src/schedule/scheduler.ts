// Runs the trials of one experiment: interleaved where that is sound, and otherwise one run after the other.
import type { Collector } from '../collect/collector.js';
import { pinnedCpus, usesSeveralCpus, type Survey } from '../collect/survey.js';
import { SCHEDULES, isPaired, type ScheduleName } from '../common/schedules.js';
import { plural } from '../common/units.js';
import type { Scheduler } from '../experiment/loop.js';
import type { Trial, TrialRequest } from '../experiment/trial.js';
import { LayoutError } from '../layout/link.js';
import type { TargetProfile } from '../profile/profile.js';
import { rename } from '../profile/series.js';
import { withPlacement, type Cpus, type Placement, type Runner } from '../runner/runner.js';
import { CommandError } from '../system/process.js';
import { lockstep } from './lockstep.js';
import { narrowing } from './narrowing.js';
import type { Pairing, Runnable } from './pairing.js';
import { Unsound, type Schedule } from './schedule.js';
import { pacedSlices, slices } from './slices.js';
import { turns } from './turns.js';

/** The interleaving schedules, best first. */
const INTERLEAVING: Schedule[] = [lockstep, turns, pacedSlices, slices];

/** The layouts that both sides can be put in. */
export interface LayoutSource {
  count: number;
  /** Replaces the built programs with these layouts, linking them if needed. Given undefined, it restores the originals. */
  use(layouts: TrialRequest['layouts']): Promise<void>;
}

/** Runs an experiment. It is told the chosen schedule, and why the next better one is unsound. */
type Work<T> = (scheduler: Scheduler, chosen: { schedule: ScheduleName; reason?: string }) => Promise<T>;

/** Does `work` under the best schedule. If that turns out to be unsound, `work` starts afresh under the next. */
export async function withScheduler<T>(
  runner: Runner,
  pairing: Pairing,
  { collector, layouts }: { collector: Collector; layouts?: LayoutSource },
  work: Work<T>,
): Promise<T> {
  const { allProbes, sharedProbes } = pairing;
  const surveys = sharedProbes ? [sharedProbes.head, sharedProbes.base] : [allProbes.head];
  const isTiming = collector.kind === 'timing';
  const asked = runner.config.measure.schedule;
  let reason: string | undefined;
  let spentMs = isTiming ? (allProbes.head.outcome.wallNs + (allProbes.base?.outcome.wallNs ?? 0)) / 1e6 : 0;

  const attempt = (schedule: ScheduleName, cpus: Cpus, interleaving?: Schedule): Promise<T> => {
    const words = isPaired(schedule) ? ` ${SCHEDULES[schedule].words}` : '';
    runner.log.step(`${isTiming ? 'Measuring' : 'Counting'} ${allProbes.head.variant.name}${words}`);
    const startedMs = performance.now() - spentMs;
    return withPlacement(runner, cpus, (placement) => {
      const scheduler = schedulerOf(runner, pairing, {
        collector,
        layouts,
        // Runs alone get the same priority as runs in turns, so that the two can be compared.
        placement: { ...placement, hasPriority: schedule === 'turns' },
        schedule,
        interleaving,
        startedMs,
      });
      return work(scheduler, { schedule, reason });
    });
  };
  for (const schedule of sharedProbes && isTiming ? INTERLEAVING : []) {
    if (asked !== 'auto' && asked !== schedule.name) continue;
    const objection = schedule.objection(surveys);
    reason = objection?.reason ?? reason;
    if (objection && (objection.isFinal || asked === 'auto')) continue;
    try {
      return await attempt(
        schedule.name,
        schedule.cpus?.(runner, surveys) ?? cpusAlone(runner, surveys, collector),
        schedule,
      );
    } catch (error) {
      if (!(error instanceof Unsound)) throw error;
      reason = error.message;
      // The time spent on an unsound schedule must not count against the time for measuring.
      spentMs = 0;
    }
  }
  return attempt(sharedProbes ? 'alternate' : 'alone', cpusAlone(runner, surveys, collector));
}

interface Setup {
  collector: Collector;
  layouts?: LayoutSource;
  placement: Placement;
  schedule: ScheduleName;
  interleaving?: Schedule;
  startedMs: number;
}

function schedulerOf(
  runner: Runner,
  { allProbes, sharedProbes, renamed }: Pairing,
  { collector, layouts, placement, schedule, interleaving, startedMs }: Setup,
): Scheduler {
  const runPair = interleaving?.start(runner, placement);
  const narrow = narrowing(runner, placement);
  const runAlone = async (
    runnables: Runnable[],
    isSurvey: boolean,
  ): Promise<{ profiles: TargetProfile[] }> => {
    const profiles: TargetProfile[] = [];
    // A timing survey has already been run, so its profile is reused.
    for (const { variant, options, profile } of runnables)
      profiles.push(
        isSurvey && collector.kind === 'timing'
          ? profile
          : await collector.collect(variant, placement, options),
      );
    return { profiles };
  };

  // Linking is a part of building, so it takes nothing from the time for measuring.
  let linkingMs = 0;
  const run = async (request: TrialRequest): Promise<Trial> => {
    const beforeMs = performance.now();
    await layouts?.use(request.layouts);
    linkingMs += performance.now() - beforeMs;
    const { purpose, detail, round, only } = request;
    const variants = (purpose !== 'survey' && purpose !== 'all-probes' && sharedProbes) || allProbes;
    const sides = request.sides.filter((side) => variants[side]);
    const runnables = sides
      .flatMap((side) => variants[side] ?? [])
      .map((each) => ({ ...each, options: { ...each.options, detail } }));
    const isCompared = purpose === 'comparison' || purpose === 'layout-check';
    const chosen = isCompared && interleaving?.filters ? runnables : await narrow(runnables, only);
    const { profiles, ...notes } = await (isCompared && runPair
      ? runPair(chosen, only)
      : runAlone(chosen, purpose === 'survey'));
    const [base, head] = [profiles[sides.indexOf('base')], profiles[sides.indexOf('head')]];
    const elapsedNs = (performance.now() - startedMs - linkingMs) * 1e6;
    const count =
      plural(round, 'run') +
      (sharedProbes ? ' a side' : '') +
      (layouts ? `, ${plural(Math.min(round, layouts.count), 'layout')},` : '');
    if (round > 0)
      runner.log.progress(`${allProbes.head.variant.name}: ${count} in ${(elapsedNs / 1e9).toFixed(1)} s`);
    const runs = { base: base && rename(base, renamed), head };
    return { ...request, ...notes, sides, schedule: isCompared ? schedule : 'alone', runs, elapsedNs };
  };
  return { run: (request) => (request.layouts ? runInLayout(run, request) : run(request)) };
}

/**
 * Runs a trial in a layout, and tries it again if it fails. A single failure is reported as the program's own. A second
 * failure may be the layout's fault, and throws `LayoutError`.
 */
async function runInLayout(run: Scheduler['run'], request: TrialRequest): Promise<Trial> {
  try {
    return await run(request);
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    await run(request).catch(() => {
      throw new LayoutError(`a run failed in another layout (${error.message.split('.\n')[0] ?? ''})`);
    });
    throw error;
  }
}

function cpusAlone({ config, core, measuredCpus }: Runner, surveys: Survey[], collector: Collector): Cpus {
  const [isSingle, pinned] = [!surveys.some(usesSeveralCpus), pinnedCpus(surveys)];
  // The kernel does not spread threads over isolated CPUs, so only a single thread is put on one.
  const isIsolated = isSingle && pinned.length === 0 && core.isolated && !config.measure.cpus;
  const cpus = isIsolated ? [core.cpu] : measuredCpus;
  const usable = cpus.filter((cpu) => collector.cpus?.includes(cpu));
  return {
    cpus: usable.length > 0 ? usable : cpus,
    busy: isSingle && pinned.length > 0 ? pinned : undefined,
  };
}
