// Checks one result's change against its threshold, by the kind of pair that can be believed.
import { interleaves } from '../common/schedules.js';
import type { Config } from '../config/schema.js';
import { isInEveryRun, isTimed } from '../profile/series.js';
import { emptyResult, type Answer, type Terms } from './answer.js';
import { byMeanIfCoarse, doubtOfFewPasses } from './coarse.js';
import { CONTROL_RISK, TRUSTED_FACTOR, findDisagreement } from './control.js';
import type { Evidence } from './evidence.js';
import { estimateChange, typical, worsening } from './figures.js';
import { judgeMissing } from './missing.js';
import { judgePairs, limitOf, type Case } from './pairs.js';
import type { Question } from './questions.js';
import { worseBy } from './result.js';

export function answerChange(asked: Question, evidence: Evidence, terms: Terms, config: Config): Answer {
  const question = byMeanIfCoarse(asked);
  const { series, statistic, threshold } = question;
  const result = emptyResult(question, evidence.target);
  result.base = typical(question.base, statistic);
  result.head = typical(question.head, statistic);
  result.gated = threshold !== undefined;
  if (!question.base) return { question, result: Object.assign(result, { verdict: 'new' }), needs: [] };
  if (!question.head) {
    const mayFail = result.gated && config.measure.missing === 'fail';
    const { isSure = false, ...open } = mayFail
      ? judgeMissing(question, evidence, terms.riskOf('missing'))
      : {};
    return { question, result: { ...result, verdict: 'missing', gated: isSure }, needs: [], ...open };
  }

  const doubt = doubtOfFewPasses(question);
  if (doubt) return { question, result: { ...result, doubt }, needs: [] };
  const isForeign = evidence.foreign === true && isTimed(series);
  result.gated &&= !isForeign;
  const known: Case = { question, evidence, terms, result, kind: 'plain' };
  if (interleaves(evidence.schedule)) return judgeBothKinds(known);
  const answer = judgePairs(known, estimateChange(question, evidence, terms.riskOf('interval')));
  if (isForeign) answer.result.doubt = { sentence: 'the base was measured on another CPU' };
  return answer;
}

/** Judges the interleaved pairs and the plain ones, and returns the answer of those that decide. */
function judgeBothKinds(known: Case): Answer {
  const { question, evidence, terms, result } = known;
  const inPlain = { ...question, compared: question.plain };
  const sure = estimateChange(inPlain, evidence, terms.riskOf('interval', 'plain'));
  const plain = judgePairs({ ...known, question: inPlain, result: { ...result } }, sure);
  const measured = estimateChange(question, evidence, terms.riskOf('interval', 'interleaved'));
  const byPlain = (plainReason: string): Answer => {
    const isDiluted =
      plain.result.verdict === 'regressed' &&
      worseBy({ ...result, change: measured?.value ?? null }) < worseBy(plain.result);
    return {
      ...plain,
      question,
      result: { ...plain.result, plainReason, diluted: isDiluted ? measured?.value : undefined },
    };
  };
  if (!measured) {
    const needs: Answer['needs'] = [isInEveryRun(question.series) ? 'plain' : 'interleaved'];
    return { ...byPlain('no interleaved pair measured it'), needs: plain.needs.length > 0 ? needs : [] };
  }

  const estimates = { interleaved: measured, plain: sure?.pairs?.estimateRoughly(CONTROL_RISK) };
  const limit = limitOf(question.advisory, question, result, measured);
  const disagreement = findDisagreement(question, evidence, estimates, limit);
  const isLikely = plain.isLikely === true || worsening(measured, question.series).value > limit;
  if (disagreement) return { ...byPlain(disagreement), isLikely };

  const interleaved = judgePairs({ ...known, kind: 'interleaved' }, measured, estimates.plain);
  const [verdict, plainVerdict] = [interleaved.result.verdict, plain.result.verdict];
  if (plainVerdict === 'regressed' && verdict !== 'regressed') return byPlain('only they prove the slowdown');
  // Plain runs are often a little slow by chance, so only those that are far slower hold a pass back.
  const hasSlowRuns =
    plain.hasSlowRuns &&
    worseBy({ ...result, change: plain.result.doubt?.change ?? null }) >= TRUSTED_FACTOR - 1;
  if (hasSlowRuns && verdict !== 'regressed' && verdict !== 'inconclusive')
    return byPlain('some of them are far slower in head');
  if (plainVerdict !== 'inconclusive' && verdict === 'inconclusive' && !interleaved.result.doubt)
    return byPlain('the interleaved pairs vary more');
  return interleaved;
}
