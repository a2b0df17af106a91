import { statSync } from 'node:fs';
import path from 'node:path';
import pLimit, { type LimitFunction } from 'p-limit';
import { TailgateError } from '../common/errors.js';
import { groupBy, unique } from '../common/lists.js';
import { neededBy } from '../config/needs.js';
import type { TargetConfig } from '../config/schema.js';
import { foldersOf, type Workspace } from '../config/workspace.js';
import { findArtifacts } from './artifacts.js';
import type { Runner } from '../runner/runner.js';
import { runStep, variantOf, type Variant } from './variant.js';

export interface Built {
  variant: Variant;
  /** The artifacts of the target and of its needs, relative to the tree's root. The list is empty if they are not known. */
  artifacts: string[];
  /** The time at which the earliest build of the target or of its needs began. */
  startedMs: number;
  /** The duration of the target's own build, without those of its needs. */
  wallNs: number;
}

/** Builds the targets of one tree, each once and after its needs. No build is still running when a call returns. */
export class Builder {
  private readonly builds = new Map<string, Promise<Built>>();
  private readonly limit: LimitFunction;
  /** The variant of a matrix that last made each set of artifacts. */
  private readonly variants = new Map<string, { variant: Variant; artifacts: string[] }>();
  private failure: Error | undefined;

  constructor(
    readonly runner: Runner,
    readonly workspace: Workspace,
    /**
     * This is set when building a commit's worktree. If the commit has no config and uses head's, it may lack an
     * artifact.
     */
    private readonly ofCommit?: { side: Variant['side']; head: Workspace; hasConfig: boolean },
  ) {
    this.limit = pLimit(runner.config.jobs);
  }

  build(name: string, target: TargetConfig): Promise<Built> {
    const build =
      this.builds.get(name) ??
      this.buildAll(neededBy(this.workspace.config, target)).then((needs) =>
        this.limit(() => this.make([name, target], needs)),
      );
    this.builds.set(name, build);
    return build;
  }

  async buildAll(targets: [string, TargetConfig][]): Promise<Built[]> {
    const builds = targets.map(([name, target]) => this.build(name, target));
    await Promise.allSettled(builds);
    return Promise.all(builds);
  }

  /**
   * Builds in parallel the targets that share no artifacts, if `jobs` is above 1. The others might overwrite each
   * other's files, so each is built later, when it is needed.
   */
  async buildAhead(targets: [string, TargetConfig][]): Promise<void> {
    if (this.runner.config.jobs > 1)
      await this.buildAll(this.apart(targets).filter(([, { artifacts }]) => artifacts.length > 0));
  }

  /** Returns the targets that share no artifact with another, and whose needs share none. */
  apart(targets: [string, TargetConfig][]): [string, TargetConfig][] {
    const placesOf = (target: TargetConfig): string[] =>
      unique(
        foldersOf(this.workspace, target).flatMap((folder) =>
          target.artifacts.map((name) => path.join(folder, name)),
        ),
      );
    const owners = groupBy(Object.values(this.workspace.config.builds).flatMap(placesOf), String);
    const isApart = ([name, target]: [string, TargetConfig]): boolean =>
      name === target.family && placesOf(target).every((place) => owners.get(place)?.length === 1);
    return targets.filter((each) => [each, ...neededBy(this.workspace.config, each[1])].every(isApart));
  }

  /** Forgets every build, so that each is made again when it is next needed. */
  forget(): void {
    this.builds.clear();
  }

  variantOf(target: [string, TargetConfig]): Promise<Variant> {
    return variantOf(this.ofCommit?.side ?? 'head', this.workspace, target, this.ofCommit?.head);
  }

  private async make(target: [string, TargetConfig], needs: Built[]): Promise<Built> {
    // A failed build of head ends the gate, so there is no use in starting more builds.
    if (this.failure && !this.ofCommit) throw this.failure;
    const variant = await this.variantOf(target);
    const startedMs = Math.min(Date.now(), ...needs.map((need) => need.startedMs));
    try {
      const before = new Map(
        [...this.variants.values()].map((made) => [made, this.stampsOf(made.artifacts)]),
      );
      const wallNs = await runStep(this.runnerFor(variant), variant, 'build');
      const own = this.ofCommit?.hasConfig === false ? [] : findArtifacts(variant);
      this.refuseStaleVariant(variant, own, before);
      const isKnown = own.length > 0 || variant.target.build === undefined;
      const artifacts = isKnown ? unique([...own, ...needs.flatMap((need) => need.artifacts)]).sort() : [];
      return { variant, artifacts, startedMs, wallNs };
    } catch (error) {
      throw (this.failure = error as Error);
    }
  }

  /** Returns the runner for a build. When builds run in parallel, its log starts each line with the target's name. */
  private runnerFor({ name }: Variant): Runner {
    const { runner } = this;
    if (runner.config.jobs === 1) return runner;
    return { ...runner, log: { ...runner.log, output: (line) => runner.log.output(`${name}: ${line}`) } };
  }

  /** Returns when each file was last written or renamed, or undefined unless all are plain files. */
  private stampsOf(artifacts: string[]): string | undefined {
    const files = artifacts.map((file) =>
      statSync(path.join(this.workspace.root, file), { bigint: true, throwIfNoEntry: false }),
    );
    return files.length > 0 && files.every((file) => file?.isFile())
      ? files.map((file) => file?.ctimeNs).join()
      : undefined;
  }

  /**
   * Throws if a build left another variant's artifacts untouched, as Make does when only the flags differ. `before` has
   * the artifacts' timestamps from just before the build.
   */
  private refuseStaleVariant(
    variant: Variant,
    artifacts: string[],
    before: Map<object, string | undefined>,
  ): void {
    const { name, target } = variant;
    const [key, stamps] = [[target.family, ...artifacts].join(), this.stampsOf(artifacts)];
    const made = this.variants.get(key);
    this.variants.set(key, { variant, artifacts });
    if (!made || !stamps || before.get(made) !== stamps || made.variant.target.build === target.build) return;
    throw new TailgateError(
      `The build of ${name} left ${artifacts.join(', ')} as ${made.variant.name} made it, so that variant would be measured twice.\n` +
        'Give each variant a build folder of its own, or force the build, as with make -B.',
    );
  }
}
