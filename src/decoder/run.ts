import { Tally } from './tally';

/** These two stand for times before and after all others. They are far enough from the limits to be subtracted. */
export const LONG_AGO: i64 = -(1 << 61);
export const NEVER: i64 = 1 << 61;

/** What all the processes and threads of one run share. Each run has an instance of the decoder to itself. */
export class Run {
  /** A hit has this many running totals: one for reads that failed, and one for each event that is counted. */
  static width: i32 = 0;
  static keepsRoutes: bool = false;
  /** Whether it is kept when and where each pass ran. */
  static isLogged: bool = false;
  /** The process was running before and goes on after, so what is open at the end is not unfinished. */
  static isLive: bool = false;
  /** A soak keeps the durations of each window of this length. It is 0 in any other run. */
  static windowNs: f64 = 0;
  /** The length of a turn of lockstep, whether the runtime hands it over or it is given from outside. */
  static turnNs: f64 = 0;

  static nsPerTick: f64 = 1;
  /** This is taken off every reading of the clock, so that JavaScript's numbers hold the times exactly. */
  static epochTicks: i64 = 0;
  /** When the first process started. */
  static startTicks: i64 = 0;
  /** The time of the first event that was read. */
  static originTicks: i64 = NEVER;

  /** The times between one transaction's end and the next one's begin. */
  static readonly gaps: Tally = new Tally();
  static suspends: i64 = 0;
  static turns: i64 = 0;
  /** How many transactions were open when a turn was handed over. */
  static interrupted: i64 = 0;
  /** How many ends with no name fitted no begin. */
  static unmatched: i64 = 0;
  /** The errno of a thread that could not open its counters. */
  static countingError: i64 = 0;
}

export function ticksOfNs(ns: f64): i64 {
  return i64(ns / Run.nsPerTick);
}
