import { existsSync } from 'node:fs';
import path from 'node:path';
import { findNamed } from '../store/folder.js';
import { TailgateError } from '../common/errors.js';
import type { Harness } from '../common/harnesses.js';
import {
  anyWorkspace,
  openWorkspace,
  workspaceOf,
  type WorkspaceOptions,
  type Workspace,
} from '../config/workspace.js';
import type { Stores } from '../store/stores.js';
import { currentBranch, defaultBranch, shortBranch } from '../system/git.js';
import { quote } from '../system/process.js';

export interface Options extends WorkspaceOptions {
  format?: string;
  out?: string;
  timeout?: string;
  store?: string;
  name?: string;
  branch?: string;
  inputFormat?: Harness;
}

/** The exit code. */
export type Status = 0 | 1;

const FORMAT_BY_EXTENSION: Record<string, string> = {
  ...{ '.json': 'json', '.md': 'markdown', '.html': 'html', '.htm': 'html' },
  ...{ '.xml': 'junit', '.sarif': 'sarif', '.csv': 'csv', '.trace': 'trace', '.folded': 'folded' },
};

/** Returns the format that --format names, or else the one for --out's file extension, or else the first of `formats`. */
export function formatOf<F extends string>({ format, out = '' }: Options, formats: readonly F[]): F {
  const wanted = format ?? FORMAT_BY_EXTENSION[path.extname(out).toLowerCase()] ?? formats[0];
  const found = formats.find((each) => each === wanted);
  if (found) return found;
  throw new TailgateError(
    `This command cannot write ${wanted ?? ''}. Give --format one of ${formats.join(', ')}.`,
  );
}

/**
 * Returns the file of the baseline called `name`. If `name` is an existing file, or no baseline, it is returned as it
 * is.
 */
export function profileFile(name: string, stores: Stores | undefined): string {
  return existsSync(name) ? name : (findNamed(['baselines', ...(stores?.folders ?? [])], name) ?? name);
}

/** Returns the branch whose history to read: --branch, or else the default branch, where history is usually kept. */
export async function branchOf({ root }: Workspace, { branch }: Options): Promise<string | undefined> {
  return branch ?? shortBranch(await defaultBranch(root));
}

/** Returns the branch whose history to write: --branch, or else the current branch. Throws if there is neither. */
export async function requireBranch({ root }: Workspace, { branch }: Options): Promise<string> {
  const found = branch ?? (await currentBranch(root));
  if (found === undefined)
    throw new TailgateError('No branch is checked out. Name the history with --branch.');
  return found;
}

/** Opens the workspace. A `command`, if given, replaces the config's targets and checks, and other settings still apply. */
export async function workspaceFor(command: string[], options: Options): Promise<Workspace> {
  const [program] = command;
  if (program === undefined) return openWorkspace(process.cwd(), options);
  // A single word that is no file is a shell command.
  const isShell = command.length === 1 && !existsSync(program);
  const name = path.basename(isShell ? (program.trim().split(/\s/)[0] ?? '') : program);
  const target = { run: isShell ? program : quote(command), timeout: options.timeout };
  const own = await workspaceOf(process.cwd(), { targets: { [name]: target } }, 'the command line');
  const { config } = await anyWorkspace(process.cwd(), options);
  return {
    ...own,
    config: { ...config, targets: own.config.targets, builds: own.config.builds, checks: {}, members: {} },
  };
}
