// Watches system calls, through the program that native/explain/tracer.c makes.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { SYSCALLS } from '../counters/generic.js';
import type { Stack } from '../profile/stacks.js';
import type { Mapping } from '../sampling/records.js';
import { NO_TIMEOUT_NS, runProcess } from '../system/process.js';
import type { Call, Watcher } from './watcher.js';

/** The fields of the tracer's struct call, each of 8 bytes. */
const FIELDS = [
  'ticks',
  'thread',
  'number',
  'pc',
  'sp',
  'fp',
  'link',
  'stackId',
  'stackBytes',
  'mapsBytes',
] as const;

export const syscalls: Watcher = {
  event: SYSCALLS,
  async during({ toolchain }, _variant, run, log) {
    const [name, stop] = [`tailgate-tracer-${randomUUID()}`, new AbortController()];
    const argv = [`${toolchain.folder}/explain/tracer`, name, ...(log ? [log] : [])];
    let tracing: Promise<unknown> | undefined;
    // If the tracer cannot start, the program finds nothing to connect to, and the counter is unavailable.
    await new Promise((onLine) => {
      tracing = runProcess({ argv, cwd: '/', timeoutNs: NO_TIMEOUT_NS, abort: stop.signal, onLine }).then(
        onLine,
      );
    });
    try {
      return await run({ TAILGATE_TRACER: name });
    } finally {
      stop.abort();
      await tracing;
    }
  },
  read(log, stacks, { toolchain }) {
    const bytes = readFileSync(log);
    const names = namesIn(readFileSync(`${toolchain.folder}/explain/syscall-numbers.h`, 'utf8'));
    const stackOf = new Map<string, Call['stack']>();
    const calls: Call[] = [];
    for (let at = 0; at + 8 * FIELDS.length <= bytes.length;) {
      const entries = FIELDS.map((field, index) => [field, Number(bytes.readBigUInt64LE(at + 8 * index))]);
      const call = Object.fromEntries(entries) as Record<(typeof FIELDS)[number], number>;
      const { ticks, thread, number } = call;
      const [stack, maps] = [
        bytes.subarray((at += 8 * FIELDS.length), (at += call.stackBytes)),
        bytes.toString('utf8', at, (at += call.mapsBytes)),
      ];
      const key = `${thread} ${call.stackId}`;
      let unwound: Promise<Stack> | undefined;
      const known =
        stackOf.get(key) ??
        (() =>
          (unwound ??= stacks.of({ isInKernel: false, registers: call, stack, mappings: parseMaps(maps) })));
      stackOf.set(key, known);
      calls.push({ thread, ticks, name: names.get(number) ?? `system call ${number}`, stack: known });
    }
    return calls;
  },
};

/** Returns the name of each system call, given the macros of <sys/syscall.h>. On arm64 some are defined by others. */
function namesIn(header: string): Map<number, string> {
  const macros = new Map(
    Array.from(header.matchAll(/^#define (__NR\w+) (\w+)$/gm), ([, name = '', value = '']) => [name, value]),
  );
  return new Map(
    [...macros]
      .filter(([name]) => name.startsWith('__NR_'))
      .map(([name, value]) => [Number(macros.get(value) ?? value), name.slice('__NR_'.length)]),
  );
}

/** Returns the executable mappings in the text of /proc/PID/maps. */
function parseMaps(text: string): Mapping[] {
  return Array.from(
    text.matchAll(/^(\w+)-(\w+) ..x. (\w+) \S+ \d+ *(.*)$/gm),
    ([, start = '', end = '', offset = '', file = '']) => ({
      start: parseInt(start, 16),
      end: parseInt(end, 16),
      offset: parseInt(offset, 16),
      file: file.startsWith('/') ? file : undefined,
    }),
  );
}
