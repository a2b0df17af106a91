// Detects the ways in which base and head could turn out to be one program, which would pass any change.
import { readFileSync, statSync, type Stats } from 'node:fs';
import path from 'node:path';
import { TailgateError } from '../common/errors.js';
import { isInside } from '../common/files.js';
import { listWords } from '../common/lists.js';
import { findPrograms } from '../build/artifacts.js';
import type { Built } from '../build/builder.js';
import { pathsIn, realOrSame, type Variant } from '../build/variant.js';
import { neededBy } from '../config/needs.js';
import { programsIn } from '../layout/programs.js';
import type { Runner } from '../runner/runner.js';
import type { Survey } from '../collect/survey.js';
import { changedFiles } from '../system/git.js';

/**
 * Throws if the base loads a file from one of `trees`, or was compiled from one. `trees` are head's tree and the tree
 * in which a cached base was built, which holds some other commit by now.
 */
export function refuseOtherTrees(runner: Runner, base: Survey, trees: string[], wasBuilt: boolean): void {
  const own = [base.variant.workspace.root, runner.toolchain.folder];
  const isForeign = (file: string): boolean =>
    path.isAbsolute(file) &&
    trees.some((tree) => isInside(tree, file)) &&
    !own.some((folder) => isInside(folder, file));
  const loaded = base.loaded.find(isForeign);
  // A cached base is expected to name source files in the tree where it was built, so its sources are not checked.
  const source = wasBuilt ? base.profile.probes.map(({ file }) => file).find(isForeign) : undefined;
  if (loaded === undefined && source === undefined) return;
  throw new TailgateError(
    `The base of ${base.variant.name} ${loaded === undefined ? `was compiled from ${source ?? ''}` : `loads ${loaded}`}, ` +
      "from head's tree, so it would be measuring head's code.\n" +
      'Make the build and the run use paths relative to their own tree: $ORIGIN in an RPATH, and no absolute LD_LIBRARY_PATH.',
  );
}

/** The kernel's clock for file timestamps can lag the real time by a few milliseconds. */
const STAMP_LAG_MS = 20;

function isWrittenSince(file: string, sinceMs: number): boolean {
  return (statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0) > sinceMs - STAMP_LAG_MS;
}

/** Matches the flags and variables that tell a compiler or a build tool where to write. */
const OUTPUT_FLAG =
  /(?<=\s)(?:-o|-B|--build|--target-dir|--out-dir|--output|--builddir)[= ]\s*(\S+)|\b\w*(?:OUT|BUILD|TARGET)_?(?:DIR)?=(\S+)/g;

/** Returns the files and folders outside its own tree that a side's build is told to write to. */
function outputsOutside(variant: Variant): string[] {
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
 * Throws if both sides run one file that their builds write, since that file holds the code of only one side. `sinceMs`
 * is the time at which head's build began.
 */
export function refuseSharedOutput(base: Survey, head: Survey, sinceMs: number): void {
  const inHead = new Set([...head.loaded, ...head.started]);
  const outputs = outputsOutside(base.variant);
  const isBuilt = (file: string): boolean =>
    isWrittenSince(file, sinceMs) ||
    (base.started.includes(file) && outputs.some((place) => isInside(place, file)));
  const shared = [...base.loaded, ...base.started].find((file) => inHead.has(file) && isBuilt(file));
  if (shared === undefined) return;
  throw new TailgateError(
    `Base and head of ${head.variant.name} both build and run ${shared}, so one program would be compared with itself.\n` +
      'Make the build write inside its own tree.',
  );
}

/**
 * Throws if a build copied a program that it did not compile. That happens when both sides build into a shared folder,
 * and one finds the other's output up to date.
 */
export function refuseCopiedOutput({ variant, startedMs }: Built): void {
  const shared = programsIn(outputsOutside(variant));
  if (shared.length === 0 || shared.some((file) => isWrittenSince(file, startedMs))) return;
  const isSame = (a: string, b: string): boolean =>
    statSync(a).size === statSync(b).size && readFileSync(a).equals(readFileSync(b));
  const own = findPrograms(variant);
  const copied = shared.find((file) => own.some((program) => isSame(program, file)));
  if (copied === undefined) return;
  throw new TailgateError(
    `The build of ${variant.name} (${variant.side}) compiled nothing, and copied ${copied}, which another tree's build left there. So one program could be compared with itself.\n` +
      'Make the build write inside its own tree.',
  );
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
