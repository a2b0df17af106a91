// Tests a harness that has no adapter, with one benchmark that head makes five times slower and one that it leaves alone.
import { gate } from '../support/cli.js';
import { repositoryWith, write } from '../support/files.js';
import { config } from '../support/programs.js';

test('hyperfine is gated', async () => {
  const target = {
    build: undefined,
    artifacts: [],
    run: "hyperfine -N --runs 3 --export-json out.json -n slow 'sh slow.sh' -n same 'sleep 0.02'",
    output: '*.json',
  };
  const settings = { target, thresholds: { p50: '100%' }, measure: { time: '90s' } };
  const repository = repositoryWith({ 'slow.sh': 'sleep 0.02', 'tailgate.yml': config(settings) });
  write(repository, { 'slow.sh': 'sleep 0.1' });
  const { status, results } = await gate(repository);
  expect(results.filter(({ gated }) => gated)).toMatchObject([
    { name: 'slow', verdict: 'regressed' },
    { name: 'same', verdict: 'unchanged' },
  ]);
  expect(status).toBe(1);
}, 600_000);
