// Proves that a commit in a worktree runs its own code, and not that of the user's tree.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { findFiles } from '../build/artifacts.js';
import type { Variant } from '../build/variant.js';
import { survey, type Survey } from '../collect/survey.js';
import { TailgateError } from '../common/errors.js';
import { isInside, isInstalled } from '../common/files.js';
import type { Workspace } from '../config/workspace.js';
import type { Runner } from '../runner/runner.js';
import { changedFiles } from '../system/git.js';
import { hasSameBytes, isCode, isInEnvironment, plainFilesIn, sizeOf, sourceOf } from './files.js';
import { withOwnPackages } from './packages.js';

interface Trees {
  /** The user's tree. */
  head: Workspace;
  /** The commit that the variant belongs to. */
  commit: string;
  /** The trees in which a restored variant was built, which hold some other commit by now. It is absent if it was built here. */
  builtIn?: string[];
}

/**
 * Surveys a variant, and throws if it uses a file of another tree that differs from its own. It is first given its own
 * packages where that is safe, and surveyed again. That also clears it if another program, such as an editor, was the
 * one that opened the file.
 */
export async function surveyOwnCode(runner: Runner, variant: Variant, trees: Trees): Promise<Survey> {
  const { head, commit, builtIn } = trees;
  const changed = await changedFiles(head.root, commit);
  const watched = [head, variant.workspace].flatMap(({ root }) => plainFilesIn(root, changed));
  const artifacts = variant.target.artifacts.flatMap((pattern) => findFiles(head, variant.target, pattern));
  const isForeign = (file: string): boolean => {
    const tree = otherTreeOf(runner, variant, [head.root, ...(builtIn ?? [])], file);
    if (tree === undefined) return false;
    const source = sourceOf(file);
    const name = path.relative(tree, source);
    const own = path.join(variant.workspace.root, name);
    if (name.startsWith('.git/') || sizeOf(source) === undefined) return false;
    if (existsSync(own)) return !hasSameBytes(source, own);
    // Data that only the user's tree has, such as a recording that git ignores, is the same input for both sides.
    return (
      artifacts.some((each) => isInside(each, file)) ||
      (isCode(file) && !isInstalled(name) && !isInEnvironment(tree, file))
    );
  };

  let surveyed = await survey(runner, variant, watched);
  let foreign = surveyed.observed.files.filter(isForeign);
  if (foreign.length > 0) {
    surveyed = await survey(
      runner,
      withOwnPackages(variant, head.root, foreign.map(sourceOf), surveyed.observed.files),
      watched,
    );
    foreign = surveyed.observed.files.filter(isForeign);
  }
  // A restored program is expected to name source files in the tree where it was built.
  const sources = builtIn ? [] : surveyed.profile.probes.map(({ file }) => file);
  const source = sources.find((file) => otherTreeOf(runner, variant, [head.root], file));
  const [file] = foreign;
  if (file === undefined && source === undefined) return surveyed;
  throw new TailgateError(
    `The base of ${variant.name} ${file === undefined ? `was compiled from ${source ?? ''}` : `loads ${sourceOf(file)}`}, ` +
      "from head's tree, so it would be measuring head's code.\n" +
      'Make the build and the run use paths relative to their own tree: $ORIGIN in an RPATH, and no absolute path in LD_LIBRARY_PATH or PATH. ' +
      'If an earlier step builds or installs that file, move the step into "build", and install inside the tree. ' +
      "If it is someone else's tool, keep it outside the tree.",
  );
}

/** Returns which of the `trees` holds a file, unless the variant's own tree or Tailgate's runtime does. */
function otherTreeOf(
  { toolchain }: Runner,
  { workspace }: Variant,
  trees: string[],
  file: string,
): string | undefined {
  if (!path.isAbsolute(file) || [workspace.root, toolchain.folder].some((own) => isInside(own, file)))
    return undefined;
  return trees.find((tree) => isInside(tree, file));
}
