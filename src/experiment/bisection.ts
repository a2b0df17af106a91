// The search for the first slower commit. Position 0 is the good commit, and the last is the bad one.

export interface Judge {
  /**
   * Says whether the commit at `position` is slower than the good one, or returns undefined if it cannot be measured.
   * `left` is the number of commits that are still suspected.
   */
  isSlower(position: number, left: number): Promise<boolean | undefined>;
  /**
   * Says whether `after` is slower than `before`, or returns undefined if that is inconclusive. No commit
   * between the two can be measured.
   */
  confirm(before: number, after: number): Promise<boolean | undefined>;
}

export interface Boundary {
  /** The last position that is not slower, and the first that is. */
  before: number;
  after: number;
  isConfirmed: boolean | undefined;
}

const MOST_CONFIRMATIONS = 3;

/**
 * Finds the first slower commit by binary search. A single wrong answer sends the search astray, and it then ends
 * beside the commit that was misjudged. So if the two commits at its end do not differ, both are judged again, and the
 * search goes on if either answer changes. Returns undefined if by then not even the last commit is slower.
 */
export async function findBoundary(last: number, judge: Judge): Promise<Boundary | undefined> {
  const known = new Map<number, boolean | undefined>([
    [0, false],
    [last, true],
  ]);
  for (let confirmations = 1; ; confirmations++) {
    const { before, after } = await narrow(known, judge);
    const isConfirmed = await judge.confirm(before, after);
    if (isConfirmed || confirmations === MOST_CONFIRMATIONS) return { before, after, isConfirmed };
    if (before > 0) known.set(before, await judge.isSlower(before, after - before));
    known.set(after, (await judge.isSlower(after, after - before)) ?? true);
    if (![...known.values()].includes(true)) return undefined;
    const stands = known.get(before) === false && known.get(after) === true;
    if (stands && isConfirmed === false) return { before, after, isConfirmed };
  }
}

async function narrow(
  known: Map<number, boolean | undefined>,
  judge: Judge,
): Promise<Omit<Boundary, 'isConfirmed'>> {
  const judged = (answer: boolean): number[] => [...known.keys()].filter((at) => known.get(at) === answer);
  for (;;) {
    const after = Math.min(...judged(true));
    const before = Math.max(...judged(false).filter((position) => position < after));
    // Commits that do not build tend to be consecutive, so the next one tried is the middle of the longest untried range.
    const tried = [...known.keys()].filter((at) => at >= before && at <= after).sort((a, b) => a - b);
    const [start = 0, end = 0] =
      tried
        .slice(1)
        .map((position, at) => [tried[at] ?? 0, position] as const)
        .sort(([a, b], [c, d]) => d - c - (b - a))[0] ?? [];
    if (end - start < 2) return { before, after };
    const middle = Math.floor((start + end) / 2);
    known.set(middle, await judge.isSlower(middle, after - before));
  }
}
