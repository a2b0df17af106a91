// Chooses how a target is timed: in lockstep where that is sound, and otherwise in alternation.
import { formatDuration } from '../common/units.js';
import { matchNames } from '../harness/matching.js';
import type { Evidence } from '../analysis/evidence.js';
import { byKey, isWhole, keyOf, pendingRenames, rename, renamer } from '../profile/series.js';
import { FEWEST_RUNS } from '../stats/estimate.js';
import { unsharedProbes } from './common-probes.js';
import { Unsound, runInLockstep, type Contender } from './lockstep.js';
import { withPlacement, type Runner } from '../runner/runner.js';
import { noEvidence, playRounds, type Judge, type Player, type Side } from '../experiment/loop.js';
import { run } from '../collect/run.js';
import { withEqualEnvironments } from '../build/variant.js';
import { objectionFromSurvey, usesSeveralCpus } from './soundness.js';
import type { Survey } from '../collect/survey.js';

/** The sides of a target, ready to run. */
export interface Field {
  /** Where there is nothing to compare head with, all three are head with every probe on. */
  contenders: Record<Side | 'whole', Contender>;
  isPaired: boolean;
  renamed: Record<string, string>;
}

export function fieldOf(runner: Runner, head: Survey, base: Survey | undefined): Field {
  const whole = { survey: head, options: { plans: head.trace.plans } };
  const renamed = base
    ? {
        ...matchNames(base.profile, head.profile).renamed,
        ...pendingRenames(base.profile, runner.config.renamed),
      }
    : {};
  const inBase = byKey(base && rename(base.profile, renamed));
  if (!base || !head.profile.series.some((series) => isWhole(series) && inBase.has(keyOf(series))))
    return { contenders: { base: whole, head: whole, whole }, isPaired: false, renamed };

  const off = unsharedProbes(base.trace.probeIds, head.trace.probeIds, renamer(renamed));
  const expectedBytes = Math.max(base.trace.recordedBytes, head.trace.recordedBytes);
  // The runtime takes the first of a name, so both follow head's. If they chose for themselves, their percentiles could be of different batches.
  const plans = [...head.trace.plans, ...base.trace.plans];
  const [baseVariant, headVariant] = withEqualEnvironments(base.variant, head.variant);
  const contenders = {
    base: { survey: { ...base, variant: baseVariant }, options: { off: off.base, expectedBytes, plans } },
    head: { survey: { ...head, variant: headVariant }, options: { off: off.head, expectedBytes, plans } },
    whole,
  };
  return { contenders, isPaired: true, renamed };
}

export async function measureTarget(
  runner: Runner,
  head: Survey,
  base: Survey | undefined,
  judge: Judge,
  timeNs = runner.config.measure.time,
): Promise<Evidence> {
  const { contenders, isPaired, renamed } = fieldOf(runner, head, base);
  const target = head.variant.name;
  const whole = { head: head.profile, base: base && rename(base.profile, renamed) };
  const play = (
    schedule: 'lockstep' | 'alternate' | 'alone',
    startedMs: number,
    reason?: string,
  ): Promise<Evidence> => {
    runner.log.step(
      `Measuring ${target}${{ lockstep: ' in lockstep', alternate: ', base and head in turn', alone: '' }[schedule]}`,
    );
    const cpus = cpusFor(runner, [head, contenders.base.survey], schedule === 'lockstep');
    return withPlacement(runner, cpus, (placement) => {
      const player: Player = {
        alone: async (side) =>
          (await run(runner, contenders[side].survey.variant, placement, contenders[side].options)).profile,
        together: async (order, detail) =>
          (
            await runInLockstep(
              runner,
              placement,
              order.map((side) => ({
                ...contenders[side],
                options: { ...contenders[side].options, detail },
              })),
            )
          ).map(({ profile }) => profile),
      };
      return playRounds(
        { runner, judge, player, renamed, startedMs, timeNs },
        { ...noEvidence(target, schedule, whole), reason },
      );
    });
  };

  const startedMs = performance.now() - (head.outcome.wallNs + (base?.outcome.wallNs ?? 0)) / 1e6;
  const { schedule } = runner.config.measure;
  const fewestNs = FEWEST_RUNS * (head.wallNs + (base?.wallNs ?? 0));
  if (fewestNs > timeNs)
    runner.log.step(
      `The ${FEWEST_RUNS} ${isPaired ? 'pairs of runs' : 'runs'} that a verdict takes will need about ${formatDuration(fewestNs)}, which is more than measure.time`,
    );
  if (!isPaired) return play('alone', startedMs);
  if (schedule === 'alternate' || head.profile.bare) return play('alternate', startedMs);
  if (head.variant.target.service ?? base?.variant.target.service)
    return play('alternate', startedMs, 'it is a service, whose load sets its pace');
  const objection = objectionFromSurvey(head) ?? objectionFromSurvey(contenders.base.survey);
  if (objection && schedule === 'auto') return play('alternate', startedMs, objection);
  try {
    return await play('lockstep', startedMs, objection);
  } catch (error) {
    if (!(error instanceof Unsound)) throw error;
    // Finding that out must not use up the time for measuring.
    return play('alternate', performance.now(), objection ?? error.message);
  }
}

/** The CPUs for both sides, and those of them that Tailgate should keep off. */
export function cpusFor(
  runner: Runner,
  surveys: Survey[],
  lockstep: boolean,
): { cpus: number[]; busy?: number[] } {
  const single = !surveys.some(usesSeveralCpus);
  // A thread that has one CPU when it was given several has pinned itself.
  const pinned = surveys.flatMap(({ trace }) => trace.usages.flatMap(({ pinnedTo }) => pinnedTo ?? []));
  if (lockstep) return { cpus: [pinned[0] ?? runner.core.cpu], busy: pinned.length > 0 ? pinned : undefined };
  // The kernel does not spread threads over isolated CPUs, so only a single thread is put on one.
  if (single && pinned.length === 0 && runner.core.isolated && !runner.config.measure.cpus)
    return { cpus: [runner.core.cpu] };
  return { cpus: runner.measuredCpus, busy: single && pinned.length > 0 ? pinned : undefined };
}
