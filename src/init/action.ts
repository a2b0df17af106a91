// Makes the action available to a workflow, by reference or as a copy, since it is on no marketplace.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { brotliCompressSync, constants } from 'node:zlib';
import { create } from 'tar';
import { globSync } from 'tinyglobby';
import { readText } from '../common/files.js';
import { installationFolder } from '../common/installation.js';
import { askGit, findCommit, repositoryOf } from '../system/git.js';
import { originUrl } from '../system/origin.js';
import { removeTree } from '../system/scratch.js';

/** The folder for a copy of the action, relative to the root of the user's repository. */
export const COPY = '.github/actions/tailgate';
/** What the action needs to run. */
const PARTS = [
  'action.yml',
  'package.json',
  'LICENSE',
  'dist/action',
  'dist/transfer',
  'dist/page',
  'native',
];
const UNUSED = ['runtime', 'target', 'tests'].map((folder) => `native/rust/${folder}`);
/** Brotli's default quality is its slowest, and `init` would keep the user waiting for it. */
const QUALITY = 9;

/** Returns `owner/repo@commit` for a workflow's `uses`, if this installation is a clone of a GitHub repository. */
export async function publishedAction(): Promise<string | undefined> {
  const folder = installationFolder();
  if ((await repositoryOf(folder)) !== folder) return undefined;
  const [, name] =
    /github\.com[:/]([\w.-]+\/[\w.-]+?)(\.git)?\/?$/.exec((await originUrl(folder)) ?? '') ?? [];
  const pushed =
    name &&
    (await findCommit(folder, 'origin/HEAD')) &&
    (await askGit(folder, ['merge-base', 'HEAD', 'origin/HEAD']));
  return pushed ? `${name}@${pushed}` : undefined;
}

/**
 * Writes the action as three files: its description, an archive, and the script that unpacks and starts it. A project
 * that builds against the copy's `native` folder gets that unpacked too.
 */
export async function copyAction(destination: string, withNative: boolean): Promise<void> {
  const source = installationFolder();
  const filesOf = (parts: string[]): string[] => globSync(parts, { cwd: source, ignore: UNUSED }).sort();
  const archive = await create({ cwd: source, portable: true, noMtime: true }, filesOf(PARTS)).concat();
  const params = { [constants.BROTLI_PARAM_QUALITY]: QUALITY, [constants.BROTLI_PARAM_LGWIN]: 24 };
  const files = {
    'action.yml': readText(path.join(source, 'action.yml')).replace(/^( +main:) .*/m, '$1 start.mjs'),
    'start.mjs': readText(path.join(source, 'templates/action/start.mjs')),
    'action.tar.br': brotliCompressSync(archive, { params }),
    // Copying a file would keep its permissions, which may be read-only in the installation.
    ...Object.fromEntries(
      filesOf(withNative ? ['native'] : []).map((file) => [file, readFileSync(path.join(source, file))]),
    ),
    // A repository may ignore or convert files of these kinds.
    ...(withNative && {
      '.gitignore': '!*\n',
      '.gitattributes': '* -text linguist-vendored linguist-generated\n',
    }),
  };
  removeTree(destination);
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(destination, file)), { recursive: true });
    writeFileSync(path.join(destination, file), content);
  }
}

/** Says whether a repository's own files refer to the `native` folder of its copy of the action. */
export async function usesCopiedNative(root: string): Promise<boolean> {
  return Boolean(
    await askGit(root, ['grep', '--untracked', '-l', '-F', 'actions/tailgate/native', '--', `:!${COPY}`]),
  );
}
