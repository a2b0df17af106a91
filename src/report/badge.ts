// Renders a badge that says whether a branch has lately got slower.
import { makeBadge } from 'badge-maker';
import { formatChange, formatCount } from '../common/units.js';
import { worseBy } from '../analysis/result.js';
import { labelOf } from '../profile/series.js';
import { changeOver, type Dashboard } from './dashboard.js';
import { printable } from './style.js';
import { clip } from './table.js';

const LONGEST_NAME = 30;

/** A result counts as slower if it had a recent step or drift for the worse, and has not got back since. */
export function renderBadge({ history: { commits, trends }, window }: Dashboard, label: string): string {
  const start = Math.max(0, commits.length - 1 - window);
  const slower = trends.flatMap((trend) => {
    const moves = [...trend.steps, ...trend.drifts.map((drift) => ({ ...drift, at: drift.to }))]
      .filter(({ at }) => at > start)
      .map(({ change }) => worseBy({ ...trend, change }));
    const change = changeOver(trend, window);
    const [worse, least] = [worseBy({ ...trend, change }), Math.min(...moves.filter((move) => move > 0))];
    return worse > least / 2 ? [{ name: labelOf(trend), change, worse }] : [];
  });
  const [worst] = slower.sort((a, b) => b.worse - a.worse);
  const safe = (text: string): string => clip(printable(text.toWellFormed()), LONGEST_NAME);
  const more = slower.length > 1 ? `, ${formatCount(slower.length - 1)} more` : '';
  const [message, color] = worst
    ? [`${safe(worst.name)} ${formatChange(worst.change)}${more}`, 'red']
    : commits.length > 1
      ? ['no slowdown found', 'green']
      : ['no trend yet', 'lightgrey'];
  return makeBadge({ label: safe(label), message, color });
}
