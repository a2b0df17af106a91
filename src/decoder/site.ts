import { Action } from './shared';
import { Step } from './step';
import { Subject } from './subject';

/** The transactions that the config makes a probe begin and end. */
export class Roles {
  readonly begins: Subject[] = [];
  readonly ends: Subject[] = [];
}

/** One probe in the code of one process. */
export class Site {
  /** It is null for nearly every probe. */
  roles: Roles | null = null;
  /** The fast lane keeps here what it has learnt of the transactions that start with this site. */
  firstStep: Step | null = null;

  constructor(
    readonly index: i32,
    readonly action: Action,
    /** It stands for the probe's name where the probe opens or closes a segment. */
    readonly label: i32,
    /** The transaction or scope that its macro begins or ends. */
    readonly subject: Subject | null,
    /** A future's own suspends and resumes are polls. The user did not write them, so samples leave them out. */
    readonly isPoll: bool,
  ) {}

  get begins(): bool {
    return this.action === Action.begin || this.action === Action.beginBlock;
  }

  /** Whether its events have a second slot. */
  get hasValue(): bool {
    return this.action >= Action.data;
  }
}
