// Compares head with one reference: one experiment times both sides, and a second reads their counters.
import { decide, type Decision, type Rules } from '../analysis/decide.js';
import { outcomeOf, type Outcome } from '../analysis/outcome.js';
import type { Limits } from '../analysis/plan.js';
import { OWN_LENGTH_NS } from '../collect/adapted.js';
import { timingCollector, type Collector } from '../collect/collector.js';
import { countingCollector, planNodes, timeForTiming } from '../collect/counters.js';
import type { Survey } from '../collect/survey.js';
import { formatDuration } from '../common/units.js';
import { isStatistic } from '../config/limits.js';
import type { CounterPlan } from '../counters/plan.js';
import { Topdown } from '../counters/topdown.js';
import { runExperiment } from '../experiment/loop.js';
import { matchNames } from '../harness/matching.js';
import type { History } from '../history/history.js';
import type { TargetProfile } from '../profile/profile.js';
import type { Measured } from '../report/report.js';
import { describeMachine } from '../runner/machine.js';
import type { Runner } from '../runner/runner.js';
import { pairVariants } from '../schedule/pairing.js';
import { withScheduler } from '../schedule/scheduler.js';
import { shortLoadOf } from '../schedule/short-loads.js';
import type { LayoutSource } from '../schedule/trials.js';
import { FEWEST_RUNS } from '../stats/estimate.js';
import { titleOf, type Reference } from '../store/references.js';
import type { ReadyBase } from './checkout.js';
import { compareStoredTarget, requireComplete } from './compare.js';
import { withLayouts } from './layouts.js';
import { recordTarget } from './record.js';
import { followTopdown } from './topdown.js';

/** One of head's targets, built and run once. `runner.config` holds the gates that apply to it. */
export interface Head extends Pick<Rules, 'gatesDrift'> {
  runner: Runner;
  survey: Survey;
  counters: CounterPlan | undefined;
  /** When the target's build began. */
  startedMs: number;
  buildNs: number;
  /** Is told of each decision of a timing experiment, and given a function that judges the trials made by then. */
  onLook?: (decision: Decision, judgeNow: () => Decision) => void;
}

/**
 * Compares head with a reference: by running both if the reference has a commit, and otherwise by its stored figures.
 * `base` is the reference's build, if it has one. It may be rebuilt, so the survey of the build that was measured is
 * returned as `baseSurvey`.
 */
export async function compareWith(
  head: Head,
  reference: Reference | undefined,
  base: ReadyBase | undefined,
  history: History | undefined,
): Promise<Measured & { baseSurvey?: Survey }> {
  if (!reference || reference.commit !== undefined) {
    if (!base) return { ...(await compareVariants(head, undefined)), base: null };
    const { runner, survey, buildNs } = head;
    const outcome = await withLayouts(runner, { head: survey, base, buildNs }, (other, layouts) =>
      compareVariants(head, other, { layouts }),
    );
    const notes = matchNames(base.survey.profile, survey.profile).warnings;
    return { ...outcome, notes, base: outcome.base.source, baseSurvey: outcome.base.survey };
  }
  const { profile } = reference.baseline;
  requireComplete({ label: `The baseline ${reference.name}`, profile });
  const why = profile.dirty ? 'it was saved from a changed tree' : 'its commit is not in this repository';
  const note = `Only the stored figures of ${titleOf(reference)} were compared, because ${why}. They were recorded apart, so only a large change can be told from a change in the machine.`;
  const {
    runner: { config },
    gatesDrift,
  } = head;
  const [recorded, targets] = [await recordHead(head), Object.keys(config.targets).length];
  const isOnly = profile.targets.length === 1 && targets === 1;
  const stored = isOnly ? profile.targets[0] : profile.targets.find(({ name }) => name === recorded.name);
  const machines = { base: profile.machine, head: describeMachine() };
  const measured = compareStoredTarget(stored, recorded, { config, targets, gatesDrift, machines, history });
  return { ...measured, notes: [note, ...(measured.notes ?? [])] };
}

/** Measures head by itself, for a comparison with stored figures. */
export async function recordHead({ runner, survey, counters }: Head, runs?: number): Promise<TargetProfile> {
  const { profile, fault } = await recordTarget(runner, survey, counters, runs);
  if (fault) throw fault;
  return profile;
}

interface Method {
  layouts?: LayoutSource;
  fewestPairs?: number;
  judge?: typeof decide;
}

export async function compareVariants(
  { runner, survey, counters, gatesDrift, onLook }: Omit<Head, 'startedMs' | 'buildNs'>,
  base: Survey | undefined,
  { layouts: offered, fewestPairs, judge = decide }: Method = {},
): Promise<Outcome> {
  const { config, log } = runner;
  const { time, 'max-time': maxTime } = config.measure;
  const pairing = pairVariants(survey, base, config.renamed);
  const layouts = pairing.sharedProbes && offered;
  // A budget on a time is judged by absolute figures, which must then be of the harness's own length.
  const hasTimeBudget = [config, survey.variant.target].some(({ budgets }) =>
    Object.values(budgets).some((set) => Object.keys(set).some(isStatistic)),
  );
  const lengthNs = hasTimeBudget ? OWN_LENGTH_NS : undefined;
  const loadNs = pairing.sharedProbes && shortLoadOf(Object.values(pairing.sharedProbes), config);
  const rules = {
    isShortened:
      loadNs !== undefined || (!hasTimeBudget && pairing.sharedProbes?.head.driver.adapter !== undefined),
    layouts: layouts?.count,
    target: survey.variant.name,
    config,
    targets: Object.keys(config.targets).length,
    gatesDrift,
  };
  /** Runs one experiment. `othersNs` is the time that the other experiments have spent, or that is reserved for them. */
  const experiment = (collector: Collector, timeNs: number, othersNs: number): Promise<Decision> => {
    const limits: Limits = { timeNs, maxTimeNs: maxTime && maxTime - othersNs, fewestPairs };
    return withScheduler({ runner, pairing, collector, layouts, lengthNs, loadNs }, (scheduler) =>
      runExperiment(scheduler, (trials) => {
        const judgeNow = (): Decision =>
          judge(trials, { ...rules, limits, isShortened: rules.isShortened && collector.kind === 'timing' });
        const decision = judgeNow();
        if (collector.kind === 'timing') onLook?.(decision, judgeNow);
        return decision;
      }),
    );
  };

  // A harness has metrics of its own, and no probes to read counters at.
  const plan = survey.driver.hasProbes ? counters : undefined;
  const timingNs = timeForTiming(config, plan);
  const fewestNs = FEWEST_RUNS * (survey.wallNs + (base?.wallNs ?? 0));
  if (fewestNs > timingNs)
    log.step(
      `The ${FEWEST_RUNS} ${pairing.sharedProbes ? 'pairs of runs' : 'runs'} that a verdict takes will need about ${formatDuration(fewestNs)}, which is more than the ${formatDuration(timingNs)} that this target has`,
    );
  const timing = await experiment(timingCollector(runner), timingNs, time - timingNs);
  if (!plan) return outcomeOf(config, timing);
  const collector = countingCollector(runner, plan);
  const spentNs = timing.trials.at(-1)?.elapsedNs ?? 0;
  // Counting keeps its share of measure.time even if timing ran over its own.
  const leftNs = Math.min(Math.max(time - spentNs, time - timingNs), (maxTime ?? Infinity) - spentNs);
  const counting = collector.canCount ? await experiment(collector, leftNs, spentNs) : undefined;
  const { allProbes, compared } = counting?.evidence ?? {};
  const outcome = outcomeOf(
    config,
    timing,
    counting,
    collector.unavailableIn([allProbes?.head, compared?.base]),
  );
  if (!counting) return outcome;

  let usedNs = spentNs + (counting.trials.at(-1)?.elapsedNs ?? 0);
  const unavailable = [...outcome.unavailable];
  const results = await followTopdown(
    outcome.results,
    counting.evidence,
    new Topdown(plan.sources),
    async (nodes) => {
      const deeper = await planNodes(runner, plan, nodes);
      unavailable.push(
        ...Array.from(deeper.unavailable, ([name, reason]) => ({ name, reason, gated: false })),
      );
      // The estimate allows for one extra pair of runs: the survey of each side.
      const neededNs = deeper.groups.length * fewestNs * (1 + 1 / FEWEST_RUNS);
      if (deeper.groups.length === 0 || usedNs + neededNs > time) return undefined;
      const { trials, evidence } = await experiment(
        countingCollector(runner, deeper),
        Math.max(neededNs, (time - usedNs) / 3),
        usedNs,
      );
      usedNs += trials.at(-1)?.elapsedNs ?? 0;
      return evidence;
    },
  );
  return { ...outcome, results, unavailable };
}
