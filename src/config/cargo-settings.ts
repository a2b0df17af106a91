// Reads the settings in the table `build` of Cargo's own config.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { z } from 'zod';
import { orElse } from '../common/errors.js';
import { readText } from '../common/files.js';
import { parseToml } from './toml.js';

/** A setting's key, and the variables that override it, strongest first. */
interface Setting {
  key: string;
  variables: readonly string[];
}

/** Cargo's output folders. */
export const CARGO_FOLDERS = [
  { key: 'target-dir', variables: ['CARGO_TARGET_DIR', 'CARGO_BUILD_TARGET_DIR'] },
  { key: 'build-dir', variables: ['CARGO_BUILD_BUILD_DIR'] },
] as const;
const configSchema = z.object({ build: z.record(z.string(), z.unknown()) });

/**
 * Returns a setting as it is written, and as an absolute path. Cargo reads the nearest config from the working folder
 * upward, and then the user's. A relative path starts from the parent of the config's folder.
 */
export function cargoSetting(
  { key, variables }: Setting,
  cwd: string,
  env: NodeJS.ProcessEnv,
): { written: string; file: string; variable?: string } | undefined {
  for (const variable of variables) {
    const written = env[variable];
    if (written) return { written, file: path.resolve(cwd, written), variable };
  }
  const homes: string[] = [];
  for (let folder = cwd; folder !== '/'; folder = path.dirname(folder))
    homes.push(path.join(folder, '.cargo'));
  for (const home of [...homes, env.CARGO_HOME ?? path.join(homedir(), '.cargo')]) {
    const file = ['config', 'config.toml'].map((name) => path.join(home, name)).find(existsSync);
    // Cargo itself reports a config that cannot be read.
    const config = file && orElse(() => parseToml(readText(file), file, 32).written, undefined);
    const written = configSchema.safeParse(config).data?.build[key];
    if (typeof written === 'string') return { written, file: path.resolve(home, '..', written) };
  }
  return undefined;
}
