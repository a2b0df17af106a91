import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { TailgateError } from '../common/errors.js';
import { isInside } from '../common/files.js';
import { unique } from '../common/lists.js';
import { neededBy } from '../config/needs.js';
import type { Surroundings } from '../config/target.js';
import { foldersOf, type Workspace } from '../config/workspace.js';
import { programsIn } from '../layout/programs.js';
import { realOrSame, type Variant } from './variant.js';

/** What a name or a glob of the config finds. A link must not lead it out of the tree, where both sides would share it. */
export function findFiles(workspace: Workspace, user: Surroundings, pattern: string): string[] {
  const files = foldersOf(workspace, user).flatMap((cwd) =>
    existsSync(path.resolve(cwd, pattern))
      ? [path.resolve(cwd, pattern)]
      : globSync(pattern, { cwd, absolute: true, dot: true, onlyFiles: false, expandDirectories: false }),
  );
  const isOutside = (file: string): boolean =>
    file === workspace.root || !isInside(workspace.root, realpathSync(path.dirname(file)));
  const inside = files.filter((file) => !isOutside(file));
  if (inside.length === 0 && files.length > 0)
    throw new TailgateError(
      `"${pattern}" is not inside the repository: it leads to ${realpathSync(files[0] ?? '')}. Name what is made in it.`,
    );
  return unique(inside).sort();
}

/** The files and folders that a target's `artifacts` name, from the top of its tree. Each must exist. */
export function findArtifacts({ name, side, target, workspace, cwd }: Variant): string[] {
  const found = target.artifacts.flatMap((pattern) => {
    const files = findFiles(workspace, target, pattern);
    if (files.length > 0) return files;
    throw new TailgateError(
      `The artifact "${pattern}" of ${name} (${side}) is missing from ${cwd} after the build. ` +
        'Mend "build", or list under "artifacts" only what it makes.',
    );
  });
  return unique(found.map((file) => path.relative(workspace.root, file))).sort();
}

/** Returns the executables and shared libraries among a target's artifacts and those of its needs. With none, any in its tree. */
export function findPrograms({ target, workspace }: Variant): string[] {
  const steps = [target, ...neededBy(workspace.config, target).map(([, need]) => need)];
  const isKnown = steps.every(({ build, artifacts }) => build === undefined || artifacts.length > 0);
  const places = steps.flatMap((step) =>
    step.artifacts.flatMap((pattern) => findFiles(workspace, step, pattern)),
  );
  return programsIn(
    isKnown
      ? places.map((place) => realOrSame(place)).filter((place) => isInside(workspace.root, place))
      : [workspace.root],
  ).filter((file) => isInside(workspace.root, file));
}
