// Reads the file that native/explain/sampler.c writes: its header, and then the records of perf_event_open(2).
import { readFileSync, statSync } from 'node:fs';
import { orElse } from '../common/errors.js';

/** A part of a file that a process can execute. */
export interface Mapping {
  start: number;
  end: number;
  offset: number;
  /** The path at which the file can be read. It is undefined for code that was generated as the program ran. */
  file: string | undefined;
}

export interface StackSample {
  process: number;
  thread: number;
  ns: number;
  isInKernel: boolean;
  /** The thread's registers in user space. Only arm64 has a link register. */
  registers: Record<'pc' | 'sp' | 'fp' | 'link', number>;
  /** A copy of the thread's stack, from `sp` upward. */
  stack: Buffer;
  /** The executable mappings of the thread's process, latest first. */
  mappings: Mapping[];
}

export interface Switch {
  process: number;
  thread: number;
  ns: number;
  /** The thread's state after the context switch. A thread that is `ready` waits only for a CPU. */
  state: 'running' | 'ready' | 'blocked' | 'ended';
}

/**
 * The content of the sampler's file. The times are those of CLOCK_MONOTONIC_RAW. The lists are in order of time, and
 * leave the launcher out.
 */
export interface Records {
  /** The errno with which sampling could not start, or 0. */
  error: number;
  seesKernel: boolean;
  /** Whether records were lost, or the kernel throttled the sampling. */
  hasGaps: boolean;
  nsOfTicks: (ticks: number) => number;
  samples: StackSample[];
  switches: Switch[];
}

const Header = { error: 0, launcher: 4, seesKernel: 8, isCut: 12, first: 16, last: 32, bytes: 48 } as const;
const Type = { mmap: 1, lost: 2, exit: 4, throttle: 5, fork: 7, sample: 9, switch: 14 } as const;
const Misc = { modeMask: 7, kernel: 1, switchOut: 1 << 13, preempted: 1 << 14 } as const;
const ABI_64 = 2;
const REGISTERS = process.arch === 'arm64' ? ['fp', 'link', 'sp', 'pc'] : ['fp', 'sp', 'pc'];

export function readRecords(file: string): Records {
  const bytes = readFileSync(file);
  const half = (at: number): number => bytes.readUInt32LE(at);
  const word = (at: number): number => half(at) + half(at + 4) * 2 ** 32;
  const nsPerTick =
    (word(Header.last + 8) - word(Header.first + 8)) / (word(Header.last) - word(Header.first));
  const records: Records = {
    error: half(Header.error),
    seesKernel: half(Header.seesKernel) !== 0,
    hasGaps: half(Header.isCut) !== 0,
    nsOfTicks: (ticks) => word(Header.first + 8) + (ticks - word(Header.first)) * nsPerTick,
    samples: [],
    switches: [],
  };

  // Each CPU has its own ring buffer, so the file is not in order of time.
  const places: { at: number; end: number; ns: number }[] = [];
  const files = new Map<string, string | undefined>();
  const pathAt = (at: number): string => bytes.toString('utf8', at + 40, bytes.indexOf(0, at + 40));
  for (let at: number = Header.bytes, end; at < bytes.length; at = end) {
    end = at + bytes.readUInt16LE(at + 6);
    places.push({ at, end, ns: word(half(at) === Type.sample ? at + 16 : end - 8) });
    if (half(at) === Type.mmap && !files.has(pathAt(at)))
      files.set(pathAt(at), [`${file}.${at}`, pathAt(at)].find(isReadable));
  }

  const mappingsOf = new Map<number, Mapping[]>();
  for (const { at, end, ns } of places.sort((a, b) => a.ns - b.ns)) {
    const [type, misc, process] = [half(at), bytes.readUInt16LE(at + 4), half(at + 8)];
    const mappings = mappingsOf.get(process) ?? [];
    if (type === Type.lost || type === Type.throttle) records.hasGaps = true;
    else if (process === half(Header.launcher)) continue;
    else if (type === Type.mmap) {
      const [start, offset] = [word(at + 16), word(at + 32)];
      const mapping = { start, end: start + word(at + 24), offset, file: files.get(pathAt(at)) };
      mappingsOf.set(process, [mapping, ...mappings]);
    } else if (type === Type.fork || type === Type.exit) {
      if (type === Type.fork) mappingsOf.set(process, mappingsOf.get(half(at + 12)) ?? []);
      records.switches.push({
        process,
        thread: half(at + 16),
        ns,
        state: type === Type.fork ? 'ready' : 'ended',
      });
    } else if (type === Type.switch) {
      const state = misc & Misc.switchOut ? (misc & Misc.preempted ? 'ready' : 'blocked') : 'running';
      records.switches.push({ process, thread: half(end - 12), ns, state });
    } else if (type === Type.sample && half(at + 24) === ABI_64) {
      const register = (name: string): number =>
        REGISTERS.includes(name) ? word(at + 32 + 8 * REGISTERS.indexOf(name)) : NaN;
      // In a record, the size of the stack's copy comes before the copy, and the number of bytes filled comes after.
      const stack = at + 40 + 8 * REGISTERS.length;
      records.samples.push({
        ...{ process, thread: half(at + 12), ns, mappings },
        isInKernel: (misc & Misc.modeMask) === Misc.kernel,
        registers: { pc: register('pc'), sp: register('sp'), fp: register('fp'), link: register('link') },
        stack: bytes.subarray(stack, stack + (word(stack - 8) && word(end - 8))),
      });
    }
  }
  return records;
}

/** Says whether a mapping's path is a regular file. The kernel gives other memory names such as `//anon` and `[vdso]`. */
function isReadable(file: string): boolean {
  return file.startsWith('/') && orElse(() => statSync(file).isFile(), false);
}
