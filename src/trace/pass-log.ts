// When and on which threads each pass ran. Samples and allocations are matched with this.

/** A part of a pass that ran on one thread without a pause. The times are in ticks, counted from the catalogue's epoch. */
export type Stretch = [thread: number, from: number, to: number];

/** Later passes are left out, so that a long run cannot fill memory. */
const MOST_PASSES = 300_000;

/** The passes of one transaction, scope or segment, without its warm-up. */
export class PassLog {
  /** Of each pass, with the time for which it was suspended. */
  readonly ticks: number[] = [];
  /** Four numbers for each stretch: its pass, and then those of a Stretch. */
  private readonly numbers: number[] = [];

  /** Adds a pass that is made of the parts of `stretches` between two times. */
  add(ticks: number, stretches: Stretch[], from = -Infinity, to = Infinity): void {
    if (this.ticks.length === MOST_PASSES) return;
    const pass = this.ticks.push(ticks) - 1;
    for (const [thread, start, end] of stretches)
      if (start < to && end > from) this.numbers.push(pass, thread, Math.max(start, from), Math.min(end, to));
  }

  eachStretch(visit: (pass: number, ...stretch: Stretch) => void): void {
    const { numbers } = this;
    for (let at = 0; at < numbers.length; at += 4)
      visit(numbers[at]!, numbers[at + 1]!, numbers[at + 2]!, numbers[at + 3]!);
  }
}

/** Returns a thread's time between two moments, cut at each of its pauses. These are in order. */
export function stretchesBetween(thread: number, from: number, to: number, pauses: Stretch[]): Stretch[] {
  const stretches: Stretch[] = [];
  for (const [, start, end] of pauses) {
    if (end <= from) continue;
    if (start > from) stretches.push([thread, from, start]);
    from = end;
  }
  if (from < to) stretches.push([thread, from, to]);
  return stretches;
}
