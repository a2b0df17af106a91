// Gates one target: soaks it if it asks for that, and compares it with the base and then with the other references.
import type { CheckResult } from '../checks/judge.js';
import { soakTarget } from '../checks/soak.js';
import { countersOf } from '../collect/counters.js';
import { surveyHead, unmatchedOutputs, type Survey } from '../collect/survey.js';
import { TailgateError } from '../common/errors.js';
import { differentWork } from '../config/base-rules.js';
import { detailedRuns } from '../experiment/trial.js';
import type { TargetProfile } from '../profile/profile.js';
import { staleBuild } from '../provenance/builds.js';
import { unlikeFileSystems, unprovenCode } from '../provenance/shared.js';
import type { Measured } from '../report/report.js';
import { FEWEST_RUNS } from '../stats/estimate.js';
import { isOfTarget } from '../store/references.js';
import { compareOthers, type Beside, type Others } from './beside.js';
import type { Checkouts } from './checkouts.js';
import { compareWith, recordHead, type Head } from './comparison.js';
import { explainOutcome } from './explain.js';
import type { GateRequest } from './request.js';
import type { ReadyTarget } from './targets.js';

interface Context extends GateRequest {
  checkouts: Checkouts;
  others: Others;
  /** Whether head's figures are wanted for its baseline. */
  keepsFigures: boolean;
}

export interface GatedTarget {
  soak?: CheckResult;
  /** The comparison with the base. It is absent for a target that can only be soaked. */
  compared?: {
    head: Survey;
    base?: Survey;
    measured: Measured;
    besides: Beside[];
    caveats: string[];
    kept?: TargetProfile;
  };
  /** Why the base could not be run. */
  faults: string[];
  warnings: string[];
}

export async function gateTarget(built: ReadyTarget, context: Context): Promise<GatedTarget> {
  const { base: reference, injection, history, checkouts, others, log } = context;
  const { runner, counters, startedMs } = built;
  const variant = { ...built.variant, injection };
  const stale = reference?.commit === undefined ? [] : await staleBuild(built, reference.commit);
  const soaked = variant.target.soak && (await soakTarget(runner, variant, variant.target.soak));
  const warnings = [...stale, ...(soaked?.warnings ?? [])];
  if (soaked?.isEndless) {
    // A pull request must not escape the comparison by adding a soak that cuts its run short.
    const old = runner.config.heldTo?.get(variant.name);
    const isEscape = old !== undefined && old.config.builds[old.name]?.soak === undefined;
    const fault = `Head's new soak keeps ${variant.name} from being compared with the base. Give the soak a "run" of its own.`;
    return { soak: soaked.result, faults: isEscape ? [fault] : [], warnings };
  }

  const survey = await surveyHead(runner, variant);
  const head: Head = {
    runner,
    counters,
    startedMs,
    survey,
    buildNs: built.wallNs,
    gatesDrift: others.gatesDrift,
  };
  const faults: string[] = [];
  const base = await checkouts.prepare(reference, head).catch(async (error: unknown) => {
    // A base that no longer builds stops the gate, unless a label accepts that or head's baseline must still be saved.
    const goesOn =
      error instanceof TailgateError &&
      (context.savesBaseline || (await context.acceptance?.(reference?.commit)));
    if (!goesOn) throw error;
    log.step(error.message);
    faults.push(`${error.message.split('\n')[0] ?? ''} So head was measured alone.`);
    return undefined;
  });
  const outcome = await compareWith(head, reference, base?.ready, history);
  const explained = await explainOutcome(runner, { head: survey, base: outcome.baseSurvey }, outcome.results);
  const measured = { ...outcome, results: explained.results, flames: explained.flames };
  const beside = await compareOthers(head, measured, context);

  const baseSurvey = base?.ready?.survey;
  const caveats = isOfTarget(reference)
    ? []
    : [
        ...differentWork(variant.name, baseSurvey?.variant.target ?? variant.target, variant.target),
        ...unprovenCode(survey),
        ...(baseSurvey ? unlikeFileSystems(baseSurvey, survey) : []),
      ];
  const kept = context.keepsFigures
    ? { ...(await baselineFiguresOf(head, measured)), artifacts: built.kept }
    : undefined;
  return {
    soak: soaked?.result,
    compared: { head: survey, base: baseSurvey, measured, besides: beside.besides, caveats, kept },
    faults,
    warnings: [
      ...warnings,
      ...unmatchedOutputs(survey),
      ...[base, explained, beside].flatMap((each) => each?.warnings ?? []),
    ],
  };
}

/** Returns the figures for head's baseline: enough runs, with every probe on, for a comparison of stored figures. */
async function baselineFiguresOf(
  head: Head,
  { timing, counting, unavailable }: Measured,
): Promise<TargetProfile> {
  const runs = detailedRuns(timing.trials, 'head', 'survey', 'all-probes');
  const counted =
    counting &&
    (detailedRuns(counting.trials, 'head', 'plain') ??
      detailedRuns(counting.trials, 'head', 'survey', 'all-probes'));
  return {
    ...(runs && runs.runs >= FEWEST_RUNS && !head.survey.driver.adapter
      ? runs
      : await recordHead({ ...head, counters: undefined }, FEWEST_RUNS)),
    counters: (counting ?? unavailable[0]) && countersOf(counted, unavailable),
  };
}
