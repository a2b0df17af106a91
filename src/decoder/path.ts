import { Run } from './run';
import { Site } from './site';

/** One hit of a probe. In a counting run, the counters' running totals follow it in memory. */
@unmanaged
export class Hit {
  /** The time of the hit, with pauses and waits taken out. */
  ticks!: i64;
  site!: Site;
  /** `low` and `high` hold the 16 bytes of a data probe. */
  low!: u64;
  high!: u64;

  /** Returns a running total. Column 0 counts the failed reads, and each other column counts one event. */
  total(column: i32): i64 {
    return load<i64>(changetype<usize>(this) + 8 * column, offsetof<Hit>());
  }

  setTotal(column: i32, value: i64): void {
    store<i64>(changetype<usize>(this) + 8 * column, value, offsetof<Hit>());
  }

  @inline copyFrom(other: Hit, shift: i64): void {
    this.ticks = other.ticks + shift;
    this.site = other.site;
    this.low = other.low;
    this.high = other.high;
  }
}

/** Holds probe hits in order, contiguously in memory. A transaction is a range of hits in a path. */
export class Path {
  length: i32 = 0;
  capacity: i32 = 0;
  private start: usize = 0;
  private readonly hitBytes: i32 = i32(offsetof<Hit>()) + 8 * Run.width;

  @inline at(index: i32): Hit {
    return changetype<Hit>(this.start + index * this.hitBytes);
  }

  @inline last(): Hit {
    return this.at(this.length - 1);
  }

  /** Returns what was counted between two hits, in one column. */
  between(from: i32, to: i32, column: i32): i64 {
    return this.at(to).total(column) - this.at(from).total(column);
  }

  /** Makes room for `count` more hits. */
  @inline reserve(count: i32): void {
    while (this.length + count > this.capacity) this.grow();
  }

  /** Quadruples the capacity. The step is large because the old memory is never freed, and untouched pages cost nothing. */
  grow(): void {
    this.capacity = max(64, 4 * this.capacity);
    const start = heap.alloc(usize(min(i64(this.capacity) * this.hitBytes, i32.MAX_VALUE)));
    memory.copy(start, this.start, this.length * this.hitBytes);
    this.start = start;
  }

  /** Appends `count` hits of another path, starting at its index `from`, and adds `shift` to their ticks. */
  @inline append(other: Path, from: i32, count: i32, shift: i64): void {
    const length = this.length;
    this.reserve(count);
    for (let i = 0; i < count; i++) this.at(length + i).copyFrom(other.at(from + i), shift);
    if (Run.width > 0) this.appendTotals(other, from, count);
    this.length = length + count;
  }

  /**
   * Continues the running totals from this path's last hit, because nothing is counted while a transaction is
   * suspended.
   */
  private appendTotals(other: Path, from: i32, count: i32): void {
    for (let column = 0; column < Run.width; column++) {
      const before = this.length > 0 ? this.last().total(column) : 0;
      for (let i = 0; i < count; i++)
        this.at(this.length + i).setTotal(column, before + other.between(from, from + i, column));
    }
  }

  /** Copies `count` hits from the index `from` to the earlier index `to`. */
  move(to: i32, from: i32, count: i32): void {
    memory.copy(changetype<usize>(this.at(to)), changetype<usize>(this.at(from)), count * this.hitBytes);
  }
}
