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
import { perform, variantOf, type Variant } from './variant.js';

export interface Built {
  variant: Variant;
  /** What its runs need, with that of its needs, from the top of the tree. Empty where that is not known. */
  artifacts: string[];
  /** When its first need began to build. */
  startedMs: number;
  /** Of its own build. */
  wallNs: number;
}

/** Builds the targets of one tree: each once, and after what it needs. No build outlasts a call. */
export class Builder {
  private readonly builds = new Map<string, Promise<Built>>();
  private readonly limit: LimitFunction;
  /** Which variant of a matrix left its artifacts in which state. */
  private readonly variants = new Map<string, Variant>();
  private failure: Error | undefined;

  constructor(
    readonly runner: Runner,
    readonly workspace: Workspace,
    /** For the base. Where head's config stands in for its own, it may lack an artifact. */
    private readonly asBase?: { head: Workspace; hasConfig: boolean },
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

  /** With `jobs`, builds side by side those whose artifacts are their own. The rest may write over each other, so they wait for their turn. */
  async buildAhead(targets: [string, TargetConfig][]): Promise<void> {
    if (this.runner.config.jobs === 1) return;
    const placesOf = (target: TargetConfig): string[] =>
      unique(
        foldersOf(this.workspace, target).flatMap((folder) =>
          target.artifacts.map((name) => path.join(folder, name)),
        ),
      );
    const owners = groupBy(Object.values(this.workspace.config.builds).flatMap(placesOf), String);
    const isApart = ([name, target]: [string, TargetConfig]): boolean =>
      name === target.family && placesOf(target).every((place) => owners.get(place)?.length === 1);
    await this.buildAll(
      targets.filter(
        (each) =>
          each[1].artifacts.length > 0 && [each, ...neededBy(this.workspace.config, each[1])].every(isApart),
      ),
    );
  }

  variantOf(target: [string, TargetConfig]): Promise<Variant> {
    return variantOf(this.asBase ? 'base' : 'head', this.workspace, target, this.asBase?.head);
  }

  private async make(target: [string, TargetConfig], needs: Built[]): Promise<Built> {
    // One of head's ends the gate, so there is no use in starting more.
    if (this.failure && !this.asBase) throw this.failure;
    const variant = await this.variantOf(target);
    const startedMs = Math.min(Date.now(), ...needs.map((need) => need.startedMs));
    try {
      const wallNs = await perform(this.runnerFor(variant), variant, 'build');
      const own = this.asBase?.hasConfig === false ? [] : findArtifacts(variant);
      this.refuseStaleVariant(variant, own);
      const isKnown = own.length > 0 || variant.target.build === undefined;
      const artifacts = isKnown ? unique([...own, ...needs.flatMap((need) => need.artifacts)]).sort() : [];
      return { variant, artifacts, startedMs, wallNs };
    } catch (error) {
      throw (this.failure = error as Error);
    }
  }

  /** Lines of builds that run side by side must say whose they are. */
  private runnerFor({ name }: Variant): Runner {
    const { runner } = this;
    if (runner.config.jobs === 1) return runner;
    return { ...runner, log: { ...runner.log, output: (line) => runner.log.output(`${name}: ${line}`) } };
  }

  /** Make, for one, does not rebuild for other flags. */
  private refuseStaleVariant(variant: Variant, artifacts: string[]): void {
    const { name, target, workspace } = variant;
    const files = artifacts.map((file) =>
      statSync(path.join(workspace.root, file), { bigint: true, throwIfNoEntry: false }),
    );
    if (files.length === 0 || !files.every((file) => file?.isFile())) return;
    const state = [target.family, ...artifacts, ...files.map((file) => file?.ctimeNs)].join();
    const other = this.variants.get(state);
    this.variants.set(state, variant);
    if (!other || other.target.build === target.build) return;
    throw new TailgateError(
      `The build of ${name} left ${artifacts.join(', ')} as ${other.name} made it, so that variant would be measured twice.\n` +
        'Give each variant a build folder of its own, or force the build, as with make -B.',
    );
  }
}
