// The decoder's fast way, for the commonest transaction: a begin, plain probes and its end, with nothing
// else open. It knows such a run of ids from a table, and adds many of one shape at a time, segment by
// segment. It leaves all else to the general way, and a test holds the two to the same figures.
import { Kind, ticksAt } from './protocol.js';
import type { Shape, Subject, BoundSite } from './subject.js';
import { bucketOf } from './tally.js';
import type { Thread } from './thread.js';

const BATCH = 512;
const MOST_SHAPES = 256;
const MOST_TABLE_CELLS = 1 << 18;
/** A cell of the table is the next state, one of these, or below those the index of a shape that ends there. */
const [UNKNOWN, REFUSED, FIRST_SHAPE] = [0, -1, -2];

/** Transactions of one shape that wait to be added. */
class Pending {
  count = 0;
  /** For each: where its begin is in the words, its duration, and the bucket of that. */
  readonly starts = new Int32Array(BATCH);
  readonly ticks = new Int32Array(BATCH);
  readonly buckets = new Int32Array(BATCH);

  constructor(
    readonly subject: Subject,
    readonly shape: Shape,
  ) {}
}

const spent = new Int32Array(BATCH);

export class Lane {
  /** By state and id. State 0 is between transactions. */
  private table = new Int32Array(0);
  private ids = 0;
  private states = 1;
  private readonly shapes: Pending[] = [];

  constructor(private readonly sites: (BoundSite | undefined)[]) {}

  /** Takes as many transactions as it can from `slot` that end before `untilTicks`, and returns the slot at which it stopped. */
  take(
    words: Uint32Array,
    slot: number,
    slots: number,
    thread: Thread,
    epoch: number,
    untilTicks: number,
  ): number {
    if (this.ids !== this.sites.length) this.reset();
    const { table, ids, shapes } = this;
    let last = thread.ticks;
    while (slot < slots) {
      let state = 0;
      let end = slot;
      let low = words[4 * slot]!;
      // One that straddles a step of the clock's upper half is left to the general way.
      const high = words[4 * slot + 1]!;
      let faults = 0;
      do {
        const id = words[4 * end + 2]!;
        state = id < ids ? table[state * ids + (id | 0)]! : REFUSED;
        faults |= words[4 * end + 3]! | (words[4 * end + 1]! ^ high) | ((words[4 * end]! - low) >> 31);
        low = words[4 * end++]!;
      } while (state > 0 && end < slots);
      if (state === UNKNOWN) this.learn(words, slot, end);
      if (state > FIRST_SHAPE || faults !== 0) break;

      const pending = shapes[FIRST_SHAPE - state]!;
      const began = ticksAt(words, 4 * slot, epoch);
      const ended = ticksAt(words, 4 * end - 4, epoch);
      const ticks = (ended - began) | 0;
      if (began < last || ticks < 0 || ticks !== ended - began || thread.isWarmingUp(pending.subject)) break;
      if (ended >= untilTicks) break;
      const bucket = bucketOf(ticks);
      if (!pending.subject.admit(ticks, bucket, ended - thread.waited)) break;
      pending.starts[pending.count] = 4 * slot;
      pending.ticks[pending.count] = ticks;
      pending.buckets[pending.count] = bucket;
      if (++pending.count === BATCH) add(pending, words);
      thread.completed++;
      last = ended;
      slot = end;
    }
    thread.ticks = last;
    return slot;
  }

  /** Call before the words are overwritten. */
  flush(words: Uint32Array): void {
    for (const pending of this.shapes) if (pending.count > 0) add(pending, words);
  }

  /** A library has brought more sites. Nothing is pending, because that happens only between batches. */
  private reset(): void {
    this.ids = this.sites.length;
    this.table = new Int32Array(Math.max(this.ids, Math.min(1024 * this.ids, MOST_TABLE_CELLS)));
    this.states = 1;
    this.shapes.length = 0;
  }

  /** Fills in the table for the last of these slots. Each transaction that passes teaches it one more step. */
  private learn(words: Uint32Array, from: number, to: number): void {
    const ids = Array.from({ length: to - from }, (_id, index) => words[4 * (from + index) + 2]!);
    const state = ids.slice(0, -1).reduce((before, id) => this.table[before * this.ids + id]!, 0);
    this.table[state * this.ids + ids.at(-1)!] = this.stepTo(ids.map((id) => this.sites[id]));
  }

  private stepTo(route: (BoundSite | undefined)[]): number {
    const [first, site] = [route[0], route.at(-1)];
    if (!first?.subject || first.subject.busy || !site) return REFUSED;
    const goesOn =
      route.length === 1
        ? site.kind === Kind.begin || site.kind === Kind.txnEnter
        : site.kind === Kind.probe && site.roles === undefined;
    if (goesOn) return (this.states + 1) * this.ids <= this.table.length ? this.states++ : REFUSED;

    const isEnd = site.kind === Kind.end || site.kind === Kind.txnLeave;
    const ends = route.length > 1 && (site.kind === Kind.endAny || (isEnd && site.subject === first.subject));
    if (!ends || this.shapes.length === MOST_SHAPES) return REFUSED;
    return (
      FIRST_SHAPE +
      1 -
      this.shapes.push(new Pending(first.subject, first.subject.shapeOf(route as BoundSite[])))
    );
  }
}

function add(pending: Pending, words: Uint32Array): void {
  const { count, starts, ticks, buckets, subject, shape } = pending;
  subject.tally.addAll(ticks, count);
  if (shape.route) {
    shape.route.tally.count += count;
    shape.route.tally.addAll(ticks, count);
  }
  let highest = 0;
  for (let i = 0; i < count; i++) highest = Math.max(highest, buckets[i]!);

  for (let index = 0; index < shape.segments.length; index++) {
    const segment = shape.segments[index]!;
    const shares = segment.sharesUpTo(highest);
    for (let i = 0; i < count; i++) {
      const at = starts[i]! + 4 * index;
      const duration = (words[at + 4]! - words[at]!) | 0;
      spent[i] = duration;
      shares[buckets[i]!]! += duration;
    }
    segment.tally.count += count;
    segment.tally.addAll(spent, count);
  }
  pending.count = 0;
}
