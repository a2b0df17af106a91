// Compares the Rust crate's overhead with other timing crates': recording with the fast clock, idle, and with live
// percentiles.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { PROJECT, describeMachine, scratchFolder } from '../shared.js';

const run = (program, ...words) =>
  execFileSync(program, words, { cwd: path.join(PROJECT, 'bench/rust'), stdio: 'inherit' });
const [cli, peers] = [path.join(PROJECT, 'dist/cli/index.js'), 'target/release/peers'];
run('cargo', 'build', '--release', '--quiet', '--target-dir', 'target');
console.log(`${describeMachine()}\n\nRecording, with the fast clock`);
run(
  process.execPath,
  cli,
  'record',
  '--runs',
  '1',
  '--clock',
  'fast',
  '--out',
  path.join(scratchFolder(), 'profile.json'),
  '--',
  peers,
);
console.log('\nIdle');
run(peers);
run(peers, 'live');
