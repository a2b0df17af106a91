import { gatedCounters, gatesOf } from '../config/gates.js';
import type { Config } from '../config/schema.js';
import type { Evidence, Wanted } from './evidence.js';
import { isTimed, traitsOf } from '../profile/series.js';
import { isClearOf, judgeBudget, judgeChange, negate } from '../stats/verdict.js';
import { UNGATED_RISK, riskOf } from '../stats/risk.js';
import { secondOpinion } from './second-opinion.js';
import { estimateChange, estimateHead, typical } from './figures.js';
import { isGatedChange, isNewWhole, isUsualInBase, questionsOf, type Question } from './questions.js';
import type { Result } from './result.js';
import { addShares } from './shares.js';

/** What the gate needs to know beyond one target's runs. */
export interface Rules {
  config: Config;
  /** How many targets share the gate's risk. */
  targets: number;
}

interface Answer {
  question: Question;
  result: Result;
  /** More runs of its usual kind would not move its verdict. */
  settled: boolean;
  /** Pairs of runs alone might. */
  doubted?: boolean;
}

/** Once a transaction has surely regressed, its other statistics are measured only for this share of the time. */
const SHARE_AFTER_FAILURE = 0.1;

/** An event that is rarer in a transaction can double, and be no news to someone who has not gated it. */
const LEAST_NOTABLE_COUNT = 0.01;

function prepare(evidence: Evidence, { config, targets }: Rules): { questions: Question[]; risk: number } {
  const questions = questionsOf(evidence, gatesOf(config, evidence.target));
  const gatedResults = questions.filter(isGatedChange).length + questions.filter(hasBudget).length;
  // Counters are measured apart from time, so where they are gated each has half of the target's risk.
  const shares = targets * (gatedCounters(config, evidence.target).length > 0 ? 2 : 1);
  return { questions, risk: riskOf({ targets: shares, gatedResults, last: evidence.last }) };
}

export function compareTarget(evidence: Evidence, rules: Rules): Result[] {
  const { questions, risk } = prepare(evidence, rules);
  const changes = questions.map((question) =>
    answerChange(question, evidence, question.threshold ? risk : UNGATED_RISK, rules.config),
  );
  addShares(changes, evidence);
  const budgets = questions.filter(hasBudget).map((question) => answerBudget(question, evidence, risk));
  return [...changes, ...budgets].map(({ result }) => result);
}

/** Which kinds of run the gate still needs, to decide all that it gates. */
export function stillWanted(evidence: Evidence, rules: Rules): Wanted {
  const { questions, risk } = prepare(evidence, rules);
  const changes = questions
    .filter(isGatedChange)
    .map((question) => answerChange(question, evidence, risk, rules.config));
  const budgets = questions.filter(hasBudget).map((question) => answerBudget(question, evidence, risk));

  const hadItsShare = evidence.spentNs > SHARE_AFTER_FAILURE * rules.config.measure.time;
  const failed = new Set(
    changes
      .filter(({ settled, doubted, result }) => settled && !doubted && result.verdict === 'regressed')
      .map(nameOf),
  );
  const open = changes.filter((answer) => !(hadItsShare && failed.has(nameOf(answer))));
  const unfinishedBudgets = budgets.filter(({ settled }) => !settled).map(({ question }) => question);
  const starting = evidence.spentNs === 0;
  return {
    // Before the first look every kind is wanted that the report will show, gated or not.
    compared: evidence.schedule !== 'alone' && (starting || open.some(({ settled }) => !settled)),
    undiluted: open.some(({ doubted }) => doubted),
    alone: unfinishedBudgets.some(({ needsEveryProbe }) => !needsEveryProbe),
    whole:
      unfinishedBudgets.some(({ needsEveryProbe }) => needsEveryProbe) ||
      (starting && questions.some(isNewWhole)),
  };
}

function hasBudget({ budget }: Question): boolean {
  return budget !== undefined;
}

function nameOf({ result }: Answer): string {
  return result.name;
}

function emptyResult({ series, statistic }: Question, target: string): Result {
  const { name, segment, until, metric, location = null } = series;
  const kind = series.kind === 'route' ? 'transaction' : series.kind;
  const figures = { base: null, head: null, change: null, interval: null };
  return {
    target,
    name,
    segment,
    metric,
    statistic,
    ...traitsOf(series),
    ...figures,
    verdict: 'inconclusive',
    gated: false,
    kind,
    until,
    location,
    category: series.category?.name,
    batch: series.batch,
  };
}

function answerChange(question: Question, evidence: Evidence, risk: number, config: Config): Answer {
  const { statistic, threshold } = question;
  const [base, head] = [typical(question.base, statistic), typical(question.head, statistic)];
  const result: Result = {
    ...emptyResult(question, evidence.target),
    base,
    head,
    gated: threshold !== undefined,
  };
  if (!question.base) return { question, result: { ...result, verdict: 'new' }, settled: true };
  if (!question.head) {
    const gated = result.gated && config.measure.missing === 'fail' && isUsualInBase(question, evidence);
    return { question, result: { ...result, verdict: 'missing', gated }, settled: true };
  }

  if (evidence.foreign && isTimed(question.series)) result.gated = false;
  const first = estimateChange(question, evidence, risk);
  if (!first || base === null) return { question, result, settled: false };
  // From a base of zero any sure change counts, unless it is under the floor.
  const least = threshold ? (threshold.floor ?? 0) : result.unit === 'count' ? LEAST_NOTABLE_COUNT : 0;
  const floor = least / (first.fromZero ? 1 : Math.abs(base) || 0.01);
  const limitOf = (fraction: number): number =>
    Math.max(
      first.fromZero
        ? 0
        : threshold?.isRatio && result.better === 'higher'
          ? fraction / (1 + fraction)
          : fraction,
      floor,
    );
  const limit = limitOf(question.advisory);
  const { change, wants, diluted } = secondOpinion(question, first, limit, evidence);
  const worsening = result.better === 'higher' ? negate(change) : change;
  const verdict = judgeChange(worsening, limit);
  const warnLimit = threshold?.warn === undefined ? undefined : limitOf(threshold.warn);
  const warns =
    warnLimit !== undefined && verdict !== 'regressed' && judgeChange(worsening, warnLimit) === 'regressed';

  const isClear = isClearOf(worsening, limit) && isClearOf(worsening, warnLimit ?? limit);
  const mayHaveImproved = worsening.value < -limit && verdict !== 'improved';
  return {
    question,
    result: {
      ...result,
      ...(first.fromZero
        ? { head: change.value, headInterval: first.isBare ? null : change.interval }
        : // So that the row agrees with itself, although the change may come from lockstep and the base from runs alone.
          {
            head: base + Math.abs(base) * change.value,
            change: change.value,
            interval: first.isBare ? null : change.interval,
            standardError: change.error,
            threshold: limit,
          }),
      verdict,
      warned: warns ? warnLimit : undefined,
      diluted,
    },
    settled: wants ? wants === 'undiluted' : isClear && !mayHaveImproved,
    doubted: wants === 'undiluted',
  };
}

function answerBudget(question: Question, evidence: Evidence, risk: number): Answer {
  const { budget = Infinity } = question;
  const figure = estimateHead(question, evidence, risk);
  // Where more is better, a budget is the least that is allowed.
  const isLeast = traitsOf(question.series).better === 'higher';
  const verdict = figure
    ? judgeBudget(isLeast ? negate(figure) : figure, isLeast ? -budget : budget)
    : 'inconclusive';
  const measured = {
    head: figure?.value ?? null,
    headInterval: figure && !figure.isBare ? figure.interval : null,
  };
  const result = { ...emptyResult(question, evidence.target), ...measured, verdict, gated: true, budget };
  return { question, result, settled: verdict !== 'inconclusive' };
}
