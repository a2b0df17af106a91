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

/** How far a thread's clock may run backwards. The fast clock may be read out of order, and CPUs' clocks may differ. */
const BACKWARD_TICKS_ALLOWED = 5000;
/**
 * The first 1/COLD_ONE_IN of a lockstep turn is its cold start. It is dropped, because the caches and branch predictors
 * still hold the other side's state.
 */
const COLD_ONE_IN = 3;

/** Reads the events of one ring, checks them, and hands them to its thread. */
export class Ring {
  readonly thread: Thread;
  /** Whether the last batch ended at a wrap marker, so that the next event is at the start of the ring. */
  hasWrapped: bool = false;
  private isStarted: bool = false;
  /** How many earlier threads used this ring and completed a pass. The current thread is not counted. */
  private earlierThreads: i32 = 0;
  /** Where the cold start of the current turn ends, as a slot of the current batch and as a time. */
  private coldUntilSlot: i64 = -1;
  private coldUntilTicks: i64 = NEVER;
  /** How many of the conductor's stops lie before the thread's latest hit. */
  private stopsPassed: i32 = 0;
  /** How long the runtime made the thread wait after the hit at the time `waitedAfter`. */
  private waitTicks: i64 = 0;
  private waitedAfter: i64 = NEVER;

  constructor(
    readonly process: Process,
    private readonly lane: Lane | null,
  ) {
    this.thread = new Thread(process.suspended.pieces);
  }

  /**
   * Decodes a batch, and returns how many slots it read. It stops early at a wrap marker, or before an event whose
   * second slot is not in the batch.
   */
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
      const sinceHit = ticks - thread.ticks;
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
      if (site.isDated) this.beginAt(site, firstValueOf(event), sinceHit);
      else this.act(site, event);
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
      // A pause or an unpause opens no segment, so its hit is removed from the path.
      thread.path.length--;
      if (action === Action.pause) thread.pause();
      else thread.unpause();
    }
    const roles = site.roles;
    if (!roles) return;
    for (let i = 0; i < roles.ends.length; i++) thread.end(roles.ends[i]);
    for (let i = 0; i < roles.begins.length; i++) thread.begin(roles.begins[i], site, false);
  }

  private beginAt(site: BoundSite, dueNs: i64, sinceHit: i64): void {
    const thread = this.thread;
    const subject = site.subject!;
    const pass = thread.begin(subject, site, site.action === Action.beginBlockAt);
    if (subject.waiting)
      pass.lateTicks = thread.timetable.waitOf(subject.index, dueNs, thread.ticks, sinceHit);
  }

  /** Subtracts the stops before a hit from the thread's time. Returns when the next stop ends. */
  private passStops(ticks: i64): i64 {
    if (ticks >= NEVER) corrupt('an event lies after the run ended');
    const thread = this.thread;
    const passed = stops.countUntil(ticks);
    // The time that the thread waited for the reader has already been subtracted, including any stop within it.
    const waited = this.waitedAfter === thread.ticks ? this.waitTicks : 0;
    thread.resumeAfterStop(
      max(stops.between(thread.ticks, ticks, thread.id) - waited, 0),
      max(stops.totalOf(passed) - stops.totalOf(this.stopsPassed) - waited, 0),
      stops.warmAfter(passed - 1),
    );
    this.stopsPassed = passed;
    return stops.endOf(passed);
  }

  /** Handles a marker, and returns whether it is a wrap marker. */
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
    if (id === Marker.clocks) thread.timetable.sync(first - Run.epochTicks, second);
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

  /**
   * Returns whether less than one turn's time has passed since the turn began. This limits the cold start when a turn
   * planned for fast transactions meets slow ones, which cold caches hardly affect.
   */
  private isStillCold(): bool {
    if (this.coldUntilTicks === NEVER) this.coldUntilTicks = this.thread.ticks + ticksOfNs(Run.turnNs);
    return this.thread.ticks < this.coldUntilTicks;
  }

  /** Scans the first batch, to check that its start time is plausible and to work out the length of the warm-up. */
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
    for (let index = 0; index < begins.length; index++) begins[index] = i32(begins[index] * Run.warmUpShare);
    this.thread.warmUps = begins;
  }

  /** Writes where the ring's thread is in the program, if the thread has hit a probe. Call it before `finish`. */
  writePosition(): void {
    const site = this.thread.lastSite;
    if (!site) return;
    openObject('');
    put('thread', this.thread.id);
    put('site', site.index);
    this.thread.writeOpen('open');
    close();
  }

  /** Finishes the ring after its last event. Returns how many of the threads that used it completed a pass. */
  finish(): i32 {
    const thread = this.thread;
    // Only the last time needs this check: after any earlier wild time, the clock would have run backwards.
    if (thread.ticks > 0 && !isPlausible(f64(thread.ticks))) corrupt('an event lies after the run ended');
    if (!isPlausible(f64(thread.excluded))) corrupt('a wait is longer than the run');
    if (!Run.isLive) thread.abandonAll();
    return this.earlierThreads + i32(thread.hasCompleted);
  }
}
