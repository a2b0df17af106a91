import { Action } from './shared';

/** One probe in the code of one process. */
export class Site {
  constructor(
    readonly index: i32,
    readonly action: Action,
    /** The number that stands for the probe's name when the probe opens or closes a segment. */
    readonly label: i32,
    /** Whether the site is a future's own suspend or resume. The user did not write it, so samples leave it out. */
    readonly isPoll: bool,
  ) {}

  get begins(): bool {
    return this.action === Action.begin || this.action === Action.beginBlock || this.isDated;
  }

  /** Whether the site begins a transaction, and says when it was due. */
  get isDated(): bool {
    return this.action === Action.beginAt || this.action === Action.beginBlockAt;
  }

  /** Whether the site's events have a second slot, which holds a value. */
  get hasValue(): bool {
    return this.action >= Action.data;
  }
}
