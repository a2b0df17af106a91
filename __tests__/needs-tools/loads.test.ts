// Tests real load generators and harnesses, whose formats are detected from their output. Head is ten times slower.
import { gate } from '../support/cli.js';
import { folderWith, repositoryWith, sh, write } from '../support/files.js';
import { FEW_PAIRS, config } from '../support/programs.js';

async function gateOf(filesFor) {
  const { target, ...files } = filesFor(1);
  const settings = {
    target: { build: undefined, artifacts: undefined, ...target },
    thresholds: { p50: '100%', p99: 'off' },
    measure: FEW_PAIRS,
  };
  const repository = repositoryWith({ ...files, 'tailgate.yml': config(settings) });
  write(repository, { ...filesFor(10), target: '' });
  const { status, results } = await gate(repository);
  return [
    status,
    ...results
      .filter(({ gated }) => gated)
      .map(({ name, metric, verdict }) => `${name} ${metric}: ${verdict}`),
  ];
}

test('wrk gates a server that has no probes', async () => {
  const server = (ms) => ({
    target: {
      service: 'exec node server.cjs',
      run: 'wrk -t1 -c1 -d1s --latency http://127.0.0.1:$TAILGATE_PORT/quote',
    },
    'server.cjs': `require('http').createServer((_, reply) => setTimeout(() => reply.end('ok'), ${2 * ms}))
      .listen(process.env.TAILGATE_PORT, '127.0.0.1');`,
  });
  expect(await gateOf(server)).toEqual([1, '/quote time: regressed', '/quote failed-requests: unchanged']);
});

test('vitest is gated', async () => {
  const tools = folderWith({ 'package.json': '{}' });
  sh(tools, 'npm install --silent --no-audit --no-fund vitest@4 vite@7');
  const suite = (ms) => ({
    target: {
      run: `ln -sfn ${tools}/node_modules node_modules; ${tools}/node_modules/.bin/vitest bench --run --outputJson out.json`,
      output: 'out.json',
    },
    '.gitignore': 'node_modules\nout.json\n',
    'a.bench.js': `import { bench } from 'vitest';
      bench('wait', () => new Promise((done) => setTimeout(done, ${2 * ms})), { time: 0, warmupTime: 0, warmupIterations: 1, iterations: 5 });`,
  });
  expect(await gateOf(suite)).toEqual([1, 'wait time: regressed']);
});

test('go test -json is gated', async () => {
  const module = (ms) => ({
    target: { run: 'go test -json -bench . -benchtime 5x -cpu 1' },
    'go.mod': 'module app\ngo 1.19\n',
    'a_test.go': `package app\nimport ("testing"; "time")
      func BenchmarkWait(b *testing.B) { for i := 0; i < b.N; i++ { time.Sleep(${2 * ms} * time.Millisecond) } }\n`,
  });
  expect(await gateOf(module)).toEqual([1, 'BenchmarkWait time: regressed']);
});
