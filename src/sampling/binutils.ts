import { runProcess } from '../system/process.js';

const TIMEOUT_NS = 60e9;

/**
 * Runs a tool such as nm or readelf, and returns its output. The exit code is ignored, since these tools also fail over
 * mere warnings.
 */
export async function outputOf(argv: string[], lines?: string[]): Promise<string> {
  const { stdout } = await runProcess({
    argv,
    cwd: '/',
    timeoutNs: TIMEOUT_NS,
    // With a URL in DEBUGINFOD_URLS, the tools would download debug information.
    env: { LC_ALL: 'C', DEBUGINFOD_URLS: '' },
    input: lines && Buffer.from(`${lines.join('\n')}\n`),
    capture: true,
  });
  return stdout;
}
