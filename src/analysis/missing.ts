import { isInEveryRun, keyOf, readingsOf } from '../profile/series.js';
import { chanceOfAbsence } from '../stats/run-counts.js';
import { pairsOf, type Open } from './answer.js';
import type { Evidence } from './evidence.js';
import type { Question } from './questions.js';

/** Says whether head surely lacks a series that the base has. Head may miss by chance a series that is rare in the base. */
export function judgeMissing(
  { series, compared }: Question,
  evidence: Evidence,
  risk: number,
): Partial<Open> & { isSure?: boolean } {
  if (isInEveryRun(series)) return { isSure: true };
  // A transaction that no longer fans out is still gated as a whole.
  if (series.branchOf !== undefined) return {};
  const { base, head } = evidence.allProbes;
  const isStored = evidence.schedule === 'stored';
  // A probe that head lacks is switched off in the compared runs. Those runs then say nothing about it, and its
  // absence cannot be chance.
  const isOn =
    head.probes.some(({ name }) => name === series.name) || (!isStored && compared.base !== undefined);
  const paired = isOn && !isStored ? (evidence.compared.base?.runs ?? 0) : 0;
  const surveyed = base?.series.find((each) => keyOf(each) === keyOf(series));
  const met = readingsOf(surveyed).length + (paired > 0 ? readingsOf(compared.base).length : 0);
  const runs = (base?.runs ?? 0) + paired;
  if (2 * met < runs) return {};
  // No more runs can be added to stored ones, so for those it is enough that every run of the base has the series.
  if (!isOn || (isStored && met === runs) || chanceOfAbsence(met, runs, head.runs + paired) <= risk)
    return { isSure: true };
  return { needs: [pairsOf(evidence)], isLikely: true, lacksOnlyRuns: met === runs };
}
