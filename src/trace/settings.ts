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

/** How a side takes turns that are given from outside. The runtime knows nothing of them. */
export interface Turns {
  seatFile: string;
  /** The descriptor of the file to which the conductor adds each stop. */
  stops: number;
  turnNs: number;
}

/** A delay after one probe, in one hit of `every`. */
export interface Injection {
  probe: string;
  delayNs: number;
  every: number;
}

/** What is asked of one recording. */
export interface Settings {
  clock: 'ordered' | 'fast';
  /** Patterns of probes to switch on, or with `!` off. Empty for all. */
  probes: string[];
  /** Probes that stay off whatever the patterns say. */
  off: ProbeId[];
  transactions: Record<string, { from: string; to: string }>;
  /** Also find out how the program's threads use the machine. */
  survey: boolean;
  /** Also keep routes, histograms and whole transactions. */
  detail: boolean;
  seat?: Seat;
  turns?: Turns;
  /** Makes it a run that counts: the group for the runtime, and a name for each of its events. */
  counting?: { word: string; events: string[] };
  /** The process was running before and goes on after, so what is open at the end is not unfinished. */
  live?: boolean;
  /** The micro-benchmarks that are not to choose for themselves. */
  plans?: Plan[];
  /** How much one thread is expected to record, where that is known. */
  expectedBytes?: number;
  /** Also keep the durations of each window of time. */
  soak?: { lastsNs: number; windowNs: number };
  injection?: Injection;
  /** Also keep when and where each pass ran, of these transactions, scopes and segments. */
  logged?: Place[];
}

const RING_BYTES = 8 << 20;

/** Touching a ring's pages takes as long as a short run does, so such a run gets one that just holds it. */
function ringBytes(expectedBytes = Infinity): number {
  return Math.min(RING_BYTES, Math.ceil((1.5 * expectedBytes) / 2 ** 18 + 1) * 2 ** 18);
}

/** The file that native/src/settings.c reads. */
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
    // A list that starts by naming what to switch on starts from nothing.
    ...(probes[0]?.startsWith('!') === false ? ['!*'] : []),
    ...probes,
    ...defined.flatMap(([, { from, to }]) => [from, to]),
  ];
  const lines = [
    `protocol ${PROTOCOL}`,
    `ring-bytes ${ringBytes(expectedBytes)}`,
    `fast-clock ${Number(clock === 'fast')}`,
    `survey ${Number(survey)}`,
    // To fnmatch, a bracket or a backslash is special too.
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
