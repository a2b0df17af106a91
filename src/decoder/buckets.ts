import { BUCKETS_PER_OCTAVE, EXACT_TICKS } from './shared';

const OCTAVES = 58;
/** The number of buckets, which is enough for any 64-bit duration. */
export const BUCKETS = OCTAVES * BUCKETS_PER_OCTAVE;

/** Returns the histogram bucket of a duration. Buckets are exact below 256 ticks, and within 0.8% above that. */
export function bucketOf(ticks: u64): i32 {
  if (ticks < u64(EXACT_TICKS)) return i32(ticks);
  const shift = 56 - clz(ticks);
  return i32(shift * BUCKETS_PER_OCTAVE + (ticks >> shift));
}

/** Keeps `width` sums for each bucket. An octave (a doubling of the duration) takes memory only once it is used. */
export class BucketSums {
  private readonly octaves: StaticArray<StaticArray<i64> | null> = new StaticArray(OCTAVES);

  constructor(private readonly width: u32) {}

  @inline add(bucket: u32, column: u32, value: i64): void {
    const octave = bucket / BUCKETS_PER_OCTAVE;
    let sums = this.octaves[octave];
    if (!sums) this.octaves[octave] = sums = new StaticArray<i64>(BUCKETS_PER_OCTAVE * this.width);
    sums[(bucket % BUCKETS_PER_OCTAVE) * this.width + column] += value;
  }

  get(bucket: u32, column: u32): i64 {
    const sums = this.octaves[bucket / BUCKETS_PER_OCTAVE];
    return sums ? sums[(bucket % BUCKETS_PER_OCTAVE) * this.width + column] : 0;
  }

  /** Returns the first bucket at or after `bucket` whose first sum is not 0, or BUCKETS if there is none. */
  nextUsed(bucket: i32): i32 {
    for (; bucket < BUCKETS; bucket++) {
      if (!this.octaves[bucket / BUCKETS_PER_OCTAVE]) bucket |= BUCKETS_PER_OCTAVE - 1;
      else if (this.get(bucket, 0) !== 0) break;
    }
    return bucket;
  }
}
