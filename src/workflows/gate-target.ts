// Gates one target: soaks it if it asks for that, skips it if nothing that it uses has changed, and otherwise compares it
// with the base and then with the other references.
import { outcomeOf } from '../analysis/outcome.js';
import { fails } from '../analysis/result.js';
import { soakTarget } from '../checks/soak.js';
import { countersOf } from '../collect/counters.js';
import { fixedTimeFaults } from '../collect/fixed-time.js';
import { surveyHead, unmatchedOutputs } from '../collect/survey.js';
import { TailgateError } from '../common/errors.js';
import { formatDuration } from '../common/units.js';
import { differentWork } from '../config/base-rules.js';
import { detailedRuns } from '../experiment/trial.js';
import type { TargetProfile } from '../profile/profile.js';
import { staleBuild } from '../provenance/builds.js';
import { unlikeFileSystems, unprovenCode } from '../provenance/shared.js';
import type { Measured } from '../report/report.js';
import { FEWEST_RUNS } from '../stats/estimate.js';
import { isOfTarget } from '../store/references.js';
import { compareOthers, type Others } from './beside.js';
import type { ReadyBase } from './checkout.js';
import type { Checkouts } from './checkouts.js';
import { compareWith, recordHead, type Head } from './comparison.js';
import { explainOutcome } from './explain.js';
import type { GatedTarget, Progress } from './progress.js';
import type { GateRequest } from './request.js';
import type { ReadyTarget } from './targets.js';
import { demandOf } from './time-share.js';
import type { Change } from './unchanged.js';

interface Context extends GateRequest {
  checkouts: Checkouts;
  others: Others;
  /** Whether head's figures are wanted for its baseline. */
  keepsFigures: boolean;
  change: Change | undefined;
  progress: Progress;
}

/** Returns a target as skipped if nothing that it uses has changed. Otherwise it only notes the time that it will need. */
export async function previewTarget(built: ReadyTarget, context: Context): Promise<GatedTarget | undefined> {
  const head = await runHead(built, context);
  const { isSame, warnings } = await compareBytes(head, context);
  if (isSame) return skip(built, [...(await staleness(built, context)), ...warnings], context);
  context.checkouts.warnings.push(...warnings);
  context.progress.previews.set(built.variant, head.survey);
  return undefined;
}

export async function gateTarget(built: ReadyTarget, context: Context): Promise<GatedTarget> {
  const { runner, variant } = built;
  const [{ name }, { time }] = [variant, context.progress];
  const lacksTime = (need: string): string[] => [
    `${name} was not measured, because ${need}. Raise "measure.total", or make the runs shorter.`,
  ];
  // A target that may be unchanged needs no time, so it is still looked at.
  if (!context.change && time.lacksRoomFor(0))
    return { name, faults: lacksTime('the gate had no time left'), warnings: [] };
  const soaked =
    variant.target.soak &&
    (await soakTarget(runner, { ...variant, injection: context.injection }, variant.target.soak));
  const warnings = [...(await staleness(built, context)), ...(soaked?.warnings ?? [])];
  const soak = soaked?.result;
  if (soaked?.isEndless) {
    // A pull request must not escape the comparison by adding a soak that cuts its run short.
    const old = runner.config.heldTo?.get(name);
    const isEscape = old !== undefined && old.config.builds[old.name]?.soak === undefined;
    const fault = `Head's new soak keeps ${name} from being compared with the base. Give the soak a "run" of its own.`;
    return { name, soak, faults: isEscape ? [fault] : [], warnings };
  }

  const head = await runHead(built, context);
  const bytes = context.progress.previews.has(variant) ? undefined : await compareBytes(head, context);
  if (bytes?.isSame) return { ...skip(built, [...warnings, ...bytes.warnings], context), soak };
  const base = bytes?.base ?? (await runBase(head, context));
  warnings.push(...base.warnings);
  const { leastNs } = demandOf(head.survey);
  if (time.lacksRoomFor(leastNs)) {
    const need = `its fewest runs take about ${formatDuration(leastNs)}, which is more than the gate had left`;
    return { name, soak, faults: lacksTime(need), warnings };
  }
  const compared = await compare(head, base.ready, built, context);
  // A command whose own deadline has grown is rightly failed, but none may pass by its deadline.
  const hasFailed = compared.compared?.measured.results.some((result) => fails(result, 'pass'));
  const faults = [...base.faults, ...(hasFailed ? [] : await fixedTimeFaults(runner, head.survey))];
  return { ...compared, name, soak, faults, warnings: [...warnings, ...compared.warnings] };
}

function skip({ variant: { name } }: ReadyTarget, warnings: string[], { log }: Context): GatedTarget {
  log.step(`Skipping ${name}: nothing that this target uses has changed`);
  return { name, isSkipped: true, faults: [], warnings };
}

async function staleness(built: ReadyTarget, { base }: Context): Promise<string[]> {
  return base?.commit === undefined ? [] : staleBuild(built, base.commit);
}

/** Makes head's first run. */
async function runHead(built: ReadyTarget, { injection, change, others, progress }: Context): Promise<Head> {
  const { runner, counters, startedMs, variant, wallNs: buildNs } = built;
  const previewed = progress.previews.get(variant);
  const survey =
    previewed ?? (await surveyHead(runner, { ...variant, injection }, change?.watchedIn(variant)));
  if (!previewed) progress.time.spentNs += survey.wallNs;
  progress.time.expect(variant.name, demandOf(survey));
  return { runner, counters, startedMs, survey, buildNs, gatesDrift: others.gatesDrift };
}

interface Base {
  ready?: ReadyBase;
  faults: string[];
  warnings: string[];
}

/** Finds out whether the two sides would run the same bytes. `base` is there if the base had to be run for that. */
async function compareBytes(
  head: Head,
  context: Context,
): Promise<{ isSame: boolean; base?: Base; warnings: string[] }> {
  const { change } = context;
  if (!change?.maySpare(head.survey, head.runner.config)) return { isSame: false, warnings: [] };
  const byBuild = await change.sparesByBuild(head.survey);
  if (byBuild !== undefined) return { isSame: byBuild, warnings: [] };
  const base = await runBase(head, context);
  const isSame = base.ready !== undefined && (await change.sparesByRuns(head.survey, base.ready.survey));
  return { isSame, base, warnings: base.warnings };
}

async function runBase(head: Head, context: Context): Promise<Base> {
  const { base: reference, checkouts, progress, log } = context;
  try {
    const { ready, warnings } = await checkouts.prepare(reference, head);
    progress.time.spentNs += ready?.survey.wallNs ?? 0;
    return { ready, faults: [], warnings };
  } catch (error) {
    // A base that no longer builds stops the gate, unless a label accepts that or head's baseline must still be saved.
    const goesOn =
      error instanceof TailgateError &&
      (context.savesBaseline || (await context.acceptance?.(reference?.commit)));
    if (!goesOn) throw error;
    log.step(error.message);
    return { faults: [`${error.message.split('\n')[0] ?? ''} So head was measured alone.`], warnings: [] };
  }
}

async function compare(
  surveyed: Head,
  base: ReadyBase | undefined,
  built: ReadyTarget,
  context: Context,
): Promise<Pick<GatedTarget, 'compared' | 'warnings'>> {
  const { base: reference, history, progress } = context;
  const { survey } = surveyed;
  const { variant } = survey;
  const turn = progress.begin(surveyed, (decision) => {
    const measured = { ...outcomeOf(surveyed.runner.config, decision), base: base?.source ?? null };
    const compared = { head: survey, base: base?.survey, measured, besides: [], caveats: [] };
    return { name: variant.name, compared, faults: [], warnings: [] };
  });
  const outcome = await compareWith(turn.head, reference, base, history);
  turn.end(outcome);
  const head = { ...turn.head, runner: { ...turn.head.runner, log: surveyed.runner.log }, onLook: undefined };
  const explained = await explainOutcome(
    surveyed.runner,
    { head: survey, base: outcome.baseSurvey },
    outcome.results,
  );
  const measured = { ...outcome, results: explained.results, flames: explained.flames };
  const beside = await compareOthers(head, measured, context);

  const baseSurvey = base?.survey;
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
    compared: { head: survey, base: baseSurvey, measured, besides: beside.besides, caveats, kept },
    warnings: [...unmatchedOutputs(survey), ...explained.warnings, ...beside.warnings],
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
