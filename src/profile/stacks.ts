// Call stacks, and the samples of one run. They explain a result, and are never stored in a profile.
import type { Location, TargetProfile } from './profile.js';

export interface Frame {
  name: string;
  location?: Location;
  /** Whether the function belongs to the system, a standard library or Tailgate. Its time is attributed to its caller. */
  isPlatform?: boolean;
}

/** One address in a program. Its frames are the functions that are inlined there, innermost first. */
export interface Code {
  frames: Frame[];
}

/** A call stack, innermost first. Equal stacks are the same object. */
export type Stack = Code[];

/** The names of pseudo-frames, which stand for time that is not spent in a function of the program. */
export const PSEUDO_FRAMES = {
  blocked: '[blocked]',
  suspended: '[suspended]',
  kernel: '[kernel]',
  probes: '[probes]',
  /** The insides of an interpreter or a virtual machine, which are never named as a cause. */
  interpreter: '[interpreter]',
} as const;

/** The stack samples of a transaction, scope or segment in one run. A command's or a benchmark's run is a single pass. */
export interface SampledRun {
  /** How much running time a sample stands for. */
  periodNs: number;
  /** Whether the kernel was sampled too. If it was not, no sample falls in a system call or a page fault. */
  seesKernel: boolean;
  /** What the samples include besides the measured work: a benchmark's set-up, or other work that may dominate the run. */
  mixedWith?: 'set-up' | 'other work';
  /** The time that each pass spent on a CPU, blocked in the kernel, and between a suspend and its resume. */
  passes: Record<'runningNs' | 'blockedNs' | 'suspendedNs', Float32Array>;
  samples: { pass: number; stack: Stack }[];
}

/** A call stack that allocated or made a system call, innermost frame first. */
export interface Caller {
  /** The name of the system call. */
  name?: string;
  frames: Frame[];
  count: number;
}

/** The figures of one run, and the call stacks that an explaining collector found, by the key of each place. */
export interface Collected extends TargetProfile {
  sampled?: Map<string, SampledRun>;
  /** The stacks are in order, commonest first. */
  callers?: Map<string, Caller[]>;
}

export function framesOf(stack: Stack): Frame[] {
  return stack.flatMap(({ frames }) => frames);
}

/** Returns the frames of the program's own code. If it has none, they are an interpreter's frame, or else all of them. */
export function ownFrames(frames: Frame[]): Frame[] {
  const own = frames.filter(({ isPlatform }) => !isPlatform);
  if (own.length > 0) return own;
  const interpreter = frames.find(({ name }) => name === PSEUDO_FRAMES.interpreter);
  return interpreter ? [interpreter] : frames;
}
