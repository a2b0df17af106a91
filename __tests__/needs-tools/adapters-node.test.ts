// Tests the adapters for JavaScript's harnesses, each on the oldest version in wide use and on the newest.
import { folderWith, sh } from '../support/files.js';
import { CONDA, expectAdapted, gateSuite } from '../support/suites.js';

/** The newest Node hooks its imports in another way than Node 20 does, and the newest vitest needs it. */
const NEWEST_NODE = { PATH: `${CONDA}/bin:${process.env.PATH}` };

function gateWith(packages, target, settings = {}) {
  const tools = folderWith();
  sh(tools, `npm install --silent --no-audit --no-fund --prefix . ${packages}`);
  return gateSuite('node', { build: `ln -sfn ${tools}/node_modules node_modules`, ...target }, settings);
}

test('vitest 2 runs in slices, with its names', async () => {
  const target = {
    run: 'node_modules/.bin/vitest bench --run suite --outputJson out.json',
    output: 'out.json',
  };
  expectAdapted(await gateWith('vitest@2', target), ['planted', 'awaited > work', 'direct > work']);
});

test('the newest vitest runs in slices, though the command sets NODE_OPTIONS', async () => {
  const run =
    'NODE_OPTIONS=--no-warnings node_modules/.bin/vitest bench --run in-tests --reporter json --outputFile out.json';
  const report = await gateWith('vitest@latest', { run, output: 'out.json' }, { env: NEWEST_NODE });
  expectAdapted(report, ['suite > planted', 'suite > awaited']);
});

test.each([
  ['tinybench@3', undefined],
  ['tinybench', 'tinybench'],
])('%s runs in slices, though its script prints nothing that can be read', async (version, format) => {
  expectAdapted(
    await gateWith(version, { run: 'node tinybench.js && echo Done', format }),
    ['planted', 'awaited', 'set up', 'concurrent'],
    'set up',
  );
});

test('Benchmark.js runs in slices', async () => {
  // Its figure is a rate, which five times the work lowers by only 80%.
  const report = await gateWith('benchmark', { run: 'node benchmark.js' }, { thresholds: { p50: '60%' } });
  expectAdapted(report, ['planted', 'deferred']);
});

test('mitata runs in slices', async () => {
  expectAdapted(await gateWith('mitata', { run: 'node mitata.js' }), [
    'planted',
    'awaited',
    'size 100',
    'size 200',
  ]);
});
