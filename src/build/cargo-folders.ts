// Cargo can be told to build every tree into one folder. The base must have its own, or it would run head's program.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { z } from 'zod';
import { orElse } from '../common/errors.js';
import { isInside, readText } from '../common/files.js';
import { parseToml } from '../config/toml.js';
import type { Environment } from '../system/environment.js';

/** Cargo's output folders, each with its key in Cargo's config and the variables that override that key, strongest first. */
const FOLDERS = [
  { key: 'target-dir', variables: ['CARGO_TARGET_DIR', 'CARGO_BUILD_TARGET_DIR'] },
  { key: 'build-dir', variables: ['CARGO_BUILD_BUILD_DIR'] },
] as const;
const configSchema = z.object({ build: z.record(z.string(), z.unknown()) });

interface Trees {
  /** The root of head's tree, and the root of the commit's own worktree. */
  head: string;
  own: string;
  /** The folder in which the commit's commands run. */
  cwd: string;
}

/** Returns the variables that move Cargo's folders into a commit's own worktree, where they would be outside it. */
export function ownCargoFolders({ head, own, cwd }: Trees, env: NodeJS.ProcessEnv): Environment {
  const moved: Environment = {};
  for (const { key, variables } of FOLDERS) {
    const named = variables.find((variable) => env[variable]);
    const folder = named ? path.resolve(cwd, env[named] ?? '') : configured(key, cwd, env);
    if (folder === undefined || isInside(own, folder)) continue;
    moved[named ?? variables[0]] = path.join(
      own,
      isInside(head, folder) ? path.relative(head, folder) : `.cargo-${key}`,
    );
  }
  return moved;
}

/**
 * Returns the folder that Cargo's config gives for a key. Cargo reads the nearest config from the working folder
 * upward, and then the user's. A relative path starts from the parent of the config's folder.
 */
function configured(key: string, cwd: string, env: NodeJS.ProcessEnv): string | undefined {
  const homes: string[] = [];
  for (let folder = cwd; folder !== '/'; folder = path.dirname(folder))
    homes.push(path.join(folder, '.cargo'));
  for (const home of [...homes, env.CARGO_HOME ?? path.join(homedir(), '.cargo')]) {
    const file = ['config', 'config.toml'].map((name) => path.join(home, name)).find(existsSync);
    // Cargo itself reports a config that cannot be read.
    const written = file && orElse(() => parseToml(readText(file), file, 32).written, undefined);
    const value = configSchema.safeParse(written).data?.build[key];
    if (typeof value === 'string') return path.resolve(home, '..', value);
  }
  return undefined;
}
