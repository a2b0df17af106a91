// The ways in which both sides could turn out to be one program, and so pass whatever head did.
import { statSync, type Stats } from 'node:fs';
import path from 'node:path';
import { TailgateError } from '../common/errors.js';
import { isInside } from '../common/files.js';
import { listWords } from '../common/lists.js';
import type { Built } from '../build/builder.js';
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

/** A file that both sides load, and that a build has written since `sinceMs`, holds the code of only one of them. */
export function refuseSharedOutput(base: Survey, head: Survey, sinceMs: number): void {
  const isFresh = (file: string): boolean =>
    (statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0) > sinceMs - STAMP_LAG_MS;
  const shared = base.loaded.find((file) => head.loaded.includes(file) && isFresh(file));
  if (shared === undefined) return;
  throw new TailgateError(
    `Base and head of ${head.variant.name} both build and run ${shared}, so one program would be compared with itself.\n` +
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
