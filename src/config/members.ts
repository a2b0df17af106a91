// Finds config files: the one in a folder, and those of a workspace's members.
import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { TailgateError } from '../common/errors.js';
import { isInside } from '../common/files.js';
import { listWords, unique } from '../common/lists.js';

export const CONFIG_NAMES = ['tailgate.yml', 'tailgate.yaml', 'tailgate.toml', 'tailgate.json'];

export function configIn(folder: string): string | undefined {
  const found = CONFIG_NAMES.filter((name) => existsSync(path.join(folder, name)));
  if (found.length > 1) throw new TailgateError(`${folder} has ${listWords(found)}. Keep one.`);
  return found[0] && path.join(folder, found[0]);
}

/**
 * Yields the config files from `start` upward, nearest first. It stops at the repository's `root`, or outside a
 * repository before the first world-writable folder.
 */
export function* configsFrom(start: string, root: string | undefined): Generator<string> {
  for (let folder = start; ; folder = path.dirname(folder)) {
    // Anyone could leave a config in /tmp, and a config runs commands.
    if (root === undefined && folder !== start && statSync(folder).mode & 0o002) return;
    const found = configIn(folder);
    if (found) yield found;
    if (folder === root || folder === '/') return;
  }
}

/** Returns the config files in the folders that `workspaces` matches, and the patterns that match no config. */
export function findMembers(folder: string, patterns: string[]): { files: string[]; unmatched: string[] } {
  const globOf = (pattern: string): string =>
    CONFIG_NAMES.includes(path.basename(pattern))
      ? pattern
      : path.join(pattern, 'tailgate.{yml,yaml,toml,json}');
  const excluded = patterns
    .filter((pattern) => pattern.startsWith('!'))
    .map((pattern) => globOf(pattern.slice(1)));
  const options = {
    cwd: folder,
    absolute: true,
    followSymbolicLinks: false,
    ignore: ['**/node_modules', ...excluded],
  };
  const found = patterns
    .filter((pattern) => !pattern.startsWith('!'))
    .map((pattern) => ({
      pattern,
      folders: globSync(globOf(pattern), options)
        .map((file) => path.dirname(file))
        .filter((each) => each !== folder && isInside(folder, each)),
    }));
  return {
    files: unique(found.flatMap(({ folders }) => folders.sort())).flatMap((each) => configIn(each) ?? []),
    unmatched: found.filter(({ folders }) => folders.length === 0).map(({ pattern }) => pattern),
  };
}
