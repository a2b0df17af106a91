// The ways in which both sides could turn out to be one program, and so pass whatever head did.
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

/** `trees` are head's, and the one in which a cached base was built, which holds some other commit by now. */
export function refuseOtherTrees(runner: Runner, base: Survey, trees: string[], wasBuilt: boolean): void {
  const own = [base.variant.workspace.root, runner.toolchain.folder];
  const isForeign = (file: string): boolean =>
    path.isAbsolute(file) &&
    trees.some((tree) => isInside(tree, file)) &&
    !own.some((folder) => isInside(folder, file));
  const loaded = base.loaded.find(isForeign);
  // A cached base names the sources of the tree that it was built in, rightly.
  const source = wasBuilt ? base.profile.probes.map(({ file }) => file).find(isForeign) : undefined;
  if (loaded === undefined && source === undefined) return;
  throw new TailgateError(
    `The base of ${base.variant.name} ${loaded === undefined ? `was compiled from ${source ?? ''}` : `loads ${loaded}`}, ` +
      "from head's tree, so it would be measuring head's code.\n" +
      'Make the build and the run use paths relative to their own tree: $ORIGIN in an RPATH, and no absolute LD_LIBRARY_PATH.',
  );
}

/** The kernel stamps files with a clock that can be a few ms behind. */
const STAMP_LAG_MS = 20;

function isWrittenSince(file: string, sinceMs: number): boolean {
  return (statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0) > sinceMs - STAMP_LAG_MS;
}

/** These flags tell a compiler or a build tool where to write. */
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

/** A file that both sides run, and that is the output of their builds, holds the code of only one of them. Head's build began at `sinceMs`. */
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

/** A build into a shared folder can find the other side's output up to date, and then copy that. */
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

/** A build tool may not know all that its output depends on. Make, for one, does not rebuild when its flags are edited. */
export async function staleBuild({ variant, artifacts, startedMs }: Built, base: string): Promise<string[]> {
  const { name, target, workspace } = variant;
  const statsOf = (file: string): Stats | undefined =>
    statSync(path.join(workspace.root, file), { throwIfNoEntry: false });
  const files = artifacts.map(statsOf);
  if (target.build === undefined || files.length === 0 || !files.every((file) => file?.isFile())) return [];
  if (files.some((file) => (file?.ctimeMs ?? 0) > startedMs - STAMP_LAG_MS)) return [];
  // Putting a file back after its layouts changes its ctime, but not these.
  const builtMs = files.reduce(
    (latest, file) => Math.max(latest, file?.mtimeMs ?? 0, file?.birthtimeMs ?? 0),
    0,
  );
  const newer = (await changedFiles(workspace.root, base)).filter(
    (file) => (statsOf(file)?.mtimeMs ?? 0) > builtMs,
  );
  if (newer.length === 0) return [];
  return [
    `The build of ${name} left ${listWords(artifacts)} untouched, although ${listWords(newer)} changed since. If that matters to it, head is stale: force the build, as with make -B.`,
  ];
}
