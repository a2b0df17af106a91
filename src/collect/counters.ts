// Counters are read in runs of their own, one for each group of events, so that they never disturb the timing.
import path from 'node:path';
import { gatedCounters } from '../config/gates.js';
import type { Config } from '../config/schema.js';
import type { Workspace } from '../config/workspace.js';
import { genericEvent } from '../counters/generic.js';
import { sourcesOf, type Sources } from '../counters/names.js';
import { readPerfmon } from '../counters/perfmon.js';
import { planCounters, type CounterPlan } from '../counters/plan.js';
import { trialBy } from '../counters/tester.js';
import type { TargetProfile, UnavailableCounter } from '../profile/profile.js';
import type { Runner } from '../runner/runner.js';
import type { Environment } from '../system/environment.js';
import { thisHost } from '../system/kernel.js';
import { allocations } from './allocations.js';
import type { Collector } from './collector.js';
import { Counting } from './counting.js';
import { attemptRun, type Run } from './run.js';
import { syscalls } from './syscalls.js';
import type { Watcher } from './watcher.js';

/** The share of `measure.time` that timing gets when there are counters. Counting gets all that timing does not use. */
const TIMING_SHARE = 0.75;

export function counterSources(cpu: number, perfmon: string | undefined): Sources {
  return sourcesOf(thisHost(cpu), perfmon === undefined ? undefined : readPerfmon(perfmon));
}

export function perfmonFile({ config, folder }: Workspace): string | undefined {
  return config.perfmon && path.resolve(folder, config.perfmon);
}

/** Plans the counters that the config lists or gates on. Returns undefined if there are none. */
export async function prepareCounters(
  runner: Runner,
  workspace: Workspace,
): Promise<CounterPlan | undefined> {
  const { config } = runner;
  const gated = [
    ...gatedCounters(config),
    ...gatedCounters({ ...config, thresholds: config.drift.thresholds ?? config.thresholds }),
  ];
  const requests = [...config.counters, ...gated.map((name) => ({ name }))];
  if (requests.length === 0) return undefined;
  const { cpu } = runner.core;
  return planCounters(
    requests,
    counterSources(cpu, perfmonFile(workspace)),
    trialBy(runner.toolchain.launcher, cpu),
  );
}

/** Plans the counting of these topdown nodes without their children, using the event sources of an earlier plan. */
export function planNodes(
  { toolchain, core }: Runner,
  { sources }: CounterPlan,
  nodes: string[],
): Promise<CounterPlan> {
  return planCounters(
    nodes.map((name) => ({ name })),
    sources,
    trialBy(toolchain.launcher, core.cpu),
    false,
  );
}

export function timeForTiming(config: Config, plan: CounterPlan | undefined): number {
  return config.measure.time * (plan && plan.groups.length > 0 ? TIMING_SHARE : 1);
}

export function countersOf(
  runs: TargetProfile | undefined,
  unavailable: UnavailableCounter[],
): TargetProfile['counters'] {
  return {
    runs: runs?.runs ?? 0,
    series: runs?.series ?? [],
    unavailable: unavailable.map(({ name, reason }) => ({ name, reason })),
  };
}

/** Returns the watcher that counts an event, if it is one that needs a watcher. */
export function watcherOf(event: string): Watcher | undefined {
  return [allocations, syscalls].find(
    (each) => each.event.encoding.type === genericEvent(event)?.encoding.type,
  );
}

export interface CountingCollector extends Collector {
  canCount: boolean;
  /** Returns the counters that could not be planned, or that one of these profiles lacks, each with its reason. */
  unavailableIn(profiles: (TargetProfile | undefined)[]): UnavailableCounter[];
}

/** With `timeoutNs`, a run that takes longer is ended, and gives the counts so far. */
export function countingCollector(runner: Runner, plan: CounterPlan, timeoutNs?: number): CountingCollector {
  const tally = new Counting(plan);
  return {
    kind: 'counting',
    canCount: plan.groups.length > 0,
    // On a hybrid CPU, an event counts on only one kind of core.
    cpus: plan.sources.core?.cpus,
    async collect(variant, placement, { driver, off, plans, detail }) {
      const runs: Run[] = [];
      const profile = await tally.countAll(async (counting) => {
        const attempt = (env?: Environment): Promise<Run> =>
          attemptRun(runner, variant, placement, { driver, off, plans, detail, counting, env, timeoutNs });
        const watcher = watcherOf(counting.events[0] ?? '');
        const run = await (watcher ? watcher.during(runner, variant, attempt) : attempt());
        if (run.fault && !(timeoutNs && run.outcome.timedOut)) throw run.fault;
        runs.push(run);
        const cpuNs = run.outcome.wallNs * runner.allowedCpus.length;
        return { profile: run.profile, countingError: run.trace.countingError, cpuNs };
      });
      return { ...runs.reduce((first) => first), profile, fault: undefined };
    },
    unavailableIn: (profiles) => tally.unavailableIn(profiles),
  };
}
