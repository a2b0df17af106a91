// Counters are read in runs of their own, one for each group of events, so that they never disturb the timing.
import path from 'node:path';
import type { Variant } from '../build/variant.js';
import { gatedCounters } from '../config/gates.js';
import type { Config } from '../config/schema.js';
import type { Workspace } from '../config/workspace.js';
import { eventsOf } from '../counters/counter.js';
import { countsAllocations } from '../counters/generic.js';
import { isOfCore, sourcesOf, type Sources } from '../counters/names.js';
import { readPerfmon } from '../counters/perfmon.js';
import { countingOf, planCounters, type CounterPlan } from '../counters/plan.js';
import { reasonFor, trialBy } from '../counters/trial.js';
import { deriveCounters } from '../profile/derive.js';
import { impossibleCount } from '../profile/impossible.js';
import type { TargetProfile, UnavailableCounter } from '../profile/profile.js';
import type { Runner } from '../runner/runner.js';
import { preloading, type Environment } from '../system/environment.js';
import { thisHost } from '../system/kernel.js';
import type { Collector } from './collector.js';
import { run } from './run.js';

/** The share of `measure.time` that timing gets when there is something to count. Counting also gets what the timing leaves. */
const TIMING_SHARE = 0.75;

export function counterSources(cpu: number, perfmon: string | undefined): Sources {
  return sourcesOf(thisHost(cpu), perfmon === undefined ? undefined : readPerfmon(perfmon));
}

export function perfmonFile({ config, folder }: Workspace): string | undefined {
  return config.perfmon && path.resolve(folder, config.perfmon);
}

/** Undefined if the config names no counter. */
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

/** Returns what a run needs to count allocations. With a `log`, it also adds their call stacks to that file. */
export function allocationEnvironment({ toolchain }: Runner, { env }: Variant, log = ''): Environment {
  return {
    ...preloading(`${toolchain.folder}/explain/allocations.so`, env, 'first'),
    TAILGATE_ALLOCATIONS: log,
  };
}

export interface CountingCollector extends Collector {
  canCount: boolean;
  /** Returns the counters that could not be planned, or that one of these profiles lacks, each with its reason. */
  unavailableIn(profiles: (TargetProfile | undefined)[]): UnavailableCounter[];
}

const NO_TRUE_READ =
  'no transaction had a true read of it. The program may close its descriptors, or run on another kind of core than measure.cpus.';

export function countingCollector(runner: Runner, plan: CounterPlan): CountingCollector {
  /** A reason for each event of which some run had no true count. */
  const failures = new Map<string, string>();
  return {
    kind: 'counting',
    canCount: plan.groups.length > 0,
    // On a hybrid CPU, an event counts on only one kind of core.
    cpus: plan.sources.core?.cpus,
    async collect(variant, placement, { off, plans, detail }) {
      const profiles: TargetProfile[] = [];
      for (const group of plan.groups) {
        const counting = countingOf(group);
        const env = counting.events.some(countsAllocations)
          ? allocationEnvironment(runner, variant)
          : undefined;
        const { profile, trace, outcome } = await run(runner, variant, placement, {
          off,
          plans,
          detail,
          counting,
          env,
        });
        const series = profile.series.filter(({ kind }) => kind !== 'process');
        const impossible =
          group.every(({ encoding }) => isOfCore(encoding, plan.sources.core)) &&
          impossibleCount(series, outcome.wallNs * runner.allowedCpus.length);
        // What one process allocated unseen would be missing from the others' counts.
        const isPartial = env !== undefined && trace.countingError !== 0;
        const isTrue = series.length > 0 && !isPartial && !impossible;
        profiles.push({ ...profile, series: isTrue ? series : [] });
        for (const { event, encoding } of isTrue ? [] : group) {
          const reason = trace.countingError
            ? reasonFor(trace.countingError, encoding, plan.sources)
            : NO_TRUE_READ;
          failures.set(
            event,
            impossible
              ? `its counts are impossible: ${impossible}. Run \`tailgate doctor\` to check this machine's counters.`
              : reason,
          );
        }
      }
      const all = profiles.reduce((first) => first);
      const events = profiles.map(({ series }) => series);
      return { ...all, series: deriveCounters(events, plan.counters), incidents: [] };
    },
    unavailableIn: (profiles) => [
      ...Array.from(plan.unavailable, ([name, reason]) => ({ name, reason })),
      ...plan.counters
        .filter(({ name }) => profiles.some((each) => each?.series.every(({ metric }) => metric !== name)))
        .map((counter) => {
          const reasons = eventsOf(counter).map((event) => failures.get(event));
          return { name: counter.name, reason: reasons.find(Boolean) ?? 'its formula divides by zero.' };
        }),
    ],
  };
}
