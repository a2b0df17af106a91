import { idOf } from './events';
import { List } from './list';
import { Ending } from './pieces';
import { Run } from './run';
import { Action, EDGE_LABEL, NO_LABEL } from './shared';
import { Step } from './step';
import { FIRST_HASH, Route, Segment, Subject, extendHash } from './subject';

/** A segment or a scope within a shape. `from` and `to` are byte offsets from the shape's first event. */
export class Span<T> {
  constructor(
    readonly place: T,
    readonly from: u32,
    readonly to: u32,
  ) {}
}

/**
 * A sequence of event ids that the fast lane handles as a whole. It is a transaction, a scope, or a piece of a
 * suspended transaction.
 */
export class Shape {
  readonly first: Step;
  readonly steps: List<Step> = new List();
  /** The scopes inside the shape, in the order in which they end. */
  readonly scopes: List<Span<Subject>> = new List();
  /** The shape's segments. A piece has no segments or route, because they are known only once the pieces are joined. */
  readonly segments: List<Span<Segment>> = new List();
  route: Route | null = null;
  /** The transaction or scope that the shape begins, or null if the shape starts with a resume. */
  readonly subject: Subject | null;
  readonly ending: Ending;

  constructor(readonly last: Step) {
    const steps: Step[] = [];
    for (let step: Step | null = last; step; step = step.parent) steps.push(step);
    steps.reverse();
    this.first = steps[0];
    this.subject = last.subject;
    this.ending = last.site.action === Action.suspend ? Ending.suspended : Ending.ended;
    for (let at = 0; at < steps.length; at++) this.addStep(steps[at]);
    const subject = last.subject;
    if (subject && !subject.isScope && !this.isPiece) this.addSegments(subject);
  }

  get isPiece(): bool {
    return !this.subject || this.ending === Ending.suspended;
  }

  /** Returns whether the events at `start` have this shape's ids, and times that never decrease, beginning at `since`. */
  @inline matches(start: usize, since: i64): bool {
    let before = since + Run.epochTicks;
    const steps = this.steps;
    const count = steps.length;
    for (let at = 0; at < count; at++) {
      const step = steps.at(at);
      const event = start + step.offset;
      if (idOf(event) !== step.id) return false;
      if (load<i64>(event) < before) return false;
      before = load<i64>(event);
    }
    return true;
  }

  private addStep(step: Step): void {
    this.steps.push(step);
    const own = step.site.subject;
    if (own && step.site.action !== Action.end) own.noteBegin(step.site);
    const parent = step.parent;
    const entered = parent ? parent.scope : null;
    if (entered && step.site.action === Action.end)
      this.scopes.push(new Span(own!, entered.offset, step.offset));
  }

  private addSegments(subject: Subject): void {
    const labels: i32[] = [];
    let segment = subject.entry;
    let opener = this.first;
    let hash = FIRST_HASH;
    for (let at = 1; at < this.steps.length; at++) {
      const step = this.steps.at(at);
      const to = step === this.last ? EDGE_LABEL : step.site.label;
      if (to === NO_LABEL) continue;
      segment = subject.segmentAfter(segment, to, opener.site.index);
      this.segments.push(new Span(segment, opener.offset, step.offset));
      hash = extendHash(hash, to);
      if (to !== EDGE_LABEL) labels.push(to);
      opener = step;
    }
    if (Run.keepsRoutes)
      this.route = subject.knownRoute(hash, this.steps.length) || subject.addRoute(hash, labels);
  }
}
