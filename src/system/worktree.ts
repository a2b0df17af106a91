import {
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  rmSync,
  rmdirSync,
  readdirSync,
} from 'node:fs';
import path from 'node:path';
import { orElse } from '../common/errors.js';
import { listTemporary } from '../common/ledger.js';
import { atExit } from './cleanup.js';
import { changedFiles, entries, findCommit, findObject, git, untrackedFiles } from './git.js';
import { fetchCommit, overHttpsFirst } from './origin.js';
import { makeScratch, removeTree } from './scratch.js';
import { makeFolderLike } from './twin-folder.js';

export interface Worktree {
  root: string;
  remove: () => void;
}

/** Checks a commit out, with its submodules, in a temporary folder. The user's checkout is not touched. */
export async function addWorktree(repository: string, commit: string): Promise<Worktree> {
  const { folder: root, remove: removeFolder } = makeFolderLike(repository);
  const checkouts: string[] = [];
  const remove = atExit(() => {
    checkouts.forEach(unregister);
    removeFolder();
  });
  try {
    await checkOut(repository, commit, root, checkouts);
  } catch (error) {
    remove();
    throw error;
  }
  return { root, remove };
}

/** Copies the working tree's changes into a worktree of HEAD. `keeps` says which untracked files to copy too. */
export async function copyChanges(
  repository: string,
  worktree: string,
  keeps: (file: string) => boolean,
): Promise<void> {
  const untracked = new Set(await untrackedFiles(repository));
  for (const file of await changedFiles(repository, 'HEAD')) {
    const [from, to] = [path.join(repository, file), path.join(worktree, file)];
    if (untracked.has(file) && !keeps(from)) continue;
    const found = lstatSync(from, { throwIfNoEntry: false });
    if (!found?.isDirectory()) rmSync(to, { force: true, recursive: true });
    // Untracked files keep their timestamps, so that old build output looks older than the newly checked-out sources.
    const options = { recursive: true, verbatimSymlinks: true, preserveTimestamps: untracked.has(file) };
    if (found) cpSync(from, to, { ...options, filter: (each) => path.basename(each) !== '.git' });
  }
}

/** Copies a folder, as a commit has it, to a temporary folder that lasts until Tailgate exits. Returns the copy's path. */
export async function exportFolder(repository: string, commit: string, folder: string): Promise<string> {
  const scratch = makeScratch().folder;
  const [copy, env] = [path.join(scratch, 'copy'), { GIT_INDEX_FILE: path.join(scratch, 'index') }];
  const tree = await findObject(repository, `${commit}:${path.relative(repository, folder)}`);
  if (!tree || !(await findObject(repository, `${tree}^{tree}`))) return copy;
  await git(repository, ['read-tree', tree], undefined, { env });
  await git(repository, ['checkout-index', '--all', `--prefix=${copy}/`], undefined, { env });
  return copy;
}

async function checkOut(
  repository: string,
  commit: string,
  folder: string,
  checkouts: string[],
): Promise<void> {
  checkouts.push(folder);
  listTemporary(folder);
  mkdirSync(folder, { recursive: true });
  await git(repository, ['worktree', 'add', '--quiet', '--detach', folder, commit]);
  if (!existsSync(path.join(folder, '.gitmodules'))) return;

  for (const entry of entries(await git(folder, ['ls-files', '--stage', '-z']))) {
    const [, pinned, submodule] = /^160000 (\w+) \d\t(.*)$/s.exec(entry) ?? [];
    if (!pinned || !submodule) continue;
    // The user's own copy of the submodule is tried first, because it needs no network or credentials.
    const local = path.join(repository, submodule);
    if (await hasCommit(local, pinned))
      await checkOut(local, pinned, path.join(folder, submodule), checkouts);
    else
      await cloneSubmodule(folder, submodule).catch((error: unknown) => {
        // If the user's tree does without a submodule, so can this one.
        if (!existsSync(local) || readdirSync(local).length > 0) throw error;
      });
  }
}

async function hasCommit(repository: string, commit: string): Promise<boolean> {
  if (!existsSync(path.join(repository, '.git'))) return false;
  // If the fetch fails, the submodule is cloned instead, and the clone reports any error.
  await overHttpsFirst((options) => fetchCommit(repository, commit, options)).catch(() => undefined);
  return (await findCommit(repository, commit)) !== undefined;
}

async function cloneSubmodule(folder: string, submodule: string): Promise<void> {
  await overHttpsFirst((options) =>
    git(
      folder,
      ['submodule', 'update', '--init', '--recursive', '--', submodule],
      `The base needs its submodule ${submodule}. Check it out in your own tree, and Tailgate will take it from there.`,
      options,
    ),
  );
}

/** Removes git's record of a worktree. Unlike `git worktree remove` it is synchronous, so it also works while exiting. */
export function unregister(folder: string): void {
  const link = orElse(() => readFileSync(path.join(folder, '.git'), 'utf8'), '');
  if (!link) return;
  const record = path.resolve(folder, link.replace(/^gitdir: |\n$/g, ''));
  if (path.basename(path.dirname(record)) !== 'worktrees') return;
  removeTree(record);
  try {
    rmdirSync(path.dirname(record));
  } catch {
    // The folder is not empty, because there are other worktrees.
  }
}
