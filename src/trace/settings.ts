import type { Place } from '../profile/series.js';
import type { Plan } from './notes.js';
import { PROTOCOL } from './protocol.js';

/** A probe, as the runtime knows it. */
export interface ProbeId {
  kind: number;
  name: string;
}

interface Seat {
  /** The file through which the two sides hand the core over. */
  baton: string;
  leads: boolean;
  turnNs: number;
  /** How long a side waits for its turn before it gives lockstep up. */
  patienceNs: number;
}

/** The settings of a side that the conductor stops and continues from outside. The runtime is unaware of these turns. */
export interface Turns {
  seatFile: string;
  /** The descriptor of the file to which the conductor adds each stop. */
  stops: number;
  turnNs: number;
}

/** An artificial delay after one probe, added once in every `every` hits. */
export interface Injection {
  probe: string;
  delayNs: number;
  every: number;
}

/** The settings of one recording. */
export interface Settings {
  clock: 'ordered' | 'fast';
  /** Patterns of the probes to switch on, or to switch off if they start with `!`. An empty list switches all on. */
  probes: string[];
  /** Probes that stay off whatever the patterns say. */
  off: ProbeId[];
  transactions: Record<string, { from: string; to: string }>;
  /** Whether to also record how the program's threads use the machine. */
  survey: boolean;
  /** Whether to also keep routes, histograms and samples of whole transactions. */
  detail: boolean;
  /** The share of each name's first passes that the figures leave out. */
  warmUp?: number;
  /** Whether the program is a service, whose load sets its pace. */
  hasLoad?: boolean;
  seat?: Seat;
  turns?: Turns;
  /** The performance counters to read at each probe, if any. `word` encodes them for the runtime, and `events` names them. */
  counting?: { word: string; events: string[] };
  /**
   * Whether the process outlives the recording. If so, transactions still open at the end are not reported as
   * unfinished.
   */
  live?: boolean;
  /** Fixed batch sizes and counts for micro-benchmarks, which would otherwise choose their own. */
  plans?: Plan[];
  /** How many bytes one thread is expected to record, if that is known. */
  expectedBytes?: number;
  /** The length of a soak and of its windows. The durations of each window are kept separately. */
  soak?: { lastsNs: number; windowNs: number };
  injection?: Injection;
  /** The transactions, scopes and segments for which to log when, and on which thread, each pass ran. */
  logged?: Place[];
}

const RING_BYTES = 8 << 20;

/**
 * Returns the size for a ring. Touching a full-size ring's pages takes as long as a short run, so such a run gets a
 * ring just large enough for its events.
 */
function ringBytes(expectedBytes = Infinity): number {
  return Math.min(RING_BYTES, Math.ceil((1.5 * expectedBytes) / 2 ** 18 + 1) * 2 ** 18);
}

/** Returns the text of the settings file, which native/src/settings.c reads. */
export function settingsText({
  clock,
  probes,
  off,
  transactions,
  survey,
  seat,
  counting,
  expectedBytes,
  plans = [],
  injection,
}: Settings): string {
  const defined = Object.entries(transactions);
  const patterns = [
    // If the first pattern switches probes on, all other probes start switched off.
    ...(probes[0]?.startsWith('!') === false ? ['!*'] : []),
    ...probes,
    ...defined.flatMap(([, { from, to }]) => [from, to]),
  ];
  const lines = [
    `protocol ${PROTOCOL}`,
    `ring-bytes ${ringBytes(expectedBytes)}`,
    `fast-clock ${Number(clock === 'fast')}`,
    `survey ${Number(survey)}`,
    // Brackets and backslashes are escaped, because the runtime's fnmatch treats them as special.
    ...patterns.map((pattern) => `probes ${pattern.replace(/[[\\]/g, '\\$&')}`),
    ...plans.map(({ name, batch, count }) => `bench ${name}\t${batch}\t${count}`),
    ...off.map(({ kind, name }) => `off ${kind} ${name}`),
    ...defined.flatMap(([name, { from, to }]) => [`from ${from}\t${name}`, `to ${to}\t${name}`]),
  ];
  if (counting) lines.push(`counters ${counting.word}`);
  if (injection) lines.push(`inject ${Math.round(injection.delayNs)} ${injection.every} ${injection.probe}`);
  if (seat) {
    lines.push(`baton ${seat.baton}`, `follower ${Number(!seat.leads)}`);
    lines.push(`turn-ns ${Math.round(seat.turnNs)}`, `patience-ns ${Math.round(seat.patienceNs)}`);
  }
  return `${lines.join('\n')}\n`;
}
