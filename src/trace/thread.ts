import { sum } from '../common/lists.js';
import type { Catalogue } from './catalogue.js';
import { Meter, appendCounts } from './counts.js';
import { stretchesBetween, type Stretch } from './pass-log.js';
import { Pass, Path } from './path.js';
import { Ending, Flag, Mark, NONE, Piece } from './pieces.js';
import { OF_BLOCK } from './protocol.js';
import type { Subject, BoundSite } from './subject.js';
import type { Suspended } from './suspended.js';

/** Past this many hits, the transactions that have been open longest are truncated. */
const LONGEST_PATH = 1 << 20;
/** Past this depth, the oldest block is taken to have been left by a longjmp. */
const DEEPEST = 4096;
const GAPS_WANTED = 5000;

class Open extends Pass {
  /** Undefined for a resumed transaction, whose name only its first piece knows. */
  subject: Subject | undefined;
  resumes = 0;
  /** The site that began or resumed it. */
  site = 0;
  /** A block always ends, so it may nest in itself. Anything else is abandoned by the next begin of its name. */
  isBlock = false;
}

/** Turns one thread's probe hits into completed transactions and scopes. */
export class Thread {
  readonly path: Path;
  /** Only in a run that counts. */
  readonly meter: Meter | undefined;
  /** The hit being handled, on the real clock. The decoder sets it. */
  ticks = -Infinity;
  /** Whether a pass that ends now falls in the cold start of a turn. The decoder sets it. */
  cold = false;
  /** When the cold start of a turn from outside ends. */
  warmFrom = -Infinity;
  id = 0;
  completed = 0;
  /** How long Tailgate has made it wait. */
  waited = 0;
  /** All that is taken out of its time: waits, pauses and reads of counters. */
  excluded = 0.0;

  /** How many more of each subject, by index, are warm-up, and how many that is in all. */
  private warmUps: number[] = [];
  private warmUpsLeft = 0;
  /** The first `depth` are open, innermost last. */
  private readonly stack: Open[] = [];
  private depth = 0;
  /** The hit being handled, with pauses and waits taken out. */
  private now = 0.5;
  private pauses = 0;
  private turn = 0;
  /** The last wait. Its end is the next hit's time, so it is NaN until then. */
  private heldFor = 0;
  private heldUntil = 0;
  private idleSince = NaN;
  /** Where passes are logged: the pauses and waits since it last had nothing open, and when the latest pause began. */
  private readonly paused: Stretch[] | undefined;
  private pausedAt = 0;

  constructor(
    private readonly catalogue: Catalogue,
    private readonly suspended: Suspended,
  ) {
    this.path = new Path(1024, catalogue.width);
    this.meter = catalogue.width > 0 ? new Meter(catalogue.width) : undefined;
    this.paused = catalogue.settings.logged && [];
  }

  /** Whether the fast lane may take what comes next. */
  get isIdle(): boolean {
    return this.depth === 0 && this.catalogue.gaps.count >= GAPS_WANTED;
  }

  /** Outermost first. */
  get openNames(): string[] {
    return this.stack.slice(0, this.depth).map(({ subject }) => subject?.name ?? 'a resumed transaction');
  }

  /** Whether the warm-up of every name is over. */
  get isWarm(): boolean {
    return this.warmUpsLeft === 0;
  }

  /** `counts` has how many passes of each subject, by index, are warm-up. */
  planWarmUp(counts: number[]): void {
    this.warmUps = counts;
    this.warmUpsLeft = sum(counts);
  }

  isWarmingUp({ index }: Subject): boolean {
    return index < this.warmUps.length && this.warmUps[index]! > 0;
  }

  /** Every hit comes here first. */
  hit(site: BoundSite): void {
    const { path } = this;
    if (this.depth === 0) path.length = this.pauses = 0;
    else if (path.length === path.sites.length) this.growPath();
    if (this.meter) this.excluded += this.meter.take(path, this.pauses > 0);
    const now = this.ticks - this.excluded;
    // More may be taken out than lay between two hits, and no duration may be below zero.
    if (this.pauses === 0 && (now > this.now || this.depth === 0)) this.now = now;
    path.sites[path.length] = site.index;
    path.ticks[path.length++] = this.now;
  }

  begin(subject: Subject | undefined, site: BoundSite, isBlock: boolean): Open {
    if (this.depth > 0) this.makeWayFor(subject, isBlock);
    else if (this.catalogue.gaps.count < GAPS_WANTED) this.noteGap();
    if (this.paused && this.depth === 0) this.paused.length = 0;
    const open = (this.stack[this.depth++] ??= new Open());
    open.subject = subject;
    open.isBlock = isBlock;
    open.resumes = 0;
    open.site = site.index;
    open.start = this.path.length - 1;
    open.startTicks = this.now;
    open.beganAt = this.ticks;
    if (Number.isNaN(this.heldUntil)) this.heldUntil = this.ticks;
    open.thread = this.id;
    open.disturbed = this.pauses > 0;
    open.beganCold = this.ticks < this.warmFrom;
    open.truncated = open.warmUp = open.wasStopped = false;
    if (subject) {
      subject.location ??= site.location;
      if (this.isWarmingUp(subject)) {
        this.warmUps[subject.index]!--;
        this.warmUpsLeft--;
        open.warmUp = true;
      }
    }
    return open;
  }

  private makeWayFor(subject: Subject | undefined, isBlock: boolean): void {
    if (this.depth === DEEPEST) this.abandon(0);
    for (let at = this.depth - 1; at >= 0 && !isBlock; at--) {
      if (this.stack[at]!.subject === subject && !this.stack[at]!.isBlock) this.abandon(at);
    }
    if (this.depth === 0) this.restartClock();
  }

  /** A pause that was never ended goes with the transaction that it was in. */
  private restartClock(): void {
    this.pauses = 0;
    this.path.ticks[this.path.length - 1] = this.now = this.ticks - this.excluded;
  }

  private noteGap(): void {
    const gap = this.now - this.idleSince;
    if (!(gap >= 0)) return;
    this.catalogue.gaps.count++;
    this.catalogue.gaps.add(gap);
  }

  /** Ends the innermost pass of this subject. With none given, the innermost transaction of any name. */
  end(subject: Subject | undefined): void {
    const at = this.find(subject);
    if (at < 0) return this.suspended.countStray(subject);
    const open = this.remove(at);
    this.idleSince = open.endTicks = this.now;
    open.endedAt = this.ticks - this.waited;
    if (this.cold) open.disturbed = true;
    this.completed++;
    if (!open.subject) return this.leave(open, subject, Ending.ended, 0);
    if (at > 0) open.subject.nested++;
    open.subject.complete(open, this.path);
  }

  /** A future was dropped before it had completed. */
  cancel(subject: Subject | undefined): void {
    const at = this.find(subject);
    if (at < 0) return;
    const open = this.remove(at);
    if (open.subject) open.subject.incidents.cancelled++;
    else this.leave(open, subject, Ending.cancelled, 0);
  }

  private find(subject: Subject | undefined): number {
    for (let at = this.depth - 1; at >= 0; at--) {
      const candidate = this.stack[at]!.subject;
      if (candidate === subject) return at;
      // A resumed transaction may have any name.
      if (
        (candidate === undefined || subject === undefined) &&
        (candidate ?? subject)!.kind === 'transaction'
      )
        return at;
    }
    return -1;
  }

  resume(site: BoundSite, id: number): void {
    const isBlock = (site.format & OF_BLOCK) !== 0;
    // A second resume joins two branches, if both turn out to be of one transaction.
    for (let at = this.depth - 1; at >= 0 && !isBlock; at--) {
      if (this.stack[at]!.subject || this.stack[at]!.isBlock) continue;
      this.leave(this.remove(at), undefined, Ending.gaveWay, id);
      if (this.depth === 0) this.restartClock();
    }
    // 0 was suspended while nothing was recorded. No piece has the id -1, so its end counts as unmatched.
    this.begin(undefined, site, isBlock).resumes = id || -1;
  }

  suspend(id: number): void {
    const at = this.find(undefined);
    if (at < 0) return;
    this.catalogue.counts.suspends++;
    const open = this.remove(at);
    this.leave(open, open.subject, Ending.suspended, id);
  }

  /** Hands over the piece of a suspended transaction that ran on this thread. */
  private leave(open: Open, subject: Subject | undefined, ending: number, next: number): void {
    const { path } = this;
    const { pieces } = this.suspended;
    const piece = pieces.add();
    const { times, marks, hits } = pieces;
    const row = piece * Piece.width;
    const mark = piece * Mark.width;
    times[row + Piece.resumes] = open.resumes;
    times[row + Piece.next] = next;
    times[row + Piece.ticks] = this.now - open.startTicks;
    times[row + Piece.beganAt] = open.beganAt;
    times[row + Piece.leftAt] = this.ticks;
    times[row + Piece.heldFor] = this.heldFor;
    times[row + Piece.heldUntil] = this.heldUntil <= open.beganAt ? this.heldUntil : 0;
    marks[mark + Mark.subject] = subject ? subject.index : NONE;
    marks[mark + Mark.ending] = ending;
    marks[mark + Mark.flags] =
      (open.warmUp ? Flag.warmUp : 0) |
      (open.beganCold ? Flag.beganCold : 0) |
      (open.disturbed ? Flag.disturbed : 0) |
      (open.truncated ? Flag.truncated : 0) |
      (open.wasStopped ? Flag.wasStopped : 0);
    marks[mark + Mark.turn] = this.turn;
    marks[mark + Mark.thread] = this.id;
    marks[mark + Mark.site] = open.site;
    const count = open.truncated ? 0 : path.length - open.start;
    marks[mark + Mark.firstHit] = hits.length;
    marks[mark + Mark.hits] = count;
    if (this.meter) appendCounts(hits, path, open.start, count);
    hits.append(path, open.start, count, -open.startTicks);
    if (this.paused) pieces.stretches[piece] = open.stretches;
  }

  pause(): void {
    if (this.depth > 0 && this.pauses++ === 0) this.pausedAt = this.ticks;
  }

  unpause(): void {
    if (this.pauses === 0 || --this.pauses > 0) return;
    this.excluded = this.ticks - this.now;
    this.paused?.push([this.id, this.pausedAt, this.ticks]);
  }

  /** The runtime made the thread wait. */
  wait(ticks: number): void {
    this.excluded += ticks;
    this.waited += ticks;
    this.paused?.push([this.id, this.ticks, this.ticks + ticks]);
    this.hold(ticks);
  }

  /** The thread was held up, which a transaction that was queued for it must not be charged with. */
  hold(ticks: number): void {
    [this.heldFor, this.heldUntil] = [ticks, NaN];
  }

  resumeAfterStop({ excluded, waited, warmFrom }: Record<'excluded' | 'waited' | 'warmFrom', number>): void {
    this.excluded += excluded;
    this.waited += waited;
    this.warmFrom = warmFrom;
    for (const open of this.stack.slice(0, this.depth)) open.wasStopped = true;
  }

  startTurn(): void {
    this.turn++;
    this.catalogue.counts.turns++;
    this.catalogue.counts.interrupted += this.depth;
    for (const open of this.stack.slice(0, this.depth)) open.disturbed = true;
  }

  /** Probes were skipped, so what is open has lost some of its hits. */
  truncate(): void {
    for (const open of this.stack.slice(0, this.depth)) open.truncated = true;
    // Inside a transaction a scope's exit is skipped too, so it must not be paired with a later one.
    const outermost = this.stack.slice(0, this.depth).findIndex(({ subject }) => subject?.kind !== 'scope');
    for (let at = this.depth - 1; at > outermost && outermost >= 0; at--) {
      if (this.stack[at]!.subject?.kind === 'scope') this.remove(at);
    }
  }

  /** The thread has ended, or events were lost, so nothing that is open can be completed. */
  abandonAll(): void {
    while (this.depth > 0) this.abandon(this.depth - 1);
  }

  private abandon(at: number): void {
    const open = this.remove(at);
    if (open.subject) open.subject.incidents.unfinished++;
    else this.leave(open, undefined, Ending.abandoned, 0);
  }

  /** The result stays valid until the next begin. */
  private remove(at: number): Open {
    const { stack } = this;
    const open = stack[at]!;
    if (this.paused) open.stretches = stretchesBetween(this.id, open.beganAt, this.ticks, this.paused);
    for (this.depth--; at < this.depth; at++) stack[at] = stack[at + 1]!;
    return (stack[at] = open);
  }

  private growPath(): void {
    const { path } = this;
    if (path.length < LONGEST_PATH) return path.reserve(path.length + 1);
    const dropped = path.length / 2;
    path.move(0, dropped, path.length);
    path.length -= dropped;
    for (const open of this.stack.slice(0, this.depth)) {
      open.start -= dropped;
      if (open.start < 0) [open.truncated, open.start] = [true, 0];
    }
  }
}
