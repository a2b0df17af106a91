// Tests that a slowdown in Python, JavaScript or Java is put down to the user's function, or else to none.
import { gate } from '../support/cli.js';
import { folderWith, repositoryWith, sh, write } from '../support/files.js';
import { FEW_PAIRS, config } from '../support/programs.js';

/** Gates a head in which `rehash` does ten times the work of `usual`, and returns the functions that are blamed. */
async function functionsOf(filesOf, target, explain = '3s') {
  const settings = {
    target: { build: undefined, artifacts: [], ...target },
    thresholds: { p50: '100%', p99: 'off' },
    measure: { ...FEW_PAIRS, explain },
  };
  const repository = repositoryWith({ ...filesOf(1), 'tailgate.yml': config(settings) });
  write(repository, filesOf(100));
  const { verdict, functions = [] } = (await gate(repository)).results.find(({ gated }) => gated);
  expect(verdict).toBe('regressed');
  return functions;
}

const python = (more, ending) => `def usual():
    for i in range(1000): i * i
def rehash():
    for i in range(${100 * more}): i * i
def order(): usual(), rehash()\n${ending}\n`;

test('under pytest-benchmark', async () => {
  const files = (more) => ({ 'test_a.py': python(more, 'def test_order(benchmark): benchmark(order)') });
  const functions = await functionsOf(files, {
    run: '/usr/bin/python3 -m pytest -p no:cacheprovider --assert=plain',
  });
  expect(functions[0]).toMatchObject({ name: 'rehash', file: 'test_a.py', line: 4 });
});

test("a Python script that is timed as a whole gets no function of the interpreter's, and no wait", async () => {
  const files = (more) => ({ 'a.py': python(more, 'for _ in range(500): order()') });
  expect(await functionsOf(files, { run: '/usr/bin/python3 -S a.py', format: 'command' }, '1s')).toEqual([]);
});

test('under tinybench', async () => {
  const tools = folderWith();
  sh(tools, 'npm install --silent --no-audit --no-fund --prefix . tinybench@2');
  const files = (more) => ({
    'a.cjs': `const { Bench } = require('${tools}/node_modules/tinybench');
      function usual(x) { for (let i = 0; i < 10000; i++) x = Math.imul(x, x) + i | 0; return x; }
      function rehash(x) { for (let i = 0; i < ${1000 * more}; i++) x = Math.imul(x, x) + i | 0; return x; }
      new Bench().add('order', () => { globalThis.sink = rehash(usual(3)); }).run();`,
  });
  expect((await functionsOf(files, { run: 'node a.cjs' }))[0]).toMatchObject({
    name: 'rehash',
    file: 'a.cjs',
    line: 3,
  });
});

test("in a Java thread that is named as JMH's are", async () => {
  const files = (more) => ({
    'src/shop/Book.java': `package shop;
      public class Book { static volatile long sink;
        static void usual() { long x = sink; for (int i = 0; i < 10000; i++) x = x * x + i; sink = x; }
        static void rehash() { long x = sink; for (int i = 0; i < ${1000 * more}; i++) x = x * x + i; sink = x; }
        public static void main(String[] words) { new Thread(() -> {
          long start = System.nanoTime(), count = 0;
          for (; System.nanoTime() - start < 300e6; count++) { usual(); rehash(); }
          System.out.printf("Benchmark  Mode  Cnt  Score  Error  Units%nBook.order  avgt  5  %d ± 1  ns/op%n", (System.nanoTime() - start) / count);
        }, "shop.Book.order-jmh-worker-1").start(); } }`,
  });
  const target = {
    build: 'javac -encoding UTF-8 -d classes src/shop/Book.java',
    run: 'java -Dfile.encoding=UTF-8 -Dstdout.encoding=UTF-8 -cp classes shop.Book',
  };
  expect((await functionsOf(files, target, '1s'))[0]).toMatchObject({
    name: 'shop.Book.rehash',
    file: 'src/shop/Book.java',
    line: 4,
  });
});
