// Checks head's absolute figures against their budgets.
import { unique } from '../common/lists.js';
import type { Gates } from '../config/gates.js';
import { OPEN } from '../config/limits.js';
import { countsCalls } from '../counters/generic.js';
import { subjectOf } from '../profile/gating.js';
import type { Series } from '../profile/profile.js';
import { isWhole, traitsOf } from '../profile/series.js';
import { mayOftenBeSlow } from '../stats/run-counts.js';
import { judgeBudget } from '../stats/verdict.js';
import { emptyResult, holdingBack, unconfirmed, type Answer, type Open, type Terms } from './answer.js';
import { doubtOfFewPasses, doubtOfFewSamples } from './coarse.js';
import { doubtOfDiscarded } from './discarded.js';
import type { Evidence } from './evidence.js';
import { estimateHead, valuesOf, worsening } from './figures.js';
import type { Question } from './questions.js';
import type { Result } from './result.js';

export function answerBudget(question: Question, evidence: Evidence, terms: Terms): Answer {
  const { series, statistic, budget = Infinity, needsEveryProbe } = question;
  const purpose = needsEveryProbe ? 'all-probes' : 'as-built';
  const needs: Open['needs'] = [purpose];
  const made = question.head?.readings.length ?? 0;
  const restsOn: Answer['restsOn'] = { purpose, runs: made };
  const risk = terms.riskOf('interval');
  const result = { ...emptyResult(question, evidence.target), gated: true, budget };
  const figure = estimateHead(question, evidence, risk);
  const tooFew = doubtOfFewPasses(question);
  if (tooFew) return { question, result: { ...result, doubt: tooFew }, needs: [] };
  if (!figure) return { question, result, needs };

  if (countsCalls(series.event ?? '')) {
    // Calls are counted exactly, so the worst run decides. Passing still takes many runs, because a program may
    // make one in only some of them.
    const runs = [question.head, question.allProbes.head, question.compared.head];
    const head = Math.max(...runs.flatMap((each) => valuesOf(each, statistic)));
    const verdict = head > budget ? 'over-budget' : 'unchanged';
    return {
      question,
      result: { ...result, head, verdict },
      needs: [],
      restsOn: head > budget ? undefined : restsOn,
    };
  }

  // Where more is better, a budget is the least that is allowed.
  const sign = traitsOf(series).better === 'higher' ? -1 : 1;
  const values = valuesOf(question.head, statistic);
  const over = values.filter((value) => sign * value > sign * budget).length;
  const typical = judgeBudget(worsening(figure, series), sign * budget);
  let open: Open | undefined;
  if (typical === 'inconclusive') open = { needs, isLikely: sign * figure.value > sign * budget };
  else if (typical === 'over-budget' && evidence.schedule !== 'stored')
    open = holdingBack(
      unconfirmed({ agreeing: over, measured: values.length, made }, risk, needs),
      true,
      terms,
    );
  else if (typical === 'unchanged' && mayOftenBeSlow(over, 0, values.length))
    open = { needs, doubt: { sentence: `${over} of ${values.length} runs were past the budget` } };
  else if (typical === 'unchanged' && sign > 0) {
    const few =
      evidence.schedule === 'stored' ? doubtOfFewSamples({ statistic, head: question.head }) : undefined;
    const doubt =
      few ?? doubtOfDiscarded(question, evidence, figure.value > 0 ? budget / figure.value - 1 : 0);
    open = doubt && { needs: [], doubt };
  }
  const measured = { head: figure.value, headInterval: figure.isBare ? null : figure.interval };
  const verdict = open ? 'inconclusive' : typical;
  return {
    question,
    result: { ...result, ...measured, verdict, doubt: open?.doubt },
    needs: [],
    restsOn,
    ...open,
  };
}

/** Returns the results of the budgets on transactions that began and never ended. The worst run decides, with no interval. */
export function unfinishedBudgets(
  { target, allProbes, absolute, compared }: Evidence,
  gates: Gates,
): Result[] {
  const incidents = [allProbes.head, absolute.head, compared.head]
    .flatMap((runs) => runs?.incidents ?? [])
    .filter(({ kind }) => kind === 'unfinished');
  const completed = allProbes.head.series.filter(
    (series) => isWhole(series) && series.kind === 'transaction',
  );
  return unique([...completed, ...incidents].map(({ name }) => name)).flatMap((name): Result[] => {
    const probe = allProbes.head.probes.find((each) => each.name === name && each.kind !== 'end');
    const known = completed.find((each) => each.name === name);
    const location = known?.location ?? (probe && { file: probe.file, line: probe.line });
    const series: Series = {
      kind: 'transaction',
      name,
      segment: null,
      until: null,
      metric: OPEN,
      readings: [],
      location,
    };
    const { [OPEN]: budget } = gates.budgetsOf(subjectOf(known ?? series));
    if (budget === undefined) return [];
    const head = Math.max(
      0,
      ...incidents.filter((each) => each.name === name).map(({ count, most }) => most ?? count),
    );
    const verdict = head > budget ? 'over-budget' : 'unchanged';
    return [{ ...emptyResult({ series, statistic: 'max' }, target), head, budget, gated: true, verdict }];
  });
}
