import { realpathSync } from 'node:fs';
import path from 'node:path';
import { TailgateError } from '../common/errors.js';
import { entries, findCommit, repositoryOf, askGit } from '../system/git.js';
import { fileLayers } from './layers.js';
import { configFrom, loadConfig, workspacesOf, type Loaded } from './load.js';
import { CONFIG_NAMES, configsFrom, findMembers } from './members.js';
import { pick } from './needs.js';
import type { Overrides } from './overrides.js';
import type { Config } from './schema.js';
import { hideSecrets } from './secrets.js';
import type { CommandContext } from './target.js';

/** A config, and the tree in which its commands run. */
export interface Workspace extends Loaded {
  /** The top of the repository, or `folder` outside one. */
  root: string;
  /** The folder of the root config. */
  folder: string;
  /** The root config's file. It is undefined if the config came from the command line or the action's inputs. */
  configFile: string | undefined;
  choice: Overrides;
  /** How the targets were selected, if not all were: by patterns, or by a member's folder. */
  picked?: { patterns: string[] } | { member: string };
}

export interface WorkspaceOptions extends Overrides {
  /** The config file to use. Without it, the nearest config is searched for. */
  config?: string;
  /** Patterns of the targets and checks to keep. */
  target?: string[];
}

export interface Revision {
  /** The commit that is checked out, or null outside a repository. */
  commit: string | null;
  /** Whether tracked files have uncommitted changes. */
  dirty: boolean;
}

/** Opens the named config, or the nearest one from `cwd` upward. */
export async function openWorkspace(cwd: string, wish: WorkspaceOptions = {}): Promise<Workspace> {
  const file = await fileOf(cwd, wish);
  if (file) return open(file, cwd, wish, true);
  throw new TailgateError(`There is no tailgate.yml in ${cwd}, or above it. Make one with: tailgate init`);
}

/** Opens a workspace for a command that runs no target. The config may have no targets, and need not exist. */
export async function anyWorkspace(cwd: string, wish: WorkspaceOptions = {}): Promise<Workspace> {
  const file = await fileOf(cwd, wish);
  return file ? open(file, cwd, wish, false) : workspaceOf(cwd, {}, '', wish);
}

/** Returns a workspace whose config is an object rather than a file. `source` names its origin in messages. */
export async function workspaceOf(
  cwd: string,
  written: Record<string, unknown>,
  source: string,
  { env, set }: Overrides = {},
): Promise<Workspace> {
  const folder = realpathSync(cwd);
  const root = (await repositoryOf(folder)) ?? folder;
  return {
    ...configFrom(written, source, folder, { root, env, set }),
    root,
    folder,
    configFile: undefined,
    choice: { env, set },
  };
}

async function fileOf(cwd: string, { config }: WorkspaceOptions): Promise<string | undefined> {
  if (config !== undefined) return path.resolve(cwd, config);
  const [nearest] = configsFrom(realpathSync(cwd), await repositoryOf(cwd));
  return nearest;
}

async function open(
  found: string,
  cwd: string,
  { env, set, target = [] }: WorkspaceOptions,
  needsTargets: boolean,
): Promise<Workspace> {
  // The file is read first so that, if it is missing, the error names it.
  fileLayers(found, cwd);
  const own = path.join(realpathSync(path.dirname(found)), path.basename(found));
  const repository = await repositoryOf(path.dirname(own));
  const configFile = rootConfigOf(own, repository, cwd) ?? own;
  const folder = path.dirname(configFile);
  const root = repository ?? folder;
  const loaded = loadConfig(configFile, { root, cwd: realpathSync(cwd), env, set, needsTargets });
  hideSecrets(loaded.config, folder);

  const member = path.relative(folder, path.dirname(own));
  const picked = target.length > 0 ? { patterns: target } : member ? { member } : undefined;
  return {
    ...loaded,
    config: picked ? withOnlyPicked(loaded.config, picked) : loaded.config,
    root,
    folder,
    configFile,
    choice: { env, set },
    picked,
  };
}

function withOnlyPicked(config: Config, picked: NonNullable<Workspace['picked']>): Config {
  const commands = Object.entries(config.checks).map(([name, { command }]) => [name, command] as const);
  const all = { ...Object.fromEntries(commands), ...config.targets };
  const names = new Set(
    'patterns' in picked
      ? Object.keys(pick({ ...config, targets: all }, picked.patterns))
      : Object.keys(all).filter((name) => all[name]?.home === picked.member),
  );
  const kept = <T>(byName: Record<string, T>): Record<string, T> =>
    Object.fromEntries(Object.entries(byName).filter(([name]) => names.has(name)));
  return { ...config, targets: kept(config.targets), checks: kept(config.checks) };
}

/** Returns the config in a parent folder that has `file` as a workspace member, if there is one. */
function rootConfigOf(file: string, repository: string | undefined, cwd: string): string | undefined {
  if (!CONFIG_NAMES.includes(path.basename(file))) return undefined;
  const hasMember = (other: string): boolean => {
    try {
      return findMembers(path.dirname(other), workspacesOf(fileLayers(other, cwd))).files.includes(file);
    } catch (error) {
      if (!(error instanceof TailgateError)) throw error;
      throw new TailgateError(
        `${error.message}\nThat config may have ${path.relative(cwd, file)} as a member, so it must be mended first.`,
      );
    }
  };
  return [...configsFrom(path.dirname(file), repository)].slice(1).find(hasMember);
}

/** Throws if the config has no target. Commands that do not run checks call it. */
export function requireTargets({ config }: Workspace): void {
  if (Object.keys(config.targets).length === 0)
    throw new TailgateError('There is no target to measure. Checks are run by `tailgate run`.');
}

/** Returns the folder in which a target's commands run. */
export function cwdOf({ folder }: Workspace, { home, cwd = '' }: CommandContext): string {
  return path.resolve(folder, home, cwd);
}

/** Returns the folders that a target's `artifacts` and `output` are relative to: its config's folder and its `cwd`. */
export function foldersOf(workspace: Workspace, surroundings: CommandContext): string[] {
  return [...new Set([path.join(workspace.folder, surroundings.home), cwdOf(workspace, surroundings)])];
}

export async function revisionOf({ root }: Workspace): Promise<Revision> {
  const changes = await askGit(root, ['status', '--porcelain', '--untracked-files=no']);
  return { commit: (await findCommit(root, 'HEAD')) ?? null, dirty: Boolean(changes) };
}

/** Returns every file under `root` that git does not ignore, relative to `root`. */
export async function sourceFilesOf({ root }: { root: string }): Promise<string[]> {
  return entries(await askGit(root, ['ls-files', '-z', '--cached', '--others', '--exclude-standard']));
}
