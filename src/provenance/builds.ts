// Detects a build that did not compile its own side's code.
import { statSync, type Stats } from 'node:fs';
import path from 'node:path';
import { TailgateError } from '../common/errors.js';
import { isInside } from '../common/files.js';
import { listWords } from '../common/lists.js';
import { findPrograms } from '../build/artifacts.js';
import type { Built } from '../build/builder.js';
import { pathsIn, realOrSame, type Variant } from '../build/variant.js';
import type { Survey } from '../collect/survey.js';
import { neededBy } from '../config/needs.js';
import { programsIn } from '../layout/programs.js';
import { changedFiles } from '../system/git.js';
import { STAMP_LAG_MS, hasSameBytes, isWrittenSince, sourceOf } from './files.js';

/** Matches the flags and variables that tell a compiler or a build tool where to write. */
const OUTPUT_FLAG =
  /(?<=\s)(?:-o|-B|--build|--target-dir|--out-dir|--output|--builddir)[= ]\s*(\S+)|\b\w*(?:OUT|BUILD|TARGET)_?(?:DIR)?=(\S+)/g;

/** Returns the files and folders outside its own tree that a side's build is told to write to. */
export function outputsOutside(variant: Variant): string[] {
  const { target, workspace } = variant;
  const builds = [target, ...neededBy(workspace.config, target).map(([, need]) => need)].map(
    ({ build }) => build ?? '',
  );
  const named = Array.from(builds.join(' ').matchAll(OUTPUT_FLAG), (match) => match[1] ?? match[2] ?? '');
  return pathsIn(named.join(' '), variant)
    .map(realOrSame)
    .filter((place) => !isInside(workspace.root, place) && place !== '/');
}

/**
 * Throws if a build copied a program that it did not compile. That happens when both sides build into a shared folder,
 * and one finds the other's output up to date.
 */
export function refuseCopiedOutput({ variant, startedMs }: Built): void {
  const shared = programsIn(outputsOutside(variant));
  if (shared.length === 0 || shared.some((file) => isWrittenSince(file, startedMs))) return;
  const own = findPrograms(variant);
  const copied = shared.find((file) => own.some((program) => hasSameBytes(program, file)));
  if (copied === undefined) return;
  throw new TailgateError(
    `The build of ${variant.name} (${variant.side}) compiled nothing, and copied ${copied}, which another tree's build left there. So one program could be compared with itself.\n` +
      'Make the build write inside its own tree.',
  );
}

/** Says whether a file of its tree that a run used has since been removed or replaced, as by another target's build. */
export function hasLostFiles({ variant, observed }: Survey): boolean {
  return observed.files
    .filter((file) => isInside(variant.workspace.root, file))
    .map((file) => statSync(sourceOf(file), { throwIfNoEntry: false }))
    .some((stats) => !stats || (stats.isFile() && stats.mtimeMs > observed.endedMs));
}

/**
 * Returns a warning if the build left its artifacts untouched, although they are older than a file changed since
 * `base`. A build tool can miss a dependency: Make, for example, does not rebuild when its flags are edited.
 */
export async function staleBuild({ variant, artifacts, startedMs }: Built, base: string): Promise<string[]> {
  const { name, target, workspace } = variant;
  const statsOf = (file: string): Stats | undefined =>
    statSync(path.join(workspace.root, file), { throwIfNoEntry: false });
  const files = artifacts.map(statsOf);
  if (target.build === undefined || files.length === 0 || !files.every((file) => file?.isFile())) return [];
  if (files.some((file) => (file?.ctimeMs ?? 0) > startedMs - STAMP_LAG_MS)) return [];
  // The ctime is not used here, because restoring a file after measuring its layouts changes it.
  const builtMs = files.reduce(
    (latest, file) => Math.max(latest, file?.mtimeMs ?? 0, file?.birthtimeMs ?? 0),
    0,
  );
  const newer = (await changedFiles(workspace.root, base)).filter(
    (file) => (statsOf(file)?.mtimeMs ?? 0) > builtMs,
  );
  if (newer.length === 0) return [];
  return [
    `The build of ${name} left ${listWords(artifacts)} untouched, although ${listWords(newer)} changed since. If the program depends on those files, head is stale: force the build, as with make -B.`,
  ];
}
