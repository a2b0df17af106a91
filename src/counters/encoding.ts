/** An event, as perf_event_open takes it. */
export interface Encoding {
  type: number;
  config: bigint;
  config1?: bigint;
  config2?: bigint;
  /** Where it counts. By default, only in the program's own code. */
  within?: 'user' | 'kernel' | 'both';
  /** Any program makes it count, so if it stays at zero it does not work. */
  neverIdle?: boolean;
}

/** The kernel's fixed types, and the runtime's own for what it reads through getrusage and from the allocator. */
export const Type = {
  hardware: 0,
  software: 1,
  cache: 3,
  raw: 4,
  allocator: 0xfffffffe,
  rusage: 0xffffffff,
} as const;

/** A counter cannot be counted here. The message says why and what to do, to follow "is unavailable:". */
export class Unavailable extends Error {}

/** A group of events as native/src/perf.c reads it. */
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
