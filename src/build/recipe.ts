import { createHash } from 'node:crypto';
import { unique } from '../common/lists.js';
import { neededBy } from '../config/needs.js';
import type { Runner } from '../runner/runner.js';
import type { Variant } from './variant.js';
import { findCompiler } from '../runner/toolchain.js';

/**
 * Returns a hash of what decides a build's output besides its source: commands, flags, and compilers other than the
 * defaults.
 */
export async function recipeOf({ flags }: Runner, { target, workspace, cwd }: Variant): Promise<string> {
  const steps = [target, ...neededBy(workspace.config, target).map(([, need]) => need)];
  const named =
    steps
      .flatMap(({ build, env }) => [build, ...Object.values(env)])
      .join(' ')
      .match(/(?<![\w./+-])[\w./-]*(?:gcc|g\+\+|clang(?:\+\+)?)(?:-[\d.]+)?(?![\w./+-])/g) ?? [];
  const versions = await Promise.all(
    // rustup chooses its compiler by the folder.
    unique(['clang', 'rustc', ...named]).map(async (name) => (await findCompiler([name], cwd))?.version),
  );
  const variables = ['CFLAGS', 'CXXFLAGS', 'CPPFLAGS', 'LDFLAGS', 'RUSTFLAGS'].map(
    (name) => process.env[name],
  );
  const recipe = [flags, versions, variables, steps.map((step) => [step.build, step.cwd, step.env])];
  // Only a hash is returned, since a variable may hold a secret that must not be stored.
  return createHash('sha256').update(JSON.stringify(recipe)).digest('hex');
}
