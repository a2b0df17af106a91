// Finds the call stacks of the allocations inside transactions. native/explain/allocations.c writes the file that this reads.
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Variant } from '../build/variant.js';
import { groupBy } from '../common/lists.js';
import { groupWord } from '../counters/encoding.js';
import { ALLOCATIONS } from '../counters/generic.js';
import type { Place } from '../profile/series.js';
import { framesOf, type Allocator, type Stack } from '../profile/stacks.js';
import type { Placement, Runner } from '../runner/runner.js';
import { eventsWithin } from '../sampling/match.js';
import { Stacks } from '../sampling/stacks.js';
import { withScratch } from '../system/scratch.js';
import { eachStretch } from '../trace/pass-log.js';
import type { Collector } from './collector.js';
import { allocationEnvironment } from './counters.js';
import { attemptRun, type Run, type RunOptions } from './run.js';

/** Collects the call stacks that allocate in each of these places, after its warm-up. */
export function allocationCollector(runner: Runner, places: Place[]): Collector {
  return { kind: 'stacks', collect: (...given) => findAllocators(runner, places, ...given) };
}

function findAllocators(
  runner: Runner,
  places: Place[],
  variant: Variant,
  placement: Placement,
  options: RunOptions,
): Promise<Run> {
  return withScratch(async (folder) => {
    const file = path.join(folder, 'allocations');
    writeFileSync(file, '');
    const run = await attemptRun(runner, variant, placement, {
      ...options,
      logged: places,
      // Counting here too gives this run the same warm-up as the runs that counted the allocations.
      counting: { word: groupWord([ALLOCATIONS.encoding]), events: [ALLOCATIONS.name] },
      env: allocationEnvironment(runner, variant, file),
    });
    if (run.fault) return run;
    const { trace } = run;
    const text = readFileSync(file, 'utf8');
    const calls = Array.from(
      text.matchAll(/^call (\d+) (\d+) (\w+)$/gm),
      ([, thread, ticks, stack = '']) => ({
        thread: Number(thread),
        ticks: Number(ticks) - trace.originTicks,
        stack,
      }),
    );
    const within = eventsWithin(calls, ({ ticks }) => ticks);
    const stacks = new Stacks(variant.workspace.root, variant.locate);
    const stackOf = stackReader(text, stacks, variant.cwd);

    const found = Array.from(trace.passLogs, ([place, log]) => {
      const counts = new Map<string, number>();
      eachStretch(log, (_pass, ...stretch) => {
        for (const { stack } of within(...stretch)) counts.set(stack, (counts.get(stack) ?? 0) + 1);
      });
      return { place, counted: Array.from(counts, ([id, count]) => ({ stack: stackOf(id), count })) };
    });
    await stacks.resolve();
    const allocators = new Map(found.map(({ place, counted }) => [place, merged(counted)]));
    return { ...run, profile: { ...run.profile, allocators } };
  });
}

function stackReader(text: string, stacks: Stacks, cwd: string): (id: string) => Stack {
  const lines = groupBy(text.matchAll(/^frame (\w+) (\d+) (\d+) (.+)$/gm), ([, id]) => id);
  return (id) => {
    // Two threads may both have written the same stack, so one line is kept for each depth.
    const byDepth = new Map(lines.get(id)?.map((line) => [Number(line[2]), line]));
    return [...byDepth]
      .sort(([a], [b]) => a - b)
      .filter(([, line]) => !line[4]?.endsWith('/explain/allocations.so'))
      .map(([, [, , , address, module = '']]) =>
        stacks.moduleOf(path.resolve(cwd, module)).codeAt(Number(address) - 1),
      );
  };
}

/**
 * Adds up the counts of stacks that have the same frames. Such stacks arise because each process has its own stack ids,
 * and one source line may compile to several calls.
 */
function merged(counted: { stack: Stack; count: number }[]): Allocator[] {
  const all = counted.map(({ stack, count }) => ({ frames: framesOf(stack), count }));
  return [...groupBy(all, ({ frames }) => JSON.stringify(frames)).values()]
    .map((same) => same.reduce((total, { count }) => ({ ...total, count: total.count + count })))
    .sort((a, b) => b.count - a.count);
}
