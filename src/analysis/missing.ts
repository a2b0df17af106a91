import { keyOf, readingsOf } from '../profile/series.js';
import { chanceOfAbsence } from '../stats/run-counts.js';
import type { Open } from './answer.js';
import type { Evidence } from './evidence.js';
import type { Question } from './questions.js';

/** Says whether head surely lacks what the base measured. What the base meets only now and then, head may miss by chance. */
export function judgeMissing(
  { series, compared }: Question,
  evidence: Evidence,
  risk: number,
): Partial<Open> & { isSure?: boolean } {
  if (series.kind === 'benchmark') return { isSure: true };
  // A transaction that no longer fans out is still gated as a whole.
  if (series.branchOf !== undefined) return {};
  const { base, head } = evidence.allProbes;
  const isStored = evidence.schedule === 'stored';
  // A probe that head lacks is off in the compared runs, so they say nothing of it, and chance has no part.
  const isOn =
    head.probes.some(({ name }) => name === series.name) || (!isStored && compared.base !== undefined);
  const paired = isOn && !isStored ? (evidence.compared.base?.runs ?? 0) : 0;
  const surveyed = base?.series.find((each) => keyOf(each) === keyOf(series));
  const met = readingsOf(surveyed).length + (paired > 0 ? readingsOf(compared.base).length : 0);
  const runs = (base?.runs ?? 0) + paired;
  if (2 * met < runs) return {};
  // Stored runs cannot be added to, so there it is enough that the base never lacks it.
  if (!isOn || (isStored && met === runs) || chanceOfAbsence(met, runs, head.runs + paired) <= risk)
    return { isSure: true };
  return { needs: ['comparison'], isLikely: true, lacksOnlyRuns: met === runs };
}
