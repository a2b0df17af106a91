// The interface that each project detector implements, and helpers that the detectors share.
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Log } from '../common/log.js';

export interface Project {
  folder: string;
  /** The project's files, relative to `folder`, without those that git ignores. */
  files: string[];
  log: Log;
}

/** A target's settings, under the keys that the config uses. */
export interface Keys {
  cwd?: string;
  env?: Record<string, string>;
  needs?: string[];
  build?: string;
  service?: string;
  run: string;
  artifacts?: string[];
  format?: string;
  output?: string;
  thresholds?: Record<string, unknown>;
}

export interface Proposal {
  name: string;
  /** A description of what was found. It becomes the comment above the target in the config. */
  about: string;
  keys: Keys;
  /** Changes to the keys, which are tried one by one if the target does not work as proposed. */
  fallbacks?: Partial<Keys>[];
  /** Returns a change to the keys that leaves out the benchmarks which a failed run blames, if it blames any. */
  mend?: (lines: string[], failed: Keys) => Partial<Keys> | undefined;
  /** What to edit if nothing works. */
  advice?: string;
  /** Why the target does not work. It is then written as a comment. */
  fault?: string;
}

/** Finds one kind of project. */
export interface Detector {
  /** Matches the name of the file that makes a folder such a project. Without it, only the top folder is examined. */
  manifest?: RegExp;
  detect(project: Project): Proposal[] | Promise<Proposal[]>;
}

/** The folder for what the proposed builds make. */
export const OUT = '.tailgate-build';

/** Returns a script of these lines, after one that makes `OUT` and hides it from git. */
export function buildScript(...lines: string[]): string {
  return [`mkdir -p ${OUT} && echo '*' > ${OUT}/.gitignore`, ...lines].map((line) => `${line}\n`).join('');
}

/** Returns the fault of benchmarks that depend on a release of the repository's own package. */
export function usesRelease(name: string, cure: string): string {
  return `It uses a published ${name}, and not this tree's, so no change would show. ${cure}`;
}

export const BENCHMARK_NAME = /bench|perf|latenc/i;

const LARGEST_SOURCE_BYTES = 4 << 20;

/** Returns a file's text for searching, or an empty string if the file is missing or too large. */
export function sourceText({ folder }: Project, file: string): string {
  const stats = statSync(path.resolve(folder, file), { throwIfNoEntry: false });
  return stats?.isFile() && stats.size < LARGEST_SOURCE_BYTES
    ? readFileSync(path.resolve(folder, file), 'latin1')
    : '';
}

/** Returns the project's files whose paths match `name`, and whose texts match `sign`. */
export function filesWith(project: Project, name: RegExp, sign: RegExp): string[] {
  return project.files.filter((file) => name.test(file) && sign.test(sourceText(project, file)));
}

/** Returns the nearest folder above a file that has one of these files, or else the project's own. */
export function nearestWith({ files }: Project, file: string, ...names: string[]): string {
  let folder = path.dirname(file);
  while (folder !== '.' && !names.some((name) => files.includes(path.join(folder, name))))
    folder = path.dirname(folder);
  return folder;
}

export function nameOfFolder({ folder }: Project, within: string): string {
  return path.basename(path.resolve(folder, within));
}

/** Picks programs by name: those named like benchmarks, or if there are none, all that are not named like tests. */
export function likeliest<T extends { name: string }>(programs: T[]): T[] {
  const benchmarks = programs.filter(({ name }) => BENCHMARK_NAME.test(name));
  return benchmarks.length > 0
    ? benchmarks
    : programs.filter(({ name }) => !/(^|[^a-z])(tests?|fuzz)|(test|Test)s?$/.test(name));
}
