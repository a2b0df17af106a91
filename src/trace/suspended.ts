import { sum } from '../common/lists.js';
import type { Catalogue } from './catalogue.js';
import { appendCounts } from './counts.js';
import type { Stretch } from './pass-log.js';
import { Pass, Path } from './path.js';
import { Kind } from './protocol.js';
import type { Subject } from './subject.js';

/** The part of a suspended transaction that ran on one thread. */
export interface Piece {
  /** Known to the piece that began the transaction. For the piece that ends it, what its end probe names. */
  subject: Subject | undefined;
  /** The id that it resumed, or 0 if it began the transaction. */
  resumes: number;
  /** The id under which it was suspended, or 0 if it ended the transaction, or CANCELLED. */
  suspends: number;
  /** For each hit: its site, and the ticks since the piece began. A data probe's four words follow those. */
  hits: number[];
  /** In a run that counts, its thread's totals at each hit. */
  counts: Float64Array | undefined;
  ticks: number;
  /** On the real clock, from which the wait between two pieces comes. */
  beganAt: number;
  leftAt: number;
  /** The last time before it that Tailgate held its thread up: for how long, and until when. */
  heldFor: number;
  heldUntil: number;
  /** The turn of lockstep in which it ran. */
  turn: number;
  thread: number;
  warmUp: boolean;
  beganCold: boolean;
  disturbed: boolean;
  truncated: boolean;
  wasStopped: boolean;
  stretches: Stretch[];
}

export const CANCELLED = -2;

/** Beyond this many, the oldest are taken never to be resumed, so that a leak cannot fill memory. */
const MOST_WAITING = 400_000;

/** Joins the pieces of one process's suspended transactions. Threads are read in any order, so pieces come in any. */
export class Suspended {
  /** Transactions whose pieces so far are known, by the id that they wait for. */
  private readonly heads = new Map<number, Piece[]>();
  /** Pieces that wait for what came before them, by the id that they resumed. */
  private readonly tails = new Map<number, Piece>();
  private readonly path: Path;
  private readonly pass = new Pass();
  /** Of the transactions that have completed. */
  private latestBegin = -Infinity;

  constructor(private readonly catalogue: Catalogue) {
    this.path = new Path(64, catalogue.width);
  }

  add(piece: Piece): void {
    const pieces = piece.resumes ? this.heads.get(piece.resumes) : [];
    if (!pieces) {
      // An id that is resumed twice.
      if (this.tails.has(piece.resumes)) this.countStray(piece);
      else this.tails.set(piece.resumes, piece);
    } else {
      this.heads.delete(piece.resumes);
      this.extend(pieces, piece);
    }
    if (this.heads.size + this.tails.size > MOST_WAITING) this.giveUp(0.5);
  }

  private extend(pieces: Piece[], piece: Piece): void {
    pieces.push(piece);
    while (piece.suspends) {
      if (piece.suspends === CANCELLED) {
        pieces[0]!.subject!.incidents.cancelled++;
        return;
      }
      const next = this.tails.get(piece.suspends);
      if (!next) {
        this.heads.set(piece.suspends, pieces);
        return;
      }
      this.tails.delete(piece.suspends);
      pieces.push((piece = next));
    }
    this.complete(pieces, pieces[0]!, piece);
  }

  private complete(pieces: Piece[], first: Piece, last: Piece): void {
    const subject = first.subject!;
    if (last.subject && last.subject !== subject) {
      subject.incidents.unfinished++;
      this.countStray(last);
      return;
    }
    const [{ path, pass }, { stops }] = [this, this.catalogue];
    path.length = 0;
    pass.disturbed = pass.truncated = pass.wasStopped = false;
    let [ticks, leftAt] = [0, first.beganAt];
    for (const piece of pieces) {
      const held = Math.max(0, Math.min(piece.heldFor, piece.heldUntil - leftAt));
      const stopped = stops.between(leftAt, piece.beganAt);
      ticks += Math.max(0, piece.beganAt - leftAt - Math.max(held, stopped));
      this.append(piece, ticks);
      ticks += piece.ticks;
      leftAt = piece.leftAt;
      pass.disturbed ||= piece.disturbed || piece.turn !== first.turn;
      pass.truncated ||= piece.truncated;
      pass.wasStopped ||= piece.wasStopped || stopped > 0;
    }
    this.latestBegin = Math.max(this.latestBegin, first.beganAt);
    pass.waitTicks = ticks - sum(pieces.map((piece) => piece.ticks));
    pass.startTicks = 0;
    pass.endTicks = ticks;
    pass.beganAt = first.beganAt;
    pass.endedAt = leftAt - stops.totalOf(stops.countUntil(leftAt));
    pass.thread = first.thread;
    pass.warmUp = first.warmUp;
    pass.beganCold = first.beganCold;
    if (this.catalogue.settings.logged) pass.stretches = pieces.flatMap(({ stretches }) => stretches);
    subject.complete(pass, path);
  }

  private append({ hits, counts }: Piece, ticksBefore: number): void {
    const { path } = this;
    path.reserve(path.length + hits.length / 2);
    if (counts) appendCounts(path, counts);
    for (let i = 0; i < hits.length; path.length++) {
      const site = (path.sites[path.length] = hits[i++]!);
      path.ticks[path.length] = ticksBefore + hits[i++]!;
      if (this.catalogue.sites[site]!.kind === Kind.data)
        path.data.set(hits.slice(i, (i += 4)), 4 * path.length);
    }
  }

  /** An end that belongs to no known begin. */
  countStray({ subject, suspends }: Pick<Piece, 'subject' | 'suspends'>): void {
    if (subject) subject.incidents.unmatched++;
    else if (!suspends) this.catalogue.counts.unmatched++;
  }

  /** Call after the last piece. In a live process, only what later transactions have overtaken is surely lost. */
  finish(): void {
    if (!this.catalogue.settings.live) return this.giveUp(1);
    for (const [first] of this.heads.values())
      if (first!.beganAt < this.latestBegin) first!.subject!.incidents.unfinished++;
  }

  /** Counts the oldest share of what is still waiting as unfinished or unmatched. */
  private giveUp(share: number): void {
    for (const [id, [first]] of [...this.heads].slice(0, this.heads.size * share)) {
      first!.subject!.incidents.unfinished++;
      this.heads.delete(id);
    }
    for (const [id, piece] of [...this.tails].slice(0, this.tails.size * share)) {
      this.countStray(piece);
      this.tails.delete(id);
    }
  }
}
