// The types of the values that the decoder writes. The classes in src/decoder describe the fields. Times are in ticks,
// and sites, subjects and labels are given by their indexes.
import type { Incident } from '../profile/profile.js';

export interface Bucket {
  index: number;
  count: number;
  mean: number;
}

export interface Tally {
  count: number;
  /** The buckets that are in use, in rising order. */
  buckets: Bucket[];
  /** A summary of the durations that are too long to have a bucket each. It is absent if there are none. */
  long?: { min: number; max: number; origin: number; squares: number };
}

export interface CountTally {
  buckets: { index: number; passes: number; sums: number[] }[];
  events: Tally[];
}

export interface PassLog {
  /** The duration of each pass, including any time for which it was suspended. */
  ticks: number[];
  /** Four numbers for each stretch: its pass, its thread, its start and its end. */
  stretches: number[];
}

export interface DecodedPlace {
  tally: Tally;
  counts?: CountTally;
  windows?: Tally[];
  log?: PassLog;
}

export interface DecodedSegment extends DecodedPlace {
  from: number;
  to: number;
  site: number;
  shares: { bucket: number; ticks: number }[];
}

export interface DecodedSubject extends DecodedPlace {
  busy?: Tally;
  drift: number[];
  firstSite: number;
  nested: number;
  ended: number;
  firstEnd: number;
  lastEnd: number;
  incidents: Record<Exclude<Incident['kind'], 'dropped'>, number>;
  segments: DecodedSegment[];
  routes: { labels?: number[]; tally: Tally }[];
}

export interface DecodedRun {
  subjects: DecodedSubject[];
  gaps: Tally;
  counts: Record<'suspends' | 'turns' | 'interrupted' | 'unmatched', number>;
  countingError: number;
}

/** A completed transaction that a sampler may keep. */
export interface DecodedPass {
  index: number;
  thread: number;
  startTicks: number;
  ticks: number;
  /** How long it waited to start, if it says when it was due. */
  lateTicks?: number;
  warmUp: boolean;
  /** The probe hits, in order. `words` holds a data probe's 16 bytes as four 32-bit words. */
  hits: { site: number; ticks: number; words?: number[]; counts?: number[] }[];
  cut: boolean;
  branches?: { site: number; depth: number; fromTicks: number; ticks: number }[];
}

export interface DecodedPosition {
  thread: number;
  site: number;
  open: number[];
}
