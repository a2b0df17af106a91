// Tests changes that edit the gate, or move work out of its sight.
import { renderMarkdown } from '../../../src/report/markdown.js';
import { gate } from '../../support/cli.js';
import { folderWith, read, repositoryWith, write } from '../../support/files.js';
import { GitHub, SLOW, branch, loggingOrigin } from '../../support/github.js';
import { BUILD, FEW_PAIRS, config, orders, project } from '../../support/programs.js';

async function gateEdit(baseSettings, head, source = orders()) {
  const repository = repositoryWith(project(source, { measure: FEW_PAIRS, ...baseSettings }));
  write(repository, head);
  const report = await gate(repository);
  return { ...report, headline: renderMarkdown(report).match(/^### (.*)/m)[1] };
}

const app = { build: BUILD, run: './app', artifacts: ['app'] };

test('a renamed target is still compared with the base', async () => {
  const renamed = config({ targets: { book: app }, measure: FEW_PAIRS });
  const report = await gateEdit({}, { 'tailgate.yml': renamed, 'app.c': orders({ match: 6000 }) });
  expect([report.status, report.headline]).toEqual([
    1,
    expect.stringMatching(/❌ Action needed. Order is \d+% slower/),
  ]);
});

test('a removed target is missing', async () => {
  const report = await gateEdit(
    { targets: { app, feed: app } },
    { 'tailgate.yml': config({ measure: FEW_PAIRS }) },
  );
  expect([report.status, report.headline]).toEqual([
    1,
    expect.stringMatching(/❌ Action needed. feed is missing/),
  ]);
});

test('a workload that head halves through env earns no green tick', async () => {
  const withDepth = (DEPTH) => ({ target: { env: { DEPTH } }, measure: FEW_PAIRS });
  const head = {
    'tailgate.yml': config(withDepth('5')),
    'app.c': orders({ match: '400 * atoi(getenv("DEPTH"))' }),
  };
  const report = await gateEdit(withDepth('10'), head, orders({ match: '200 * atoi(getenv("DEPTH"))' }));
  expect([report.status, report.headline]).toEqual([
    0,
    expect.stringMatching(/⚠️ .*env.DEPTH.*different work/),
  ]);
});

test('work that is put before the begin probe passes, and the lost throughput is named', async () => {
  const report = await gateEdit(
    { measure: {} },
    { 'app.c': orders({ between: 'spin(100000);', count: 500 }) },
    orders({ count: 500 }),
  );
  expect([report.status, report.headline]).toEqual([
    0,
    expect.stringMatching(/⚠️ .*fewer transactions a second/),
  ]);
});

test('a pull request that raises its threshold fails by the rules of the base, unless it has the accept label', async () => {
  const github = await GitHub.start('v2', { upload: 'false', store: folderWith() });
  try {
    const { origin } = loggingOrigin();
    branch(origin, {
      'app.c': SLOW,
      'tailgate.yml': read(origin, 'tailgate.yml').replace(/p50: \d+%/, 'p50: 5000%'),
    });
    expect((await github.pullRequest(origin, 'change')).status).toBe(1);
    expect(github.comments[0].body).toMatch(
      /❌ Action needed. Order is .* slower[^]*judged by the base's rules/,
    );

    github.pull.labels = [{ name: 'accept-regression' }];
    expect((await github.pullRequest(origin, 'change')).status).toBe(0);
    expect(github.comments[0].body).toMatch(/⚠️ Worth a look. Accepted by the label .*head loosens the gate/);
  } finally {
    await github.stop();
  }
});
