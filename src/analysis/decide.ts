// From trials and rules to results, and to the trials that would settle what is still open. It is pure.
import { gatedCounters, gatesOf } from '../config/gates.js';
import type { Config } from '../config/schema.js';
import type { Plan } from '../experiment/loop.js';
import type { Trial } from '../experiment/trial.js';
import { isWhole } from '../profile/series.js';
import { UNGATED_RISK, riskOf, type Division } from '../stats/risk.js';
import { answerBudget } from './budgets.js';
import { answerChange, type Risks } from './change.js';
import { evidenceOf, type Conditions, type Evidence } from './evidence.js';
import { layoutEffect } from './layout-effect.js';
import { planNext, stageOf, type Limits } from './plan.js';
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
  /** While there is more to run, these are only the gated ones. */
  results: Result[];
  next?: Plan;
}

/** An experiment is kept open by chance this often, over slow runs that are only noise. */
const SUSPECT_RISK = 0.05;

export function decide(trials: Trial[], rules: Rules): Decision {
  const { config, limits, targets, gatesDrift, ...conditions } = rules;
  const evidence = evidenceOf(trials, conditions);
  const stage = stageOf(trials, limits);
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
  const risks: Risks = { of: (test) => riskOf(division, test), suspect: SUSPECT_RISK / results };
  const changes = new Map(thresholds.map((each) => [each, answerChange(each, evidence, risks, config)]));
  const spent = budgets.map((each) => answerBudget(each, evidence, risks.of('interval')));
  const gated = [...changes.values(), ...spent];
  const next = planNext(gated, questions, evidence, stage);
  if (next) return { trials, evidence, results: gated.map(({ result }) => result), next };

  // An ungated result cannot fail the gate, but it can reach the headline, so the transactions share its risk.
  const names = new Set(questions.map(({ series }) => isWhole(series) && series.name).filter(Boolean)).size;
  const ungated: Risks = { of: () => UNGATED_RISK / Math.max(1, names), suspect: 0 };
  const all = questions.map((each) => changes.get(each) ?? answerChange(each, evidence, ungated, config));
  addShares(all, evidence);
  for (const [question, { result }] of changes)
    result.layoutEffect = layoutEffect(question, evidence, trials);
  return { trials, evidence, results: [...all, ...spent].map(({ result }) => result) };
}
