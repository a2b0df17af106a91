// Measures one of head's targets against a reference.
import { stillWanted } from '../analysis/decide.js';
import type { Config } from '../config/schema.js';
import type { CounterPlan } from '../counters/plan.js';
import { matchNames } from '../harness/matching.js';
import type { History } from '../history/history.js';
import { countTarget, timeForTiming } from '../collect/counters.js';
import { describeMachine } from '../runner/machine.js';
import { recordTarget } from './record-target.js';
import { runnerFor, type Runner } from '../runner/runner.js';
import type { Judge } from '../experiment/loop.js';
import { measureTarget } from '../schedule/scheduler.js';
import type { Survey } from '../collect/survey.js';
import type { TargetProfile } from '../profile/profile.js';
import type { Measured } from '../report/report.js';
import { Base, type ReadyBase } from './checkout.js';
import { restoreBaseline, type Shelf } from '../store/commits.js';
import { titleOf, type Reference } from '../store/references.js';
import { compareStoredTarget, requireComplete } from './compare.js';
import { refuseSharedOutput } from './same-program.js';

/** One of head's targets, built and run once. */
export interface Head {
  survey: Survey;
  /** When its build began. */
  startedMs: number;
  /** Its runs alone, for comparing with stored figures. They are made once. */
  recorded?: TargetProfile;
}

export interface Terms {
  config: Config;
  counters: CounterPlan | undefined;
  /** Where remarks on this comparison go. */
  warnings: string[];
}

/** Holds the worktrees of the references, each of which is checked out when it is first needed. */
export class Contest {
  private readonly bases = new Map<string, Base>();

  constructor(
    private readonly runner: Runner,
    private readonly shelf: Shelf,
    private readonly history: History | undefined,
  ) {}

  close(): void {
    for (const base of this.bases.values()) base.close();
  }

  async open({ commit, baseline, name = '', isTarget }: Reference & { commit: string }): Promise<Base> {
    const { runner, shelf } = this;
    if (isTarget) {
      const copy = this.bases.get('') ?? (await Base.ofWorkingTree(runner, shelf.workspace, commit, name));
      this.bases.set('', copy);
      return copy;
    }
    const base =
      this.bases.get(commit) ??
      (await Base.open(
        runner,
        shelf.workspace,
        commit,
        baseline ?? (await restoreBaseline(shelf, commit, runner.toolchain.identity)),
      ));
    this.bases.set(commit, base);
    return base;
  }

  /** Builds or restores the reference's side of a target. Undefined where there is none to run. */
  async prepare(
    reference: Reference | undefined,
    head: Head,
    warnings: string[],
  ): Promise<ReadyBase | undefined> {
    if (reference?.commit === undefined) return undefined;
    const base = await this.open(reference);
    try {
      const ready = await base.prepare(head.survey.variant.name);
      if (ready) refuseSharedOutput(ready.survey, head.survey, head.startedMs);
      return ready;
    } finally {
      warnings.push(...base.warnings.splice(0));
    }
  }

  async measure(
    reference: Reference | undefined,
    ready: ReadyBase | undefined,
    head: Head,
    terms: Terms,
  ): Promise<Measured> {
    if (reference && reference.commit === undefined) return this.measureStored(reference, head, terms);
    const { config } = terms;
    // A harness has metrics of its own, and no probes to read counters at.
    const counters = head.survey.profile.bare ? undefined : terms.counters;
    if (ready) terms.warnings.push(...matchNames(ready.survey.profile, head.survey.profile).warnings);
    const runner = { ...this.runner, config };
    const sides = { head: head.survey, base: ready?.survey };
    const judge: Judge = (runs) => stillWanted(runs, { config, targets: Object.keys(config.targets).length });
    const evidence = await measureTarget(
      runner,
      sides.head,
      sides.base,
      judge,
      timeForTiming(runner, counters),
    );
    const timeNs = config.measure.time - evidence.spentNs;
    const counted = counters && (await countTarget(runner, counters, sides, { judge, timeNs }));
    return { evidence, counted, base: ready?.source ?? null };
  }

  /** Head's runs alone, as many as a comparison of stored figures takes. */
  async record(head: Head, counters: CounterPlan | undefined, runs?: number): Promise<TargetProfile> {
    if (head.recorded) return head.recorded;
    const { profile, fault } = await recordTarget(
      runnerFor(this.runner, head.survey.variant.name),
      head.survey.variant,
      counters,
      runs,
    );
    if (fault) throw fault;
    return (head.recorded = profile);
  }

  private async measureStored(
    reference: Reference & { commit?: undefined },
    head: Head,
    terms: Terms,
  ): Promise<Measured> {
    const { profile } = reference.baseline;
    requireComplete({ label: `The baseline ${reference.name}`, profile });
    const why = profile.dirty ? 'it was saved from a changed tree' : 'its commit is not in this repository';
    terms.warnings.push(
      `Only the stored figures of ${titleOf(reference)} were compared, because ${why}. They were recorded apart, so only a large change can be told from a change in the machine.`,
    );
    const recorded = await this.record(head, terms.counters);
    const isOnly = profile.targets.length === 1 && Object.keys(terms.config.targets).length === 1;
    const stored = isOnly ? profile.targets[0] : profile.targets.find(({ name }) => name === recorded.name);
    const circumstances = {
      ...terms,
      history: this.history,
      machines: { base: profile.machine, head: describeMachine() },
    };
    return compareStoredTarget(stored, recorded, circumstances);
  }
}
