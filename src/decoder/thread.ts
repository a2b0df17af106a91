import { Meter } from './counts';
import { close, openList } from './host';
import { List } from './list';
import { put } from './output';
import { Flag, Pass, UNDATED } from './pass';
import { Stretches } from './pass-log';
import { Hit, Path } from './path';
import { Ending, Piece, Pieces } from './pieces';
import { LONG_AGO, NEVER, Run, ticksOfNs } from './run';
import { Site } from './site';
import { Subject, countUnmatched } from './subject';
import { Timetable } from './timetable';

/** The most hits that a path holds. Beyond that, the transactions that have been open longest are truncated. */
const LONGEST_PATH = 1 << 20;
/** The deepest nesting allowed. Beyond it, the oldest open block is assumed to have been left by a longjmp. */
const DEEPEST = 4096;
/** A program whose first gaps between transactions last this long on average may be paced, so all its gaps are noted. */
const PACED_GAP_NS = 1000;

class Open extends Pass {
  /** The pass's subject. It is null in a resumed transaction, because only the first piece knows the name. */
  subject: Subject | null = null;
  resumes: i64 = 0;
  /** The site that began or resumed the pass. */
  site: Site | null = null;
  /**
   * Whether the pass is a block, which always ends and so may nest within itself. Any other pass is abandoned at the
   * next begin of the same name.
   */
  isBlock: bool = false;
}

/** Turns one thread's probe hits into completed transactions and scopes. */
export class Thread {
  readonly path: Path = new Path();
  readonly meter: Meter = new Meter();
  readonly timetable: Timetable = new Timetable();
  /** The time of the hit being handled, on the real clock. The ring's reader sets it. */
  ticks: i64 = LONG_AGO;
  /** Whether a pass that ends now falls in the cold start of a turn. The ring's reader sets it. */
  isCold: bool = false;
  id: u32 = 0;
  lastSite: Site | null = null;
  hasCompleted: bool = false;
  /** The total ticks subtracted from the thread's time, for waits, pauses and counter reads. */
  excluded: i64 = 0;
  /** How long Tailgate has made the thread wait, in total. */
  waited: i64 = 0;
  /** How many more passes of each subject are warm-up, by the subject's index. */
  warmUps: StaticArray<i32> = new StaticArray(0);

  /** When the cold start of the current turn ends, if the conductor gives the turns. */
  private warmFrom: i64 = LONG_AGO;
  /** The transactions and scopes that have begun and not ended, innermost last. */
  private readonly stack: List<Open> = new List();
  /** The time of the hit being handled, with pauses and waits taken out. */
  private now: i64 = 0;
  private pauses: i32 = 0;
  private turn: i32 = 0;
  /** The length and the end of the thread's last wait. The end is the time of the next begin, and NEVER until then. */
  private heldFor: i64 = 0;
  private heldUntil: i64 = 0;
  private idleSince: i64 = NEVER;
  /**
   * The pauses and waits since the thread last had nothing open, and when the latest pause began. They are used only
   * when passes are logged.
   */
  private readonly paused: Stretches = new Stretches();
  private pausedAt: i64 = 0;

  constructor(readonly pieces: Pieces) {}

  /** Whether nothing is open and nothing needs noting at the next begin, so that the fast lane may take over. */
  @inline get isSettled(): bool {
    return (
      this.stack.length === 0 &&
      this.ticks >= this.warmFrom &&
      this.heldUntil !== NEVER &&
      Run.gaps.count >= Run.gapsWanted
    );
  }

  @inline isWarmingUp(subject: Subject): bool {
    return subject.index < this.warmUps.length && this.warmUps[subject.index] > 0;
  }

  /** Appends a hit to the path, and returns it. The general path calls this first for every hit. */
  @inline hit(site: Site): Hit {
    const path = this.path;
    const isIdle = this.stack.length === 0;
    if (isIdle) path.length = this.pauses = 0;
    if (path.length === path.capacity) this.growPath();
    const hit = path.at(path.length++);
    if (Run.width > 0) this.excluded += this.meter.take(hit, this.pauses > 0);
    const now = this.ticks - this.excluded;
    // The time subtracted can exceed the time between two hits, but no duration may be negative.
    if (this.pauses === 0 && (now > this.now || isIdle)) this.now = now;
    this.lastSite = site;
    hit.site = site;
    hit.ticks = this.now;
    return hit;
  }

  begin(subject: Subject | null, site: Site, isBlock: bool): Open {
    if (this.stack.length > 0) this.makeWayFor(subject, isBlock);
    else if (Run.gaps.count < Run.gapsWanted) this.noteGap();
    if (Run.isLogged && this.stack.length === 0) this.paused.length = 0;
    if (this.heldUntil === NEVER) this.heldUntil = this.ticks;
    const open = this.stack.add();
    open.subject = subject;
    open.isBlock = isBlock;
    open.resumes = 0;
    open.lateTicks = UNDATED;
    open.site = site;
    open.start = this.path.length - 1;
    open.startTicks = this.now;
    open.beganAt = this.ticks;
    open.thread = this.id;
    open.flags = (this.pauses > 0 ? Flag.disturbed : 0) | (this.ticks < this.warmFrom ? Flag.beganCold : 0);
    if (!subject) return open;
    subject.noteBegin(site);
    if (this.isWarmingUp(subject)) {
      this.warmUps[subject.index]--;
      open.flags |= Flag.warmUp;
    }
    return open;
  }

  private makeWayFor(subject: Subject | null, isBlock: bool): void {
    const stack = this.stack;
    if (stack.length === DEEPEST) this.abandon(0);
    for (let at = stack.length - 1; at >= 0 && !isBlock; at--)
      if (stack.at(at).subject === subject && !stack.at(at).isBlock) this.abandon(at);
    if (stack.length === 0) this.restartClock();
  }

  /** Restarts the thread's clock once nothing is open. A pause that was never ended is dropped with its transaction. */
  private restartClock(): void {
    this.pauses = 0;
    this.now = this.ticks - this.excluded;
    this.path.last().ticks = this.now;
  }

  private noteGap(): void {
    if (this.now < this.idleSince) return;
    Run.gaps.count++;
    Run.gaps.add(this.now - this.idleSince);
    Run.gapTicks += this.now - this.idleSince;
    const isAlone = Run.turnNs === 0;
    if (
      Run.gaps.count === Run.gapsWanted &&
      isAlone &&
      Run.gapTicks > Run.gapsWanted * ticksOfNs(PACED_GAP_NS)
    )
      Run.gapsWanted = NEVER;
  }

  /** Ends the innermost pass of a subject. If `subject` is null, ends the innermost transaction of any name. */
  end(subject: Subject | null): void {
    const at = this.find(subject);
    if (at < 0) {
      countUnmatched(subject);
      return;
    }
    const open = this.remove(at);
    this.idleSince = open.endTicks = this.now;
    open.endedAt = this.ticks - this.waited;
    if (this.isCold) open.flags |= Flag.disturbed;
    this.hasCompleted = true;
    const own = open.subject;
    if (own && at > 0) own.nested++;
    if (own) own.complete(open, this.path);
    else this.leave(open, subject, Ending.ended, 0);
  }

  /** Cancels the innermost pass of a subject. This happens when a future is dropped before it completes. */
  cancel(subject: Subject | null): void {
    const at = this.find(subject);
    if (at < 0) return;
    const open = this.remove(at);
    const own = open.subject;
    if (own) own.cancelled++;
    else this.leave(open, subject, Ending.cancelled, 0);
  }

  @inline private find(subject: Subject | null): i32 {
    let at = this.stack.length - 1;
    for (; at >= 0; at--) {
      const candidate = this.stack.at(at).subject;
      if (candidate === subject) break;
      // A resumed transaction may have any name.
      if (subject ? !candidate && !subject.isScope : !candidate!.isScope) break;
    }
    return at;
  }

  resume(site: Site, id: i64, isBlock: bool): void {
    const stack = this.stack;
    // A second resume joins two branches, if both turn out to be of one transaction.
    for (let at = stack.length - 1; at >= 0 && !isBlock; at--) {
      if (stack.at(at).subject || stack.at(at).isBlock) continue;
      this.leave(this.remove(at), null, Ending.gaveWay, id);
      if (stack.length === 0) this.restartClock();
    }
    this.begin(null, site, isBlock).resumes = resumedId(id);
  }

  suspend(id: i64): void {
    const at = this.find(null);
    if (at < 0) return;
    Run.suspends++;
    const open = this.remove(at);
    this.leave(open, open.subject, Ending.suspended, id);
  }

  /** Records the piece of a suspended transaction that ran on this thread. */
  private leave(open: Open, subject: Subject | null, ending: Ending, next: i64): void {
    const piece = this.pieces.addPiece(open.resumes, ending, next);
    this.stamp(piece, open.beganAt);
    piece.subject = subject;
    piece.ticks = this.now - open.startTicks;
    piece.site = open.site;
    piece.flags = open.flags;
    piece.lateTicks = open.lateTicks;
    piece.hits = open.is(Flag.truncated) ? 0 : this.path.length - open.start;
    this.pieces.hits.append(this.path, open.start, piece.hits, -open.startTicks);
    if (!Run.isLogged) return;
    let stretches = piece.stretches;
    if (!stretches) piece.stretches = stretches = new Stretches();
    stretches.length = 0;
    stretches.appendAll(open.stretches);
  }

  /** Stores the times, the turn and the thread of a piece that ends now. */
  @inline stamp(piece: Piece, beganAt: i64): void {
    piece.beganAt = beganAt;
    piece.leftAt = this.ticks;
    piece.heldFor = this.heldFor;
    piece.heldUntil = this.heldUntil <= beganAt ? this.heldUntil : 0;
    piece.turn = this.turn;
    piece.thread = this.id;
  }

  pause(): void {
    if (this.stack.length > 0 && this.pauses++ === 0) this.pausedAt = this.ticks;
  }

  unpause(): void {
    if (this.pauses === 0 || --this.pauses > 0) return;
    this.excluded = this.ticks - this.now;
    if (Run.isLogged) this.paused.append(this.id, this.pausedAt, this.ticks);
  }

  /** Subtracts a wait that the runtime imposed on the thread. */
  wait(ticks: i64): void {
    this.excluded += ticks;
    this.waited += ticks;
    if (Run.isLogged) this.paused.append(this.id, this.ticks, this.ticks + ticks);
    this.hold(ticks);
  }

  /** Notes that Tailgate held up the thread, so that a transaction queued for the thread is not charged for the delay. */
  hold(ticks: i64): void {
    this.timetable.delay(ticks, this.ticks);
    this.heldFor = ticks;
    this.heldUntil = NEVER;
  }

  resumeAfterStop(excluded: i64, waited: i64, warmFrom: i64): void {
    this.excluded += excluded;
    this.waited += waited;
    this.warmFrom = warmFrom;
    this.flagAll(Flag.wasStopped);
  }

  startTurn(): void {
    this.turn++;
    Run.turns++;
    Run.interrupted += this.stack.length;
    this.flagAll(Flag.disturbed);
  }

  /** Marks the open passes as truncated. Call it when the runtime skipped probes, so that they have lost hits. */
  truncate(): void {
    this.flagAll(Flag.truncated);
    // Inside a transaction a scope's exit is skipped too, so the scope is removed, or it would pair with a later exit.
    let outermost = 0;
    while (outermost < this.stack.length && this.isScopeAt(outermost)) outermost++;
    for (let at = this.stack.length - 1; at > outermost; at--) if (this.isScopeAt(at)) this.remove(at);
  }

  /** Abandons every open pass. Call it when the thread has ended or events were lost. */
  abandonAll(): void {
    while (this.stack.length > 0) this.abandon(this.stack.length - 1);
  }

  /** Writes the indexes of the open subjects, outermost first. A resumed transaction has -1. */
  writeOpen(key: string): void {
    openList(key);
    for (let at = 0; at < this.stack.length; at++) {
      const subject = this.stack.at(at).subject;
      put('', subject ? subject.index : -1);
    }
    close();
  }

  private isScopeAt(at: i32): bool {
    const subject = this.stack.at(at).subject;
    return subject !== null && subject.isScope;
  }

  private flagAll(flag: Flag): void {
    for (let at = 0; at < this.stack.length; at++) this.stack.at(at).flags |= flag;
  }

  private abandon(at: i32): void {
    const open = this.remove(at);
    const own = open.subject;
    if (own) own.unfinished++;
    else this.leave(open, null, Ending.abandoned, 0);
  }

  /** Removes an open pass from the stack and returns it. The result stays valid until the next begin. */
  @inline private remove(at: i32): Open {
    const open = this.stack.remove(at);
    if (Run.isLogged) open.stretches.setBetween(this.id, open.beganAt, this.ticks, this.paused);
    return open;
  }

  private growPath(): void {
    const path = this.path;
    if (path.length < LONGEST_PATH) {
      path.grow();
      return;
    }
    const half = LONGEST_PATH / 2;
    path.move(0, half, half);
    path.length = half;
    for (let at = 0; at < this.stack.length; at++) {
      const open = this.stack.at(at);
      if (open.start < half) open.flags |= Flag.truncated;
      open.start = max(open.start - half, 0);
    }
  }
}

/**
 * Returns the id that a resume looks up. The id 0 means that the suspend was not recorded. It becomes -1, which no
 * piece has, so that the transaction's end counts as unmatched.
 */
export function resumedId(id: i64): i64 {
  return id === 0 ? -1 : id;
}
