import type { Catalogue } from './catalogue.js';
import { appendCounts } from './counts.js';
import { Pass, Path, type Branch } from './path.js';
import { Ending, Flag, Links, Mark, NONE, Piece, Pieces } from './pieces.js';
import type { Subject } from './subject.js';

/** A transaction that has ended is kept until this many more pieces have been read, since another branch may still come. */
const PIECES_AWAITED = 50_000;
/** The pieces are sorted out when this many more have come. */
const PIECES_AT_ONCE = 100_000;
/** They are also sorted out at this many more hits, so that long pieces cannot fill memory. */
const HITS_AT_ONCE = 1_000_000;
/** Beyond this many, the oldest are taken never to be resumed, so that a leak cannot fill memory. */
const MOST_WAITING = 400_000;

/**
 * Joins the pieces of one process's suspended transactions. Threads are read in any order, so pieces come in any. The
 * pieces of one transaction make a tree, which has branches where an id was resumed more than once.
 */
export class Suspended {
  readonly pieces: Pieces;
  private readonly links: Links;
  private readonly path: Path;
  private readonly pass = new Pass();
  private dueAt = { pieces: PIECES_AT_ONCE, hits: HITS_AT_ONCE };
  /** When the latest of the completed transactions began. */
  private latestBegin = -Infinity;
  /** The first `size` are the pieces of the tree at hand, each after its parent. */
  private readonly tree: number[] = [];
  private size = 0;
  /** The pieces from the last of a pass back to its first. */
  private readonly chain: number[] = [];

  constructor(private readonly catalogue: Catalogue) {
    this.path = new Path(64, catalogue.width);
    this.pieces = new Pieces(new Path(256, catalogue.width));
    this.links = new Links(this.pieces);
  }

  /** Whether so many pieces wait that the threads which may have their other parts should be read. */
  get isCrowded(): boolean {
    return this.pieces.length > PIECES_AWAITED / 4;
  }

  /** Completes the transactions that are old enough, if enough has come. Call between batches. */
  settleIfDue(): void {
    const { pieces } = this;
    if (pieces.length < this.dueAt.pieces && pieces.hits.length < this.dueAt.hits) return;
    const settledBefore = pieces.length - Math.min(PIECES_AWAITED, pieces.length >> 1);
    this.settle(
      settledBefore,
      pieces.length > MOST_WAITING + PIECES_AT_ONCE ? pieces.length - MOST_WAITING : 0,
    );
    this.dueAt = { pieces: pieces.length + PIECES_AT_ONCE, hits: pieces.hits.length + HITS_AT_ONCE };
  }

  /** Call after the last piece. In a live process, only what later transactions have overtaken is surely lost. */
  finish(): void {
    const { pieces, catalogue } = this;
    this.settle(Infinity, catalogue.settings.live ? 0 : Infinity);
    for (let piece = 0; piece < pieces.length; piece++)
      if (pieces.time(piece, Piece.resumes) === 0 && pieces.time(piece, Piece.beganAt) < this.latestBegin)
        this.subjectOf(piece)!.incidents.unfinished++;
  }

  /** Counts an end that belongs to no known begin. */
  countStray(subject: Subject | undefined): void {
    if (subject) subject.incidents.unmatched++;
    else this.catalogue.counts.unmatched++;
  }

  /** Completes each tree whose pieces all lie before `settledBefore`. One with no end is given up if it starts before `lostBefore`. */
  private settle(settledBefore: number, lostBefore: number): void {
    const { pieces, links, tree } = this;
    links.update();
    const { parents, firstChildren, nextSiblings } = links;
    const gone = new Uint8Array(pieces.length);
    for (let root = 0; root < pieces.length && root < settledBefore; root++) {
      if (parents[root] !== NONE) continue;
      tree[0] = root;
      let size = 1;
      let newest = root;
      for (let at = 0; at < size; at++) {
        for (let child = firstChildren[tree[at]!]!; child !== NONE; child = nextSiblings[child]!) {
          tree[size++] = child;
          if (child > newest) newest = child;
        }
      }
      this.size = size;
      if (newest >= settledBefore) continue;
      if (!this.conclude(root)) {
        if (root >= lostBefore) continue;
        this.giveUp(root);
      }
      for (let at = 0; at < size; at++) gone[tree[at]!] = 1;
    }
    pieces.remove(gone);
  }

  /** Takes in the tree at hand. Returns false if it lacks its begin, or none of its branches has ended. */
  private conclude(root: number): boolean {
    const { pieces, tree, size, links } = this;
    if (pieces.time(root, Piece.resumes) !== 0) return false;
    const subject = this.subjectOf(root)!;
    let leaves = 0;
    let isEnded = false;
    let isCancelled = false;
    for (let at = 0; at < size; at++) {
      const piece = tree[at]!;
      if (links.firstChildren[piece] === NONE) leaves++;
      isEnded ||= this.ends(piece, subject);
      isCancelled ||= pieces.endingOf(piece) === Ending.cancelled;
    }
    if (!isEnded) {
      if (isCancelled) subject.incidents.cancelled++;
      return isCancelled;
    }
    this.latestBegin = Math.max(this.latestBegin, pieces.time(root, Piece.beganAt));
    if (leaves > 1) this.completeBranches(subject, root);
    else this.complete(subject, root, root, tree[size - 1]!);
    return true;
  }

  private ends(piece: number, subject: Subject): boolean {
    const named = this.pieces.mark(piece, Mark.subject);
    return this.pieces.endingOf(piece) === Ending.ended && (named === NONE || named === subject.index);
  }

  /** The transaction lasts until its last branch ends, and its segments are those on the way to that. Each branch is also measured by itself. */
  private completeBranches(subject: Subject, root: number): void {
    const { pieces, links, catalogue } = this;
    const tree = this.tree.slice(0, this.size);
    const members = new Set(tree);
    /** For each piece, this has the last to end of those that it leads to. */
    const lastOf = new Map<number, number>();
    for (const piece of tree.toReversed()) {
      if (links.firstChildren[piece] === NONE) {
        const ending = pieces.endingOf(piece);
        // A branch joins another by being suspended for good, or by the resume of the other on its thread.
        const joins =
          ending === Ending.suspended ||
          (ending === Ending.gaveWay && members.has(links.suspendedAs(pieces.time(piece, Piece.next))));
        if (joins || this.ends(piece, subject)) lastOf.set(piece, piece);
        else subject.incidents['lost-branch']++;
      }
      const [last, parent] = [lastOf.get(piece), links.parents[piece]!];
      const rival = lastOf.get(parent);
      const isLater = (own: number): boolean =>
        rival === undefined || pieces.time(own, Piece.leftAt) > pieces.time(rival, Piece.leftAt);
      if (last !== undefined && isLater(last)) lastOf.set(parent, last);
    }

    const branches: Branch[] = [];
    const depths = new Map([[root, 0]]);
    const [began, { stops }] = [pieces.time(root, Piece.beganAt), catalogue];
    for (const piece of tree.slice(1)) {
      const [parent, last] = [links.parents[piece]!, lastOf.get(piece)];
      const [depth, isBranch] = [
        depths.get(parent)!,
        links.nextSiblings[links.firstChildren[parent]!] !== NONE,
      ];
      depths.set(piece, depth + Number(isBranch));
      if (!isBranch || last === undefined) continue;
      const [site, at] = [pieces.mark(piece, Mark.site), pieces.time(piece, Piece.beganAt)];
      const ticks = this.complete(catalogue.branchOf(subject, catalogue.sites[site]!), root, piece, last);
      branches.push({ site, depth, fromTicks: Math.max(0, at - began - stops.between(began, at)), ticks });
    }
    this.complete(subject, root, root, lastOf.get(root)!, branches);
  }

  /** Gives a subject the pass that runs from the piece `first` to `last`, and returns its ticks. */
  private complete(subject: Subject, root: number, first: number, last: number, branches?: Branch[]): number {
    const { path, pass, chain, pieces } = this;
    const { times, marks } = pieces;
    const { stops, settings } = this.catalogue;
    let length = 0;
    for (let piece = last; piece !== first; piece = this.links.parents[piece]!) chain[length++] = piece;
    chain[length++] = first;

    path.length = 0;
    if (settings.logged)
      pass.stretches = chain
        .slice(0, length)
        .reverse()
        .flatMap((piece) => pieces.stretches[piece] ?? []);
    const turn = marks[first * Mark.width + Mark.turn]!;
    let ticks = 0;
    let busy = 0;
    let flags = 0;
    let leftAt = times[first * Piece.width + Piece.beganAt]!;
    pass.beganAt = leftAt;
    while (length > 0) {
      const piece = chain[--length]!;
      const row = piece * Piece.width;
      const beganAt = times[row + Piece.beganAt]!;
      const held = Math.max(0, Math.min(times[row + Piece.heldFor]!, times[row + Piece.heldUntil]! - leftAt));
      const stopped = stops.isEmpty ? 0 : stops.between(leftAt, beganAt);
      ticks += Math.max(0, beganAt - leftAt - Math.max(held, stopped));
      const from = marks[piece * Mark.width + Mark.firstHit]!;
      const count = marks[piece * Mark.width + Mark.hits]!;
      if (path.width > 0) appendCounts(path, pieces.hits, from, count);
      path.append(pieces.hits, from, count, ticks);
      ticks += times[row + Piece.ticks]!;
      busy += times[row + Piece.ticks]!;
      leftAt = times[row + Piece.leftAt]!;
      flags |= marks[piece * Mark.width + Mark.flags]!;
      if (marks[piece * Mark.width + Mark.turn] !== turn) flags |= Flag.disturbed;
      if (stopped > 0) flags |= Flag.wasStopped;
    }
    pass.waitTicks = ticks - busy;
    pass.startTicks = 0;
    pass.endTicks = ticks;
    pass.endedAt = stops.isEmpty ? leftAt : leftAt - stops.totalOf(stops.countUntil(leftAt));
    pass.thread = marks[first * Mark.width + Mark.thread]!;
    pass.warmUp = (marks[root * Mark.width + Mark.flags]! & Flag.warmUp) !== 0;
    pass.beganCold = (marks[first * Mark.width + Mark.flags]! & Flag.beganCold) !== 0;
    pass.disturbed = (flags & Flag.disturbed) !== 0;
    pass.truncated = (flags & Flag.truncated) !== 0;
    pass.wasStopped = (flags & Flag.wasStopped) !== 0;
    pass.branches = branches;
    subject.complete(pass, path);
    return ticks;
  }

  /** Counts the tree at hand as unfinished if it has its begin, and each of its ends as unmatched. */
  private giveUp(root: number): void {
    if (this.pieces.time(root, Piece.resumes) === 0) this.subjectOf(root)!.incidents.unfinished++;
    for (const piece of this.tree.slice(0, this.size))
      if (this.pieces.endingOf(piece) === Ending.ended) this.countStray(this.subjectOf(piece));
  }

  private subjectOf(piece: number): Subject | undefined {
    const index = this.pieces.mark(piece, Mark.subject);
    return index === NONE ? undefined : this.catalogue.subjects[index];
  }
}
