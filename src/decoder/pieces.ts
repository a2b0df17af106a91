import { List } from './list';
import { UNDATED } from './pass';
import { Stretches } from './pass-log';
import { Path } from './path';
import { Site } from './site';
import { Subject } from './subject';

/** How a piece came to its end. */
export const enum Ending {
  ended,
  suspended,
  cancelled,
  /** Another resume was hit on the same thread while the piece was open. */
  gaveWay,
  abandoned,
}

/** The part of a suspended transaction that ran on one thread without a break. */
export class Piece {
  /** The id that the piece resumed, or 0 if it began the transaction. */
  resumes: i64 = 0;
  /** The id under which the piece was suspended. If it gave way to another resume, this is that resume's id. */
  next: i64 = 0;
  /** How long the piece took, without its pauses. */
  ticks: i64 = 0;
  /** How long the transaction waited to start, if this is its first piece. */
  lateTicks: i64 = UNDATED;
  /** When the piece began and ended on the real clock. These give the wait between two pieces. */
  beganAt: i64 = 0;
  leftAt: i64 = 0;
  /** How long Tailgate last held up the piece's thread, and when that delay ended. */
  heldFor: i64 = 0;
  heldUntil: i64 = 0;
  /** The subject that the piece began, or that its end probe names. */
  subject: Subject | null = null;
  /** The site of the piece's first hit. It is kept even if the piece was truncated. */
  site: Site | null = null;
  ending: Ending = Ending.ended;
  flags: i32 = 0;
  /** The number of the lockstep turn in which the piece ran. */
  turn: i32 = 0;
  thread: u32 = 0;
  /** The index of the piece's first hit in `Pieces.hits`. */
  firstHit: i32 = 0;
  hits: i32 = 0;
  /** When and on which thread the piece ran. It is null unless passes are logged. */
  stretches: Stretches | null = null;

  index: i32 = 0;
  /** The links of the transaction's tree of pieces. A piece has several children if its id was resumed several times. */
  parent: Piece | null = null;
  firstChild: Piece | null = null;
  lastChild: Piece | null = null;
  nextSibling: Piece | null = null;
  isDone: bool = false;
  /**
   * The next three fields are set only in a tree with branches. They hold the tree's root, the number of branches that
   * this piece is nested in, and its descendant that ended last.
   */
  root: Piece | null = null;
  depth: i32 = 0;
  last: Piece | null = null;
}

/** Holds the pieces of one process in the order in which they were read. */
export class Pieces extends List<Piece> {
  /** The hits of all the pieces. A hit's ticks count from the start of its own piece. */
  readonly hits: Path = new Path();
  /** A hash table from the id under which a piece was suspended to that piece. */
  private table: StaticArray<Piece | null> = new StaticArray(0);
  /** The pieces that were read before their parent, which is the piece that they resume. */
  private readonly orphans: List<Piece> = new List();

  /** Adds a piece, and links it to its parent. The caller sets its other fields, and adds its hits. */
  addPiece(resumes: i64, ending: Ending, next: i64): Piece {
    if (2 * this.length >= this.table.length) this.growTable();
    const piece = this.add();
    piece.resumes = resumes;
    piece.ending = ending;
    piece.next = next;
    piece.index = this.length - 1;
    piece.firstHit = this.hits.length;
    piece.parent = piece.firstChild = piece.lastChild = piece.nextSibling = piece.root = null;
    piece.isDone = false;
    piece.lateTicks = UNDATED;
    if (resumes !== 0) this.link(piece);
    this.enter(piece);
    return piece;
  }

  /** Tries again to link each piece that was read before its parent. */
  linkOrphans(): void {
    const count = this.orphans.length;
    // Pieces that are still orphans are pushed back into the same list, over entries that have been handled.
    this.orphans.length = 0;
    for (let at = 0; at < count; at++) this.link(this.orphans.at(at));
  }

  @inline private link(piece: Piece): void {
    const parent = this.suspendedAs(piece.resumes);
    if (!parent) {
      this.orphans.push(piece);
      return;
    }
    const sibling = parent.lastChild;
    if (sibling) sibling.nextSibling = piece;
    else parent.firstChild = piece;
    parent.lastChild = piece;
    piece.parent = parent;
  }

  @inline private enter(piece: Piece): void {
    if (piece.ending === Ending.suspended) this.table[this.slotOf(piece.next)] = piece;
  }

  private growTable(): void {
    this.table = new StaticArray(max(64, 2 * this.table.length));
    for (let index = 0; index < this.length; index++) this.enter(this.at(index));
  }

  @inline suspendedAs(id: i64): Piece | null {
    return this.table[this.slotOf(id)];
  }

  /** Returns an id's slot in the table. A thread's ids count up from a multiple of 2^40, so they get adjacent slots. */
  @inline private slotOf(id: i64): i32 {
    const table = this.table;
    const mask = table.length - 1;
    let slot = (i32(id) + ((i32(id >> 40) * 0x9e3779b1) >>> 8)) & mask;
    // After a collision, a long stride quickly gets past the adjacent slots of another thread.
    const stride = ((mask >> 1) - (mask >> 3)) | 1;
    for (let piece = table[slot]; piece && piece.next !== id; piece = table[slot])
      slot = (slot + stride) & mask;
    return slot;
  }

  /** Removes the pieces that are done, and closes the gaps. */
  removeDone(): void {
    let kept = 0;
    let keptHits = 0;
    memory.fill(changetype<usize>(this.table), 0, this.table.length * sizeof<usize>());
    this.orphans.length = 0;
    for (let index = 0; index < this.length; index++) {
      if (this.at(index).isDone) continue;
      // The hits of consecutive pieces that stay are moved in one copy.
      const gap = this.at(index).firstHit - keptHits;
      const to = keptHits;
      for (; index < this.length && !this.at(index).isDone; index++) {
        const piece = this.at(index);
        piece.index = kept;
        piece.firstHit = keptHits;
        keptHits += piece.hits;
        this.enter(piece);
        if (piece.resumes !== 0 && !piece.parent) this.orphans.push(piece);
        this.swap(kept++, index);
      }
      this.hits.move(to, to + gap, keptHits - to);
    }
    this.length = kept;
    this.hits.length = keptHits;
  }
}
