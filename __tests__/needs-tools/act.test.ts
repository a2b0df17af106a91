// Tests the action under nektos/act, an independent runner with its own cache and artifact servers, all on loopback.
import { readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { parse, stringify } from 'yaml';
import { COPY, copyAction } from '../../src/init/action.js';
import { start, tailgate } from '../support/cli.js';
import { commit, folderWith, git, read, repositoryWith, write } from '../support/files.js';
import { GitHub, SLOW, TOKEN, branch } from '../support/github.js';
import { BRIEF, BUILD, orders } from '../support/programs.js';

let github, state;
beforeEach(async () => ([github, state] = [await GitHub.start('v2'), folderWith()]));
afterEach(() => github.stop());

/**
 * Returns a step that stands in for actions/checkout, which would have to be downloaded.
 * It leaves the same checkout: one commit, with an origin to fetch more from.
 */
const checkoutOf = (origin) => ({
  run: `git init -q . && git remote add origin file://${origin} && git fetch -q --depth=1 origin $GITHUB_SHA && git checkout -q $GITHUB_SHA`,
});

function freePort() {
  const server = createServer();
  return new Promise((resolve) =>
    server.listen(0, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => resolve(String(port)));
    }),
  );
}

/** Runs a workflow for an event at the commit that the repository has checked out. */
async function act(origin, workflow, event, payload) {
  git(origin, 'config', 'uploadpack.allowAnySHA1InWant', 'true');
  const repository = { full_name: 'acme/book', default_branch: 'main' };
  write(state, {
    'event.json': JSON.stringify({ repository, ...payload }),
    'workflow.yml': stringify(workflow),
  });
  const flags = {
    '--workflows': `${state}/workflow.yml`,
    '--eventpath': `${state}/event.json`,
    '--platform': 'self-hosted=-self-hosted',
    '--container-daemon-socket': '-',
    '--action-cache-path': `${state}/actions`,
    '--cache-server-addr': '127.0.0.1',
    '--cache-server-path': `${state}/cache`,
    '--artifact-server-addr': '127.0.0.1',
    '--artifact-server-port': await freePort(),
    '--artifact-server-path': `${state}/artifacts`,
    '--secret': `GITHUB_TOKEN=${TOKEN}`,
  };
  const variables = [
    `GITHUB_API_URL=${github.url}/api`,
    'GITHUB_REPOSITORY=acme/book',
    'GITHUB_SERVER_URL=http://github.localhost',
    ...Object.entries(BRIEF).map((variable) => variable.join('=')),
  ];
  const words = [...Object.entries(flags).flat(), ...variables.flatMap((variable) => ['--env', variable])];
  const env = { ACT_DISABLE_VERSION_CHECK: '1', XDG_CONFIG_HOME: state, no_proxy: '127.0.0.1' };
  const { status, stdout, stderr } = await start(
    ['act', event, '--action-offline-mode', ...words],
    origin,
    env,
  ).done;
  return { status, log: stdout + stderr };
}

function push(origin, workflow) {
  git(origin, 'checkout', 'main');
  const [after, before = '0'.repeat(40)] = git(origin, 'log', '-1', '--format=%H %P').split(' ');
  return act(origin, workflow, 'push', { ref: 'refs/heads/main', before, after });
}

function pullRequest(origin, workflow, more = {}) {
  const [base, head] = ['main', 'change'].map((ref) => ({
    ref,
    sha: git(origin, 'rev-parse', ref),
    repo: { full_name: 'acme/book' },
  }));
  git(origin, 'checkout', '--detach', 'main');
  git(origin, 'merge', '--no-ff', '--no-edit', 'change');
  github.pull.head.sha = head.sha;
  return act(origin, workflow, 'pull_request', {
    action: 'opened',
    number: 7,
    pull_request: { number: 7, state: 'open', base, head, ...more },
  });
}

/** Returns the workflow that `init` writes in a folder, with its checkout step replaced. */
async function initialised(origin, folder) {
  expect((await tailgate(`${origin}/${folder}`, ['init', '--yes', '--template', 'c'])).status).toBe(0);
  const [file] = readdirSync(`${origin}/.github/workflows`);
  const workflow = parse(read(origin, `.github/workflows/${file}`));
  expect(workflow.jobs.latency.steps[0].uses).toMatch(/^actions\/checkout@/);
  workflow.jobs.latency.steps[0] = checkoutOf(origin);
  return workflow;
}

const app = (more) => ({ build: BUILD, run: './app', artifacts: ['app'], ...more });
const configOf = (targets) => stringify({ targets, measure: { time: '5s' } });

test("init's workflow saves a baseline on a push, fails a slower pull request, and leaves a closed one alone", async () => {
  const origin = repositoryWith({ README: '' });
  const workflow = await initialised(origin, '.');
  git(origin, 'add', '--all');
  git(origin, 'commit', '--amend', '--no-edit');
  const pushed = await push(origin, workflow);
  expect([pushed.status, pushed.log]).toEqual([0, expect.stringContaining('Saved the baseline')]);
  // act's artifact server answers the upload with an error, which GitHub's toolkit would retry four times.
  expect(pushed.log).toMatch(/Could not upload the report: .*HTTP status 500.*stopped waiting/);
  expect(pushed.log).not.toContain('Attempt 3 of');

  const [source] = git(origin, 'grep', '-l', 'TG_TXN_', '--', ':!.github').split('\n');
  const slower = read(origin, source).replace(
    /TG_TXN_(BEGIN|SCOPE)\(\w+\);/,
    '$& for (volatile int k = 0; k < 50000; k++) {}',
  );
  branch(origin, { [source]: slower });
  const failed = await pullRequest(origin, workflow);
  expect([failed.status, failed.log]).toEqual([1, expect.stringContaining('Cache restored successfully')]);
  const comments = github.comments.map(({ body }) => body);
  expect(comments).toEqual([expect.stringMatching(/^### ❌ .* slower/)]);

  expect((await pullRequest(origin, workflow, { state: 'closed' })).status).toBe(0);
  expect(github.comments.map(({ body }) => body)).toEqual(comments);
});

test("init's workflow for a folder gates a merge queue", async () => {
  const origin = repositoryWith({ 'engine/README': '' });
  const workflow = await initialised(origin, 'engine');
  const main = commit(origin, { 'engine/app.c': orders(), 'engine/tailgate.yml': configOf({ app: app() }) });
  const head = branch(origin, { 'engine/app.c': SLOW });
  const group = {
    base_sha: main,
    head_sha: head,
    base_ref: 'refs/heads/main',
    head_ref: `refs/heads/gh-readonly-queue/main/pr-7-${main}`,
  };
  const { status, log } = await act(origin, workflow, 'merge_group', {
    action: 'checks_requested',
    merge_group: group,
  });
  expect([status, log]).toEqual([1, expect.stringMatching(/Order is [\d,]+% slower/)]);
});

test('the jobs of a matrix measure a shard each, and a last job merges them into one verdict and one comment', async () => {
  const origin = repositoryWith({
    'one/app.c': orders(),
    'two/app.c': orders({ name: 'Cancel' }),
    'tailgate.yml': configOf({ one: app({ cwd: 'one' }), two: app({ cwd: 'two' }) }),
  });
  await copyAction(`${origin}/${COPY}`);
  commit(origin);
  branch(origin, {
    'one/app.c': orders({ count: 1999 }),
    'two/app.c': orders({ name: 'Cancel', match: 8000 }),
  });
  const job = (more, ...steps) => ({
    'runs-on': ['self-hosted'],
    ...more,
    steps: [checkoutOf(origin), ...steps],
  });
  // act cannot accept the artifact uploads, so the jobs pass their reports through a folder.
  const jobs = {
    measure: job(
      { strategy: { 'max-parallel': 1, matrix: { shard: [1, 2] } } },
      {
        id: 'gate',
        uses: `./${COPY}`,
        with: { shard: '${{ matrix.shard }}/2', 'fail-on-regression': false, upload: false },
      },
      { run: `cp '\${{ steps.gate.outputs.report-json }}' ${state}/shard-\${{ matrix.shard }}.json` },
    ),
    verdict: job(
      { needs: 'measure' },
      { uses: `./${COPY}`, with: { reports: `${state}/shard-*.json`, upload: false } },
    ),
  };
  const { status, log } = await pullRequest(origin, { on: 'pull_request', jobs });
  expect([status, log.match(/Job (succeeded|failed)/g)]).toEqual([
    1,
    ['Job succeeded', 'Job succeeded', 'Job failed'],
  ]);
  expect(github.comments.map(({ body }) => body)).toEqual([
    expect.stringMatching(/^### ❌ .*Cancel is [\d,]+% slower[^]*Order/),
  ]);
});
