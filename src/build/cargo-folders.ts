// Cargo can be told to build every tree into one folder. The base must have its own, or it would run head's program.
import path from 'node:path';
import { isInside } from '../common/files.js';
import { CARGO_FOLDERS, cargoSetting } from '../config/cargo-settings.js';
import type { Environment } from '../system/environment.js';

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
  for (const setting of CARGO_FOLDERS) {
    const { file: folder, variable = setting.variables[0] } = cargoSetting(setting, cwd, env) ?? {};
    if (folder === undefined || isInside(own, folder)) continue;
    moved[variable] = path.join(
      own,
      isInside(head, folder) ? path.relative(head, folder) : `.cargo-${setting.key}`,
    );
  }
  return moved;
}
