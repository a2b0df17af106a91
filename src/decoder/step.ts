import { BoundSite } from './bound-site';
import { Action, SLOT_BYTES } from './shared';
import { Subject } from './subject';

/**
 * One event in a sequence that starts with a begin or a resume. The sequences that the fast lane has seen form a tree
 * of steps.
 */
export class Step {
  /** The links to the steps that have been seen to follow this one: its first child, and that child's siblings. */
  firstChild: Step | null = null;
  nextSibling: Step | null = null;
  /** Whether the sequence continues after this step, or ends with it. If neither is true, the fast lane rejects it. */
  goesOn: bool = false;
  isLast: bool = false;
  /** The index of the sequence's shape. It is set only if this is the last step. */
  shape: i32 = 0;
  /** The event that entered the innermost scope which is still open after this event, or null if none is open. */
  scope: Step | null = null;
  /** Where the step's event starts and ends, in bytes from the sequence's first event. */
  readonly offset: u32;
  readonly end: u32;
  /** The transaction or scope that the sequence's first step began. It is null if that step is a resume. */
  readonly subject: Subject | null;

  constructor(
    readonly id: u64,
    readonly site: BoundSite,
    readonly parent: Step | null,
  ) {
    this.offset = parent ? parent.end : 0;
    this.end = this.offset + (site.hasValue ? 2 * SLOT_BYTES : SLOT_BYTES);
    this.subject = parent ? parent.subject : site.subject;
  }

  /** Works out whether the sequence continues after this step, ends with it, or is rejected. */
  learn(): void {
    const action = this.site.action;
    const own = this.site.subject;
    const parent = this.parent;
    if (this.site.roles || this.site.isDated) return;
    if (!parent) {
      this.goesOn = this.site.begins || action === Action.resume || action === Action.resumeBlock;
      return;
    }
    const scope = parent.scope;
    if (action === Action.none || action === Action.data) this.goOn(scope);
    else if (action === Action.beginBlock && own!.isScope) this.goOn(this);
    else if (!scope) this.isLast = this.endsRun();
    else if (action === Action.end && own === scope.site.subject) this.goOn(scope.parent!.scope);
  }

  private goOn(scope: Step | null): void {
    this.goesOn = true;
    this.scope = scope;
  }

  /** Returns whether this step ends or suspends what the first step began or resumed. */
  private endsRun(): bool {
    const subject = this.subject;
    const own = this.site.subject;
    const isTransaction = !subject || !subject.isScope;
    if (this.site.action === Action.suspend) return isTransaction;
    // The fast lane does not keep a future's busy time, so it leaves such a transaction to the general path.
    if (this.site.action !== Action.end || (subject && subject.busy)) return false;
    if (!own) return isTransaction;
    return subject ? own === subject : !own.isScope;
  }
}
