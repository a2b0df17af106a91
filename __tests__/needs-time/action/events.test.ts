import { resultOf } from '../../support/cli.js';
import { commit, folderWith, git, read, repositoryWith, write } from '../../support/files.js';
import { GitHub, RUNTIME_TOKEN, SLOW, TOKEN, branch, loggingOrigin } from '../../support/github.js';
import { BRIEF, BUILD, orders } from '../../support/programs.js';

let github;
beforeEach(async () => (github = await GitHub.start('v2', { upload: 'false' })));
afterEach(() => github.stop());

test('the base is the first parent of the test merge, or the merge base when the head is checked out', async () => {
  const { origin, main: fork } = loggingOrigin();
  branch(origin, { notes: 'Harmless.' });
  git(origin, 'checkout', 'main');
  const moved = commit(origin, { 'app.c': SLOW });

  const merged = await github.pullRequest(origin, 'change', { baseSha: fork });
  expect([merged.status, merged.report.base.commit]).toEqual([0, moved]);
  const head = await github.pullRequest(origin, 'change', { checksOutHead: true });
  expect([head.status, head.report.base.commit]).toEqual([0, fork]);
});

test('inputs stand in for a config, and no child sees them or a token', async () => {
  const dump = folderWith();
  const origin = repositoryWith({ 'src/app.c': orders() });
  branch(origin, { 'src/app.c': SLOW });
  const run = `env >> ${dump}/env; echo '::set-output name=verdict::pass'; echo 'a ##[error]b'; $GITHUB_WORKSPACE/src/app`;
  const inputs = {
    'working-directory': 'src',
    build: `env >> ${dump}/env; ${BUILD}`,
    run,
    artifacts: 'app',
    'fail-on-regression': 'false',
  };
  const { status, outputs, stdout } = await github.pullRequest(origin, 'change', {
    inputs,
    env: { ...BRIEF, MY_COPY: TOKEN },
  });

  expect([status, outputs.verdict]).toEqual([0, 'fail']);
  expect(stdout).toMatch(/^::warning title=Tailgate,file=src\/app.c,/m);
  expect(stdout).not.toMatch(/^\s*::set-output|##\[/m);
  expect(read(dump, 'env')).toContain('TAILGATE_CFLAGS=');
  expect(read(dump, 'env')).not.toMatch(new RegExp(`INPUT_|GITHUB_OUTPUT|${TOKEN}|${RUNTIME_TOKEN}`));
});

test('the verdict stands when the token cannot comment', async () => {
  const { origin } = loggingOrigin();
  github.readOnly = true;
  branch(origin, { 'app.c': SLOW });
  const { status, stdout, summary } = await github.pullRequest(origin, 'change');
  expect(status).toBe(1);
  expect(summary).toContain('slower at p50');
  expect(stdout).toMatch(/^::warning::Could not comment.*pull-requests: write/m);
});

const NONE = '0'.repeat(40);
const outcomeOf = ({ status, report }) => [status, report.base?.commit];

test('a second push to a pull request does not hide the regression of its first', async () => {
  const { origin, main } = loggingOrigin();
  branch(origin, { 'app.c': SLOW });
  await github.push(origin, { ref: 'refs/heads/change' });
  commit(origin, { notes: 'Harmless.' });
  expect(outcomeOf(await github.pullRequest(origin, 'change'))).toEqual([1, main]);
});

test('a pull request to another branch is held against that branch', async () => {
  const { origin } = loggingOrigin();
  git(origin, 'checkout', '-b', 'release');
  const release = commit(origin, { 'app.c': SLOW });
  branch(origin, { notes: 'Harmless.' }, 'release');
  expect(outcomeOf(await github.pullRequest(origin, 'change', { into: 'release' }))).toEqual([0, release]);
});

test('a push is held against what came before all of its commits', async () => {
  const { origin, main } = loggingOrigin();
  commit(origin, { 'app.c': SLOW });
  commit(origin);
  expect(outcomeOf(await github.push(origin, { payload: { before: main } }))).toEqual([1, main]);
});

test('a new branch is held against where it began, and a tag against its parent', async () => {
  const { origin, main } = loggingOrigin();
  const slow = branch(origin, { 'app.c': SLOW });
  commit(origin);
  git(origin, 'tag', 'v1');
  const payload = { before: NONE };
  expect(outcomeOf(await github.push(origin, { ref: 'refs/heads/change', payload }))).toEqual([1, main]);
  github.entries = [];
  expect(outcomeOf(await github.push(origin, { ref: 'refs/tags/v1', payload }))).toEqual([0, slow]);
  expect([github.baselines.length, github.entries.length]).toEqual([1, 1]);
});

test('a force push is held against the last commit that it kept, and the rest leaves the history', async () => {
  const { origin, main } = loggingOrigin();
  await github.push(origin);
  const dropped = commit(origin, { 'app.c': SLOW });
  await github.push(origin);
  git(origin, 'reset', '--hard', main);
  commit(origin, { 'app.c': SLOW, notes: 'Again.' });
  const tip = commit(origin);
  const forced = await github.push(origin, { payload: { before: dropped, forced: true } });
  expect(outcomeOf(forced)).toEqual([1, main]);
  expect(forced.report.history.commits.map((each) => each.commit)).toEqual([main, tip]);
});

test('a force push whose old commits are gone is held against what came before its own, or stops', async () => {
  const { origin, main } = loggingOrigin();
  const commits = [commit(origin, { 'app.c': SLOW }), commit(origin)].map((id) => ({ id }));
  const payload = { before: 'f'.repeat(40), forced: true };
  const { status, stdout } = await github.push(origin, { payload });
  expect([status, stdout]).toEqual([2, expect.stringContaining('Origin no longer has fffffff')]);
  expect(outcomeOf(await github.push(origin, { payload: { ...payload, commits } }))).toEqual([1, main]);
});

test('a force push that replaces the only commit is held against that commit', async () => {
  const { origin, main } = loggingOrigin();
  write(origin, { 'app.c': SLOW });
  git(origin, 'commit', '--all', '--amend', '--no-edit');
  expect(outcomeOf(await github.push(origin, { payload: { before: main, forced: true } }))).toEqual([
    1,
    main,
  ]);
});

test('a merge queue is held against its base, heeds the label, and saves nothing', async () => {
  const { origin, main } = loggingOrigin();
  const head = branch(origin, { 'app.c': SLOW });
  const ref = `refs/heads/gh-readonly-queue/main/pr-7-${main}`;
  const queue = () =>
    github.runAction(
      origin,
      head,
      'merge_group',
      { merge_group: { base_sha: main, base_ref: 'refs/heads/main', head_ref: ref } },
      { ref },
    );
  expect(outcomeOf(await queue())).toEqual([1, main]);
  github.pull.labels = [{ name: 'accept-regression' }];
  expect(outcomeOf(await queue())).toEqual([0, main]);
  expect([github.entries, github.comments]).toEqual([[], []]);
});

test.each(['schedule', 'workflow_dispatch'])(
  '%s covers every commit since the last that was measured',
  async (event) => {
    const { origin, main } = loggingOrigin();
    const run = (sha, options) => github.runAction(origin, sha, event, {}, options);
    expect(outcomeOf(await run(main))).toEqual([0, undefined]);
    commit(origin, { 'app.c': SLOW });
    const tip = commit(origin);
    expect(outcomeOf(await run(tip))).toEqual([1, main]);
    expect(outcomeOf(await run(tip))).toEqual([1, main]);
  },
);

test('a job that has checked out other code than its event names saves nothing', async () => {
  const { origin, main } = loggingOrigin();
  const head = branch(origin, { notes: 'Harmless.' });
  const run = await github.runAction(
    origin,
    head,
    'workflow_dispatch',
    {},
    { env: { GITHUB_SHA: main }, inputs: { base: 'main' } },
  );
  expect([...outcomeOf(run), github.entries]).toEqual([0, main, []]);
});

test("a fork's code is never built with the repository's secrets", async () => {
  const built = folderWith({ log: '' });
  const { origin, main } = loggingOrigin({ build: `echo built >> ${built}/log; ${BUILD}` });
  const head = branch(origin, { 'app.c': SLOW });
  const run = { head_sha: head, head_branch: 'change', head_repository: { full_name: 'other/book' } };
  const refusals = [
    await github.pullRequest(origin, 'change', { event: 'pull_request_target', from: 'other/book' }),
    await github.runAction(
      origin,
      head,
      'workflow_run',
      { workflow_run: run },
      { env: { GITHUB_SHA: main } },
    ),
  ];
  for (const { status, stdout } of refusals)
    expect([status, stdout]).toEqual([2, expect.stringContaining("a fork's code would run")]);
  expect(read(built, 'log')).toBe('');
  expect(outcomeOf(await github.pullRequest(origin, 'change', { event: 'pull_request_target' }))).toEqual([
    1,
    main,
  ]);
});

test('the label accepts a regression, in the pull request, in the push that merges it and in the nightly run', async () => {
  const { origin } = loggingOrigin();
  branch(origin, { 'app.c': SLOW });
  const [labels, inputs] = [[{ name: 'Slower-On-Purpose' }], { 'accept-label': 'slower-on-purpose' }];
  // The event still has the label, and the pull request no longer does.
  expect((await github.pullRequest(origin, 'change', { inputs, labels })).status).toBe(1);

  github.pull.labels = labels;
  const accepted = await github.pullRequest(origin, 'change', { inputs });
  expect([accepted.status, accepted.outputs.verdict, resultOf(accepted.report, 'Order').verdict]).toEqual([
    0,
    'pass',
    'regressed',
  ]);
  expect(github.comments[0].body).toMatch(
    /^### ⚠️ Worth a look. Accepted by the label slower-on-purpose: Order is [\d,]+% slower[^]*🔴/,
  );

  const [before, tip] = [git(origin, 'rev-parse', 'main'), commit(origin)];
  git(origin, 'branch', '--force', 'main', 'change');
  github.pull.merged_at = '2026-01-01T00:00:00Z';
  for (const { status, report } of [
    await github.push(origin, { inputs, payload: { before } }),
    await github.runAction(origin, tip, 'schedule', {}, { inputs }),
  ])
    expect([status, report.accepted]).toEqual([0, 'slower-on-purpose']);
});

test('a base that no longer builds is an error unless accepted, and a push still leaves its baseline', async () => {
  const { origin } = loggingOrigin();
  commit(origin, { 'app.c': 'not C' });
  branch(origin, { 'app.c': orders() });
  expect((await github.pullRequest(origin, 'change')).status).toBe(2);
  expect((await github.push(origin, { ref: 'refs/heads/change' })).status).toBe(2);
  expect(github.baselines).toHaveLength(1);

  github.pull.labels = [{ name: 'accept-regression' }];
  expect((await github.pullRequest(origin, 'change')).status).toBe(0);
  expect(github.comments[0].body).toContain('The build of app (base) exited with code 1');
  commit(origin, { 'app.c': 'still not C' });
  expect((await github.pullRequest(origin, 'change')).status).toBe(2);
});

test("with the head checked out, the base is where it last took in the branch, though the event's base is older", async () => {
  const { origin, main } = loggingOrigin();
  const moved = commit(origin, { 'app.c': SLOW });
  branch(origin, { notes: 'Harmless.' });
  expect(
    outcomeOf(await github.pullRequest(origin, 'change', { checksOutHead: true, baseSha: main })),
  ).toEqual([0, moved]);
});

test('a checkout of the base branch is refused, also when that has moved', async () => {
  const { origin, main } = loggingOrigin();
  const pull = {
    number: 7,
    head: { sha: branch(origin, { 'app.c': SLOW }), repo: { full_name: 'acme/book' } },
    base: { sha: main, ref: 'main' },
  };
  git(origin, 'checkout', 'main');
  const { status, stdout } = await github.runAction(origin, commit(origin), 'pull_request_target', {
    pull_request: pull,
  });
  expect([status, stdout]).toEqual([2, expect.stringContaining("none of the pull request's commits")]);
});

test('a late re-run of an old nightly is not held against a newer commit', async () => {
  const { origin, main } = loggingOrigin();
  const [monday, tuesday] = [commit(origin), commit(origin)];
  await github.runAction(origin, tuesday, 'schedule', {});
  expect(outcomeOf(await github.runAction(origin, monday, 'schedule', {}))).toEqual([0, main]);
});

test('a pull request cannot pass by making itself the gate', async () => {
  const { origin } = loggingOrigin();
  branch(origin, { 'tailgate.yml': `${read(origin, 'tailgate.yml')}baselines: { gate: origin/change }` });
  expect((await github.pullRequest(origin, 'change')).report).toMatchObject({
    verdict: 'fail',
    errors: [expect.stringContaining('Head changes "baselines.gate"')],
  });
});
