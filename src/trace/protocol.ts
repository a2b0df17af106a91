// The format of what the runtime writes. It must match native/src/runtime.h and native/include/tailgate/probes.h.
import { TailgateError } from '../common/errors.js';
import { Action } from '../decoder/shared.js';
import type { Probe } from '../profile/profile.js';

export const PROTOCOL = 1;

export const Kind = {
  probe: 0,
  begin: 1,
  end: 2,
  txnEnter: 3,
  txnLeave: 4,
  scopeEnter: 5,
  scopeLeave: 6,
  data: 7,
  suspend: 8,
  resume: 9,
  pause: 10,
  unpause: 11,
  endAny: 12,
  cancel: 13,
  note: 14,
  /** No site has this kind. It stands for the wait of a transaction that says when it was due. */
  wait: 15,
} as const;

/**
 * Bits in the `format` of a begin, suspend or resume site. OF_BLOCK marks a transaction that is a block of code, and
 * OF_FUTURE marks one that belongs to a Rust future. DATED marks a begin that says when its transaction was due.
 */
export const [OF_BLOCK, OF_FUTURE, DATED] = [1, 2, 4];

export function isDated({ kind, format = 0 }: { kind: number; format?: number }): boolean {
  return (kind === Kind.begin || kind === Kind.txnEnter) && (format & DATED) !== 0;
}

/** Returns whether a site is a future's own suspend or resume. The user did not write it, and it opens no segment. */
export function isPoll({ kind, format = 0 }: { kind: number; format?: number }): boolean {
  return (kind === Kind.suspend || kind === Kind.resume) && (format & OF_FUTURE) !== 0;
}

/** The user's name for each `Kind`. The exit from a block has none, because the user wrote no probe there. */
export const PROBE_KIND_OF: (Probe['kind'] | undefined)[] = [
  'probe',
  'begin',
  'end',
  'transaction-scope',
  undefined,
  'scope',
  undefined,
  'data',
  'suspend',
  'resume',
  'pause',
  'unpause',
  'end',
];

/** Returns what the decoder is to do when a site is hit. */
export function actionOf({ kind, format = 0 }: { kind: number; format?: number }): Action {
  if (isDated({ kind, format })) return kind === Kind.begin ? Action.beginAt : Action.beginBlockAt;
  switch (kind) {
    case Kind.begin:
      return Action.begin;
    case Kind.txnEnter:
    case Kind.scopeEnter:
      return Action.beginBlock;
    case Kind.end:
    case Kind.endAny:
    case Kind.txnLeave:
    case Kind.scopeLeave:
      return Action.end;
    case Kind.cancel:
      return Action.cancel;
    case Kind.pause:
      return Action.pause;
    case Kind.unpause:
      return Action.unpause;
    case Kind.data:
      return Action.data;
    case Kind.suspend:
      return Action.suspend;
    case Kind.resume:
      return format & OF_BLOCK ? Action.resumeBlock : Action.resume;
    default:
      return Action.none;
  }
}

export const RING_MAGIC = 0x31676e6972677474n;
export const HEADER_BYTES = 4096;
/** The byte offsets of the fields of struct tg_buffer. */
export const Header = {
  cursor: 0,
  magic: 128,
  size: 136,
  start: 144,
  committed: 152,
  waiting: 160,
  dropped: 168,
  usage: 176,
  consumed: 256,
} as const;

/** The highest plausible count of dropped transactions, which would take years to reach. A higher count is corruption. */
export const MOST_DROPPED = 2 ** 48;

export function corrupt(reason: string): TailgateError {
  return new TailgateError(
    `The recording is corrupt: ${reason}. The program may have written over Tailgate's buffer, or hit a probe in a signal handler.`,
  );
}
