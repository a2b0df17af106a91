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

export interface Proposal {
  name: string;
  /** A description of what was found. It becomes the comment above the target in the config. */
  about: string;
  /** The target's settings, under the keys that the config uses. */
  keys: {
    cwd?: string;
    env?: Record<string, string>;
    build?: string;
    run: string;
    artifacts?: string[];
    format?: string;
    output?: string;
  };
}

/** Proposes targets for one kind of project. Returns an empty list for a project of another kind. */
export type Detector = (project: Project) => Proposal[] | Promise<Proposal[]>;

export const TIMED_WHOLE =
  'It has no probe or harness, so it is timed whole. Give it arguments that make it do real work, and end. If you add probes later, remove "format".';

const LARGEST_SOURCE_BYTES = 4 << 20;

/** Returns a file's text for searching, or an empty string if the file is missing or too large. */
export function sourceText({ folder }: Project, file: string): string {
  const stats = statSync(path.resolve(folder, file), { throwIfNoEntry: false });
  return stats?.isFile() && stats.size < LARGEST_SOURCE_BYTES
    ? readFileSync(path.resolve(folder, file), 'latin1')
    : '';
}

/** Picks programs by name: those named like benchmarks, or if there are none, all that are not named like tests. */
export function likeliest<T extends { name: string }>(programs: T[]): T[] {
  const benchmarks = programs.filter(({ name }) => /bench|perf|latenc/i.test(name));
  return benchmarks.length > 0
    ? benchmarks
    : programs.filter(({ name }) => !/(^|[^a-z])(tests?|fuzz)|(test|Test)s?$/.test(name));
}
