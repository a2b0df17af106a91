// Describes the change that an inconclusive result could be hiding.
import { saysNothing, type Result, type Verdict } from '../analysis/result.js';
import { formatChange, formatValue } from '../common/units.js';
import { gateKeyOf } from '../config/gates.js';
import { labelOf } from '../profile/series.js';

const MOST_NAMED = 5;

/** Returns the worst change that an inconclusive result leaves possible, or null if nothing bounds it. */
export function worstCaseOf(result: Result): number | null {
  const { better, interval, doubt } = result;
  if (!interval || saysNothing(result) || doubt?.change === null) return null;
  return better === 'higher'
    ? Math.min(interval[0], doubt?.change ?? 0)
    : Math.max(interval[1], doubt?.change ?? 0);
}

/** Returns a clause that says what could have been missed. */
export function missedIn(result: Result): string {
  const { unit, better, headInterval, budget } = result;
  if (headInterval) {
    const against = budget === undefined ? 'a base of 0' : `a budget of ${formatValue(budget, unit)}`;
    if (budget !== undefined && result.doubt) return `it could be past ${against}`;
    const [word, end] = better === 'higher' ? ['little', headInterval[0]] : ['much', headInterval[1]];
    return `it could be as ${word} as ${formatValue(end, unit)}, against ${against}`;
  }
  const worst = worstCaseOf(result);
  return `a change of ${worst === null ? 'any size' : `up to ${formatChange(worst)}`} could have been missed`;
}

/** Returns a warning for each gated result that is inconclusive, unless its transaction has regressed in another statistic. */
export function undecided(results: Result[]): string[] {
  const withVerdict = (wanted: Verdict): Result[] =>
    results.filter(({ gated, verdict }) => gated && verdict === wanted);
  const keyOf = ({ target, name }: Result): string => JSON.stringify([target, name]);
  // The gate stops early for a transaction that has failed, so it is no news that its other statistics are undecided.
  const failed = new Set(withVerdict('regressed').map(keyOf));
  const open = withVerdict('inconclusive').filter(
    (result) => result.doubt !== undefined || !failed.has(keyOf(result)),
  );
  const notes = open.slice(0, MOST_NAMED).map((result) => {
    return `${labelOf(result)} ${gateKeyOf(result)} is inconclusive: ${causeOf(result)}${missedIn(result)}.`;
  });
  if (open.length > notes.length)
    notes.push(
      `${open.length - notes.length} more ${open.length - notes.length > 1 ? 'results are' : 'result is'} inconclusive.`,
    );
  return notes;
}

/** Returns those of the warnings above that say no more than a table's row does. */
export function repeatedWarnings(results: Result[]): string[] {
  const doubts = new Set(results.flatMap(({ doubt }) => doubt?.sentence ?? []));
  return undecided(results).filter((warning) => ![...doubts].some((doubt) => warning.includes(doubt)));
}

function causeOf(result: Result): string {
  if (result.doubt) return `${result.doubt.sentence}, so `;
  if (saysNothing(result)) return 'its runs vary so much that ';
  return (result.interval ?? result.headInterval) ? '' : 'too few runs measured it for an interval, so ';
}
