// Decodes the counter values of a counting run. native/src/counting.c writes the records.
import { BUCKETS, BucketSums } from './buckets';
import { close, openList, openObject } from './host';
import { put } from './output';
import { Hit, Path } from './path';
import { Run } from './run';
import { Tally } from './tally';

/** Keeps the running totals of one thread's counters. */
export class Meter {
  private readonly totals: StaticArray<i64> = new StaticArray(Run.width);
  /** The counter record for the next hit: the ticks that the read took (-1 if it failed), then each event's count. */
  private readonly record: i64[] = [];

  note(value: i64): void {
    if (this.record.length < Run.width) this.record.push(value);
  }

  /** Stores the running totals in a hit, and returns the ticks that reading the counters took. */
  take(hit: Hit, isPaused: bool): i64 {
    const totals = this.totals;
    const record = this.record;
    const isTrue = record.length === Run.width && record[0] >= 0;
    if (!isTrue && !isPaused) totals[0]++;
    if (isTrue && !isPaused)
      for (let column = 1; column < Run.width; column++) totals[column] += record[column];
    for (let column = 0; column < Run.width; column++) hit.setTotal(column, totals[column]);
    const ticks = isTrue ? record[0] : 0;
    record.length = 0;
    return ticks;
  }
}

/** The counts of one transaction, scope or segment in one run. src/trace/counts.ts turns them into figures. */
export class CountTally {
  /** The number of passes and then each event's sum, for each bucket of the whole transaction's duration. */
  private readonly sums: BucketSums = new BucketSums(Run.width);
  /** A histogram of each event's count per pass. */
  private readonly events: Tally[] = [];

  constructor() {
    while (this.events.length < Run.width - 1) this.events.push(new Tally());
  }

  add(path: Path, from: i32, to: i32, bucket: i32): void {
    this.sums.add(bucket, 0, 1);
    for (let column = 1; column < Run.width; column++) {
      const count = path.between(from, to, column);
      this.sums.add(bucket, column, count);
      this.events[column - 1].add(max(count, 0));
    }
  }

  write(key: string): void {
    const sums = this.sums;
    openObject(key);
    openList('buckets');
    for (let bucket = sums.nextUsed(0); bucket < BUCKETS; bucket = sums.nextUsed(bucket + 1)) {
      openObject('');
      put('index', bucket);
      put('passes', sums.get(bucket, 0));
      openList('sums');
      for (let column = 1; column < Run.width; column++) put('', sums.get(bucket, column));
      close();
      close();
    }
    close();
    openList('events');
    for (let event = 0; event < this.events.length; event++) this.events[event].write('');
    close();
    close();
  }
}
