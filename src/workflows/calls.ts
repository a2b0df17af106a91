// Explains a failed gate by its allocations and system calls: whether they rose, and which code makes them.
import type { Result } from '../analysis/result.js';
import { pool } from '../analysis/evidence.js';
import { RISEN_WORDS, causeWith, risenIn } from '../analysis/risen.js';
import { callerCollector } from '../collect/callers.js';
import { counterSources, countingCollector } from '../collect/counters.js';
import type { Watcher } from '../collect/watcher.js';
import { TailgateError } from '../common/errors.js';
import { unique } from '../common/lists.js';
import { SYSCALLS } from '../counters/generic.js';
import { planCounters } from '../counters/plan.js';
import { assumedTrial } from '../counters/tester.js';
import { oneMore, runExperiment, type Plan } from '../experiment/loop.js';
import type { Trial } from '../experiment/trial.js';
import { labelOf, placeKeyOf } from '../profile/series.js';
import type { Runner } from '../runner/runner.js';
import type { Pairing } from '../schedule/pairing.js';
import { withPlainScheduler } from '../schedule/scheduler.js';

const [MOST_CALLERS, MOST_FRAMES] = [3, 30];
/** A rise must show in this many pairs of runs. */
const CONFIRMING_PAIRS = 2;

/**
 * Adds to the `cause` of each slower result the counts that rose, of those that the gate has not counted already. A
 * count that cannot be made is left out, since nobody asked for it.
 */
export async function addRisenCounts(
  runner: Runner,
  pairing: Pairing,
  slower: Result[],
  counted: string[],
): Promise<void> {
  const requests = Object.keys(RISEN_WORDS).flatMap((name) => (counted.includes(name) ? [] : { name }));
  if (requests.length === 0) return;
  runner.log.step(
    `Counting the allocations and system calls of ${unique(slower.map(({ name }) => name)).join(', ')}`,
  );
  const plan = await planCounters(requests, counterSources(runner.core.cpu, undefined), assumedTrial);
  // Tracing makes each system call far slower, so a run gets little more time than the first took.
  const timeoutNs = runner.config.measure.explain / 8 + pairing.allProbes.head.outcome.wallNs;
  for (const group of plan.groups) {
    const collector = countingCollector(runner, { ...plan, groups: [group] }, timeoutNs);
    const look = (trials: Trial[]): { next?: Plan; trials: Trial[] } => {
      const hasRisen = slower.some((result) => risenIn(result, pool(trials)).length > 0);
      const goesOn = trials.length === 0 || (hasRisen && trials.length < CONFIRMING_PAIRS);
      return {
        trials,
        next: goesOn
          ? oneMore(trials, { purpose: 'plain', sides: ['base', 'head'], detail: false })
          : undefined,
      };
    };
    const { trials } = await withPlainScheduler({ runner, pairing, collector }, (scheduler) =>
      runExperiment(scheduler, look),
    ).catch((error: unknown) => {
      if (!(error instanceof TailgateError)) throw error;
      return { trials: [] };
    });
    for (const result of slower) result.cause = causeWith(result, risenIn(result, pool(trials)));
  }
}

/**
 * Sets `allocators` or `syscalls` on each result: the call stacks that the watcher sees. A call may be too rare to occur
 * in every run, so head is run until each result has a stack or the time is up.
 */
export async function addCallers(
  runner: Runner,
  pairing: Pairing,
  watcher: Watcher,
  results: Result[],
): Promise<void> {
  const [field, noun] =
    watcher.event === SYSCALLS
      ? (['syscalls', 'system call'] as const)
      : (['allocators', 'allocation'] as const);
  runner.log.step(`Finding the ${noun}s in ${unique(results.map(labelOf)).join(', ')}`);
  const collector = callerCollector(runner, watcher, results);
  let open = results;
  const look = (trials: Trial[]): { next?: Plan } => {
    const { runs, elapsedNs = 0 } = trials.at(-1) ?? {};
    for (const result of open)
      result[field] = runs?.head?.callers
        ?.get(placeKeyOf(result))
        ?.slice(0, MOST_CALLERS)
        .map((caller) => ({
          ...caller,
          frames: caller.frames.slice(0, MOST_FRAMES).map(({ name, location, isPlatform }) => ({
            ...{ name, file: location?.file ?? null, line: location?.line || null },
            platform: isPlatform || undefined,
          })),
        }));
    open = open.filter((result) => !result[field]?.length);
    const goesOn = open.length > 0 && elapsedNs < runner.config.measure.explain;
    return goesOn ? { next: oneMore(trials, { purpose: 'all-probes', sides: ['head'], detail: false }) } : {};
  };
  await withPlainScheduler({ runner, pairing, collector }, (scheduler) => runExperiment(scheduler, look));
  if (open.length > 0)
    throw new TailgateError(
      `No ${noun} happened in ${unique(open.map(labelOf)).join(', ')} in the runs that look for its call stack. It may be rare: try a longer "measure.explain".`,
    );
}
