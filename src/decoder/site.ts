import { Action } from './shared';

/** One probe in the code of one process. */
export class Site {
  constructor(
    readonly index: i32,
    readonly action: Action,
    /** It stands for the probe's name where the probe opens or closes a segment. */
    readonly label: i32,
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
