import { BoundSite } from './bound-site';
import { firstValueOf, idOf, isMarker, markerOf, secondValueOf, ticksOf } from './events';
import { close, corrupt, isPlausible, openObject } from './host';
import { Lane } from './lane';
import { put } from './output';
import { Process } from './process';
import { NEVER, Run, ticksOfNs } from './run';
import { Action, Marker, SLOT_BYTES } from './shared';
import { stops } from './stops';
import { subjects } from './subject';
import { Thread } from './thread';

/** The fast clock may be read a little out of order, and the clocks of CPUs may differ by a little. */
const BACKWARD_TICKS_ALLOWED = 5000;
/** Warm-up is one in this many of each name's transactions in the first batch of a thread's events. */
const WARM_UP_ONE_IN = 10;
/** One part in this many of a turn of lockstep is dropped at its start, because caches and predictors hold the other side's state. */
const COLD_ONE_IN = 3;

/** Reads the events of one ring, checks them, and hands them to its thread. */
export class Ring {
  readonly thread: Thread;
  /** Whether the last batch ended at a wrap marker, so that the next event is at the start of the ring. */
  hasWrapped: bool = false;
  private isStarted: bool = false;
  /** How many threads that completed something have had this ring, not counting the present one. */
  private earlierThreads: i32 = 0;
  /** These say where the cold start of this turn ends, as a slot of the present batch and as a time. */
  private coldUntilSlot: i64 = -1;
  private coldUntilTicks: i64 = NEVER;
  /** How many stops from outside the thread has passed. */
  private stopsPassed: i32 = 0;
  /** How long the runtime has made the thread wait since the hit at `waitedAfter`. */
  private waitTicks: i64 = 0;
  private waitedAfter: i64 = NEVER;

  constructor(
    readonly process: Process,
    private readonly lane: Lane | null,
  ) {
    this.thread = new Thread(process.suspended.pieces);
  }

  /** Returns how many slots it has read. It stops early at a wrap, or before an event whose second slot is not in the batch. */
  decode(batch: usize, slots: i32): i32 {
    if (!this.isStarted) this.start(batch, slots);
    const thread = this.thread;
    let nextTurn = stops.endOf(this.stopsPassed);
    let slot = 0;
    this.hasWrapped = false;
    while (slot < slots) {
      const lane = this.lane;
      if (lane && thread.isSettled && slot >= this.coldUntilSlot) {
        const from = batch + slot * SLOT_BYTES;
        const to = lane.take(thread, from, batch + slots * SLOT_BYTES, nextTurn);
        slot = i32(to - batch) / SLOT_BYTES;
        if (slot === slots) break;
      }
      const event = batch + slot * SLOT_BYTES;
      const id = idOf(event);
      const site = this.process.sites.get(id);
      if (!site && !isMarker(id)) corrupt('an event names no probe');
      if (!site || site.hasValue) {
        if (slot + 2 > slots) break;
        slot++;
      }
      slot++;
      if (!site) {
        this.hasWrapped = this.marker(event, slot);
        if (this.hasWrapped) break;
        continue;
      }
      const ticks = ticksOf(event);
      if (ticks >= nextTurn) nextTurn = this.passStops(ticks);
      if (ticks >= thread.ticks) thread.ticks = ticks;
      else if (ticks < thread.ticks - BACKWARD_TICKS_ALLOWED) corrupt("a thread's clock runs backwards");
      const hit = thread.hit(site);
      if (site.action === Action.none && !site.roles) continue;
      if (site.action === Action.data) {
        hit.low = firstValueOf(event);
        hit.high = secondValueOf(event);
      }
      thread.isCold = slot <= this.coldUntilSlot && this.isStillCold();
      this.act(site, event);
    }
    this.coldUntilSlot = max(this.coldUntilSlot - slot, -1);
    return slot;
  }

  @inline private act(site: BoundSite, event: usize): void {
    const thread = this.thread;
    const action = site.action;
    if (site.begins) thread.begin(site.subject, site, action === Action.beginBlock);
    else if (action === Action.end) thread.end(site.subject);
    else if (action === Action.suspend) thread.suspend(firstValueOf(event));
    else if (action === Action.resume || action === Action.resumeBlock)
      thread.resume(site, firstValueOf(event), action === Action.resumeBlock);
    else if (action === Action.cancel) thread.cancel(site.subject);
    else if (action === Action.pause || action === Action.unpause) {
      // Neither opens a segment.
      thread.path.length--;
      if (action === Action.pause) thread.pause();
      else thread.unpause();
    }
    const roles = site.roles;
    if (!roles) return;
    for (let i = 0; i < roles.ends.length; i++) thread.end(roles.ends[i]);
    for (let i = 0; i < roles.begins.length; i++) thread.begin(roles.begins[i], site, false);
  }

  /** Takes the stops before a hit out of the thread's time. Returns when the next one ends. */
  private passStops(ticks: i64): i64 {
    if (ticks >= NEVER) corrupt('an event lies after the run ended');
    const thread = this.thread;
    const passed = stops.countUntil(ticks);
    // What the thread waited for the reader has been taken out already, with any stop in it.
    const waited = this.waitedAfter === thread.ticks ? this.waitTicks : 0;
    thread.resumeAfterStop(
      max(stops.between(thread.ticks, ticks, thread.id) - waited, 0),
      max(stops.totalOf(passed) - stops.totalOf(this.stopsPassed) - waited, 0),
      stops.warmAfter(passed - 1),
    );
    this.stopsPassed = passed;
    return stops.endOf(passed);
  }

  /** Returns whether the marker is a wrap. */
  private marker(event: usize, slot: i32): bool {
    const id = markerOf(event);
    const first = firstValueOf(event);
    const second = secondValueOf(event);
    const thread = this.thread;
    const isWait = id === Marker.wait || id === Marker.turn;
    if ((isWait && first < 0) || (id === Marker.thread && u64(first) > u32.MAX_VALUE))
      corrupt('a marker has a value that cannot be');
    if (id === Marker.thread || id === Marker.dropped) thread.abandonAll();
    if (id === Marker.thread) {
      if (thread.hasCompleted) this.earlierThreads++;
      thread.id = u32(first);
      thread.hasCompleted = false;
      thread.hold(second);
      thread.lastSite = null;
    }
    if (id === Marker.counts) {
      thread.meter.note(first);
      thread.meter.note(second);
    }
    if (id === Marker.uncounted) Run.countingError = first;
    if (id === Marker.truncated) thread.truncate();
    if (isWait) {
      if (first >= NEVER - thread.excluded) corrupt('a wait is longer than the run');
      thread.wait(first);
      this.waitTicks = first;
      this.waitedAfter = thread.ticks;
    }
    if (id === Marker.turn) {
      thread.startTurn();
      this.coldUntilSlot = slot + second / COLD_ONE_IN;
      this.coldUntilTicks = NEVER;
    }
    return id === Marker.wrap;
  }

  /** A turn that was planned for quick transactions may meet slow ones, which a cold start hardly touches. */
  private isStillCold(): bool {
    if (this.coldUntilTicks === NEVER) this.coldUntilTicks = this.thread.ticks + ticksOfNs(Run.turnNs);
    return this.thread.ticks < this.coldUntilTicks;
  }

  /** Looks over the first batch, to check when it starts and to see how much of it is warm-up. */
  private start(batch: usize, slots: i32): void {
    this.isStarted = true;
    const begins = new StaticArray<i32>(subjects.length);
    let isFirst = true;
    for (let slot = 0; slot < slots; slot++) {
      const event = batch + slot * SLOT_BYTES;
      const site = this.process.sites.get(idOf(event));
      if (!site || site.hasValue) slot++;
      if (!site) continue;
      if (isFirst && !isPlausible(f64(ticksOf(event)))) corrupt('an event lies before the run began');
      if (Run.originTicks === NEVER) Run.originTicks = ticksOf(event);
      isFirst = false;
      if (site.begins) begins[site.subject!.index]++;
      const roles = site.roles;
      if (roles) for (let i = 0; i < roles.begins.length; i++) begins[roles.begins[i].index]++;
    }
    if (Run.originTicks === NEVER) Run.originTicks = 0;
    for (let index = 0; index < begins.length; index++) begins[index] /= WARM_UP_ONE_IN;
    this.thread.warmUps = begins;
  }

  /** Writes where its thread is, if that has hit a probe. Call it before `finish`. */
  writeStanding(): void {
    const site = this.thread.lastSite;
    if (!site) return;
    openObject('');
    put('thread', this.thread.id);
    put('site', site.index);
    this.thread.writeOpen('open');
    close();
  }

  /** Call it after the last event. Returns how many threads completed something in this ring. */
  finish(): i32 {
    const thread = this.thread;
    // Any other wild time is followed by one that runs backwards.
    if (thread.ticks > 0 && !isPlausible(f64(thread.ticks))) corrupt('an event lies after the run ended');
    if (!isPlausible(f64(thread.excluded))) corrupt('a wait is longer than the run');
    if (!Run.isLive) thread.abandonAll();
    return this.earlierThreads + i32(thread.hasCompleted);
  }
}
