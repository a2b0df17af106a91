// Call stacks, and the samples of one run. They explain a result, and are never stored in a profile.
import type { Location } from './profile.js';

export interface Frame {
  name: string;
  location?: Location;
  /** It belongs to the system, a language's standard library or Tailgate. Its time is put down to its caller. */
  isPlatform?: boolean;
}

/** One address in a program. Its frames are the functions that are inlined there, innermost first. */
export interface Code {
  frames: Frame[];
}

/** Innermost first. Equal stacks are one object. */
export type Stack = Code[];

/** The rows that are no function of the program. */
export const PSEUDO_FRAMES = {
  blocked: '[blocked]',
  suspended: '[suspended]',
  kernel: '[kernel]',
  probes: '[probes]',
} as const;

/** What one run showed of a transaction, scope or segment. A command's or a benchmark's run is a single pass. */
export interface SampledRun {
  /** How much running time a sample stands for. */
  periodNs: number;
  /** Without this, no sample falls into a system call or a page fault. */
  seesKernel: boolean;
  /** What else it holds that is no part of the result: a benchmark's set-up, or work that may be most of the run. */
  mixedWith?: 'set-up' | 'other work';
  /** For each pass: its time on a CPU, asleep or waiting in the kernel, and between a suspend and its resume. */
  passes: Record<'runningNs' | 'blockedNs' | 'suspendedNs', Float32Array>;
  samples: { pass: number; stack: Stack }[];
}

export function framesOf(stack: Stack): Frame[] {
  return stack.flatMap(({ frames }) => frames);
}

/** Returns the frames of the program's own code, or all of them if it has none. */
export function ownFrames(frames: Frame[]): Frame[] {
  const own = frames.filter(({ isPlatform }) => !isPlatform);
  return own.length > 0 ? own : frames;
}
