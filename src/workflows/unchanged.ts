// Skips a target whose two sides would run the same bytes.
import type { Variant } from '../build/variant.js';
import type { Survey } from '../collect/survey.js';
import { gatesOf } from '../config/gates.js';
import { neededBy } from '../config/needs.js';
import type { Config } from '../config/schema.js';
import { subjectOf } from '../profile/gating.js';
import { plainFilesIn } from '../provenance/files.js';
import { avoidsChanges, hasSameBuild, isOnlyDocuments, usesSameBytes } from '../provenance/unchanged.js';
import { isOfTarget } from '../store/references.js';
import { changedFiles } from '../system/git.js';
import { settingsOf } from './affected.js';
import type { Checkout } from './checkout.js';
import type { Checkouts } from './checkouts.js';
import type { GateRequest } from './request.js';

/** The files in which head differs from the base, by which a target may be skipped. */
export class Change {
  private constructor(
    private readonly files: string[],
    private readonly checkout: Checkout,
  ) {}

  /**
   * Returns the change, or undefined if every target is to be measured. That is so where the user tries the gate out or
   * names the targets, and where head's figures are to be kept.
   */
  static async of(request: GateRequest, checkouts: Checkouts): Promise<Change | undefined> {
    const { workspace, base, injection, isBaseHead, savesBaseline, joinsHistory } = request;
    const isNamed = workspace.picked && 'patterns' in workspace.picked;
    if (injection || isBaseHead || isNamed || savesBaseline || joinsHistory || isOfTarget(base))
      return undefined;
    const checkout = await checkouts.open(base);
    const files = checkout?.config ? await changedFiles(workspace.root, checkout.commit) : [];
    return checkout && files.length > 0 ? new Change(files, checkout) : undefined;
  }

  /** Returns the files that head's first run must be watched for. */
  watchedIn({ workspace }: Variant): string[] {
    return plainFilesIn(workspace.root, this.files);
  }

  /** Says whether head's run leaves it possible that the target is unchanged. One with a budget is always measured. */
  maySpare(head: Survey, rules: Config): boolean {
    const [{ name, target, workspace }, { config }] = [head.variant, this.checkout];
    const gates = gatesOf(rules, name);
    const steps = [name, ...neededBy(workspace.config, target).map(([each]) => each)];
    return (
      steps.every((each) => config && settingsOf(config, each) === settingsOf(workspace.config, each)) &&
      head.profile.series.every((series) => Object.keys(gates.budgetsOf(subjectOf(series))).length === 0) &&
      avoidsChanges(head, this.files)
    );
  }

  /** Says whether the target is unchanged, or returns undefined if that takes a run of the base. */
  async sparesByBuild(head: Survey): Promise<boolean | undefined> {
    if (!(await this.checkout.build(head.variant.name))) return false;
    if (!(await hasSameBuild(head, this.checkout.workspace))) return false;
    // Only the base's run can show whether a document that head has removed was read.
    const isNoneRemoved = this.watchedIn(head.variant).length === this.files.length;
    return (isOnlyDocuments(this.files) && isNoneRemoved) || undefined;
  }

  sparesByRuns(head: Survey, base: Survey): Promise<boolean> {
    return usesSameBytes(head, base, this.files);
  }
}
