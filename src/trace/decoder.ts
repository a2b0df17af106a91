import type { Catalogue } from './catalogue.js';
import type { Lane } from './lane.js';
import { Kind, Marker, corrupt, ticksAt } from './protocol.js';
import type { Standing } from './standing.js';
import type { Suspended } from './suspended.js';
import { Thread } from './thread.js';
import type { BoundSite } from './subject.js';

const OPENING_KINDS: number[] = [Kind.begin, Kind.txnEnter, Kind.scopeEnter];
/** The fast clock may be read a little out of order, and CPUs' clocks may differ by a little. */
const BACKWARD_TICKS_ALLOWED = 5000;
/** Warm-up is this share of each name's transactions in the first batch of a thread's events. */
const WARM_UP_SHARE = 0.1;
/** The start of a turn of lockstep that is dropped, because caches and predictors hold the other side's state. */
const COLD_SHARE = 1 / 3;

export interface Decoded {
  slots: number;
  /** The next event is at the start of the ring. */
  wrapped: boolean;
}

/** Reads the events of one ring, checks them, and hands them to its thread. */
export class Decoder {
  private readonly thread: Thread;
  private started = false;
  private lastSite: BoundSite | undefined;
  /** How many threads that completed something have had this ring, not counting the present one. */
  private earlierThreads = 0;
  /** Where the cold start of this turn ends, as a slot of the present batch and as a time. */
  private coldUntilSlot = -1;
  private coldUntilTicks = NaN;
  /** How many stops from outside the thread has passed. */
  private stopsPassed = 0;
  /** How long the runtime has made the thread wait since the hit at `waitedAfter`. */
  private waitTicks = 0;
  private waitedAfter = NaN;

  constructor(
    private readonly catalogue: Catalogue,
    /** By id, for this ring's process. */
    private readonly sites: (BoundSite | undefined)[],
    suspended: Suspended,
    private readonly lane?: Lane,
  ) {
    this.thread = new Thread(catalogue, suspended);
  }

  /** The time of the last event that it has read. */
  get ticks(): number {
    return this.thread.ticks;
  }

  /** Stops early at a wrap, or before an event whose second slot is not in the batch. */
  decode(words: Uint32Array, slots: number): Decoded {
    if (!this.started) this.start(words, slots);
    const { sites, thread, lane } = this;
    const { epoch, stops } = this.catalogue;
    let nextTurn = stops.endOf(this.stopsPassed);
    const signed = new Int32Array(words.buffer, words.byteOffset, words.length);
    let slot = 0;
    let wrapped = false;
    while (slot < slots && !wrapped) {
      if (
        lane?.mayStartWith(signed[4 * slot + 2]!) &&
        thread.isIdle &&
        slot >= this.coldUntilSlot &&
        thread.ticks >= thread.warmFrom
      ) {
        const from = slot;
        slot = lane.take(signed, slot, slots, thread, epoch, nextTurn);
        if (slot > from) this.lastSite = sites[words[4 * slot - 2]!];
        if (slot === slots) break;
      }
      const at = 4 * slot;
      const id = words[at + 2]!;
      const site = id < sites.length ? sites[id] : undefined;
      if (site === undefined || site.hasValue || words[at + 3] !== 0) {
        if (words[at + 3] !== 0 || (site === undefined && !isMarker(id)))
          throw corrupt('an event names no probe');
        if (slot + 2 > slots) break;
        slot++;
      }
      slot++;
      if (site === undefined) {
        wrapped = this.marker(id, valueAt(words, at + 4), valueAt(words, at + 6), slot);
        continue;
      }
      const ticks = ticksAt(words, at, epoch);
      if (ticks >= nextTurn) nextTurn = this.passStops(ticks);
      if (ticks >= thread.ticks) thread.ticks = ticks;
      else if (ticks < thread.ticks - BACKWARD_TICKS_ALLOWED)
        throw corrupt("a thread's clock runs backwards");
      thread.hit((this.lastSite = site));
      if (site.kind === Kind.probe && site.roles === undefined) continue;
      thread.cold = slot <= this.coldUntilSlot && this.isStillCold();
      this.act(site, words, at + 4);
    }
    lane?.flush(signed);
    this.coldUntilSlot = Math.max(-1, this.coldUntilSlot - slot);
    return { slots: slot, wrapped };
  }

  /** Takes the stops before a hit out of the thread's time. Returns when the next one ends. */
  private passStops(ticks: number): number {
    const [{ thread }, { stops }] = [this, this.catalogue];
    const passed = stops.countUntil(ticks);
    // What the thread waited for the reader has been taken out already, with any stop in it.
    const waited = this.waitedAfter === thread.ticks ? this.waitTicks : 0;
    const beyond = (stopped: number): number => Math.max(0, stopped - waited);
    thread.resumeAfterStop({
      excluded: beyond(stops.between(thread.ticks, ticks, thread.id)),
      waited: beyond(stops.totalOf(passed) - stops.totalOf(this.stopsPassed)),
      warmFrom: stops.endOf(passed - 1) + stops.coldTicks,
    });
    this.stopsPassed = passed;
    return stops.endOf(passed);
  }

  private act(site: BoundSite, words: Uint32Array, value: number): void {
    const { thread } = this;
    switch (site.kind) {
      case Kind.begin:
        thread.begin(site.subject, site, false);
        return;
      case Kind.txnEnter:
      case Kind.scopeEnter:
        thread.begin(site.subject, site, true);
        return;
      case Kind.end:
      case Kind.endAny:
      case Kind.txnLeave:
      case Kind.scopeLeave:
        return thread.end(site.subject);
      case Kind.cancel:
        return thread.cancel(site.subject);
      case Kind.suspend:
        return thread.suspend(valueAt(words, value));
      case Kind.resume:
        return thread.resume(site, valueAt(words, value));
      case Kind.pause:
      case Kind.unpause:
        // Neither opens a segment.
        thread.path.length--;
        return site.kind === Kind.pause ? thread.pause() : thread.unpause();
      case Kind.data:
        for (let word = 0; word < 4; word++)
          thread.path.data[4 * thread.path.length - 4 + word] = words[value + word]!;
    }
    if (site.roles === undefined) return;
    for (const subject of site.roles.ends) thread.end(subject);
    for (const subject of site.roles.begins) thread.begin(subject, site, false);
  }

  /** Returns whether it is a wrap. */
  private marker(id: number, first: number, second: number, slot: number): boolean {
    const { thread } = this;
    const isWait = id === Marker.wait || id === Marker.turn;
    if ((isWait && first < 0) || (id === Marker.thread && first !== first >>> 0))
      throw corrupt('a marker has a value that cannot be');
    if (id === Marker.thread || id === Marker.dropped) thread.abandonAll();
    if (id === Marker.thread) {
      if (thread.completed > 0) this.earlierThreads++;
      [thread.id, thread.completed] = [first, 0];
      thread.hold(second);
      this.lastSite = undefined;
    }
    if (id === Marker.counts) thread.meter?.note(first, second);
    if (id === Marker.uncounted) this.catalogue.countingError = first;
    if (id === Marker.truncated) thread.truncate();
    if (isWait) {
      thread.wait(first);
      [this.waitTicks, this.waitedAfter] = [first, thread.ticks];
    }
    if (id === Marker.turn) {
      thread.startTurn();
      this.coldUntilSlot = slot + Math.floor(second * COLD_SHARE);
      this.coldUntilTicks = NaN;
    }
    return id === Marker.wrap;
  }

  /** A turn that was planned for quick transactions may meet slow ones, which a cold start hardly touches. */
  private isStillCold(): boolean {
    const { settings, nsPerTick } = this.catalogue;
    if (Number.isNaN(this.coldUntilTicks))
      this.coldUntilTicks = this.thread.ticks + (settings.seat?.turnNs ?? 0) / nsPerTick;
    return this.thread.ticks < this.coldUntilTicks;
  }

  /** Looks over the first batch, to see how much of it is warm-up. */
  private start(words: Uint32Array, slots: number): void {
    this.started = true;
    const { catalogue, sites } = this;
    let slot = 0;
    while (slot < slots && isMarker(words[4 * slot + 2]!)) slot += 2;
    const first =
      slot < slots && sites[words[4 * slot + 2]!] ? ticksAt(words, 4 * slot, catalogue.epoch) : undefined;
    if (first !== undefined && !catalogue.isPlausible(first))
      throw corrupt('an event lies before the run began');
    if (Number.isNaN(catalogue.origin)) catalogue.origin = first ?? 0;
    const hits = countHits(
      words,
      slots,
      Uint8Array.from(sites, (site) => (site && !site.hasValue ? 1 : 2)),
    );
    const begins = new Array<number>(catalogue.subjects.length).fill(0);
    sites.forEach((site, id) => {
      const own = site?.subject && OPENING_KINDS.includes(site.kind) ? [site.subject] : [];
      for (const { index } of site?.roles?.begins ?? own) begins[index]! += hits[id]!;
    });
    this.thread.planWarmUp(begins.map((count) => Math.floor(count * WARM_UP_SHARE)));
  }

  /** Where its thread is. Call before `finish`. */
  standing(): Standing | undefined {
    const { thread, lastSite } = this;
    return (
      lastSite && {
        thread: thread.id,
        open: thread.openNames,
        last: { name: lastSite.naming.shown, location: lastSite.location },
      }
    );
  }

  /** Call after the last event. Returns how many threads completed something in this ring. */
  finish(): number {
    // Any other wild time is followed by one that runs backwards.
    if (this.thread.ticks > 0 && !this.catalogue.isPlausible(this.thread.ticks))
      throw corrupt('an event lies after the run ended');
    if (!this.catalogue.isPlausible(this.thread.excluded)) throw corrupt('a wait is longer than the run');
    if (!this.catalogue.settings.live) this.thread.abandonAll();
    return this.earlierThreads + Number(this.thread.completed > 0);
  }
}

/** How often each id occurs. `widths` has the slots that an event of each id takes. */
function countHits(words: Uint32Array, slots: number, widths: Uint8Array): Int32Array {
  const hits = new Int32Array(widths.length);
  for (let slot = 0; slot < slots;) {
    const id = words[4 * slot + 2]!;
    if (id >= widths.length) break;
    hits[id]!++;
    slot += widths[id]!;
  }
  return hits;
}

function isMarker(id: number): boolean {
  return id >= Marker.thread && id <= Marker.uncounted;
}

function valueAt(words: Uint32Array, at: number): number {
  return words[at]! + (words[at + 1]! | 0) * 2 ** 32;
}
