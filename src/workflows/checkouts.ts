import type { Survey } from '../collect/survey.js';
import type { Runner } from '../runner/runner.js';
import type { Baseline } from '../store/baseline.js';
import { restoreBaseline, type CommitStore } from '../store/commits.js';
import type { Reference } from '../store/references.js';
import { Checkout, type ReadyBase } from './checkout.js';
import { refuseSharedOutput } from './same-program.js';

/** The worktrees of the references, each of which is checked out when it is first needed. */
export class Checkouts {
  private readonly opened = new Map<string, Checkout>();

  constructor(
    private readonly runner: Runner,
    private readonly store: CommitStore,
  ) {}

  close(): void {
    for (const checkout of this.opened.values()) checkout.close();
  }

  /** Returns a reference's checkout, or undefined if the reference has only stored figures and no commit. */
  async open(reference: Reference | undefined): Promise<Checkout | undefined> {
    if (reference?.commit === undefined) return undefined;
    const [{ runner, store }, { commit, baseline, name = '', isTarget }] = [this, reference];
    const key = isTarget ? '' : commit;
    const restored = async (): Promise<Baseline | undefined> =>
      baseline ?? restoreBaseline(store, commit, runner.toolchain.identity);
    const checkout =
      this.opened.get(key) ??
      (await (isTarget
        ? Checkout.ofWorkingTree(runner, store.workspace, commit, name)
        : Checkout.open(runner, store.workspace, commit, await restored())));
    this.opened.set(key, checkout);
    return checkout;
  }

  /** Builds or restores head's target in a reference's checkout. Returns undefined if the reference has none to run. */
  async prepare(
    reference: Reference | undefined,
    head: { survey: Survey; startedMs: number },
    warnings: string[],
  ): Promise<ReadyBase | undefined> {
    const checkout = await this.open(reference);
    try {
      const ready = await checkout?.prepare(head.survey.variant.name);
      if (ready) refuseSharedOutput(ready.survey, head.survey, head.startedMs);
      return ready;
    } finally {
      warnings.push(...(checkout?.warnings.splice(0) ?? []));
    }
  }
}
