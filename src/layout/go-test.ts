// Layouts for `go test`, which links its program anew in every run. Go's linker shuffles the functions by a seed.
import { randomUUID } from 'node:crypto';
import { withGoFlag, type Environment } from '../system/environment.js';
import { runProcess } from '../system/process.js';
import { makeScratch } from '../system/scratch.js';
import { goFlags } from './mirror.js';

export interface GoLayouts {
  count: number;
  /** Returns the variables to add to `env`, so that a run links this layout. */
  environment(layout: number, env: Environment): Environment;
  close(): void;
}

/** A layout costs nothing here, so nearly every pair has its own. */
const LAYOUTS = 128;

/** Returns the layouts of a command, or undefined if its own linker flags would override ours, or Go cannot shuffle. */
export async function goLayouts(
  run: string,
  { cwd, env }: { cwd: string; env: Environment },
  count = LAYOUTS,
): Promise<GoLayouts | undefined> {
  const argv = ['/bin/sh', '-c', 'go env GOFLAGS; go tool link -help 2>&1'];
  const [flags = '', ...help] = (
    await runProcess({ argv, cwd, env, timeoutNs: 600e9, capture: true })
  ).stdout.split('\n');
  if (`${run} ${flags}`.includes('ldflags') || !help.some((line) => line.includes('-randlayout')))
    return undefined;
  const [scratch, seed] = [makeScratch(), randomUUID()];
  return {
    count,
    environment: (layout, own) =>
      withGoFlag(
        `-ldflags=${goFlags(`${seed} ${layout}`).join()}`,
        { ...process.env, ...own },
        scratch.folder,
      ),
    close: () => scratch.remove(),
  };
}
