// Describes the functions behind a slowdown and the call stacks behind an allocation or a system call, for every report format.
import type { Gain, NamedFrame, Result } from '../analysis/result.js';
import { formatDuration, plural } from '../common/units.js';
import { gateKeyOf } from '../config/gates.js';
import type { Location } from '../profile/profile.js';
import { PSEUDO_FRAMES } from '../profile/stacks.js';
import type { Finding } from './findings.js';
import type { Report } from './schema.js';
import { isInRepository, type Style } from './style.js';
import { titleOf } from './words.js';

export interface Listing {
  /** The heading of the lines, which ends in a colon. */
  title: string;
  lines: string[];
}

const [MOST_FUNCTIONS, MOST_LISTINGS, MOST_OWN_FRAMES] = [3, 8, 6];
const PSEUDO_WORDS = new Map<string, string>([
  [PSEUDO_FRAMES.blocked, 'Blocked in a sleep, a lock or I/O'],
  [PSEUDO_FRAMES.suspended, 'Waiting to start, or to be resumed'],
  [PSEUDO_FRAMES.kernel, 'In the kernel'],
]);

function locationOf({ file, line }: NamedFrame): Location | undefined {
  return file === null ? undefined : { file, line: line ?? 0 };
}

function describeFrame(frame: NamedFrame, style: Style): string {
  const location = locationOf(frame);
  return style.code(frame.name) + (location ? ` (${style.place(location)})` : '');
}

/** Describes the time that a function gained, as in "`rehash` (table.cpp:88), +310 ns, new in head". */
function describeGain(gain: Gain, style: Style): string {
  const { name, base, head, newCaller } = gain;
  return [
    PSEUDO_WORDS.get(name) ?? describeFrame(gain, style),
    `+${formatDuration(head - base)}`,
    ...(gain.new ? ['new in head'] : base > 0 ? [`from ${formatDuration(base)}`] : []),
    ...(newCaller === undefined ? [] : [`called by the new ${style.code(newCaller)}`]),
  ].join(', ');
}

/** Returns the stack frames worth showing: the library's function that the program called, and then the program's own frames. */
function shownFrames(frames: NamedFrame[]): NamedFrame[] {
  const first = frames.findIndex(({ platform }) => !platform);
  const own = frames.filter(({ platform }) => !platform);
  return (first < 0 ? frames : [...frames.slice(Math.max(0, first - 1), first), ...own]).slice(
    0,
    1 + MOST_OWN_FRAMES,
  );
}

/** Lists the functions that gained time in a result, and the call stacks of its calls. `name` is the result's title. */
export function listingsOfResult(result: Result, name: string, style: Style): Listing[] {
  const { functions = [], allocators = [], syscalls = [] } = result;
  const ofFunctions = {
    title: `Where ${style.text(name)} gained its time at ${style.text(gateKeyOf(result))}:`,
    lines: functions.slice(0, MOST_FUNCTIONS).map((gain) => describeGain(gain, style)),
  };
  const ofCallers = [...allocators, ...syscalls].map(({ name: call, count, frames }) => ({
    title: `${style.text(name)} ${call ? `made the system call ${style.code(call)}` : 'allocated'} here ${plural(count, 'time')} in one run, innermost call first:`,
    lines: shownFrames(frames).map((frame) => describeFrame(frame, style)),
  }));
  return [ofFunctions, ...ofCallers].filter(({ lines }) => lines.length > 0);
}

export function listingsOf(findings: Finding[], report: Report, style: Style): Listing[] {
  const all = findings.flatMap(({ result }) => listingsOfResult(result, titleOf(result, report), style));
  // Budgets on a transaction's allocation count and allocated bytes have the same stacks, so drop duplicates.
  return [...new Map(all.map((listing) => [JSON.stringify(listing), listing])).values()].slice(
    0,
    MOST_LISTINGS,
  );
}

/** Returns the repository's source lines that may have caused a result, the likeliest first, each with a sentence. */
export function suspectsOf(
  { functions = [], allocators = [], syscalls = [] }: Result,
  style: Style,
): { location: Location; sentence: string }[] {
  const inRepository = (frame: NamedFrame, sentence: string): { location: Location; sentence: string }[] => {
    const location = locationOf(frame);
    return location && isInRepository(location) ? [{ location, sentence }] : [];
  };
  return [
    ...functions
      .slice(0, MOST_FUNCTIONS)
      .flatMap((gain) => inRepository(gain, `${describeGain(gain, style)}.`)),
    ...[...allocators, ...syscalls].flatMap(({ name, frames }) =>
      frames
        .flatMap((frame) =>
          inRepository(
            frame,
            `${style.code(frame.name)} ${name ? `calls ${style.code(name)}` : 'allocates'} here.`,
          ),
        )
        .slice(0, 1),
    ),
  ];
}
