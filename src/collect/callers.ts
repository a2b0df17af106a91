// Finds the call stacks of the allocations or the system calls inside transactions.
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Variant } from '../build/variant.js';
import { groupBy } from '../common/lists.js';
import { groupWord } from '../counters/encoding.js';
import type { Place } from '../profile/series.js';
import { framesOf, type Caller, type Stack } from '../profile/stacks.js';
import type { Placement, Runner } from '../runner/runner.js';
import { eventsWithin } from '../sampling/match.js';
import { Stacks } from '../sampling/stacks.js';
import { withScratch } from '../system/scratch.js';
import { eachStretch } from '../trace/pass-log.js';
import type { Collector } from './collector.js';
import { attemptRun, type Run, type RunOptions } from './run.js';
import type { Call, Watcher } from './watcher.js';

/** Collects the call stacks that a watcher sees in each of these places, after its warm-up. */
export function callerCollector(runner: Runner, watcher: Watcher, places: Place[]): Collector {
  const { encoding, name } = watcher.event;
  // Counting here too gives these runs the same warm-up as the runs that counted the calls.
  const counting = { word: groupWord([encoding]), events: [name] };
  const collect = (variant: Variant, placement: Placement, options: RunOptions): Promise<Run> =>
    withScratch(async (folder) => {
      const log = path.join(folder, 'calls');
      writeFileSync(log, '');
      const run = await watcher.during(
        runner,
        variant,
        (env) => attemptRun(runner, variant, placement, { ...options, logged: places, counting, env }),
        log,
      );
      if (run.fault) return run;
      const stacks = new Stacks(variant.workspace.root, variant.locate);
      const callers = await callersIn(run, watcher.read(log, stacks, runner, variant), stacks);
      return { ...run, profile: { ...run.profile, callers } };
    });
  return { kind: 'stacks', collect };
}

interface Counted {
  name: string | undefined;
  stack: Stack;
  count: number;
}

async function callersIn({ trace }: Run, calls: Call[], stacks: Stacks): Promise<Map<string, Caller[]>> {
  const within = eventsWithin(calls, ({ ticks }) => ticks - trace.originTicks);
  const found = new Map<string, Counted[]>();
  for (const [place, log] of trace.passLogs) {
    const own: Call[][] = [];
    eachStretch(log, (_pass, ...stretch) => own.push(within(...stretch)));
    const counted: Counted[] = [];
    for (const [name, named] of groupBy(own.flat(), (call) => call.name)) {
      const all: Stack[] = [];
      for (const call of named) all.push(await call.stack());
      for (const [stack, { length }] of groupBy(all, (each) => each))
        counted.push({ name, stack, count: length });
    }
    found.set(place, counted);
  }
  await stacks.resolve();
  return new Map(Array.from(found, ([place, counted]) => [place, merged(counted)]));
}

/**
 * Adds up the counts of stacks that have the same frames. Such stacks arise because each process has its own stack ids,
 * and one source line may compile to several calls.
 */
function merged(counted: Counted[]): Caller[] {
  const all = counted.map(({ name, stack, count }) => ({ name, frames: framesOf(stack), count }));
  return [...groupBy(all, ({ name, frames }) => JSON.stringify([name, frames])).values()]
    .map((same) => same.reduce((total, { count }) => ({ ...total, count: total.count + count })))
    .sort((a, b) => b.count - a.count);
}
