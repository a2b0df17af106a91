// Tests that a target is skipped if both sides would run the same bytes, and only then.
import { mkdirSync, rmSync } from 'node:fs';
import { stringify } from 'yaml';
import { gate } from '../../support/cli.js';
import { git, repositoryWith, write } from '../../support/files.js';
import { BUILD, FEW_PAIRS, config, orders, project } from '../../support/programs.js';

const READS = (name) => `FILE *file = fopen("${name}", "r"); if (file) fclose(file);`;
const app = (setup = '') => orders({ count: 200, setup });

/** Commits a project, changes it, and gates the change. A file that is changed to null is removed. */
function gateEdit(files, edits, words = ['--base', 'main']) {
  const repository = repositoryWith({
    'README.md': 'Old',
    'other/tool.c': 'int a;',
    'gizmo/old.c': '',
    ...files,
  });
  git(repository, 'branch', '-M', 'main');
  for (const [name, text] of Object.entries(edits))
    if (text === null) rmSync(`${repository}/${name}`);
    else write(repository, { [name]: text });
  return gate(repository, {}, words);
}

const of = (source, target = {}, rest = {}) => project(source, { target, measure: FEW_PAIRS, ...rest });
const STATIC = { build: `${BUILD} -static` };

test.each([
  [
    'a document',
    of(app()),
    { 'README.md': 'New', 'docs/new.md': 'New' },
    /Running app \(head\)\n[^]*Skipping/,
  ],
  [
    'code that it does not use',
    of(app(), { build: `${BUILD} -g "-DHERE=\\"$PWD\\""` }),
    { 'other/tool.c': 'int b;' },
    /Running app \(base\)/,
  ],
  [
    'a new file in a folder that it does not know',
    of(app(), STATIC),
    { 'gizmo/new.c': 'int b;' },
    /Running app \(base\)/,
  ],
  ['a comment', of(app(), { build: `${BUILD} -g` }), { 'app.c': `${app()}// A comment.\n` }, /Skipping/],
])('a change to %s skips the target', async (_case, files, edits, logged) => {
  const { status, skipped, results, stderr } = await gateEdit(files, edits);
  expect([status, skipped, results]).toEqual([0, ['app'], []]);
  expect(stderr).toContain('Skipping app: nothing that this target uses has changed');
  expect(stderr).toMatch(logged);
});

const GENERATES = `${BUILD} -static && cp other/tool.c table`;
const ignoring = (files) => ({ ...files, '.gitignore': 'app\ntable\n' });

test.each([
  ['a document that the program reads', of(app(READS('README.md'))), { 'README.md': 'New' }],
  ['a document that a static program reads', of(app(READS('README.md')), STATIC), { 'README.md': 'New' }],
  [
    'a document that is compiled in',
    of(app('puts(TEXT);'), { build: `${BUILD} "-DTEXT=\\"$(cat README.md)\\""` }),
    { 'README.md': 'New' },
  ],
  ['a data file that is removed', of(app(READS('other/tool.c')), STATIC), { 'other/tool.c': null }],
  [
    'the source of a table that a static program reads',
    ignoring(of(app(READS('table')), { build: GENERATES })),
    { 'other/tool.c': 'int b;' },
  ],
  [
    'a file that it only looks for',
    of(app('if (!access("other/slow", F_OK)) puts("");')),
    { 'other/slow': '' },
  ],
  [
    'a database that the program opens for writing',
    of(app('close(open("other/tool.c", O_RDWR));')),
    { 'other/tool.c': 'int b;' },
  ],
  [
    'the source of such a database',
    ignoring(of(app('close(open("table", O_RDWR));'), { build: `${BUILD} && cp other/tool.c table` })),
    { 'other/tool.c': 'int b;' },
  ],
  [
    'a document that becomes the table of a static program',
    ignoring(of(app(READS('table')), { build: `${BUILD} -static && cp README.md table` })),
    { 'README.md': 'New' },
  ],
  ['a document that is removed', of(app(READS('README.md'))), { 'README.md': null }],
  [
    'what may go into a container',
    of(app(), { build: `${BUILD} # docker build .` }),
    { 'other/tool.c': 'int b;' },
  ],
  ['its script', { ...of(app(), { run: 'sh run.sh' }), 'run.sh': './app' }, { 'run.sh': './app # again' }],
  ['what its setup may load', of(app(), { setup: 'cat other/tool.c' }), { 'other/tool.c': 'int b;' }],
  ['its config', of(app()), { 'tailgate.yml': config({ target: { env: { A: 'b' } }, measure: FEW_PAIRS }) }],
])('a change to %s is measured', async (_case, files, edits) => {
  const { skipped, targets } = await gateEdit(files, edits);
  expect([skipped, targets.length]).toEqual([[], 1]);
});

test('a budget still holds, and --base HEAD still measures', async () => {
  const edits = { 'README.md': 'New' };
  expect((await gateEdit(of(app(), {}, { budgets: { Order: { p50: '100ns' } } }), edits)).status).toBe(1);
  expect((await gateEdit(of(app()), edits, ['--base', 'HEAD'])).skipped).toEqual([]);
});

test('a submodule that head does without, and that cannot be fetched, does not stop the base', async () => {
  const repository = repositoryWith({
    ...of(app()),
    '.gitmodules': '[submodule "lib"]\npath = lib\nurl = /nowhere\n',
  });
  mkdirSync(`${repository}/lib`);
  git(repository, 'update-index', '--add', '--cacheinfo', `160000,${'1'.repeat(40)},lib`);
  git(repository, 'commit', '-m', 'Add a submodule');
  expect((await gate(repository)).targets[0].base).toBe('built');
});

test('where time is short, the unchanged targets are skipped before any is measured', async () => {
  const target = (name, first = '') => ({
    build: first + BUILD.replaceAll('app', name),
    run: `./${name}`,
    artifacts: [name],
  });
  // The last build removes the first one's program, which must then be built again.
  const targets = { a: target('a'), b: target('b'), c: target('c', 'rm -f a; ') };
  const files = {
    'tailgate.yml': stringify({
      targets,
      thresholds: { p50: '25%' },
      measure: { total: '60s', layouts: 1, explain: '0s' },
    }),
    '.gitignore': 'a\nb\nc\n',
    ...Object.fromEntries(Object.keys(targets).map((name) => [`${name}.c`, app()])),
  };
  const { status, skipped, stderr } = await gateEdit(files, { 'a.c': orders({ count: 200, match: 8000 }) });
  expect([status, skipped]).toEqual([1, ['b', 'c']]);
  expect(stderr).toMatch(/Skipping c[^]*Building a \(head\)[^]*Measuring a/);
});
