import type { Environment } from '../system/environment.js';

/** Where a command runs, and the variables that it has besides Tailgate's own. */
export interface Site {
  workspace: { root: string };
  cwd: string;
  env: Environment;
}

/** Returns the variables to add to a command's own. Any file that they name is written to `scratch`. */
export type Addition = (given: NodeJS.ProcessEnv, scratch?: string) => Environment;
