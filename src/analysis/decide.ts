// Turns trials and rules into results, and chooses the trials to run next. It has no side effects.
import { gatedCounters, gatesOf } from '../config/gates.js';
import type { Config } from '../config/schema.js';
import type { Plan } from '../experiment/loop.js';
import type { Trial } from '../experiment/trial.js';
import { isWhole } from '../profile/series.js';
import { UNGATED_RISK, passRiskOf, riskOf, type Division } from '../stats/risk.js';
import type { Terms } from './answer.js';
import { answerBudget } from './budgets.js';
import { answerChange } from './change.js';
import { isEarly } from './early.js';
import { evidenceOf, type Conditions, type Evidence } from './evidence.js';
import { RESERVED_SHARE, heldAgainstLong, planLong } from './long-pairs.js';
import { planNext, pursued, stageOf, type Limits } from './plan.js';
import { questionsOf } from './questions.js';
import type { Result } from './result.js';
import { addShares } from './shares.js';

export interface Rules extends Conditions, Pick<Division, 'targets' | 'gatesDrift'> {
  /** The config as it applies to this target. */
  config: Config;
  limits: Limits;
}

export interface Decision {
  trials: Trial[];
  evidence: Evidence;
  /** The results so far. While there are more trials to run, only the gated results are included. */
  results: Result[];
  next?: Plan;
}

/** The chance that noise is mistaken for slow runs, and so keeps an experiment going. */
const SUSPECT_RISK = 0.05;

export function decide(trials: Trial[], rules: Rules): Decision {
  const { config, limits, targets, gatesDrift, ...conditions } = rules;
  const { isShortened } = conditions;
  const evidence = evidenceOf(trials, conditions);
  const usual = trials.filter(({ purpose }) => purpose !== 'long');
  const reservedNs = isShortened ? RESERVED_SHARE * limits.timeNs : 0;
  const stage = stageOf(usual, {
    ...limits,
    timeNs: limits.timeNs - reservedNs,
    maxTimeNs: limits.maxTimeNs && limits.maxTimeNs - reservedNs,
  });
  const questions = questionsOf(evidence, gatesOf(config, rules.target));
  const thresholds = questions.filter(({ threshold, base }) => threshold && base);
  const budgets = questions.filter(({ budget }) => budget !== undefined);

  const results = thresholds.length + budgets.length;
  const gatesCounters = gatedCounters(config, rules.target).length > 0;
  const division = {
    targets,
    gatesDrift,
    gatesCounters,
    results,
    look: stage.look,
    unusedLooks: stage.unusedLooks,
  };
  const terms: Terms = {
    riskOf: (test, pairs) => riskOf(division, test, pairs),
    passRiskOf: (pairs) => passRiskOf(stage.overtimeNs !== undefined, pairs),
    suspect: SUSPECT_RISK / results,
    isFinal: stage.isFinal,
  };
  const changes = new Map(thresholds.map((each) => [each, answerChange(each, evidence, terms, config)]));
  const spent = budgets.map((each) => answerBudget(each, evidence, terms));
  const gated = [...changes.values(), ...spent];
  let next = planNext({ gated, questions, evidence, trials: usual }, stage);
  const ofLong: Terms = {
    riskOf: (test) => riskOf({ ...division, look: 'early', unusedLooks: 0 }, test, 'long'),
    suspect: 0,
    isFinal: true,
  };
  if (!next && isShortened) {
    for (const [question, answer] of changes)
      changes.set(question, heldAgainstLong(answer, evidence, ofLong));
    // If long pairs acquit a failure, the other likely slowdowns get the overtime that it had ended.
    const byShort = [...changes.values(), ...spent].filter(({ isByLongPairs }) => !isByLongPairs);
    next =
      planLong(pursued([...changes.values()], trials, limits), trials, evidence.layouts, limits) ??
      planNext({ gated: byShort, questions, evidence, trials: usual }, stage);
  }
  if (next) return { trials, evidence, results: gated.map(({ result }) => result), next };

  // An ungated result cannot fail the gate, but it can appear in the report's headline. So the risk of a false alarm is
  // divided among the transactions.
  const names = new Set(questions.map(({ series }) => isWhole(series) && series.name).filter(Boolean)).size;
  const ungated: Terms = {
    riskOf: () => UNGATED_RISK / Math.max(1, names),
    suspect: 0,
    isFinal: stage.isFinal,
  };
  const all = questions.map(
    (each) =>
      changes.get(each) ?? heldAgainstLong(answerChange(each, evidence, ungated, config), evidence, ungated),
  );
  addShares(all, evidence);
  for (const { result } of changes.values()) if (isEarly(result, trials)) result.isEarly = true;
  return { trials, evidence, results: [...all, ...spent].map(({ result }) => result) };
}
