// Keeps account of a gate while it runs: the targets that are done, the time that is left, and the results so far.
import type { Decision } from '../analysis/decide.js';
import type { Outcome } from '../analysis/outcome.js';
import { fails } from '../analysis/result.js';
import type { Variant } from '../build/variant.js';
import type { CheckResult } from '../checks/judge.js';
import type { Survey } from '../collect/survey.js';
import { sum } from '../common/lists.js';
import type { Log } from '../common/log.js';
import type { Config } from '../config/schema.js';
import type { TargetProfile } from '../profile/profile.js';
import type { Measured } from '../report/report.js';
import type { Beside } from './beside.js';
import type { Head } from './comparison.js';
import { TimeShare, demandOf } from './time-share.js';

export interface GatedTarget {
  name: string;
  /** Nothing that the target uses has changed, so it was not measured. */
  isSkipped?: boolean;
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
  /** Why the target could not be compared with the base, or why its comparison cannot pass. */
  faults: string[];
  warnings: string[];
}

export class Progress {
  readonly time: TimeShare;
  /** The first runs of the variants that were found changed before their turn. */
  readonly previews = new Map<Variant, Survey>();
  private readonly done = new Map<string, GatedTarget>();
  /** Returns the target that is being measured, as it stands. */
  private current: (() => GatedTarget) | undefined;

  constructor(
    config: Config,
    private readonly names: string[],
  ) {
    this.time = new TimeShare(config, names);
  }

  /** The targets that are done, in the config's order. */
  get targets(): GatedTarget[] {
    return this.names.flatMap((name) => this.done.get(name) ?? []);
  }

  get skipped(): string[] {
    return this.targets.filter(({ isSkipped }) => isSkipped).map(({ name }) => name);
  }

  get unfinished(): string[] {
    return this.names.filter((name) => !this.done.has(name));
  }

  soFar(): GatedTarget[] {
    return [...this.targets, ...(this.current ? [this.current()] : [])];
  }

  add(target: GatedTarget | undefined): void {
    if (!target) return;
    this.done.set(target.name, target);
    this.time.finish(target.name);
    this.current = undefined;
  }

  /**
   * Starts a target's turn. The head that it returns has its share of the time, and reports its progress. `asGated`
   * makes a target of an unfinished experiment.
   */
  begin(
    head: Head,
    asGated: (decision: Decision) => GatedTarget,
  ): { head: Head; end(outcome: Outcome): void } {
    const { runner, survey } = head;
    const [{ time }, startedMs] = [this, performance.now()];
    const shareNs = time.shareOf(survey.variant.name);
    const elapsedNs = (): number => (performance.now() - startedMs) * 1e6;
    let results: Decision['results'] = [];
    const log: Log = {
      ...runner.log,
      progress: (message) =>
        runner.log.progress(message, {
          decided: results.filter(({ verdict }) => verdict !== 'inconclusive').length,
          results: results.length,
          spentNs: time.spentNs + elapsedNs(),
          leftNs: time.leftNs - elapsedNs(),
        }),
    };
    const { measure } = runner.config;
    // Where time is short, a gate that has failed already spends no overtime on further targets.
    const hasFailed = this.targets.some(({ compared }) =>
      compared?.measured.results.some((result) => fails(result, 'pass')),
    );
    const maxTimeNs = measure['max-time'] ?? (hasFailed && shareNs < measure.time ? shareNs : undefined);
    const config = { ...runner.config, measure: { ...measure, time: shareNs, 'max-time': maxTimeNs } };
    return {
      head: {
        ...head,
        runner: { ...runner, config, log },
        onLook: (decision, judgeNow) => {
          results = decision.results.filter(({ gated }) => gated);
          this.current = () => asGated(judgeNow());
        },
      },
      end({ timing, counting }) {
        // An experiment's clock starts with the surveys, which are counted already. It stops for linking and building.
        const usedNs = sum([timing, counting].map((each) => each?.trials.at(-1)?.elapsedNs ?? 0));
        const shortNs = timing.trials.findLast(({ purpose }) => purpose !== 'long')?.elapsedNs ?? 0;
        const overtimeNs = Math.max(0, shortNs - Math.max(shareNs, demandOf(survey).leastNs));
        time.spentNs += Math.max(0, usedNs - overtimeNs - 2 * survey.wallNs);
      },
    };
  }
}
