// Gives a worktree its own copy of a package that is installed as a link to the user's tree.
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import path from 'node:path';
import { z } from 'zod';
import type { Variant } from '../build/variant.js';
import { orElse } from '../common/errors.js';
import { isInside, isInstalled } from '../common/files.js';
import { unique } from '../common/lists.js';
import { isMachineCode, nearestFolder } from './files.js';

const manifest = z.object({ name: z.string().regex(/^(@[\w-][\w.-]*\/)?[\w-][\w.-]*$/) });

/**
 * Returns the variant, changed to load its own versions of the `foreign` files of the tree `headRoot`, if they belong to
 * an editable Python install or a linked Node package. `used` lists every file that it used.
 */
export function withOwnPackages(
  variant: Variant,
  headRoot: string,
  foreign: string[],
  used: string[],
): Variant {
  const { root } = variant.workspace;
  const own = (folder: string): string => path.join(root, path.relative(headRoot, folder));
  const foldersOf = (pattern: RegExp, fits: (folder: string) => boolean): string[] =>
    unique(
      foreign.flatMap((file) => (pattern.test(file) && nearestFolder(headRoot, file, fits)) || []),
    ).filter(
      // A package might silently fall back on slower code where its compiled part is missing.
      (folder) =>
        existsSync(own(folder)) &&
        !used.some(
          (file) =>
            isInside(folder, file) && !isInstalled(path.relative(folder, file)) && isMachineCode(file),
        ),
    );

  const nameIn = (folder: string): string | undefined =>
    orElse(
      () => manifest.parse(JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'))).name,
      undefined,
    );
  for (const folder of foldersOf(/\.([cm]?[jt]s|json)$/, (each) => nameIn(each) !== undefined))
    linkPackage(root, nameIn(folder) ?? '', own(folder));

  // Python searches PYTHONPATH before the folders that an editable install adds.
  const roots = foldersOf(/\.py$/, (folder) => !existsSync(path.join(folder, '__init__.py'))).map(own);
  if (roots.length === 0) return variant;
  const PYTHONPATH = [...roots, variant.env.PYTHONPATH ?? process.env.PYTHONPATH].filter(Boolean).join(':');
  return { ...variant, env: { ...variant.env, PYTHONPATH } };
}

/** Links a package into a worktree's node_modules, without writing through any link that leads out of the worktree. */
function linkPackage(root: string, name: string, target: string): void {
  const link = path.join(root, 'node_modules', name);
  for (const folder of unique([path.join(root, 'node_modules'), path.dirname(link)])) {
    const shared = lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink()
      ? realpathSync(folder)
      : undefined;
    if (shared !== undefined) rmSync(folder);
    mkdirSync(folder, { recursive: true });
    if (shared !== undefined)
      for (const entry of readdirSync(shared))
        symlinkSync(path.join(shared, entry), path.join(folder, entry));
  }
  rmSync(link, { force: true, recursive: true });
  symlinkSync(target, link);
}
