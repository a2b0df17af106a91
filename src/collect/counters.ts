// Counters are read in runs of their own, one for each group of events, so that they never disturb the timing.
import path from 'node:path';
import { gatedCounters } from '../config/gates.js';
import type { Workspace } from '../config/workspace.js';
import { eventsOf } from '../counters/counter.js';
import { groupWord } from '../counters/encoding.js';
import { sourcesOf, type Sources } from '../counters/names.js';
import { readPerfmon } from '../counters/perfmon.js';
import { planCounters, type CounterPlan } from '../counters/plan.js';
import { reasonFor, trialBy } from '../counters/trial.js';
import { deriveCounters } from '../profile/derive.js';
import type { Counted } from '../analysis/evidence.js';
import { mergeRuns } from '../profile/merge.js';
import type { Series, TargetProfile, UnavailableCounter } from '../profile/profile.js';
import { rename } from '../profile/series.js';
import { thisHost } from '../system/kernel.js';
import type { Contender } from '../schedule/lockstep.js';
import { withPlacement, type Runner } from '../runner/runner.js';
import { noEvidence, playRounds, type Judge } from '../experiment/loop.js';
import { run } from './run.js';
import { cpusFor, fieldOf } from '../schedule/scheduler.js';
import type { Survey } from './survey.js';

/** Of `measure.time`, when there is something to count. Counting also gets what the timing leaves. */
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

export function timeForTiming({ config }: Runner, plan: CounterPlan | undefined): number {
  return config.measure.time * (plan && plan.groups.length > 0 ? TIMING_SHARE : 1);
}

/** Counts head, and the base in turn with it. */
export async function countTarget(
  runner: Runner,
  plan: CounterPlan,
  { head, base }: { head: Survey; base: Survey | undefined },
  { judge, timeNs }: { judge: Judge; timeNs: number },
): Promise<Counted> {
  if (plan.groups.length === 0) return { unavailable: unavailableOf(plan) };
  const startedMs = performance.now();
  const { contenders, isPaired, renamed } = fieldOf(runner, head, base);
  return withCounter(runner, plan, [head, contenders.base.survey], async (count, failures) => {
    const whole = {
      head: await count(contenders.whole),
      base: isPaired ? rename(await count({ ...contenders.base, options: {} }), renamed) : undefined,
    };
    const evidence = await playRounds(
      { runner, judge, renamed, startedMs, timeNs, player: { alone: (side) => count(contenders[side]) } },
      noEvidence(head.variant.name, isPaired ? 'alternate' : 'alone', whole),
    );
    const sides = [evidence.whole.head, ...(evidence.compared ? [evidence.compared.base] : [])];
    return { evidence, unavailable: unavailableOf(plan, sides, failures) };
  });
}

/** Counts one side until `isEnough`, for its profile. */
export async function countAlone(
  runner: Runner,
  plan: CounterPlan,
  survey: Survey,
  isEnough: (runs: number) => boolean,
): Promise<TargetProfile['counters']> {
  if (plan.groups.length === 0) return countersOf(undefined, unavailableOf(plan));
  return withCounter(runner, plan, [survey], async (count, failures) => {
    let runs = await count({ survey, options: {} });
    while (!isEnough(runs.runs)) runs = mergeRuns(runs, await count({ survey, options: {} }));
    return countersOf(runs, unavailableOf(plan, [runs], failures));
  });
}

export function countersOf(
  runs: TargetProfile | undefined,
  unavailable: UnavailableCounter[],
): TargetProfile['counters'] {
  return { runs: runs?.runs ?? 0, series: runs?.series ?? [], unavailable };
}

/** `failures` gets a reason for each event of which a run had no true count. */
function withCounter<T>(
  runner: Runner,
  plan: CounterPlan,
  surveys: Survey[],
  work: (
    count: (contender: Contender) => Promise<TargetProfile>,
    failures: Map<string, string>,
  ) => Promise<T>,
): Promise<T> {
  runner.log.step(`Counting ${surveys[0]?.variant.name ?? ''}`);
  const { cpus, busy } = cpusFor(runner, surveys, false);
  // On a hybrid CPU, an event counts on only one kind of core.
  const alike = cpus.filter((cpu) => plan.sources.core?.cpus.includes(cpu));
  const failures = new Map<string, string>();

  return withPlacement(runner, { cpus: alike.length > 0 ? alike : cpus, busy }, (placement) =>
    work(async ({ survey, options }) => {
      const events: Series[] = [];
      for (const group of plan.groups) {
        const counting = {
          word: groupWord(group.map(({ encoding }) => encoding)),
          events: group.map(({ event }) => event),
        };
        const { profile, trace } = await run(runner, survey.variant, placement, {
          off: options.off,
          plans: options.plans,
          counting,
        });
        events.push(...profile.series.filter(({ kind }) => kind !== 'process'));
        for (const { event, encoding } of trace.measured.series.length > 0 ? [] : group)
          failures.set(
            event,
            trace.countingError ? reasonFor(trace.countingError, encoding, plan.sources) : NO_TRUE_READ,
          );
      }
      return { ...survey.profile, series: deriveCounters(events, plan.counters), incidents: [] };
    }, failures),
  );
}

const NO_TRUE_READ =
  'no transaction had a true read of it. The program may close its descriptors, or run on another kind of core than measure.cpus.';

function unavailableOf(
  plan: CounterPlan,
  sides: TargetProfile[] = [],
  failures = new Map<string, string>(),
): UnavailableCounter[] {
  const absent = plan.counters.filter(({ name }) =>
    sides.some(({ series }) => !series.some(({ metric }) => metric === name)),
  );
  return [
    ...Array.from(plan.unavailable, ([name, reason]) => ({ name, reason })),
    ...absent.map((counter) => ({
      name: counter.name,
      reason:
        eventsOf(counter)
          .map((event) => failures.get(event))
          .find(Boolean) ?? 'its formula divides by zero.',
    })),
  ];
}
