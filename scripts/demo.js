// Runs the gate on the order book example with slower.patch applied, in a scratch repository.
// The demo needs only the committed bundle.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const project = fileURLToPath(new URL('..', import.meta.url));
const repository = mkdtempSync(path.join(tmpdir(), 'tailgate-demo-'));
const identity = ['-c', 'user.name=Demo', '-c', 'user.email=demo@example.com', '-c', 'commit.gpgsign=false'];
const git = (...words) => execFileSync('git', [...identity, ...words], { cwd: repository, stdio: 'pipe' });
// Ctrl-C also stops Tailgate. This script ignores the signal, so that it can then remove the scratch repository.
process.on('SIGINT', () => undefined);

try {
  cpSync(path.join(project, 'examples/orderbook'), repository, { recursive: true });
  git('init');
  git('add', '.');
  git('commit', '--no-verify', '--message', 'Add the order book');
  git('apply', 'slower.patch');
  console.error('Applied examples/orderbook/slower.patch. Gating it against the commit before.\n');

  const words = [path.join(project, 'dist/cli/index.js'), 'run', '--base', 'HEAD', ...process.argv.slice(2)];
  const env = { ...(process.stdout.isTTY && { FORCE_COLOR: '1' }), ...process.env };
  const { status, stdout } = spawnSync(process.execPath, words, {
    cwd: repository,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  process.stdout.write(`\n${stdout}`);
  // The demo has worked when the gate has failed. Node also exits with 1 when it cannot start, but reports nothing.
  const caught = status === 1 && stdout.length > 0;
  console.error(
    caught
      ? '\nTailgate exited with 1, which would block the merge.'
      : '\nThe gate should have failed this patch.',
  );
  process.exitCode = caught ? 0 : 1;
} finally {
  rmSync(repository, { recursive: true, force: true });
}
