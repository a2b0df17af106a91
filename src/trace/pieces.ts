// The pieces of suspended transactions, in the order in which they were read. A piece is the part that ran on one
// thread. There can be hundreds of thousands, so they are rows of typed arrays, and not objects.
// The bundler writes the values of these enums in place, as it does not those of a constant object.
import type { Stretch } from './pass-log.js';
import type { Path } from './path.js';

/** The columns of a piece's row. */
export const enum Piece {
  /** The id that it resumed, or 0 if it began the transaction. */
  resumes = 0,
  /** The id under which it was suspended. If it gave way to another resume on its thread, this is the id of that. */
  next = 1,
  /** How long it took, without its pauses. */
  ticks = 2,
  /** These two are on the real clock, from which the wait between two pieces comes. */
  beganAt = 3,
  leftAt = 4,
  /** Tailgate last held its thread up for so long, and until then. */
  heldFor = 5,
  heldUntil = 6,
  width = 7,
}

/** The columns of its row of whole numbers. */
export const enum Mark {
  /** The index of the subject that it began, or that its end probe names. Otherwise -1. */
  subject = 0,
  ending = 1,
  flags = 2,
  /** The turn of lockstep in which it ran. */
  turn = 3,
  thread = 4,
  /** Where its hits are among those of all the pieces. */
  firstHit = 5,
  hits = 6,
  /** The site of its first hit, which is kept although it may have been truncated. */
  site = 7,
  width = 8,
}

/** These say how a piece came to its end. */
export const Ending = {
  ended: 0,
  suspended: 1,
  cancelled: 2,
  gaveWay: 3,
  abandoned: 4,
} as const;
export const enum Flag {
  warmUp = 1,
  beganCold = 2,
  disturbed = 4,
  truncated = 8,
  wasStopped = 16,
}

export class Pieces {
  length = 0;
  times = new Float64Array(64 * Piece.width);
  marks = new Int32Array(64 * Mark.width);
  /** When and where each ran. It is empty unless passes are logged. */
  readonly stretches: Stretch[][] = [];

  /** `hits` holds those of all the pieces. Their ticks are counted from the start of their own piece. */
  constructor(readonly hits: Path) {}

  /** Makes room for one more, and returns its row. */
  add(): number {
    if (this.length * Piece.width === this.times.length) {
      const [times, marks] = [new Float64Array(2 * this.times.length), new Int32Array(2 * this.marks.length)];
      times.set(this.times);
      marks.set(this.marks);
      [this.times, this.marks] = [times, marks];
    }
    return this.length++;
  }

  time(piece: number, column: number): number {
    return this.times[piece * Piece.width + column]!;
  }

  mark(piece: number, column: number): number {
    return this.marks[piece * Mark.width + column]!;
  }

  endingOf(piece: number): number {
    return this.mark(piece, Mark.ending);
  }

  /** Removes those for which `gone` is not 0, and closes the gaps. */
  remove(gone: Uint8Array): void {
    const { times, marks, hits, stretches } = this;
    let [kept, keptHits] = [0, 0];
    for (let from = 0; from < this.length; from++) {
      if (gone[from] !== 0) continue;
      let to = from + 1;
      while (to < this.length && gone[to] === 0) to++;
      const firstHit = this.mark(from, Mark.firstHit);
      const endHit = this.mark(to - 1, Mark.firstHit) + this.mark(to - 1, Mark.hits);
      for (let piece = from; piece < to; piece++)
        marks[piece * Mark.width + Mark.firstHit]! -= firstHit - keptHits;
      times.copyWithin(kept * Piece.width, from * Piece.width, to * Piece.width);
      marks.copyWithin(kept * Mark.width, from * Mark.width, to * Mark.width);
      stretches.copyWithin(kept, from, to);
      hits.move(keptHits, firstHit, endHit);
      kept += to - from;
      keptHits += endHit - firstHit;
      from = to;
    }
    this.length = kept;
    hits.length = keptHits;
    stretches.length = Math.min(stretches.length, kept);
  }
}

export const NONE = -1;

/** Which pieces follow which. Several follow one where its id was resumed several times. */
export class Links {
  parents = new Int32Array(0);
  firstChildren = new Int32Array(0);
  nextSiblings = new Int32Array(0);
  /** A hash table from the id under which a piece was suspended to its row. */
  private table = new Int32Array(0);

  constructor(private readonly pieces: Pieces) {}

  /** Call whenever the pieces have changed. */
  update(): void {
    const { length, times, marks } = this.pieces;
    if (this.parents.length < length) {
      const room = 2 ** Math.ceil(Math.log2(length + 1));
      this.parents = new Int32Array(room);
      this.firstChildren = new Int32Array(room);
      this.nextSiblings = new Int32Array(room);
      this.table = new Int32Array(2 * room);
    }
    const { parents, firstChildren, nextSiblings, table } = this;
    table.fill(NONE);
    firstChildren.fill(NONE);
    for (let piece = 0; piece < length; piece++)
      if (marks[piece * Mark.width + Mark.ending] === Ending.suspended)
        table[this.slotOf(times[piece * Piece.width + Piece.next]!)] = piece;
    for (let piece = length - 1; piece >= 0; piece--) {
      const resumes = times[piece * Piece.width + Piece.resumes]!;
      const parent = (parents[piece] = resumes === 0 ? NONE : this.suspendedAs(resumes));
      nextSiblings[piece] = parent === NONE ? NONE : firstChildren[parent]!;
      if (parent !== NONE) firstChildren[parent] = piece;
    }
  }

  /** Returns the piece that was suspended under an id, or NONE. */
  suspendedAs(id: number): number {
    return this.table[this.slotOf(id)]!;
  }

  /** A thread's ids count up from a multiple of 2^40, so its pieces get neighbouring slots. */
  private slotOf(id: number): number {
    const { table } = this;
    const { times } = this.pieces;
    const thread = Math.imul((id / 2 ** 40) | 0, 0x9e3779b1);
    const mask = table.length - 1;
    let slot = ((id | 0) + (thread >>> 8)) & mask;
    // A long stride leaves another thread's run of slots quickly.
    const stride = ((mask >> 1) - (mask >> 3)) | 1;
    while (table[slot] !== NONE && times[table[slot]! * Piece.width + Piece.next] !== id)
      slot = (slot + stride) & mask;
    return slot;
  }
}
