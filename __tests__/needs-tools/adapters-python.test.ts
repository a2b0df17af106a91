// Tests the adapter for pytest-benchmark, on Debian's version and on the newest.
import { folderWith, sh } from '../support/files.js';
import { expectAdapted, gateSuite } from '../support/suites.js';

const NAMES = ['test_planted', 'test_sizes[100]', 'test_sizes[200]', 'test_pedantic'];

test("Debian's version runs in slices, and the command's filter stands", async () => {
  const run = '/usr/bin/python3 -m pytest -p no:cacheprovider --assert=plain -k "planted or pedantic"';
  expectAdapted(await gateSuite('pytest', { run }), ['test_planted', 'test_pedantic'], 'test_pedantic');
});

test('the newest runs in slices, though the command sets PYTHONPATH', async () => {
  const tools = folderWith();
  sh(tools, 'python3 -m pip install --quiet --target . pytest-benchmark');
  const run = `PYTHONPATH=${tools} python3 -m pytest -p no:cacheprovider --assert=plain --benchmark-json=out.json`;
  const report = await gateSuite('pytest', { run, output: 'out.json' });
  expectAdapted(
    report,
    NAMES.map((name) => `test_suite.py::${name}`),
  );
});
