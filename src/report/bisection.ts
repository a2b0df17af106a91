// Renders the outcome of `tailgate bisect`. docs/bisect.md describes each field.
import type { Gain, Result } from '../analysis/result.js';
import { formatChange } from '../common/units.js';
import { gateKeyOf } from '../config/gates.js';
import { labelOf } from '../profile/series.js';
import { listingsOfResult } from './explanations.js';
import { PLAIN, printable } from './style.js';
import type { Screen } from './table.js';
import { drawSection } from './terminal.js';

type Change = Pick<Result, 'change' | 'interval'>;

/** One comparison of two commits, or a commit that could not be measured. */
export interface BisectionStep extends Change {
  commit: string;
  against: string;
  verdict: Result['verdict'] | 'skipped';
  pairs: number;
  /** Why the commit was skipped. */
  reason?: string;
}

export interface Bisection extends Change {
  schemaVersion: 1;
  outcome: 'found' | 'ambiguous' | 'spread' | 'unconfirmed' | 'not-reproduced';
  /** The first slower commit, and the first line of its message. Both are null unless the commit was confirmed. */
  commit: string | null;
  subject: string | null;
  /** The commits that could be the first slower one, oldest first. */
  candidates: string[];
  functions: Gain[];
  good: string;
  bad: string;
  /** The result that was bisected, with its change from the good commit to the bad one. */
  result: Result;
  steps: BisectionStep[];
  warnings: string[];
}

const short = (commit: string | null | undefined): string => commit?.slice(0, 7) ?? '';

export function describeChange({ change, interval }: Change): string {
  if (change === null) return 'a change from zero';
  return formatChange(change) + (interval ? ` (${interval.map(formatChange).join(' to ')})` : '');
}

function sentencesOf(bisection: Bisection): string[] {
  const { outcome, commit, subject, candidates, good, bad, result } = bisection;
  const range = `from ${short(good)} to ${short(bad)}`;
  const [title, whole] = [`${labelOf(result)} ${gateKeyOf(result)}`, `${describeChange(result)} ${range}`];
  const step = `${title} changed by ${describeChange(bisection)} there, and by ${whole}.`;
  switch (outcome) {
    case 'found':
      return [`${commit ?? ''} is the first slower commit: ${subject ?? ''}`, step];
    case 'ambiguous':
      return [
        `The first slower commit is one of ${candidates.map(short).join(', ')}. Only the last could be measured.`,
        step,
      ];
    case 'spread':
      return [
        `The slowdown is spread over many commits: ${title} changed by ${whole}, and no one commit accounts for that.`,
      ];
    case 'unconfirmed':
      return [
        `The search ended at ${short(candidates.at(-1))}, but its change could not be confirmed. Raise "measure.time".`,
        step,
      ];
    case 'not-reproduced':
      return [`No slowdown could be reproduced ${range}. ${title} first showed ${describeChange(result)}.`];
  }
}

export function renderBisection(bisection: Bisection, screen: Screen): string {
  const { steps, warnings, result, functions } = bisection;
  const rows = steps.map(({ commit, against, verdict, change, interval, pairs, reason }) => ({
    cells: [
      short(commit),
      short(against),
      change === null ? '' : formatChange(change),
      interval?.map(formatChange).join(' to ') ?? '',
      pairs > 0 ? String(pairs) : '',
      printable(reason === undefined ? verdict : `${verdict}: ${reason}`),
    ],
  }));
  const header = ['Commit', 'Against', 'Change', 'Interval', 'Pairs', 'Verdict'];
  const listings = listingsOfResult(
    { ...result, functions, allocators: undefined, syscalls: undefined },
    labelOf(result),
    PLAIN,
  );
  const blocks = [
    sentencesOf(bisection).map(printable).join('\n'),
    ...listings.map(({ title, lines }) => [title, ...lines].join('\n  ')),
    drawSection(
      { title: 'Comparisons, in order', header, rows, right: [2, 3, 4], open: true, most: Infinity },
      screen,
    ),
    warnings.map((warning) => `warning: ${printable(warning)}`).join('\n'),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
