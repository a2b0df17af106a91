import { Tally } from './tally';

/** LONG_AGO and NEVER stand for times before and after all others. They are small enough to subtract without overflow. */
export const LONG_AGO: i64 = -(1 << 61);
export const NEVER: i64 = 1 << 61;

/** What all the processes and threads of one run share. Each run has an instance of the decoder to itself. */
export class Run {
  /** How many running totals a hit has: one for failed reads and one for each event, or 0 if nothing is counted. */
  static width: i32 = 0;
  static keepsRoutes: bool = false;
  /** Whether to log when and on which thread each pass ran. */
  static isLogged: bool = false;
  /**
   * Whether the process outlives the recording. If so, transactions still open at the end are not reported as
   * unfinished.
   */
  static isLive: bool = false;
  /** The length of a soak's windows, whose durations are kept separately. It is 0 in any other run. */
  static windowNs: f64 = 0;
  /** The length of a turn, whether the runtime hands turns over (lockstep) or the conductor gives them from outside. */
  static turnNs: f64 = 0;
  /** The share of each name's passes in a thread's first batch of events that is left out as warm-up. */
  static warmUpShare: f64 = 0;

  static nsPerTick: f64 = 1;
  /** The offset subtracted from every clock reading, so that JavaScript's numbers hold the times exactly. */
  static epochTicks: i64 = 0;
  /** When the first process started. */
  static startTicks: i64 = 0;
  /** The time of the first event that was read. */
  static originTicks: i64 = NEVER;

  /** The times between one transaction's end and the next one's begin. */
  static readonly gaps: Tally = new Tally();
  /** Their sum, and how many of them to note. */
  static gapTicks: i64 = 0;
  static gapsWanted: i64 = 5000;
  static suspends: i64 = 0;
  static turns: i64 = 0;
  /** How many transactions were open when a turn was handed over. */
  static interrupted: i64 = 0;
  /** How many end probes with no name matched no begin. */
  static unmatched: i64 = 0;
  /** The errno of a thread that could not open its counters. */
  static countingError: i64 = 0;
}

export function ticksOfNs(ns: f64): i64 {
  return i64(ns / Run.nsPerTick);
}
