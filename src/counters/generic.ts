// The events that have the same name on every CPU: perf's generic events, and the counts of allocations and
// system calls. The codes of perf's events come from <linux/perf_event.h>.
import { Type, type Encoding } from './encoding.js';

export interface NamedEvent {
  name: string;
  description: string;
  encoding: Encoding;
  aliases?: string[];
  /** The unit of the count, if it is not a number of events. */
  unit?: 'ns' | 'bytes';
}

function hardware(config: number, name: string, description: string, ...aliases: string[]): NamedEvent {
  const neverIdle = name === 'cycles' || name === 'instructions';
  return { name, description, aliases, encoding: { type: Type.hardware, config: BigInt(config), neverIdle } };
}

function software(config: number, name: string, description: string, ...aliases: string[]): NamedEvent {
  // These two events happen in the kernel, so counting only user space would always give 0.
  const within = name === 'cpu-migrations' || name === 'cgroup-switches' ? 'both' : 'user';
  const unit = name.endsWith('clock') ? 'ns' : undefined;
  return {
    name,
    description,
    aliases,
    unit,
    encoding: { type: Type.software, config: BigInt(config), within },
  };
}

/**
 * Defines an event that is read with getrusage. Without privileges, perf_event_open misses page faults inside system
 * calls, and every context switch.
 */
function usage(fields: number, name: string, description: string, ...aliases: string[]): NamedEvent {
  const neverIdle = name !== 'major-faults';
  return { name, description, aliases, encoding: { type: Type.rusage, config: BigInt(fields), neverIdle } };
}

/** The caches in the kernel's order, each with the indexes into OPERATIONS that it supports. */
const CACHES = [
  ['L1-dcache', 'the level 1 data cache', [0, 1, 2]],
  ['L1-icache', 'the level 1 instruction cache', [0, 2]],
  ['LLC', 'the last-level cache', [0, 1, 2]],
  ['dTLB', 'the data TLB', [0, 1, 2]],
  ['iTLB', 'the instruction TLB', [0]],
  ['branch', 'the branch predictor', [0]],
  ['node', "the local node's memory", [0, 1, 2]],
] as const;
const OPERATIONS = [
  ['load', 'Loads'],
  ['store', 'Stores'],
  ['prefetch', 'Prefetches'],
] as const;

const CACHE_EVENTS = CACHES.flatMap(([cache, words, operations], index) =>
  operations.flatMap((operation) => {
    const [one, many] = OPERATIONS[operation];
    const event = (name: string, verb: string, misses: number): NamedEvent => ({
      name: `${cache}-${name}`,
      description: `${many} that ${verb} ${words}`,
      encoding: { type: Type.cache, config: BigInt(index | (operation << 8) | (misses << 16)) },
    });
    return [event(many.toLowerCase(), 'reach', 0), event(`${one}-misses`, 'miss', 1)];
  }),
);

export const ALLOCATIONS: NamedEvent = {
  name: 'allocations',
  description: "Calls of malloc and its family, of new, and of Rust's global allocator",
  encoding: { type: Type.allocator, config: 0n },
};
const ALLOCATED_BYTES: NamedEvent = {
  name: 'allocated-bytes',
  description: 'The bytes that those allocations asked for',
  unit: 'bytes',
  encoding: { type: Type.allocator, config: 1n },
};

export const SYSCALLS: NamedEvent = {
  name: 'syscalls',
  description: 'System calls that the thread made',
  encoding: { type: Type.tracer, config: 0n },
};

export const GENERIC_EVENTS: NamedEvent[] = [
  hardware(0, 'cycles', 'Cycles of the core', 'cpu-cycles'),
  hardware(1, 'instructions', 'Instructions that retired'),
  hardware(2, 'cache-references', 'Accesses to a cache, mostly the last level'),
  hardware(3, 'cache-misses', 'Misses of that cache'),
  hardware(4, 'branches', 'Branches that retired', 'branch-instructions'),
  hardware(5, 'branch-misses', 'Branches that were mispredicted'),
  hardware(6, 'bus-cycles', 'Cycles of the bus'),
  hardware(7, 'stalled-cycles-frontend', 'Cycles in which nothing was issued', 'idle-cycles-frontend'),
  hardware(8, 'stalled-cycles-backend', 'Cycles in which nothing retired', 'idle-cycles-backend'),
  hardware(9, 'ref-cycles', "Cycles at a fixed rate, whatever the core's frequency"),
  usage(3, 'page-faults', 'Page faults', 'faults'),
  usage(1, 'minor-faults', 'Page faults that needed no disk'),
  usage(2, 'major-faults', 'Page faults that waited for a disk'),
  usage(4, 'context-switches', 'Times that the thread slept or was pre-empted', 'cs'),
  software(0, 'cpu-clock', "Time on a CPU, by that CPU's clock"),
  software(1, 'task-clock', 'Time on a CPU'),
  software(4, 'cpu-migrations', 'Moves to another CPU', 'migrations'),
  software(7, 'alignment-faults', 'Unaligned accesses that the kernel completed'),
  software(8, 'emulation-faults', 'Instructions that the kernel emulated'),
  software(11, 'cgroup-switches', 'Context switches to another cgroup'),
  ALLOCATIONS,
  ALLOCATED_BYTES,
  SYSCALLS,
  ...CACHE_EVENTS,
];

export const GENERIC_NAMES = GENERIC_EVENTS.flatMap(({ name, aliases = [] }) => [name, ...aliases]);

export function genericEvent(text: string): NamedEvent | undefined {
  return GENERIC_EVENTS.find(({ name, aliases = [] }) =>
    [name, ...aliases].some((each) => each.toLowerCase() === text.toLowerCase()),
  );
}

/** Says whether an event counts calls one by one, as those of allocations and system calls do. Such a count is exact. */
export function countsCalls(event: string): boolean {
  const type = genericEvent(event)?.encoding.type;
  return type === Type.allocator || type === Type.tracer;
}
