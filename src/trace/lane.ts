// The decoder's fast way, for the commonest transaction: a begin, then probes, data probes and whole scopes, and its
// end, with nothing else open. It knows such a run of ids from a table, and adds many of one shape at a time, segment
// by segment. It leaves all else to the general way, and a test holds the two to the same figures.
import { Kind } from './protocol.js';
import { SCOPE_LABEL } from './site.js';
import type { Shape, Subject, BoundSite } from './subject.js';
import { bucketOf } from './tally.js';
import type { Thread } from './thread.js';

const BATCH = 512;
const MOST_SHAPES = 256;
const MOST_TABLE_CELLS = 262_144;
/**
 * A cell of the table is one of these, or below them the index of a shape that ends there. Above them it is where the
 * row of the next state starts, plus 1 if the event has a value.
 */
const UNKNOWN = 0;
const REFUSED = -1;
const FIRST_SHAPE = -2;
/** With this bit flipped, the lower half of the clock keeps its order as a signed number. */
const SIGN = -0x80000000;

/** Where a scope is entered and left, in words from the begin of its transaction. */
interface ScopeSpan {
  subject: Subject;
  from: number;
  to: number;
}

/** Transactions of one shape that wait to be added. */
class Pending {
  count = 0;
  /** For each, these have where its begin is in the words, and the bucket of its duration. */
  readonly starts = new Int32Array(BATCH);
  readonly buckets = new Int32Array(BATCH);

  constructor(
    readonly subject: Subject,
    readonly shape: Shape,
    /** Where each segment starts, and then where the last one ends, in words from the begin. */
    readonly edges: number[],
    readonly scopes: ScopeSpan[],
  ) {}
}

export class Lane {
  /** It has a row for each state, and a column for each id. State 0 is between transactions. */
  private table = new Int32Array(0);
  private ids = 0;
  private rowLength = 0;
  private states = 1;
  private readonly shapes: Pending[] = [];
  /** The lower half of the clock is added to this for the time of a pending event on its thread's own clock. */
  private origin = 0.5;

  constructor(private readonly sites: (BoundSite | undefined)[]) {}

  /** Says whether a transaction that it can take may start with this id. */
  mayStartWith(id: number): boolean {
    return id >>> 0 >= this.ids || this.table[id] !== REFUSED;
  }

  /** Takes as many transactions as it can from `slot` that end before `untilTicks`, and returns the slot at which it stopped. */
  take(
    words: Int32Array,
    slot: number,
    slots: number,
    thread: Thread,
    epoch: number,
    untilTicks: number,
  ): number {
    if (this.ids !== this.sites.length) this.reset();
    // It keeps to one value of the clock's upper half, so that all its arithmetic is on small integers.
    const high = words[4 * slot + 1]!;
    const start = ((high >>> 0) - epoch) * 2 ** 32;
    if (thread.ticks >= start + 2 ** 32 || untilTicks <= start) return slot;
    if (this.origin !== start - thread.waited) this.flush(words);
    this.origin = start - thread.waited;
    const signed = (ticks: number): number => (Math.min(Math.max(ticks - start, 0), 2 ** 32 - 1) + SIGN) | 0;
    const end = this.scan(words, 4 * slot, 4 * slots, thread, signed(thread.ticks), signed(untilTicks));
    if (end > 4 * slot) thread.ticks = start + (words[end - 4]! >>> 0);
    return end >> 2;
  }

  /** Positions are in words here. The times of what it takes lie from `last` up to `until`. */
  private scan(
    words: Int32Array,
    start: number,
    limit: number,
    thread: Thread,
    last: number,
    until: number,
  ): number {
    const { table, ids, shapes } = this;
    const high = words[start + 1]!;
    const isWarm = thread.isWarm;
    let completed = 0;
    while (start < limit) {
      let state = 0;
      let at = start;
      let low = last;
      let faults = 0;
      do {
        const id = words[at + 2]!;
        const next = words[at]! ^ SIGN;
        faults |= words[at + 3]! | (words[at + 1]! ^ high);
        state = id >= 0 && id < ids && next >= low ? table[(state + id) | 0]! : REFUSED;
        low = next;
        at = (at + 4) | 0;
        if (state > 0 && (state & 1) !== 0) {
          state ^= 1;
          at = (at + 4) | 0;
        }
      } while (state > 0 && at < limit);
      if (state === UNKNOWN) this.learn(words, start, at);
      if (state > FIRST_SHAPE || faults !== 0 || low >= until) break;

      const pending = shapes[FIRST_SHAPE - state]!;
      const { subject, scopes } = pending;
      const ticks = (words[at - 4]! - words[start]!) | 0;
      if (ticks < 0 || (!isWarm && isWarmingUp(pending, thread))) break;
      if (subject.sampler !== undefined && !subject.sampler.letsPass(ticks)) break;
      const bucket = bucketOf(ticks);
      // Only a drift depends on the order of the passes.
      subject.drift.add(bucket);
      for (let index = 0; index < scopes.length; index++) {
        const scope = scopes[index]!;
        scope.subject.drift.add(bucketOf((words[start + scope.to]! - words[start + scope.from]!) | 0));
      }
      subject.tally.count++;
      pending.starts[pending.count] = start;
      pending.buckets[pending.count] = bucket;
      if (++pending.count === BATCH) this.add(pending, words);
      completed++;
      last = low;
      start = at;
    }
    thread.completed += completed;
    return start;
  }

  /** Call before the words are overwritten. */
  flush(words: Int32Array): void {
    for (const pending of this.shapes) if (pending.count > 0) this.add(pending, words);
  }

  private add(pending: Pending, words: Int32Array): void {
    const { count, starts, buckets, subject, shape, edges } = pending;
    const endOf = (index: number, to: number): number => this.origin + (words[starts[index]! + to]! >>> 0);
    const whole = edges.at(-1)!;
    subject.tally.addSpans(words, starts, count, 0, whole);
    subject.noteEnds(count, endOf(0, whole), endOf(count - 1, whole));
    if (shape.route) {
      shape.route.tally.count += count;
      shape.route.tally.addSpans(words, starts, count, 0, whole);
    }
    let highest = 0;
    for (let i = 0; i < count; i++) if (buckets[i]! > highest) highest = buckets[i]!;
    shape.segments.forEach((segment, index) => {
      segment.tally.count += count;
      segment.tally.addSpans(
        words,
        starts,
        count,
        edges[index]!,
        edges[index + 1]!,
        segment.sharesUpTo(highest),
        buckets,
      );
    });
    for (const { subject: scope, from, to } of pending.scopes) {
      scope.tally.count += count;
      scope.nested += count;
      scope.tally.addSpans(words, starts, count, from, to);
      scope.noteEnds(count, endOf(0, to), endOf(count - 1, to));
    }
    pending.count = 0;
  }

  /** A library has brought more sites. Nothing is pending, because that happens only between batches. */
  private reset(): void {
    this.ids = this.sites.length;
    this.rowLength = this.ids + (this.ids & 1);
    this.table = new Int32Array(Math.max(this.rowLength, Math.min(1024 * this.rowLength, MOST_TABLE_CELLS)));
    this.states = 1;
    this.shapes.length = 0;
  }

  /** Fills in the table for the last event of these words. Each transaction that passes teaches it one more step. */
  private learn(words: Int32Array, from: number, to: number): void {
    const hits: Hit[] = [];
    let [row, cell] = [0, 0];
    for (let at = from; at < to; at += this.table[cell]! & 1 ? 8 : 4) {
      hits.push({ site: this.sites[words[at + 2]!], at: at - from });
      cell = row + words[at + 2]!;
      row = this.table[cell]! & ~1;
    }
    this.table[cell] = this.stepTo(hits);
  }

  private stepTo(hits: Hit[]): number {
    const [first, site] = [hits[0]?.site, hits.at(-1)?.site];
    if (!first?.subject || first.subject.busy || !site || site.roles) return REFUSED;
    const known = hits as { site: BoundSite; at: number }[];
    const scopes = scopesIn(known);
    const inside: number[] = [Kind.probe, Kind.data, Kind.scopeEnter, Kind.scopeLeave];
    const goesOn =
      hits.length === 1
        ? site.kind === Kind.begin || site.kind === Kind.txnEnter
        : inside.includes(site.kind);
    if (!scopes) return REFUSED;
    if (goesOn)
      return (this.states + 1) * this.rowLength <= this.table.length
        ? this.states++ * this.rowLength + Number(site.hasValue)
        : REFUSED;

    const isEnd = site.kind === Kind.end || site.kind === Kind.txnLeave;
    const ends = hits.length > 1 && (site.kind === Kind.endAny || (isEnd && site.subject === first.subject));
    if (!ends || scopes.isOpen || this.shapes.length === MOST_SHAPES) return REFUSED;
    const edges = known.filter((hit) => hit.site.label !== SCOPE_LABEL);
    const shape = first.subject.shapeOf(
      edges.map((hit) => hit.site),
      hits.length,
    );
    const pending = new Pending(
      first.subject,
      shape,
      edges.map(({ at }) => at),
      scopes.spans,
    );
    return FIRST_SHAPE + 1 - this.shapes.push(pending);
  }
}

interface Hit {
  site: BoundSite | undefined;
  at: number;
}

/** Returns the scopes that these hits enter and leave, or undefined if they do not nest. */
function scopesIn(
  hits: { site: BoundSite; at: number }[],
): { spans: ScopeSpan[]; isOpen: boolean } | undefined {
  const [spans, open]: [ScopeSpan[], typeof hits] = [[], []];
  for (const { site, at } of hits) {
    if (site.kind === Kind.scopeEnter) open.push({ site, at });
    if (site.kind !== Kind.scopeLeave) continue;
    const entered = open.pop();
    if (!site.subject || entered?.site.subject !== site.subject) return undefined;
    spans.push({ subject: site.subject, from: entered.at, to: at });
  }
  return { spans, isOpen: open.length > 0 };
}

function isWarmingUp({ subject, scopes }: Pending, thread: Thread): boolean {
  return thread.isWarmingUp(subject) || scopes.some((scope) => thread.isWarmingUp(scope.subject));
}
