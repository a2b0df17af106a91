import { existsSync } from 'node:fs';
import path from 'node:path';
import { findNamed } from '../store/folder.js';
import { TailgateError } from '../common/errors.js';
import type { Harness } from '../common/harnesses.js';
import { anyWorkspace, openWorkspace, workspaceOf, type Wish, type Workspace } from '../config/workspace.js';
import type { Stores } from '../store/stores.js';
import { currentBranch, defaultBranch, shortBranch } from '../system/git.js';
import { quote } from '../system/process.js';

export interface Options extends Wish {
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

const ENDINGS: Record<string, string> = {
  ...{ '.json': 'json', '.md': 'markdown', '.html': 'html', '.htm': 'html' },
  ...{ '.xml': 'junit', '.sarif': 'sarif', '.csv': 'csv', '.trace': 'trace', '.folded': 'folded' },
};

/** The one that is named, or else that of --out's ending. The first is the default. */
export function formatOf<F extends string>({ format, out = '' }: Options, formats: readonly F[]): F {
  const wanted = format ?? ENDINGS[path.extname(out).toLowerCase()] ?? formats[0];
  const found = formats.find((each) => each === wanted);
  if (found) return found;
  throw new TailgateError(
    `This command cannot write ${wanted ?? ''}. Give --format one of ${formats.join(', ')}.`,
  );
}

/** A name that is no file may be a named baseline. */
export function profileFile(name: string, stores: Stores | undefined): string {
  return existsSync(name) ? name : (findNamed(['baselines', ...(stores?.folders ?? [])], name) ?? name);
}

/** Whose history to read: the default branch's, since that is the one that has any. */
export async function branchOf({ root }: Workspace, { branch }: Options): Promise<string | undefined> {
  return branch ?? shortBranch(await defaultBranch(root));
}

/** Whose history to write. */
export async function requireBranch({ root }: Workspace, { branch }: Options): Promise<string> {
  const found = branch ?? (await currentBranch(root));
  if (found === undefined)
    throw new TailgateError('No branch is checked out. Name the history with --branch.');
  return found;
}

/** A command stands in for the config's targets. The rest of a config, if there is one, still applies. */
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
