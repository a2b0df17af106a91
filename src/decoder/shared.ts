// This file is compiled both as AssemblyScript and as TypeScript, so the decoder and src/trace agree on these values.

/** What the decoder does when a site is hit. A block's end is always hit, so a block may nest within itself. */
export const enum Action {
  none,
  begin,
  beginBlock,
  end,
  cancel,
  pause,
  unpause,
  // The events of the actions below have a second slot, which holds a value.
  data,
  /** These two say when their transaction was due. */
  beginAt,
  beginBlockAt,
  suspend,
  resume,
  resumeBlock,
}

/** The runtime writes markers between the events, under these ids. native/src/runtime.h has the same list. */
export const enum Marker {
  thread = 1,
  wrap,
  truncated,
  dropped,
  wait,
  turn,
  counts,
  uncounted,
  clocks,
}
export const FIRST_SITE_ID = 16;

/** An event is one slot: 8 bytes of ticks and 8 of id. A marker, or an event with a value, has a second slot. */
export const SLOT_BYTES = 16;
/** The most bytes that the decoder can be given at a time. */
export const BATCH_BYTES = 2 << 20;

/** This label stands for a transaction's own begin or end, whichever probe that is. */
export const EDGE_LABEL = 0;
/** A site with this label neither opens nor closes a segment. The only segment that starts at it is the wait to start. */
export const NO_LABEL = -1;

/** Each duration below this many ticks has a bucket to itself. */
export const EXACT_TICKS = 256;
export const BUCKETS_PER_OCTAVE = 128;

/** The most hits, and the most branches, that a sample of a transaction keeps. */
export const MOST_SAMPLED_HITS = 64;
/** The most windows that a soak has. The limit stops a wild timestamp from using much memory. */
export const MOST_WINDOWS = 1000;
