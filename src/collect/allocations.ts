// Watches allocations, through the library that native/explain/allocations.c makes.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { groupBy } from '../common/lists.js';
import { ALLOCATIONS } from '../counters/generic.js';
import type { Stack } from '../profile/stacks.js';
import type { Stacks } from '../sampling/stacks.js';
import { preloading } from '../system/environment.js';
import type { Watcher } from './watcher.js';

export const allocations: Watcher = {
  event: ALLOCATIONS,
  during: ({ toolchain }, { env }, run, log = '') =>
    run({
      ...preloading(`${toolchain.folder}/explain/allocations.so`, env, 'first'),
      TAILGATE_ALLOCATIONS: log,
    }),
  read(log, stacks, _runner, { cwd }) {
    const text = readFileSync(log, 'utf8');
    const stackOf = stackReader(text, stacks, cwd);
    return Array.from(text.matchAll(/^call (\d+) (\d+) (\w+)$/gm), ([, thread, ticks, id = '']) => ({
      thread: Number(thread),
      ticks: Number(ticks),
      stack: () => stackOf(id),
    }));
  },
};

function stackReader(text: string, stacks: Stacks, cwd: string): (id: string) => Stack {
  const lines = groupBy(text.matchAll(/^frame (\w+) (\d+) (\d+) (.+)$/gm), ([, id]) => id);
  const known = new Map<string, Stack>();
  return (id) => {
    // Two threads may both have written the same stack, so one line is kept for each depth.
    const stack =
      known.get(id) ??
      [...new Map(lines.get(id)?.map((line) => [Number(line[2]), line]))]
        .sort(([a], [b]) => a - b)
        .filter(([, line]) => !line[4]?.endsWith('/explain/allocations.so'))
        .map(([, [, , , address, module = '']]) =>
          stacks.moduleOf(path.resolve(cwd, module)).codeAt(Number(address) - 1),
        );
    known.set(id, stack);
    return stack;
  };
}
