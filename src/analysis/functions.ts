// Finds the functions in which a regressed result gained time. Samples give each function's share of the time, and the
// result's own figures turn those shares into ns.
import { groupBy, sum } from '../common/lists.js';
import type { Location } from '../profile/profile.js';
import {
  PSEUDO_FRAMES,
  framesOf,
  ownFrames,
  type Frame,
  type SampledRun,
  type Stack,
} from '../profile/stacks.js';
import type { Statistic } from '../stats/statistic.js';
import type { Gain } from './result.js';
import { selectPasses } from './slow-passes.js';

/** The slowdown to explain: one statistic, its time on each side, and the standard error of their log ratio. */
export interface Slowdown {
  statistic: Statistic;
  baseNs: number;
  headNs: number;
  error: number;
}

export interface FoldedStack {
  /** The function names, outermost first. */
  frames: string[];
  base: number;
  head: number;
}

export interface Explanation {
  functions: Gain[];
  stacks: FoldedStack[];
  /** The number of head's samples behind the explanation. Time spent waiting counts as if it had been sampled. */
  samples: number;
}

/** A function's gain must exceed these numbers of standard errors, and this fraction of the whole slowdown. */
const [SAMPLING_ERRORS, TIMING_ERRORS, LEAST_PART] = [3.5, 2.5, 0.05];
const [MOST_FUNCTIONS, MOST_STACKS] = [10, 500];

/** The time that one run spent in one stack. */
interface Spent {
  run: number;
  /** The stack frames, innermost first. */
  frames: Frame[];
  /** The frames that may be blamed for the time. */
  own: Frame[];
  ns: number;
}

/** One side's sampled time in the passes that were selected for the statistic. */
interface SampledTime {
  spent: Spent[];
  byFunction: Map<string, Spent[]>;
  runNs: number[];
  samples: number;
  mixedWith: SampledRun['mixedWith'];
  /** Converts a part of `spent` to ns, on the scale where all of `spent` equals this side's figure. */
  worth: (part: Spent[] | undefined) => number;
}

const nsOf = (part: Spent[] = []): number => sum(part.map(({ ns }) => ns));

function sampledTimeOf(runs: SampledRun[], statistic: Statistic, wholeNs: number): SampledTime {
  const selection = selectPasses(runs, statistic);
  const counts = selection ?? (() => true);
  const described = new Map<Stack, Pick<Spent, 'frames' | 'own'>>();
  const describe = (stack: Stack): Pick<Spent, 'frames' | 'own'> => {
    const frames = described.get(stack)?.frames ?? framesOf(stack);
    const found = described.get(stack) ?? { frames, own: ownFrames(frames) };
    described.set(stack, found);
    return found;
  };
  const all = runs.flatMap(({ passes, samples, periodNs, seesKernel }, run): Spent[] => {
    const total = (each: Float32Array): number =>
      each.reduce((ns, own, pass) => (counts(run, pass) ? ns + own : ns), 0);
    const pseudo = (name: string, ns: number): Spent => ({ run, ...describe([{ frames: [{ name }] }]), ns });
    const chosen = samples.filter(({ pass }) => counts(run, pass));
    return [
      ...Array.from(
        groupBy(chosen, ({ stack }) => stack),
        ([stack, same]) => ({ run, ...describe(stack), ns: same.length * periodNs }),
      ),
      pseudo(PSEUDO_FRAMES.blocked, total(passes.blockedNs)),
      pseudo(PSEUDO_FRAMES.suspended, total(passes.suspendedNs)),
      // If the kernel cannot be sampled, it is charged with the running time that no sample accounts for.
      ...(seesKernel
        ? []
        : [pseudo(PSEUDO_FRAMES.kernel, total(passes.runningNs) - chosen.length * periodNs)]),
    ];
  });
  const groups = [...groupBy(all, ({ own }) => own[0]?.name ?? '')].filter(([, part]) => nsOf(part) > 0);
  const spent = groups.flatMap(([, part]) => part);
  const [byRun, totalNs] = [groupBy(spent, ({ run }) => run), nsOf(spent)];
  return {
    spent,
    byFunction: new Map(groups),
    runNs: runs.map((_run, at) => nsOf(byRun.get(at))),
    samples: totalNs / (runs[0]?.periodNs ?? Infinity),
    mixedWith: selection ? runs[0]?.mixedWith : 'other work',
    worth: (part) => (nsOf(part) / totalNs) * wholeNs,
  };
}

/** Returns a function's share of the time, with the larger of its sampling variance and its variance between runs. */
function shareOf(
  name: string,
  { byFunction, runNs, samples }: SampledTime,
): { share: number; variance: number } {
  const [part = [], totalNs] = [byFunction.get(name), sum(runNs)];
  const share = nsOf(part) / totalNs;
  const byRun = groupBy(part, ({ run }) => run);
  const squares = sum(runNs.map((ns, run) => ((nsOf(byRun.get(run)) - share * ns) / totalNs) ** 2));
  const betweenRuns = (squares * runNs.length) / Math.max(1, runNs.length - 1);
  // The term 1 / samples keeps the variance above zero for a function that happened to get no sample.
  return { share, variance: Math.max(betweenRuns, (share * (1 - share) + 1 / samples) / samples) };
}

/** Returns the functions that gained time, and the stacks for a flame graph, or undefined if a side has no samples. */
export function explainSlowdown(
  slowdown: Slowdown,
  runs: Record<'base' | 'head', SampledRun[]>,
): Explanation | undefined {
  const { statistic, baseNs, headNs, error } = slowdown;
  const [base, head] = [
    sampledTimeOf(runs.base, statistic, baseNs),
    sampledTimeOf(runs.head, statistic, headNs),
  ];
  if (base.samples < 1 || head.samples < 1) return undefined;
  // An interpreter has helper threads that wait, and compiles code that has no name. Neither is the user's doing.
  const isInterpreted = head.byFunction.has(PSEUDO_FRAMES.interpreter);
  const isBlameless = (name: string): boolean =>
    name === PSEUDO_FRAMES.probes ||
    (isInterpreted &&
      (name.startsWith('[') ||
        head.byFunction.get(name)?.every(({ own }) => own[0]?.isPlatform && !own[0].location) === true));

  const gainers = [...head.byFunction.keys()].flatMap((name) => {
    const [before, after] = [shareOf(name, base), shareOf(name, head)];
    const gainNs = after.share * headNs - before.share * baseNs;
    const samplingNs = Math.sqrt(before.variance * baseNs ** 2 + after.variance * headNs ** 2);
    // An error in the slowdown itself moves every function that both sides have.
    const timingNs = before.share * headNs * error;
    const noiseNs = Math.hypot(SAMPLING_ERRORS * samplingNs, TIMING_ERRORS * timingNs);
    if (isBlameless(name) || gainNs <= Math.max(noiseNs, LEAST_PART * (headNs - baseNs))) return [];
    const hasGrown =
      after.share - before.share > SAMPLING_ERRORS * Math.sqrt(before.variance + after.variance);
    return [{ name, gainNs, hasGrown, share: after.share }];
  });
  // Sampled work that is not part of the result keeps its share, so it would seem to gain along with the whole.
  const grown = head.mixedWith ? gainers.filter(({ hasGrown }) => hasGrown) : [];
  const likely = gainers.filter(({ share }) => head.mixedWith !== 'other work' || share > 1 / 2);
  const blamed = grown.length > 0 ? grown : likely;

  const stacksOfBase = new Set(runs.base.flatMap(({ samples }) => samples.map(({ stack }) => stack)));
  const inBase = new Set([...stacksOfBase].flatMap((stack) => framesOf(stack).map(({ name }) => name)));
  return {
    functions: blamed
      .sort((a, b) => b.gainNs - a.gainNs)
      .slice(0, MOST_FUNCTIONS)
      .map(({ name }) => gainOf(name, base, head, inBase)),
    stacks: foldedStacks(base, head),
    samples: head.samples,
  };
}

const rounded = (ns: number): number => Number(ns.toPrecision(4));

function gainOf(name: string, base: SampledTime, head: SampledTime, inBase: Set<string>): Gain {
  const [before = [], after = []] = [base.byFunction.get(name), head.byFunction.get(name)];
  /** Groups head's time by `keyOf`, and returns the group that gained most over the base. */
  const mostGained = (part: Spent[], keyOf: (spent: Spent) => unknown): Spent[] => {
    const earlier = groupBy(before, keyOf);
    const gains = Array.from(groupBy(part, keyOf), ([key, same]) => ({
      same,
      ns: head.worth(same) - base.worth(earlier.get(key)),
    }));
    return gains.sort((a, b) => b.ns - a.ns)[0]?.same ?? [];
  };
  const locationOf = ({ own }: Spent): Location | undefined => own[0]?.location;
  // Static functions in two files may share a name, so the file that gained most is chosen. Line numbers cannot be
  // matched between the sides, so head's busiest line is chosen.
  const located = after.filter((spent) => locationOf(spent));
  const inFile = mostGained(located, (spent) => locationOf(spent)?.file.split('/').at(-1));
  const lines = [...groupBy(inFile, (spent) => locationOf(spent)?.line)].filter(([line]) => line);
  const [busiest = inFile[0]] = lines.sort(([, a], [, b]) => nsOf(b) - nsOf(a))[0]?.[1] ?? [];
  const { file = null, line = 0 } = (busiest && locationOf(busiest)) ?? {};

  const isNew = (each: string): boolean => !inBase.has(each) && !each.startsWith('[');
  const callerOf = ({ own }: Spent): string | undefined => own.find((frame) => isNew(frame.name))?.name;
  const [throughCaller] = mostGained(after, callerOf);
  return {
    name,
    file,
    line: line || null,
    base: rounded(base.worth(before)),
    head: rounded(head.worth(after)),
    new: isNew(name) || undefined,
    newCaller: isNew(name) ? undefined : throughCaller && callerOf(throughCaller),
  };
}

/** Returns each call stack with its time on both sides. Stacks beyond the `MOST_STACKS` heaviest are merged into one. */
function foldedStacks(base: SampledTime, head: SampledTime): FoldedStack[] {
  // The platform's outermost frames are cut off. Only some samples reach them, which would split the flame graph.
  const keyOf = ({ frames, own }: Spent): string =>
    frames
      .slice(0, 1 + frames.findLastIndex((frame) => frame === own.at(-1)))
      .map(({ name }) => name)
      .reverse()
      .join('\n');
  const [before, after] = [groupBy(base.spent, keyOf), groupBy(head.spent, keyOf)];
  const stacks = [...new Set([...before.keys(), ...after.keys()])]
    .map((key) => ({
      frames: key.split('\n'),
      base: base.worth(before.get(key)),
      head: head.worth(after.get(key)),
    }))
    .sort((a, b) => b.base + b.head - a.base - a.head);
  const rest = stacks.splice(MOST_STACKS);
  if (rest.length > 0)
    stacks.push({
      frames: ['[other stacks]'],
      base: sum(rest.map(({ base: ns }) => ns)),
      head: sum(rest.map(({ head: ns }) => ns)),
    });
  return stacks.map((stack) => ({
    ...stack,
    base: rounded(Math.max(0, stack.base)),
    head: rounded(Math.max(0, stack.head)),
  }));
}
