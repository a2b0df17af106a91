// Makes the trials of one experiment, and keeps its clock.
import type { Collector } from '../collect/collector.js';
import { pinnedCpus, usesSeveralCpus } from '../collect/survey.js';
import { interleaves } from '../common/schedules.js';
import { plural } from '../common/units.js';
import type { Side, Trial, TrialRequest } from '../experiment/trial.js';
import type { TargetProfile } from '../profile/profile.js';
import { rename } from '../profile/series.js';
import type { Cpus, Place, Runner } from '../runner/runner.js';
import type { Environment } from '../system/environment.js';
import { Narrowing } from './narrowing.js';
import type { Pairing, Runnable } from './pairing.js';
import { Unsound, type PairRunner, type Schedule } from './schedule.js';
import { ShortLoads, startOf } from './short-loads.js';

/** The layouts that both sides can be put in. */
export interface LayoutSource {
  count: number;
  /** Replaces the built programs with this layout, linking it if needed. Given undefined, it restores the originals. */
  use?(layout: number | undefined): Promise<void>;
  /** Returns the variables that put a run in this layout, for a command that links its own program. */
  environment?(layout: number, env: Environment): Environment;
}

/** How an experiment's pairs are made. With nothing `together`, the sides always run one after the other. */
export interface Choice {
  together?: { schedule: Schedule; runPair: PairRunner };
  /** Why the next better schedule is unsound. */
  reason?: string;
}

export interface Setup {
  runner: Runner;
  pairing: Pairing;
  collector: Collector;
  layouts?: LayoutSource;
  /** The time for which an adapter's benchmarks measure in a plain run, if it is not the usual. */
  lengthNs?: number;
  /** How long a service's loads last, if they are cut short. */
  loadNs?: number;
}

/** Makes a trial. An interleaved pair is made as a plain one if the choice has no schedule, or a filter is on trial. */
export type MakeTrial = (request: TrialRequest, choice: Choice, isPilot?: boolean) => Promise<Trial>;

const runPlainly: PairRunner = async (pair, { collector, placement }) => {
  const profiles: TargetProfile[] = [];
  for (const { variant, options } of pair) {
    const { profile, fault } = await collector.collect(variant, placement, options);
    if (fault) throw fault;
    profiles.push(profile);
  }
  return { profiles };
};

export function trialMaker(setup: Setup, place: Place): MakeTrial {
  const { runner, pairing, collector, layouts } = setup;
  const { allProbes, sharedProbes, renamed } = pairing;
  const surveys = [allProbes.head, ...(allProbes.base ? [allProbes.base] : [])];
  const isTiming = collector.kind === 'timing';
  const narrowing = new Narrowing(runner.log);
  const shortLoads = new ShortLoads(isTiming ? setup.loadNs : undefined);
  const nextOrder = randomOrders();
  // The clock starts with the surveys. It stops for linking, which is a part of building, and for an unsound schedule.
  let startedMs =
    performance.now() - (isTiming ? surveys.reduce((ms, { wallNs }) => ms + wallNs / 1e6, 0) : 0);

  return async (request, { together, reason }, isPilot = false) => {
    const linkingMs = performance.now();
    await layouts?.use?.(request.layout);
    const runningMs = performance.now();
    startedMs += runningMs - linkingMs;

    const { detail, round, only, layout, lengthNs = setup.lengthNs } = request;
    const isPair = request.purpose !== 'survey' && request.purpose !== 'all-probes';
    const variants = (isPair && sharedProbes) || allProbes;
    const wantsInterleaving = request.purpose === 'interleaved' || request.purpose === 'layout-check';
    const isOnTrial = isPair && narrowing.isUntried(surveys, only);
    const isInterleaving = together !== undefined && interleaves(together.schedule.name);
    const suits = isInterleaving ? wantsInterleaving : wantsInterleaving || request.purpose === 'plain';
    const used = suits && !isOnTrial ? together : undefined;
    const purpose =
      request.purpose === 'interleaved' && !(used && isInterleaving) ? 'plain' : request.purpose;
    const sides = (purpose === 'plain' || purpose === 'long' ? nextOrder() : request.sides).filter(
      (side) => variants[side],
    );
    const pair = sides
      .flatMap((side) => variants[side] ?? [])
      .map((each) => {
        const env = layout === undefined ? undefined : layouts?.environment?.(layout, each.variant.env);
        return { ...each, options: { ...each.options, detail, env, lengthNs } };
      });

    const placed = await place(used?.schedule.cpus?.(runner, pair) ?? plainCpus(runner, surveys, collector));
    const placement = { ...placed, hasPriority: together?.schedule.hasPriority };
    const run = (chosen: Runnable[]): ReturnType<PairRunner> =>
      (used?.runPair ?? runPlainly)(chosen, { runner, collector, placement, isPilot });
    // A server that gets only one load gets it for as long as it took to start, or starting would take most of the time.
    const leastNs = Math.max(request.lengthNs ?? 0, used && !isInterleaving ? 0 : startOf(pair));
    const runShort = (chosen: Runnable[]): ReturnType<PairRunner> =>
      shortLoads.run(chosen, { factor: used?.schedule.loadFactor, leastNs }, run);
    // A timing survey has already been run, so its profiles are reused.
    const { profiles, wasRepeated } =
      purpose === 'survey' && isTiming
        ? { profiles: pair.map(({ profile }) => profile), wasRepeated: undefined }
        : await (isPair ? narrowing.run(pair, only, runShort) : run(pair)).catch((error: unknown) => {
            if (error instanceof Unsound) startedMs += performance.now() - runningMs;
            throw error;
          });

    const elapsedNs = (performance.now() - startedMs) * 1e6;
    const count = plural(round, 'run') + (sharedProbes ? ' a side' : '');
    const inLayouts = layouts ? `, ${plural(Math.min(round, layouts.count), 'layout')},` : '';
    if (round > 0 && collector.kind !== 'stacks')
      runner.log.progress(
        `${allProbes.head.variant.name}: ${count}${inLayouts} in ${(elapsedNs / 1e9).toFixed(1)} s`,
      );
    const [base, head] = [profiles[sides.indexOf('base')], profiles[sides.indexOf('head')]];
    const schedule = together?.schedule.name ?? (sharedProbes ? 'alternate' : 'alone');
    const runs = { base: base && rename(base, renamed), head };
    return { ...request, purpose, sides, schedule, reason, runs, elapsedNs, wasRepeated };
  };
}

/** Returns a function that draws each plain pair's order. Each draw is followed by its opposite, to keep them even. */
function randomOrders(): () => Side[] {
  let drawn: Side[] | undefined;
  return () => {
    const order: Side[] = drawn?.toReversed() ?? (Math.random() < 0.5 ? ['base', 'head'] : ['head', 'base']);
    drawn = drawn ? undefined : order;
    return order;
  };
}

/** Returns the CPUs of a plain run, which only `measure.cpus` and the collector restrict. */
function plainCpus({ measuredCpus }: Runner, surveys: Runnable[], collector: Collector): Cpus {
  const usable = measuredCpus.filter((cpu) => collector.cpus?.includes(cpu));
  const pinned = surveys.some(usesSeveralCpus) ? [] : pinnedCpus(surveys);
  return { cpus: usable.length > 0 ? usable : measuredCpus, busy: pinned.length > 0 ? pinned : undefined };
}
