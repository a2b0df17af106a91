import { existsSync } from 'node:fs';
import path from 'node:path';
import { restoreArtifacts, type Baseline } from '../store/baseline.js';
import { TailgateError, messageOf } from '../common/errors.js';
import { isInside } from '../common/files.js';
import { namesInBase } from '../config/base-rules.js';
import { loadConfig } from '../config/load.js';
import { CONFIG_NAMES, configIn } from '../config/members.js';
import type { Config, TargetConfig } from '../config/schema.js';
import { hideSecrets } from '../config/secrets.js';
import { cwdOf, type Workspace } from '../config/workspace.js';
import { findFiles } from '../build/artifacts.js';
import { Builder } from '../build/builder.js';
import { setUp, tearDown } from '../build/fixtures.js';
import { runnerFor, type Runner } from '../runner/runner.js';
import { variantOf, type Variant } from '../build/variant.js';
import type { Survey } from '../collect/survey.js';
import type { Checked } from '../profile/check.js';
import { hasTransactions } from '../profile/series.js';
import { lacksWhatHeadAdded } from '../provenance/absence.js';
import { refuseCopiedOutput } from '../provenance/builds.js';
import { surveyOwnCode } from '../provenance/foreign.js';
import { addWorktree, copyChanges, type Worktree } from '../system/worktree.js';

export interface ReadyBase {
  survey: Survey;
  source: 'built' | 'cached';
  /** Builds a cached base from source. If that fails, it returns the cached base again, with the reason in `fault`. */
  rebuild?: () => Promise<ReadyBase & { fault?: string }>;
}

/** The name under which a target's figures are reported, and the runner by whose config it is run. */
interface Subject {
  name: string;
  runner: Runner;
}

/** Adds the likeliest cure to the failure of a base that has only head's commands. */
function withAdvice(error: unknown): unknown {
  if (error instanceof TailgateError && !error.message.includes('"build"'))
    error.message +=
      '\nThe base runs in a fresh checkout of its own. If an earlier step builds or installs what this command needs, move that step into "build".';
  return error;
}

/** The base commit in a temporary worktree, from which each target is made ready to run. */
export class Checkout {
  private readonly warnings: string[] = [];
  /** The base's own config. It is undefined if the base has no valid one, and head's is then used. */
  config: Config | undefined;
  /** The targets that have been built or restored in the worktree, in order. */
  private readonly present: [string, TargetConfig][] = [];
  private hasRestored = false;
  private builds: Builder | undefined;
  /** The target that `--against` names, which serves as the base of every other target. */
  private against: string | undefined;

  private constructor(
    private readonly runner: Runner,
    private readonly head: Workspace,
    readonly commit: string,
    private baseline: Baseline | undefined,
    private worktree: Worktree,
    /** The side that this checkout is measured as. It is head only in a bisection. */
    private readonly side: Variant['side'] = 'base',
  ) {}

  static async open(
    runner: Runner,
    head: Workspace,
    commit: string,
    baseline: Baseline | undefined,
    side?: Variant['side'],
  ): Promise<Checkout> {
    runner.log.step(`Checking out ${commit.slice(0, 7)}`);
    const base = new Checkout(runner, head, commit, baseline, await addWorktree(head.root, commit), side);
    base.config = base.readConfig();
    return base;
  }

  /** Copies the working tree, so that the target `against` can be built without overwriting head's build. */
  static async ofWorkingTree(
    runner: Runner,
    head: Workspace,
    commit: string,
    against: string,
  ): Promise<Checkout> {
    runner.log.step(`Copying the working tree, for ${against}`);
    const base = new Checkout(runner, head, commit, undefined, await addWorktree(head.root, commit));
    const built = Object.values(head.config.builds).flatMap((target) =>
      target.artifacts.flatMap((pattern) => findFiles(head, target, pattern)),
    );
    await copyChanges(head.root, base.worktree.root, (file) => !built.some((each) => isInside(each, file)));
    [base.config, base.against] = [head.config, against];
    return base;
  }

  close(): void {
    this.worktree.remove();
  }

  /** Returns the warnings that have arisen since the last call. */
  takeWarnings(): string[] {
    return this.warnings.splice(0);
  }

  private get folder(): string {
    return path.join(this.worktree.root, path.relative(this.head.root, this.head.folder));
  }

  get workspace(): Workspace {
    return {
      ...this.head,
      root: this.worktree.root,
      folder: this.folder,
      config: this.config ?? this.head.config,
    };
  }

  /** The results of checks that are stored in this commit's baseline. */
  get checks(): Checked[] {
    return this.baseline?.profile.checks ?? [];
  }

  get builder(): Builder {
    return (this.builds ??= new Builder(this.runner, this.workspace, {
      side: this.side,
      head: this.head,
      hasConfig: this.config !== undefined,
    }));
  }

  private readConfig(): Config | undefined {
    if (!this.head.configFile) return undefined;
    const name = path.basename(this.head.configFile);
    try {
      const file = CONFIG_NAMES.includes(name) ? configIn(this.folder) : path.join(this.folder, name);
      if (!file || !existsSync(file)) return undefined;
      const { config } = loadConfig(file, {
        ...this.head.choice,
        root: this.worktree.root,
        cwd: this.folder,
        mayLackEnvironment: true,
      });
      hideSecrets(config, this.head.folder);
      return config;
    } catch (error) {
      // An invalid config in the base is only a warning, or the pull request that fixes it could never pass.
      this.warnings.push(`The base's config is invalid, so head's was used for it: ${messageOf(error)}`);
      return undefined;
    }
  }

  private counterpartOf(name: string): [string, TargetConfig] | undefined {
    const { config } = this.workspace;
    const ownName = this.against ?? namesInBase(config, this.head.config).get(name);
    return Object.entries(config.builds).find(([each]) => each === ownName);
  }

  /** Builds or restores a target without running it, and says whether that worked. `prepare` reports what went wrong. */
  async build(name: string): Promise<boolean> {
    const target = this.counterpartOf(name);
    if (!target) return false;
    try {
      if (!(await this.restore(await this.builder.variantOf(target))))
        refuseCopiedOutput(await this.builder.build(...target));
      return true;
    } catch {
      return false;
    }
  }

  /** Builds or restores a target, and runs it once. Warns and returns undefined if the base lacks it or its probes. */
  async prepare(name: string, runner: Runner): Promise<ReadyBase | undefined> {
    const found = await this.find(name, runner);
    if (typeof found !== 'string') return found;
    if (this.against)
      throw new TailgateError(`There is nothing to compare ${name} with: ${this.against} gave no figure.`);
    this.warnings.push(`The base ${found}, so those results are new.`);
    return undefined;
  }

  /**
   * Builds or restores a target, and runs it once. If the commit lacks the target or its probes, it returns a phrase
   * that says so, such as "has no target book". `runner` has the config by which it is run.
   */
  async find(name: string, runner = runnerFor(this.runner, name)): Promise<ReadyBase | string> {
    const target = this.counterpartOf(name);
    if (!target || (!this.config && !existsSync(cwdOf(this.workspace, target[1]))))
      return `has no target ${name}`;
    try {
      const ready = await this.makeReady(target, { name, runner });
      if (!this.present.some(([each]) => each === target[0])) this.present.push(target);
      return hasTransactions(ready.survey.profile)
        ? ready
        : `${ready.survey.noResults ? 'gave no result' : 'hit no probe'} in ${name}`;
    } catch (error) {
      const trees = { base: this.workspace, commit: this.commit, head: this.head };
      if (this.config) throw error;
      if (!(await lacksWhatHeadAdded(error, target[1], trees))) throw withAdvice(error);
      return `lacks what head's config needs for ${name} (${messageOf(error).split('.\n')[0] ?? ''})`;
    }
  }

  private async makeReady(target: [string, TargetConfig], subject: Subject): Promise<ReadyBase> {
    try {
      const variant = {
        ...(await variantOf(this.side, this.workspace, target, this.head)),
        subject: subject.name,
      };
      const restored = await this.restore(variant);
      const built = restored ? undefined : await this.builder.build(...target);
      if (built) refuseCopiedOutput(built);
      await setUp(this.runner, variant);
      const ready: ReadyBase = {
        survey: await this.survey(subject.runner, variant, restored),
        source: restored ? 'cached' : 'built',
      };
      if (restored && !hasTransactions(ready.survey.profile)) throw new TailgateError('It hit no probe.');
      return restored ? { ...ready, rebuild: () => this.rebuild(target, subject) } : ready;
    } catch (error) {
      if (!this.hasRestored) throw error;
      const [cause] = messageOf(error).split('\n');
      this.warnings.push(`The cached base could not be used, so it was rebuilt. ${cause ?? ''}`);
      await this.startAfresh();
      return this.makeReady(target, subject);
    }
  }

  private async rebuild(
    target: [string, TargetConfig],
    subject: Subject,
  ): Promise<ReadyBase & { fault?: string }> {
    this.runner.log.step(
      `The cached build of ${target[0]} (${this.side}) cannot be linked again, so it is built afresh`,
    );
    const { baseline } = this;
    try {
      await this.startAfresh();
      return await this.makeReady(target, subject);
    } catch (error) {
      if (!(error instanceof TailgateError)) throw error;
      this.present.length = 0;
      await this.startAfresh();
      this.baseline = baseline;
      return { ...(await this.makeReady(target, subject)), fault: error.message.split('\n')[0] };
    }
  }

  private async restore(variant: Variant): Promise<boolean> {
    if (!this.baseline) return false;
    // `hasRestored` is set before unpacking, because an archive that fails half way also leaves files behind.
    const before = this.hasRestored;
    this.hasRestored = true;
    const restored = await restoreArtifacts(this.runner, variant, this.commit, this.baseline);
    this.hasRestored = before || restored;
    if (restored) this.runner.log.step(`Using the cached build of ${variant.name} (${this.side})`);
    return restored;
  }

  private async survey(runner: Runner, variant: Variant, restored: boolean): Promise<Survey> {
    const roots = this.baseline?.profile.targets.flatMap(({ artifacts }) => artifacts?.root ?? []);
    const result = await surveyOwnCode(runner, variant, {
      head: this.head,
      commit: this.commit,
      builtIn: restored ? roots : undefined,
    });
    if (result.failure) throw result.failure;
    return result;
  }

  /**
   * Replaces the worktree with a clean one, and rebuilds the targets that it held. Files restored from a baseline would
   * look up to date to a build tool, and may refer to the tree that they were built in.
   */
  private async startAfresh(): Promise<void> {
    this.warnings.push(...(await tearDown(this.runner, this.worktree.root)));
    this.worktree.remove();
    this.worktree = await addWorktree(this.head.root, this.commit);
    [this.baseline, this.hasRestored, this.builds] = [undefined, false, undefined];
    for (const earlier of this.present) await this.builder.build(...earlier);
  }
}
