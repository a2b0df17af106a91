// Keeps the samples that fell into what was measured: the passes of a transaction, or a stretch of a whole run.
import { median } from 'simple-statistics';
import { groupBy, lastAtOrBefore } from '../common/lists.js';
import type { SampledRun } from '../profile/stacks.js';
import type { PassLog } from '../trace/decoded.js';
import { eachStretch } from '../trace/pass-log.js';
import type { Records, StackSample } from './records.js';
import type { Stacks } from './stacks.js';
import { statesByThread, statesOf } from './states.js';

/** Returns the median time between two samples of a thread. It is measured, since a CPU cycle has no fixed length. */
function periodOf(samples: StackSample[], askedNs: number): number {
  const gaps = [...groupBy(samples, ({ thread }) => thread).values()]
    .flatMap((own) => own.map(({ ns }, at) => ns - (own[at - 1]?.ns ?? -Infinity)))
    .filter((gap) => gap < 4 * askedNs);
  return gaps.length > 0 ? median(gaps) : askedNs;
}

/** Returns a function that finds the events of a thread between two times. `events` must be in order of time. */
export function eventsWithin<Event extends { thread: number }>(
  events: Event[],
  timeOf: (event: Event) => number,
): (thread: number, from: number, to: number) => Event[] {
  const threads = new Map(
    Array.from(
      groupBy(events, ({ thread }) => thread),
      ([thread, own]) => [thread, { own, times: own.map(timeOf) }],
    ),
  );
  return (thread, from, to) => {
    const { own = [], times = [] } = threads.get(thread) ?? {};
    return own.slice(lastAtOrBefore(times, from) + 1, lastAtOrBefore(times, to) + 1);
  };
}

/**
 * Assigns each sample to the pass that it fell into, and totals each pass's running, blocked and suspended time. The
 * log's times are counted from `originTicks`.
 */
export async function matchPasses(
  log: PassLog,
  originTicks: number,
  { samples, switches, seesKernel, nsOfTicks }: Records,
  stacks: Stacks,
  askedNs: number,
): Promise<SampledRun> {
  const originNs = nsOfTicks(originTicks);
  const nsPerTick = (nsOfTicks(originTicks + 2 ** 32) - originNs) / 2 ** 32;
  const [states, within] = [statesByThread(switches), eventsWithin(samples, ({ ns }) => ns)];
  const [runningNs, blockedNs] = [new Float32Array(log.ticks.length), new Float32Array(log.ticks.length)];
  const suspendedTicks = Float64Array.from(log.ticks);
  const found: { pass: number; sample: StackSample }[] = [];
  eachStretch(log, (pass, thread, from, to) => {
    const [fromNs, toNs, own] = [originNs + from * nsPerTick, originNs + to * nsPerTick, states.get(thread)];
    runningNs[pass] = (runningNs[pass] ?? 0) + (own?.running(fromNs, toNs) ?? 0);
    blockedNs[pass] = (blockedNs[pass] ?? 0) + (own?.blocked(fromNs, toNs) ?? 0);
    suspendedTicks[pass] = (suspendedTicks[pass] ?? 0) - (to - from);
    for (const sample of within(thread, fromNs, toNs)) found.push({ pass, sample });
  });
  const suspendedNs = Float32Array.from(suspendedTicks, (ticks) => Math.max(0, ticks * nsPerTick));
  const run: SampledRun = {
    periodNs: periodOf(samples, askedNs),
    seesKernel,
    passes: { runningNs, blockedNs, suspendedNs },
    samples: [],
  };
  for (const { pass, sample } of found) run.samples.push({ pass, stack: await stacks.of(sample) });
  return run;
}

/** Returns the samples of all threads between two times, as if that period were a single transaction. */
export async function matchPeriod(
  [fromNs, toNs]: [number, number],
  { samples, switches, seesKernel }: Pick<Records, 'samples' | 'switches' | 'seesKernel'>,
  stacks: Stacks,
  askedNs: number,
): Promise<SampledRun> {
  const { running, blocked } = statesOf(switches);
  const run: SampledRun = {
    periodNs: periodOf(samples, askedNs),
    seesKernel,
    passes: {
      runningNs: Float32Array.of(running(fromNs, toNs)),
      blockedNs: Float32Array.of(blocked(fromNs, toNs)),
      suspendedNs: Float32Array.of(0),
    },
    samples: [],
  };
  for (const sample of samples)
    if (sample.ns >= fromNs && sample.ns <= toNs)
      run.samples.push({ pass: 0, stack: await stacks.of(sample) });
  return run;
}
