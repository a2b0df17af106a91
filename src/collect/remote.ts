import { readFileSync } from 'node:fs';
import path from 'node:path';
import { installationFolder } from '../common/installation.js';
import type { Log } from '../common/log.js';
import { parseProfile } from '../profile/file.js';
import type { Profile } from '../profile/profile.js';
import { failure, quote, runProcess, succeeded } from '../system/process.js';
import type { LiveRequest } from './live.js';

/** The subcommand that Tailgate runs on the remote machine. It records a process and prints the profile. */
export const REMOTE_COMMAND = 'record-for-ssh';

const OVERHEAD_NS = 180e9;
const REMEDIES: Record<number, string> = {
  127: 'That machine needs Node 20 or later, on the PATH that ssh gives a command.',
  255: 'Make `ssh HOST true` work without a prompt: with a key or an agent, and a known host key.',
};

/**
 * Records a process on another machine. Tailgate sends its own code through ssh, so nothing is installed there, and
 * only the profile comes back.
 */
export async function recordRemote(host: string, request: LiveRequest, log: Log): Promise<Profile> {
  const remote = quote(['node', '--input-type=module', '-', REMOTE_COMMAND, JSON.stringify(request)]);
  const command = { cwd: process.cwd(), timeoutNs: request.durationNs + OVERHEAD_NS };
  const outcome = await runProcess({
    ...command,
    argv: ['ssh', '-T', '--', host, remote],
    input: readFileSync(path.join(installationFolder(), 'dist', 'cli', 'index.js')),
    capture: true,
    onLine: (line) => log.output(line),
  });
  // Only the last line is parsed, because a login script may have printed something first.
  if (succeeded(outcome))
    return parseProfile(outcome.stdout.trimEnd().split('\n').at(-1) ?? '', `What ${host} sent`);
  const remedy = REMEDIES[outcome.exitCode] ?? 'Mend what it reports.';
  throw failure(
    `The recording on ${host}`,
    { ...command, text: quote(['ssh', host, 'node']) },
    outcome,
    remedy,
  );
}
