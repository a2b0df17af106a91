/** An event, as perf_event_open takes it. */
export interface Encoding {
  type: number;
  config: bigint;
  config1?: bigint;
  config2?: bigint;
  /** The privilege levels at which the event is counted. The default is user space only. */
  within?: 'user' | 'kernel' | 'both';
  /** Whether every program triggers the event, so that a count of zero means that the counter does not work. */
  neverIdle?: boolean;
}

/** The kernel's fixed event types, and three that Tailgate's runtime adds for system calls, allocations and getrusage. */
export const Type = {
  hardware: 0,
  software: 1,
  cache: 3,
  raw: 4,
  tracer: 0xfffffffd,
  allocator: 0xfffffffe,
  rusage: 0xffffffff,
} as const;

/** Intel's bit of `config` that counts both threads of a core. */
export const ANY_THREAD = 1n << 21n;

/**
 * Thrown when a counter cannot be counted on this machine. The message follows "is unavailable:", and says why and what
 * to do.
 */
export class Unavailable extends Error {}

/** Returns a group of events as the single word that native/src/perf.c parses. */
export function groupWord(encodings: Encoding[]): string {
  const wordOf = ({
    type,
    config,
    config1 = 0n,
    config2 = 0n,
    within = 'user',
    neverIdle,
  }: Encoding): string => {
    const flags = { user: 1, kernel: 2, both: 3 }[within] + (neverIdle ? 4 : 0);
    return [type, config, config1, config2, flags].map((field) => field.toString(16)).join(':');
  };
  return encodings.map(wordOf).join();
}
