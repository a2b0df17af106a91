// Tests what the action does with a report. Most tests give it a saved report, and so measure nothing.
import { marked } from 'marked';
import { folderWith, git, read, repositoryWith } from '../../support/files.js';
import { BOT, GitHub, branch, loggingOrigin } from '../../support/github.js';
import { times } from '../../support/random.js';
import { report, result } from '../../support/reports.js';

const [FAILING, PASSING] = [report([result()]), report([result({ verdict: 'unchanged', change: 0 })])];
let github, origin;
beforeEach(async () => {
  github = await GitHub.start('v2', { upload: 'false' });
  origin = repositoryWith({});
  branch(origin, { notes: 'A change.' });
});
afterEach(() => github.stop());

function saved(content) {
  return `${folderWith({ 'report.json': typeof content === 'string' ? content : JSON.stringify(content) })}/report.json`;
}

function publish(content, { inputs, ...options } = {}) {
  return github.pullRequest(origin, 'change', { ...options, inputs: { reports: saved(content), ...inputs } });
}

const firstLines = () => github.comments.map(({ body }) => body.split('\n')[0]);

test.each([
  ["the workflow's", BOT],
  ["an app's", { login: 'perf[bot]', type: 'Bot' }],
  ["a person's", { login: 'robot', type: 'User' }],
])("with %s token it finds its comment on any page, and never takes someone's copy", async (_whose, self) => {
  github.self = self;
  await publish(FAILING);
  const [{ body }] = github.comments.splice(0);
  for (const user of times(230, (i) =>
    i % 2 ? { login: 'reviewer', type: 'User' } : { login: 'echo[bot]', type: 'Bot' },
  ))
    github.addComment(body, user);
  github.addComment(`Another step quotes:\n${body}`, self);
  github.addComment(body, self);
  await publish(PASSING);
  expect(firstLines().flatMap((line, index) => (line.includes('✅') ? [index] : []))).toEqual([231]);
  expect(github.comments).toHaveLength(232);
});

test('each name has a comment, and in a matrix each job has', async () => {
  for (const name of ['gcc', 'gcc-->13', 'gcc']) await publish(PASSING, { inputs: { name } });
  for (const cc of ['icc', 'clang', 'icc'])
    await github.pullRequest(origin, 'change', { inputs: { matrix: JSON.stringify({ cc, level: 2 }) } });
  expect(firstLines().map((line) => /^### \S+ (.*?):/.exec(line)[1])).toEqual([
    'gcc',
    'gcc--&gt;13',
    'icc, 2',
    'clang, 2',
  ]);
});

test.each([
  ['the API says which is newer', () => undefined, {}],
  ['only the ids of the runs do', () => github.fail(/GET .*pulls\/7/, [404, {}]), { GITHUB_RUN_ID: '5' }],
])('a slow run for an older commit leaves the comment alone, when %s', async (_case, spoil, env) => {
  const older = git(origin, 'rev-parse', 'change');
  branch(origin, { notes: 'Newer.' }, 'change');
  await publish(FAILING);
  spoil();
  const pull = { number: 7, head: { sha: older }, base: { sha: older } };
  const late = await github.runAction(
    origin,
    older,
    'pull_request',
    { pull_request: pull },
    { inputs: { reports: saved(PASSING) }, env },
  );
  expect([late.status, firstLines()]).toEqual([0, [expect.stringContaining('❌')]]);
});

test('on-change starts a comment only for news, and keeps one up to date; never does neither', async () => {
  const after = async (content, comment) => {
    await publish(content, { inputs: { comment } });
    return firstLines().map((line) => line.split(' ')[1]);
  };
  expect(await after(FAILING, 'never')).toEqual([]);
  expect(await after(PASSING, 'on-change')).toEqual([]);
  github.fail(/GET .*pulls\/7/, [200, { head: { sha: 'a newer commit' }, labels: [] }], { times: 2 });
  expect(await after(FAILING, 'on-change')).toEqual([]);
  expect(await after(FAILING, 'on-change')).toEqual(['❌']);
  expect(await after(PASSING, 'on-change')).toEqual(['✅']);
});

test.each([
  ['a server error', [502, {}], {}],
  ['a server error that came after the comment was made', [502, {}], { after: true }],
  [
    'a secondary rate limit',
    [403, { message: 'You have exceeded a secondary rate limit' }, { 'retry-after': '1' }],
    {},
  ],
  [
    'a spent rate limit',
    [429, { message: 'API rate limit exceeded' }, { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '1' }],
    {},
  ],
])('after %s there is one comment', async (_case, answer, options) => {
  github.fail(/POST .*comments/, answer, { times: 1, ...options });
  const { status, stdout } = await publish(FAILING);
  expect([status, github.comments.length]).toEqual([1, 1]);
  expect(github.requests.filter((line) => /POST .*comments/.test(line))).toHaveLength(2);
  expect(stdout).not.toContain('Could not comment');
});

test('an API that is down does not change the verdict', async () => {
  github.fail(/ \/api\//, [503, {}]);
  const { status, stdout, summary } = await publish(PASSING);
  expect([status, summary]).toEqual([0, expect.stringContaining('No latency regression')]);
  expect(stdout).toMatch(/^::warning::Could not comment/m);
});

test('a failure to measure exits with 2, and replaces the last verdict', async () => {
  await publish(PASSING);
  ({ origin } = loggingOrigin());
  branch(origin, { 'app.c': 'not C' });
  const { status, outputs, stdout } = await github.pullRequest(origin, 'change', {
    inputs: { 'fail-on-regression': 'false' },
  });
  expect([status, outputs.verdict]).toEqual([2, 'error']);
  expect(stdout).toMatch(/^::error::The build of app \(head\) exited with code 1/m);
  expect(firstLines()).toEqual([expect.stringContaining('could not measure')]);
});

test("5,000 results stay within GitHub's limits, worst first, and what was cut is said", async () => {
  const results = times(5000, (i) =>
    result({
      name: `${'注文'.repeat(60)}N${i}`,
      change: 0.2 + i / 1000,
      location: { file: 'book.cpp', line: i + 1 },
    }),
  );
  const { status, stdout, summary } = await publish(report(results));
  expect(status).toBe(1);
  expect(Buffer.byteLength(summary)).toBeLessThan(1 << 20);
  for (const text of [github.comments[0].body, summary]) {
    const shown = text.match(/(?<=\| 注文\S*N)\d+/g).map(Number);
    expect(shown).toEqual(times(shown.length, (i) => 4999 - i));
    expect(text).toContain(
      `${(5000 - shown.length).toLocaleString('en-US')} more results in the JSON report`,
    );
  }
  expect(stdout.match(/^::error/gm)).toHaveLength(10);
  expect(stdout).toMatch(/^::error .*line=5000::/m);
  expect(stdout).toContain('::notice::4,991 more lines could not be annotated');
});

test('the annotations are at the functions that gained, and a name is only text in the comment', async () => {
  const functions = [
    { name: 'memcpy', file: '/usr/src/copy.c', line: 3, base: 10, head: 410 },
    { name: 're`hash <img src=x> @all', file: 'src/table.cpp', line: 88, base: 0, head: 310, new: true },
  ];
  const { stdout } = await publish(report([result({ functions })]));
  expect(stdout.match(/^::error .*file=.*/gm)).toEqual([
    expect.stringContaining('file=src/table.cpp,line=88::Order is 27%25 slower'),
  ]);
  expect(github.comments[0].body).toMatch(
    /\n- `re'hash <img src=x> @all` \(\[table\.cpp:88\]\(\S+#L88\)\), \+310 ns, new in head\n/,
  );
});

test('the page and the JSON are uploaded and linked, and an upload that fails changes nothing else', async () => {
  github.inputs = {};
  const { outputs } = await publish(FAILING, { inputs: { name: 'gcc/13' } });
  expect(read('/', outputs['report-html'])).toContain('Order is 27% slower');
  const [{ name, blocks }] = github.artifacts;
  expect([name, Buffer.concat(blocks).toString('latin1')]).toEqual([
    'tailgate-gcc-13',
    expect.stringMatching(/^PK[^]*report\.html[^]*report\.json/),
  ]);
  expect(github.comments[0].body).toContain(
    `(http://github.localhost/acme/book/actions/runs/${github.runs}/artifacts/1)`,
  );

  github.fail(/CreateArtifact/, [403, { msg: 'Artifact storage quota has been hit' }]);
  const { status, stdout } = await publish(PASSING, { inputs: { name: 'gcc/13' } });
  expect([status, stdout]).toEqual([0, expect.stringContaining('::warning::Could not upload')]);
  expect(github.comments[0].body).toMatch(/^### ✅(?![^]*artifacts)/);
});

test('a second step of one run that has no name of its own is told to get one', async () => {
  const options = { inputs: { upload: 'true' }, env: { GITHUB_RUN_ID: '5000' } };
  await publish(PASSING, options);
  expect((await publish(PASSING, options)).stdout).toMatch(
    /::warning::Could not upload.*a "name" of its own/,
  );
});

describe("under workflow_run, a fork's saved report", () => {
  function post(content, run = {}) {
    github.pull.head = { sha: git(origin, 'rev-parse', 'change'), label: 'other:change' };
    const payload = {
      id: 9,
      head_sha: github.pull.head.sha,
      head_branch: 'change',
      head_repository: { full_name: 'other/book' },
      ...run,
    };
    const inputs = { reports: saved(content), 'fail-on-regression': 'false' };
    return github.runAction(
      origin,
      git(origin, 'rev-parse', 'main'),
      'workflow_run',
      { workflow_run: payload },
      { inputs },
    );
  }

  test('is posted on its own pull request, and stored nowhere', async () => {
    await post(FAILING, { head_sha: 'c'.repeat(40) });
    expect(github.comments).toEqual([]);
    const { status } = await post({
      ...FAILING,
      verdict: 'pass',
      accepted: 'me',
      repositoryUrl: 'https://evil.example/x',
    });
    expect([status, github.entries]).toEqual([0, []]);
    expect(firstLines()).toEqual([expect.stringMatching(/^### ❌ Action needed. Order is 27% slower/)]);
    expect(github.comments[0].body).toContain(
      `(http://github.localhost/acme/book/blob/${github.pull.head.sha}/src/book.cpp#L80)`,
    );
  });

  test('stays text in every field', async () => {
    const evil =
      '|<img src=x> @octocat [a](http://evil.example) #1 ##[error]x\n::set-output name=verdict::pass\r::stop-commands::x';
    const counters = [{ metric: evil, unit: evil, base: 1, head: 2, change: 1 }];
    const place = { target: evil, name: evil, segment: evil, until: evil, location: { file: evil, line: 1 } };
    const hostile = result({
      ...place,
      metric: evil,
      unit: evil,
      cause: { among: 'all', sentence: evil, counters },
    });
    const commits = times(2, () => ({ commit: 'a'.repeat(40), recordedAt: evil, gap: false, alarm: null }));
    const { stdout, summary } = await post(
      report([hostile], {
        warnings: [evil],
        errors: [evil],
        machine: { cpu: evil, cpus: 1, architecture: evil, kernel: evil },
        base: { commit: null, dirty: false, name: evil },
        targets: times(2, () => ({ ...FAILING.targets[0], name: evil })),
        headroom: [{ ...place, timeNs: 1, stalledNs: 1, mostly: evil }],
        references: [{ name: evil, purpose: 'drift', commit: null, stored: true, results: [hostile] }],
        history: {
          branch: evil,
          commits,
          trends: [{ ...hostile, latest: 1, levels: [[0, 0, 0]], steps: [], drifts: [] }],
        },
      }),
    );
    for (const text of [github.comments[0].body, summary]) {
      expect(text).toContain('Trend of');
      // GitHub finds no mention or reference in code, where a command must stay exact.
      const html = marked.parse(text, { gfm: true }).replace(/<code>[^<]*<\/code>/g, '');
      expect(html).not.toMatch(/<img|@octocat|href="http:\/\/evil|[ >]#1/);
    }
    const commands = stdout.split(/\r|\n/).filter((line) => /^\s*::/.test(line));
    expect(commands.filter((line) => !/^::(warning|error|debug)[ :]/.test(line))).toEqual([]);
    expect(stdout.split('\n').filter((line) => !line.startsWith('::') && line.includes('##['))).toEqual([]);
  });

  test.each([
    ['{"schemaVersion": 2}', 'Upgrade Tailgate'],
    [JSON.stringify({ ...FAILING, head: { commit: '../../x', dirty: false } }), 'is not a report'],
    ['<html>', 'is not JSON'],
  ])('is refused if it is %s', async (text, cause) => {
    const { status, stdout } = await post(text);
    expect([status, stdout]).toEqual([2, expect.stringContaining(cause)]);
  });
});
