import { SiteTable } from './bound-site';
import { firstValueOf, idOf, secondValueOf, ticksOf } from './events';
import { List } from './list';
import { Ending } from './pieces';
import { Run } from './run';
import { Shape } from './shape';
import { Action } from './shared';
import { Step } from './step';
import { Subject } from './subject';
import { Thread, resumedId } from './thread';

/** The limits on what the fast lane learns. A loop inside a transaction gives new steps for each number of iterations. */
const MOST_STEPS = 16_384;
const MOST_SHAPES = 1024;
const LONGEST_BYTES: u32 = 16_384;

/**
 * The decoder's fast path. It handles the commonest sequence of events: a begin or a resume, then probes, data probes
 * and whole scopes, then an end or a suspend, with nothing else open. Everything else goes through the general path in
 * `Thread`, and a test checks that both give the same figures. Events are passed by their addresses.
 */
export class Lane {
  /** How many bytes of events the lane has handled. */
  taken: i64 = 0;
  private steps: i32 = 0;
  private readonly shapes: List<Shape> = new List();
  /** The first step of the sequences that start with each event id, or null if there is none yet. */
  private readonly firstSteps: (Step | null)[] = [];

  constructor(private readonly sites: SiteTable) {}

  /**
   * Handles as many events as it can between the addresses `from` and `limit`, and before the time `untilTicks`.
   * Returns the address at which it stopped.
   */
  take(thread: Thread, from: usize, limit: usize, untilTicks: i64): usize {
    let start = from;
    while (start < limit) {
      const shape = this.shapeAt(start, limit);
      if (!shape || isWarmingUp(shape, thread)) break;
      const end = shape.isPiece
        ? addPiece(shape, thread, start, limit, untilTicks)
        : addPasses(shape, shape.subject!, thread, start, limit, untilTicks);
      if (end === start) break;
      thread.lastSite = shape.last.site;
      if (shape.ending === Ending.ended || shape.scopes.length > 0) thread.hasCompleted = true;
      start = end;
    }
    this.taken += start - from;
    return start;
  }

  /**
   * Returns the shape of the events at `start`, or null if the lane cannot handle them. It follows their ids through
   * the tree of steps, and adds any step that is new.
   */
  @inline private shapeAt(start: usize, limit: usize): Shape | null {
    const id = idOf(start);
    let step = id < u64(this.firstSteps.length) ? this.firstSteps[i32(id)] : null;
    if (!step) step = this.learn(start, null);
    while (step) {
      if (!step.goesOn) return step.isLast ? this.shapes.at(step.shape) : null;
      const event = start + step.end;
      if (event >= limit) break;
      let child = step.firstChild;
      while (child) {
        if (child.id === idOf(event)) break;
        child = child.nextSibling;
      }
      step = child || this.learn(event, step);
    }
    return null;
  }

  /**
   * Adds a step for an event that has not yet been seen after `parent`. Returns null for a marker, or if the tree is
   * full.
   */
  private learn(event: usize, parent: Step | null): Step | null {
    const site = this.sites.get(idOf(event));
    if (!site || this.steps === MOST_STEPS || this.shapes.length === MOST_SHAPES) return null;
    const step = new Step(idOf(event), site, parent);
    if (step.end <= LONGEST_BYTES) step.learn();
    this.steps++;
    if (step.isLast) {
      step.shape = this.shapes.length;
      this.shapes.push(new Shape(step));
    }
    if (parent) {
      step.nextSibling = parent.firstChild;
      parent.firstChild = step;
    } else {
      while (u64(this.firstSteps.length) <= step.id) this.firstSteps.push(null);
      this.firstSteps[i32(step.id)] = step;
    }
    return step;
  }
}

function isWarmingUp(shape: Shape, thread: Thread): bool {
  const subject = shape.subject;
  for (let i = 0; i < shape.scopes.length; i++) if (thread.isWarmingUp(shape.scopes.at(i).place)) return true;
  return subject !== null && thread.isWarmingUp(subject);
}

/**
 * Adds consecutive whole passes of one shape, and stops before any that is wanted as a sample. Returns the address at
 * which it stopped.
 */
function addPasses(
  shape: Shape,
  subject: Subject,
  thread: Thread,
  from: usize,
  limit: usize,
  untilTicks: i64,
): usize {
  const bytes = shape.last.end;
  const lastOffset = shape.last.offset;
  const segments = shape.segments;
  const sampling = subject.sampling;
  const route = shape.route;
  let start = from;
  let count = 0;
  for (; start + bytes <= limit; start += bytes) {
    const endTicks = ticksOf(start + lastOffset);
    const ticks = endTicks - ticksOf(start);
    if (endTicks >= untilTicks) break;
    if (!shape.matches(start, thread.ticks)) break;
    if (sampling) if (!sampling.letsPass(ticks)) break;
    thread.ticks = endTicks;
    count++;
    if (shape.scopes.length > 0) addScopes(shape, thread, start);
    const bucket = subject.addDuration(ticks);
    if (route) route.tally.add(ticks);
    for (let i = 0, length = segments.length; i < length; i++) {
      const span = segments.at(i);
      span.place.addDuration(load<i64>(start + span.to) - load<i64>(start + span.from), bucket);
    }
  }
  if (count === 0) return start;
  subject.tally.count += count;
  subject.noteEnds(count, ticksOf(from + lastOffset) - thread.waited, thread.ticks - thread.waited);
  if (route) route.tally.count += count;
  for (let i = 0; i < segments.length; i++) segments.at(i).place.tally.count += count;
  return start;
}

/** Adds one piece of a suspended transaction, if its times are in order. Returns the address at which it stopped. */
function addPiece(shape: Shape, thread: Thread, start: usize, limit: usize, untilTicks: i64): usize {
  const last = start + shape.last.offset;
  const end = start + shape.last.end;
  if (end > limit || ticksOf(last) >= untilTicks || !shape.matches(start, thread.ticks)) return start;
  const beganAt = ticksOf(start);
  const isSuspended = shape.ending === Ending.suspended;
  thread.ticks = ticksOf(last);
  if (isSuspended) Run.suspends++;
  if (shape.scopes.length > 0) addScopes(shape, thread, start);

  const resumes = shape.subject ? 0 : resumedId(firstValueOf(start));
  const piece = thread.pieces.addPiece(resumes, shape.ending, isSuspended ? firstValueOf(last) : 0);
  const count = shape.steps.length;
  thread.stamp(piece, beganAt);
  piece.subject = isSuspended ? shape.subject : shape.last.site.subject;
  piece.ticks = thread.ticks - beganAt;
  piece.site = shape.first.site;
  piece.flags = 0;
  piece.hits = count;
  const hits = thread.pieces.hits;
  hits.reserve(count);
  for (let at = 0; at < count; at++) {
    const step = shape.steps.at(at);
    const event = start + step.offset;
    const hit = hits.at(hits.length + at);
    hit.site = step.site;
    hit.ticks = ticksOf(event) - beganAt;
    if (step.site.action !== Action.data) continue;
    hit.low = firstValueOf(event);
    hit.high = secondValueOf(event);
  }
  hits.length += count;
  return end;
}

function addScopes(shape: Shape, thread: Thread, start: usize): void {
  for (let i = 0; i < shape.scopes.length; i++) {
    const span = shape.scopes.at(i);
    const scope = span.place;
    const left = ticksOf(start + span.to);
    scope.nested++;
    scope.tally.count++;
    scope.addDuration(left - ticksOf(start + span.from));
    scope.noteEnds(1, left - thread.waited, left - thread.waited);
  }
}
