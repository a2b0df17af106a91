import { branchOf } from './host';
import { List } from './list';
import { Branch, Flag, Pass } from './pass';
import { Path } from './path';
import { Ending, Piece, Pieces } from './pieces';
import { LONG_AGO, Run } from './run';
import { Site } from './site';
import { NO_THREAD, stops } from './stops';
import { Subject, countUnmatched, subjects } from './subject';

/** A transaction that has ended is kept until this many more pieces have been read, since another branch may still come. */
const PIECES_AWAITED = 50_000;
/** Finished transactions are completed and removed whenever this many more pieces have been read. */
const PIECES_AT_ONCE = 100_000;
/** Finished transactions are also completed after this many more hits, so that long pieces cannot fill memory. */
const HITS_AT_ONCE = 1_000_000;
/** The most pieces that may wait. Older ones are assumed never to be resumed, so that a leak cannot fill memory. */
const MOST_WAITING = 400_000;

/**
 * Joins the pieces of one process's suspended transactions. Threads are read in any order, so pieces arrive in any
 * order. The pieces of one transaction form a tree, which branches where an id was resumed more than once.
 */
export class Suspended {
  readonly pieces: Pieces = new Pieces();
  private readonly path: Path = new Path();
  private readonly pass: Pass = new Pass();
  private readonly branches: List<Branch> = new List();
  private duePieces: i32 = PIECES_AT_ONCE;
  private dueHits: i32 = HITS_AT_ONCE;
  /** When the latest of the completed transactions began. */
  private latestBegin: i64 = LONG_AGO;
  /** The pieces of the current tree, each after its parent. */
  private readonly tree: List<Piece> = new List();
  /** The pieces of the current pass, from its last back to its first. */
  private readonly chain: List<Piece> = new List();
  /** The subject of each branch, keyed by the indexes of its transaction and its resume probe. */
  private readonly branchSubjects: Map<i64, Subject> = new Map();

  /** Whether so many pieces are waiting that the other threads, which may have the missing pieces, should be read. */
  get isCrowded(): bool {
    return this.pieces.length > PIECES_AWAITED / 4;
  }

  /** Completes the transactions that are old enough, if enough pieces or hits have arrived. Call it between batches. */
  settleIfDue(): void {
    const pieces = this.pieces;
    const length = pieces.length;
    if (length < this.duePieces && pieces.hits.length < this.dueHits) return;
    this.settle(
      length - min(PIECES_AWAITED, length >> 1),
      length > MOST_WAITING + PIECES_AT_ONCE ? length - MOST_WAITING : 0,
    );
    this.duePieces = pieces.length + PIECES_AT_ONCE;
    this.dueHits = pieces.hits.length + HITS_AT_ONCE;
  }

  /**
   * Completes the remaining transactions after the last piece. In a live process, an open transaction counts as
   * unfinished only if one that began later has completed.
   */
  finish(): void {
    const pieces = this.pieces;
    this.settle(pieces.length, Run.isLive ? 0 : pieces.length);
    for (let index = 0; index < pieces.length; index++) {
      const piece = pieces.at(index);
      if (piece.resumes === 0 && piece.beganAt < this.latestBegin) piece.subject!.unfinished++;
    }
  }

  /**
   * Completes each tree whose pieces all lie before the index `settledBefore`. An incomplete tree is given up if its
   * root lies before the index `lostBefore`.
   */
  private settle(settledBefore: i32, lostBefore: i32): void {
    const pieces = this.pieces;
    const tree = this.tree;
    pieces.linkOrphans();
    for (let index = 0; index < settledBefore; index++) {
      const root = pieces.at(index);
      if (root.parent || this.gatherTree(root) >= settledBefore) continue;
      if (!this.conclude(root)) {
        if (index >= lostBefore) continue;
        this.giveUp(root);
      }
      for (let at = 0; at < tree.length; at++) tree.at(at).isDone = true;
    }
    pieces.removeDone();
  }

  /** Makes the tree under `root` the current tree, and returns the index of its newest piece. */
  private gatherTree(root: Piece): i32 {
    const tree = this.tree;
    tree.length = 0;
    tree.push(root);
    let newest = root.index;
    for (let at = 0; at < tree.length; at++) {
      let child = tree.at(at).firstChild;
      while (child) {
        tree.push(child);
        newest = max(newest, child.index);
        child = child.nextSibling;
      }
    }
    return newest;
  }

  /** Records the current tree. Returns false if it lacks its begin, or if no branch has ended or been cancelled. */
  private conclude(root: Piece): bool {
    if (root.resumes !== 0) return false;
    const tree = this.tree;
    const subject = root.subject!;
    let leaves = 0;
    let isEnded = false;
    let isCancelled = false;
    for (let at = 0; at < tree.length; at++) {
      if (!tree.at(at).firstChild) leaves++;
      if (ends(tree.at(at), subject)) isEnded = true;
      if (tree.at(at).ending === Ending.cancelled) isCancelled = true;
    }
    if (!isEnded) {
      if (isCancelled) subject.cancelled++;
      return isCancelled;
    }
    this.latestBegin = max(this.latestBegin, root.beganAt);
    if (leaves > 1) this.completeBranches(subject, root);
    else this.complete(subject, root, root, tree.at(tree.length - 1), null);
    return true;
  }

  /**
   * Records a transaction that has branches. It lasts until its last branch ends, and its segments are those on the way
   * to that end. Each branch is also measured by itself.
   */
  private completeBranches(subject: Subject, root: Piece): void {
    this.findLastPieces(subject, root);
    this.branches.length = 0;
    root.depth = 0;
    for (let at = 1; at < this.tree.length; at++) {
      const piece = this.tree.at(at);
      const parent = piece.parent!;
      const isBranch = parent.firstChild!.nextSibling !== null;
      const last = piece.last;
      piece.depth = parent.depth + i32(isBranch);
      if (!isBranch || !last) continue;
      const branch = this.branches.add();
      branch.site = piece.site!.index;
      branch.depth = parent.depth;
      const stopped = stops.between(root.beganAt, piece.beganAt, NO_THREAD);
      branch.fromTicks = max(piece.beganAt - root.beganAt - stopped, 0) + max(root.lateTicks, 0);
      branch.ticks = this.complete(this.subjectOfBranch(subject, piece.site!), root, piece, last, null);
    }
    this.complete(subject, root, root, root.last!, this.branches);
  }

  /** Sets each piece's `last` to its descendant that ended last, and counts the lost branches of the current tree. */
  private findLastPieces(subject: Subject, root: Piece): void {
    const tree = this.tree;
    for (let at = 0; at < tree.length; at++) {
      tree.at(at).root = root;
      tree.at(at).last = null;
    }
    for (let at = tree.length - 1; at > 0; at--) {
      const piece = tree.at(at);
      if (!piece.firstChild) {
        if (this.joins(piece) || ends(piece, subject)) piece.last = piece;
        else subject.lostBranches++;
      }
      const last = piece.last;
      const rival = piece.parent!.last;
      if (last && (!rival || last.leftAt > rival.leftAt)) piece.parent!.last = last;
    }
  }

  /**
   * Returns whether a branch's final piece joined another branch. It did if it was suspended and never resumed, or if
   * another branch of the same transaction was resumed on its thread.
   */
  private joins(piece: Piece): bool {
    if (piece.ending !== Ending.gaveWay) return piece.ending === Ending.suspended;
    const other = this.pieces.suspendedAs(piece.next);
    return other !== null && other.root === piece.root;
  }

  private subjectOfBranch(subject: Subject, resume: Site): Subject {
    const key = (i64(subject.index) << 32) | resume.index;
    if (!this.branchSubjects.has(key)) {
      const index = branchOf(subject.index, resume.index);
      this.branchSubjects.set(key, subjects[index]);
    }
    return this.branchSubjects.get(key);
  }

  /** Records in `subject` the pass that runs from the piece `first` to `last`, and returns its duration in ticks. */
  private complete(
    subject: Subject,
    root: Piece,
    first: Piece,
    last: Piece,
    branches: List<Branch> | null,
  ): i64 {
    const path = this.path;
    const pass = this.pass;
    const chain = this.chain;
    chain.length = 0;
    for (let piece = last; piece !== first; piece = piece.parent!) chain.push(piece);
    chain.push(first);

    path.length = 0;
    pass.stretches.length = 0;
    pass.waitTicks = 0;
    pass.flags = (root.flags & Flag.warmUp) | (first.flags & Flag.beganCold);
    let ticks: i64 = 0;
    let leftAt = first.beganAt;
    for (let at = chain.length - 1; at >= 0; at--) {
      const piece = chain.at(at);
      const held = max(min(piece.heldFor, piece.heldUntil - leftAt), 0);
      const stopped = stops.isEmpty ? 0 : stops.between(leftAt, piece.beganAt, NO_THREAD);
      const wait = max(piece.beganAt - leftAt - max(held, stopped), 0);
      path.append(this.pieces.hits, piece.firstHit, piece.hits, ticks + wait);
      ticks += wait + piece.ticks;
      pass.waitTicks += wait;
      leftAt = piece.leftAt;
      pass.flags |= piece.flags & (Flag.disturbed | Flag.truncated | Flag.wasStopped);
      if (piece.turn !== first.turn) pass.flags |= Flag.disturbed;
      if (stopped > 0) pass.flags |= Flag.wasStopped;
      if (Run.isLogged) pass.stretches.appendAll(piece.stretches!);
    }
    pass.beganAt = first.beganAt;
    pass.lateTicks = first.lateTicks;
    pass.endTicks = ticks;
    pass.endedAt = stops.isEmpty ? leftAt : leftAt - stops.totalOf(stops.countUntil(leftAt));
    pass.thread = first.thread;
    pass.branches = branches;
    subject.complete(pass, path);
    return pass.ticks;
  }

  /** Counts the current tree as unfinished if it has its begin, and counts each of its ends as unmatched. */
  private giveUp(root: Piece): void {
    if (root.resumes === 0) root.subject!.unfinished++;
    for (let at = 0; at < this.tree.length; at++)
      if (this.tree.at(at).ending === Ending.ended) countUnmatched(this.tree.at(at).subject);
  }
}

function ends(piece: Piece, subject: Subject): bool {
  return piece.ending === Ending.ended && (!piece.subject || piece.subject === subject);
}
