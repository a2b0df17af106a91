import { readdirSync } from 'node:fs';
import path from 'node:path';
import { marked } from 'marked';
import { stringify } from 'yaml';
import { FAILURE, gateChange, junitOf, statesOf } from '../../support/checks.js';
import { expectRefusal, gate, tailgate } from '../../support/cli.js';
import { commit, folderWith, lines, read, repositoryWith, write } from '../../support/files.js';
import { GitHub, branch } from '../../support/github.js';
import { orders, project } from '../../support/programs.js';

const tests = { run: 'cat tests.xml; ! grep -q failure tests.xml', format: 'junit' };
const PASSING = { 'tests.xml': junitOf({ a: '' }), 'book.c': 'one\ntwo\n' };
const FAILING = {
  'tests.xml': junitOf({ a: FAILURE.replace('at book', '&lt;/details>&lt;img src=x> at book') }),
};

test('with no target, a test that newly fails reaches every format', async () => {
  const { repository, status, ...report } = await gateChange({ tests }, PASSING, FAILING);
  expect([status, report.targets, report.checks[0].base]).toEqual([1, [], 'made']);
  write(repository, { 'report.json': JSON.stringify(report) });
  const as = async (format) =>
    (await tailgate(repository, ['report', 'report.json', '--format', format])).stdout;
  expect(await as('terminal')).toMatch(/^FAIL {2}tests: book: a fails: 1 is not 2 \(book.c:2\)/);
  expect(marked(await as('markdown'))).toMatch(/<h4>Checks<[^]*<code>&lt;\/details&gt;&lt;img/);
  expect(await as('junit')).toMatch(/failures="1"[^]*message="book: a fails: 1 is not 2"/);
  expect(await as('html')).toContain('<h2>tests: 1 finding</h2>');
  expect(JSON.parse(await as('sarif')).runs[0].results).toMatchObject([
    {
      ruleId: 'tests/broken',
      level: 'error',
      locations: [{ physicalLocation: { region: { startLine: 2 } } }],
    },
  ]);
});

test('a missing tool, missing output and an unexplained exit are errors, and the other checks still run', async () => {
  const checks = {
    tool: { run: 'no-such-linter', format: 'sarif' },
    stale: { run: 'true', format: 'junit', output: 'tests.xml' },
    crash: { run: 'cat tests.xml; exit 3', format: 'junit' },
    tests,
  };
  const repository = repositoryWith({ 'tailgate.yml': stringify({ checks }), ...PASSING });
  const { status, stdout } = await tailgate(repository, ['run', '--base', 'HEAD', '--format', 'json']);
  const report = JSON.parse(stdout);
  expect([status, ...report.checks.map(({ verdict }) => verdict)]).toEqual([
    2,
    'error',
    'error',
    'error',
    'pass',
  ]);
  expect(report.errors.join('\n')).toMatch(
    /tool.*127[^]*stale.*wrote no file[^]*crash.*no finding to explain/,
  );
});

test('a new flake warns', async () => {
  const run = 'if [ -e ran ]; then cat second.xml; else touch ran; cat tests.xml; fi';
  const files = { ...PASSING, 'second.xml': PASSING['tests.xml'] };
  const report = await gateChange({ tests: { run, format: 'junit', repeat: 3 } }, files, FAILING);
  expect([report.status, ...statesOf(report.checks[0])]).toEqual([
    0,
    'new book: a is flaky, and failed 1 of 3 runs: 1 is not 2',
  ]);
});

test('size gates growth past its threshold', async () => {
  const size = { run: 'head -c $(cat bytes) /dev/zero > blob', format: 'size', output: 'blob' };
  const verdicts = [];
  for (const bytes of ['1040', '1060'])
    verdicts.push((await gateChange({ size }, { bytes: '1000' }, { bytes })).verdict);
  expect(verdicts).toEqual(['pass', 'fail']);
});

test("checks run after the measurement, and a baseline keeps the base's", async () => {
  const logs = folderWith({ order: '' });
  const note = (word) => `echo ${word} $TAILGATE_SIDE >> ${logs}/order`;
  const settings = {
    target: { run: `${note('run')}; ./app` },
    thresholds: { p50: '500%' },
    checks: { tests: { ...tests, run: `${note('check')}; ${tests.run}` } },
  };
  const repository = repositoryWith({ ...project(orders(), settings), ...PASSING, ...FAILING });
  expect((await tailgate(repository, ['baseline', 'save', '--runs', '4'])).status).toBe(0);
  write(logs, { order: '' });
  write(repository, PASSING);
  const { checks, status } = await gate(repository);
  expect([status, checks[0].base, checks[0].findings[0].state]).toEqual([0, 'stored', 'mended']);
  const order = lines(logs, 'order');
  expect(order.slice(order.findIndex((line) => line.startsWith('check')))).toEqual(['check head']);
});

test('the change that adds a check is not blamed for the past, and one that removes it is told of', async () => {
  const repository = repositoryWith({ 'tailgate.yml': stringify({ checks: { old: tests } }), ...FAILING });
  write(repository, { 'tailgate.yml': stringify({ checks: { tests } }) });
  const report = await gate(repository);
  expect([report.status, report.checks[0].findings[0].state]).toEqual([0, 'known']);
  expect(report.warnings).toContain('Head loosens the gate: it removes the check old.');
});

test('mistakes in checks are named together, and record has no use for checks', async () => {
  const checks = {
    a: { format: 'junit' },
    b: { run: 'x', format: 'lcov', floor: 80 },
    c: { ...tests, needs: 'app' },
  };
  const repository = repositoryWith({ 'tailgate.yml': stringify({ checks }) });
  expectRefusal(
    await tailgate(repository, ['run']),
    /checks.a.run.*required/,
    /checks.b.floor.*ambiguous/,
    /"app", which is no target/,
  );
  commit(repository, { 'tailgate.yml': stringify({ checks: { tests } }) });
  expectRefusal(await tailgate(repository, ['record', '--out', 'p.json']), /no target to measure/);
});

test('the action comments, annotates, and keeps the reproducer', async () => {
  const log =
    'INFO: Seed: 1\n#2 INITED\n==1== ERROR: libFuzzer: deadly signal\n #0 0x1 in parse book.c:2:1\nTest unit written to ./crash-1\n';
  const fuzz = { run: 'printf BAD > crash-1; cat log >&2; exit 77', format: 'libfuzzer' };
  const origin = repositoryWith({ 'tailgate.yml': stringify({ checks: { fuzz } }), ...PASSING });
  branch(origin, { log });
  const github = await GitHub.start('v2');
  try {
    const { status, stdout, outputs } = await github.pullRequest(origin, 'change');
    expect([status, outputs.regressions]).toEqual([1, '1']);
    expect(stdout).toMatch(/::error title=Tailgate,file=book.c,line=2::fuzz: crash/);
    expect(github.comments[0].body).toMatch(
      /❌ Action needed. fuzz: crash.* in parse[^]*Reproducer: crash-1/,
    );
    const folder = path.dirname(outputs['report-json']);
    expect(readdirSync(folder)).toContain('reproducer-fuzz-crash-1');
    expect(read(folder, 'reproducer-fuzz-crash-1')).toBe('BAD');
  } finally {
    await github.stop();
  }
});
