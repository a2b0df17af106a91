// Tests what the action does when a branch gets slower: the comment to the author, the dashboard and the badge.
import { existsSync } from 'node:fs';
import { XMLParser } from 'fast-xml-parser';
import { marked } from 'marked';
import { commit, folderWith, git, read, repositoryWith } from '../../support/files.js';
import { GitHub } from '../../support/github.js';
import { report, result } from '../../support/reports.js';

let github, origin, base, head;
beforeEach(async () => {
  github = await GitHub.start('v2', { upload: 'false' });
  origin = repositoryWith({ notes: '' });
  base = git(origin, 'rev-parse', 'HEAD');
  commit(origin, { notes: 'A change.' });
  head = git(origin, 'rev-parse', 'HEAD');
});
afterEach(() => github.stop());

function push(results, more = {}, inputs = {}) {
  const saved = report(results, {
    head: { commit: head, dirty: false },
    ...more,
    base: { commit: base, dirty: false, ...more.base },
  });
  const reports = `${folderWith({ 'report.json': JSON.stringify(saved) })}/report.json`;
  return github.push(origin, { inputs: { reports, ...inputs } });
}
const merge = () =>
  Object.assign(github.pull, {
    head: { sha: head },
    base: { ref: 'main' },
    merged_at: '2026-01-01T00:00:00Z',
  });

test('the pull request that was merged is told once of each finding, with the command that bisects it', async () => {
  merge();
  await push([result()]);
  await push([result({ change: 0.3 })]);
  expect(github.comments.map(({ body }) => body)).toEqual([
    expect.stringContaining(
      `tailgate bisect ${base.slice(0, 12)} ${head.slice(0, 12)} --target book --result Order --statistic p99`,
    ),
  ]);
  await push([result(), result({ name: 'Quote' })]);
  expect(github.comments.map(({ body }) => /Order is|Quote is/.exec(body)[0])).toEqual([
    'Order is',
    'Quote is',
  ]);
  expect(github.commitComments).toEqual([]);
});

test('a drift with no pull request is told on the commit, and names stay text', async () => {
  const name = '<img src=x> @team **a**\n```';
  const references = [
    { name: 'ccccccc', purpose: 'drift', commit: 'c'.repeat(40), stored: false, results: [result({ name })] },
  ];
  await push([], { references });
  await push([], { references });
  expect(github.commitComments).toMatchObject([
    { commit: head, body: expect.stringMatching(/Drift since[^]*bisect cccccccccccc/) },
  ]);
  const html = marked.parse(github.commitComments[0].body).replace(/<pre>[^]*<\/pre>/, '');
  expect(html).not.toMatch(/<img|<strong|@team/);
});

test.each([
  ['comments are off', [result()], {}, { comment: 'never' }],
  ['nothing regressed', [result({ verdict: 'inconclusive' })], {}, {}],
  ['the base is a named one', [result()], { base: { name: 'v1' } }, {}],
  ['the label accepted it', [result()], {}, { 'accept-label': 'slower' }],
])('nobody is told if %s', async (_why, results, more, inputs) => {
  merge().labels = [{ name: 'slower' }];
  await push(results, more, inputs);
  expect([github.comments, github.commitComments]).toEqual([[], []]);
});

test('a pull request into another branch is not told, and a request that fails is not repeated', async () => {
  merge().base.ref = 'next';
  github.fail(/POST .*comments/, [502, {}], { after: true });
  await push([result()]);
  expect([github.comments.length, github.commitComments.length]).toEqual([0, 1]);
});

test('a drift that follows an alarm is no news, and a missing token changes no verdict', async () => {
  const references = [{ name: 'v1', purpose: 'drift', commit: base, stored: false, results: [result()] }];
  const commits = [{ commit: base, recordedAt: '', gap: false, alarm: 'drift' }];
  await push([], { references, history: { branch: 'main', commits, trends: [] } });
  expect([github.commitComments, (await push([result()], {}, { 'github-token': '' })).status]).toEqual([
    [],
    1,
  ]);
});

test('a token that may not comment gives a warning that names the permission', async () => {
  github.readOnly = true;
  const { status, stdout } = await push([result()]);
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/::warning::Could not comment.*contents: write/),
  ]);
});

describe('a step that was moved over from github-action-benchmark', () => {
  const NAME = 'a<b>&"c';
  const inputs = {
    tool: 'customSmallerIsBetter',
    'output-file-path': 'out.json',
    'fail-on-alert': 'true',
    name: '<i>x',
    dashboard: 'site',
  };
  const figure = (value) =>
    commit(origin, { 'out.json': JSON.stringify([{ name: NAME, unit: 'ns', value }]) });
  const textsOf = ({ workspace }) => new XMLParser().parse(read(workspace, 'site/badge.svg')).svg.title;

  test('writes a dashboard and a badge, in which names stay text', async () => {
    figure(100);
    expect(textsOf(await github.push(origin, { inputs }))).toBe('<i>x: no trend yet');
    figure(300);
    const slower = await github.push(origin, { inputs });
    expect([slower.status, textsOf(slower)]).toEqual([1, `<i>x: ${NAME} +200%`]);
    expect(read(slower.workspace, 'site/index.html')).toContain('a&lt;b>&amp;&quot;c p50: +200%');
    figure(100);
    expect(textsOf(await github.push(origin, { inputs }))).toBe('<i>x: no slowdown found');
  });

  test('passes a pull request that has the accept label, and writes no dashboard for it', async () => {
    figure(100);
    await github.push(origin, { inputs });
    git(origin, 'checkout', '-b', 'change');
    figure(300);
    expect((await github.pullRequest(origin, 'change', { inputs })).status).toBe(1);
    github.pull.labels = [{ name: 'accept-regression' }];
    const { status, workspace } = await github.pullRequest(origin, 'change', { inputs });
    expect([status, existsSync(`${workspace}/site`)]).toEqual([0, false]);
  });
});
