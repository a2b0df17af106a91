import { runProcess } from '../system/process.js';

const TIMEOUT_NS = 60e9;

/** Returns what one of the toolchain's programs prints. They also fail over what is only a warning, so the exit code is ignored. */
export async function outputOf(argv: string[], lines?: string[]): Promise<string> {
  const { stdout } = await runProcess({
    argv,
    cwd: '/',
    timeoutNs: TIMEOUT_NS,
    // With an address in DEBUGINFOD_URLS they would download debug information.
    env: { LC_ALL: 'C', DEBUGINFOD_URLS: '' },
    input: lines && Buffer.from(`${lines.join('\n')}\n`),
    capture: true,
  });
  return stdout;
}
