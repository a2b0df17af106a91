import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { resultOf, tailgate } from '../../support/cli.js';
import { commit, folderWith, git, read, repositoryWith, sh, write } from '../../support/files.js';
import { GitHub, SLOW, branch, loggingOrigin } from '../../support/github.js';
import { FEW_PAIRS, config, orders, project } from '../../support/programs.js';

let github;
beforeEach(async () => (github = await GitHub.start('v2', { upload: 'false' })));
afterEach(() => github.stop());

test.each([
  ['was never saved', {}, () => (github.entries = [])],
  ['is damaged', {}, () => github.baselines[0].bytes.fill(7, 100, 400)],
  ['has no artifacts', { artifacts: [] }, () => undefined],
  ['lacks what the program needs to start', { artifacts: ['app.c'] }, () => undefined],
])('the base is built when its baseline %s', async (_case, target, spoil) => {
  const { origin, baseBuilds } = loggingOrigin(target);
  await github.push(origin);
  spoil();
  branch(origin, { 'app.c': SLOW });
  const { status, report } = await github.pullRequest(origin, 'change');
  expect([status, report.targets[0].base, baseBuilds()]).toEqual([1, 'built', 2]);
});

test('a cache entry cannot write outside its folder', async () => {
  const { origin, baseBuilds } = loggingOrigin();
  await github.push(origin);
  const [outside, forged] = [folderWith({ absolute: 'x', through: 'x' }), folderWith()];
  symlinkSync(outside, `${forged}/link`);
  sh(
    forged,
    `tar -P -c ${outside}/absolute link link/through | $(command -v zstd || echo gzip) > entry; rm ${outside}/*`,
  );
  github.baselines[0].bytes = Buffer.from(sh(forged, 'base64 entry'), 'base64');
  branch(origin, { 'app.c': SLOW });
  const { status, stdout } = await github.pullRequest(origin, 'change');
  expect(stdout).toContain('Cache restored successfully');
  expect([status, baseBuilds(), readdirSync(outside)]).toEqual([1, 2, []]);
});

test('a cache that fails costs a warning, and not the verdict', async () => {
  const { origin } = loggingOrigin();
  github.fail(/CacheService/, [403, { msg: 'read-only' }]);
  const push = await github.push(origin);
  expect(push.status).toBe(0);
  expect(push.report.warnings.join()).toMatch(/baseline was not saved.*not added to the history/);
  branch(origin, { 'app.c': SLOW });
  expect((await github.pullRequest(origin, 'change')).status).toBe(1);
});

test('a folder on the runner keeps the latest baselines, and a pull request writes nothing to it', async () => {
  const store = folderWith();
  const { origin } = loggingOrigin({}, { baselines: { store, keep: 2 } });
  const pushed = [];
  for (let i = 0; i < 3; i++) {
    commit(origin);
    pushed.push((await github.push(origin)).sha);
  }
  const kept = readdirSync(`${store}/commits`).map((file) => file.slice(0, 40));
  expect(kept.sort()).toEqual([...pushed.slice(1), ...pushed.slice(1)].sort());
  expect(readdirSync(`${store}/history/default/main`)).toHaveLength(3);

  const contents = () => sh(store, 'find . -type f | sort | xargs sha256sum');
  const before = contents();
  branch(origin, { 'app.c': SLOW });
  const { status, report } = await github.pullRequest(origin, 'change');
  expect([status, report.targets[0].base, github.entries]).toEqual([1, 'cached', []]);
  expect(contents()).toBe(before);
  expect(github.comments[0].body).toContain('Trend of main over 3 commits');
});

test("a pull request is shown beside the last release, and cannot replace the gate's baseline", async () => {
  const origin = repositoryWith(project(orders(), { baselines: { gate: 'golden', beside: ['v*', 'gone'] } }));
  git(origin, 'tag', 'v1.9');
  await tailgate(origin, ['baseline', 'save', 'golden']);
  commit(origin, { 'app.c': SLOW });
  git(origin, 'tag', '--annotate', '--message', 'Release', 'v1.10');

  branch(origin, { notes: 'Harmless.' });
  await tailgate(origin, ['baseline', 'save', 'golden', '--force']);
  commit(origin);
  const { status, report } = await github.pullRequest(origin, 'change');
  expect([status, report.base.commit, report.targets[0].base]).toEqual([
    1,
    git(origin, 'rev-parse', 'v1.9'),
    'cached',
  ]);
  expect(report.references).toMatchObject([
    { name: 'v1.10', results: [{ verdict: 'unchanged', gated: false }] },
  ]);
  expect(report.warnings).toContainEqual(expect.stringContaining('not compared with gone'));
  expect(github.comments[0].body).toContain('#### Beside v1.10');
});

describe('history', () => {
  /** Returns a program that is 30% slower at each step, which is under the threshold of 50%. */
  const atStep = (step) =>
    orders({ parse: 5000, match: Math.round(20_000 * 1.3 ** step) - 5000, count: 400 });
  const drifting = (settings) =>
    repositoryWith(project(atStep(0), { thresholds: { p50: '50%' }, ...settings }));

  test('merges that each pass add up to one alarm, confirmed against the start of the window', async () => {
    const origin = drifting();
    const start = (await github.push(origin)).sha;
    const pushes = [];
    for (const step of [1, 2, 2]) {
      commit(origin, { 'app.c': atStep(step) });
      pushes.push(await github.push(origin));
    }
    expect(
      pushes.map(({ status, report }) => [
        status,
        resultOf(report, 'Order').verdict,
        report.references.length,
      ]),
    ).toEqual([
      [0, 'unchanged', 0],
      [1, 'unchanged', 1],
      [0, 'unchanged', 0],
    ]);
    expect(pushes[1].report.references[0]).toMatchObject({ purpose: 'drift', commit: start });
    expect(pushes[1].summary).toMatch(
      /^### ❌ Action needed. Drift since \w{7}: Order is [5-8]\d% slower at p50/,
    );
    expect(pushes[2].report.history.commits.map(({ alarm }) => alarm)).toEqual([null, null, 'drift', null]);
  });

  test('drift since a named anchor needs no history, and can only warn', async () => {
    const origin = drifting({ drift: { since: 'v1', alarm: 'warn' } });
    git(origin, 'tag', 'v1');
    for (const step of [1, 2]) commit(origin, { 'app.c': atStep(step) });
    const { status, report } = await github.push(origin);
    expect([status, report.references[0].results[0].verdict]).toEqual([0, 'regressed']);
    expect(report.warnings).toContain('Against v1: app has drifted past its threshold.');
  });

  test('on a git ref, pushes at once and re-runs lose and duplicate nothing', async () => {
    // A push of the history has a time limit, so the three jobs first wait for each other to finish measuring.
    const measured = folderWith();
    const teardown = `touch ${measured}/$GITHUB_SHA; while [ $(ls ${measured} | wc -l) -lt 3 ]; do sleep 0.1; done`;
    const origin = repositoryWith(
      project(orders(), {
        target: { teardown },
        history: { ref: 'refs/tailgate/history' },
        measure: FEW_PAIRS,
      }),
    );
    const commits = [git(origin, 'rev-parse', 'HEAD'), commit(origin), commit(origin)];
    // A hook holds each push of the history until all three have started from the same tip.
    const waiting = folderWith();
    write(origin, {
      '.git/hooks/pre-receive': `#!/bin/sh\ntouch ${waiting}/$$\nwhile [ $(ls ${waiting} | wc -l) -lt 3 ]; do sleep 0.1; done`,
    });
    sh(origin, `chmod +x .git/hooks/pre-receive; git config core.hooksPath ${origin}/.git/hooks`);
    const pushes = await Promise.all(
      commits
        .toReversed()
        .map((sha) => github.push(origin, { sha, apart: true, env: { TAILGATE_LOCK: sha } })),
    );
    pushes.push(await github.push(origin, { sha: commits[1] }));
    expect(
      pushes.flatMap(({ report }) => report.warnings.filter((warning) => /history/.test(warning))),
    ).toEqual([]);
    expect(readdirSync(waiting).length).toBeGreaterThan(4);

    const { workspace } = pushes[0];
    const history = JSON.parse(
      (await tailgate(workspace, ['history', '--branch', 'main', '--format', 'json'])).stdout,
    );
    expect(history.commits.map((each) => [each.commit, each.gap])).toEqual(
      commits.map((sha) => [sha, false]),
    );
    expect(git(workspace, 'status', '--porcelain')).toBe('');
    expect(existsSync(`${workspace}/default`)).toBe(false);

    const tip = git(origin, 'rev-parse', 'refs/tailgate/history');
    branch(origin, { notes: 'Harmless.' });
    expect((await github.pullRequest(origin, 'change')).report.history.commits).toHaveLength(3);
    expect(git(origin, 'rev-parse', 'refs/tailgate/history')).toBe(tip);
  });

  test('in the cache, a download that fails does not start it afresh', async () => {
    const origin = repositoryWith(project(orders(), { measure: FEW_PAIRS }));
    await github.push(origin);
    commit(origin);
    github.fail(/GET \/blobs/, [404, {}]);
    expect((await github.push(origin)).report.warnings.join()).toContain('The history could not be read');
    expect(github.entries.filter(({ key }) => key.includes('history'))).toHaveLength(1);
  });

  test('a branch that is in use is never written to', async () => {
    const origin = repositoryWith(project(orders(), { measure: FEW_PAIRS }));
    git(origin, 'branch', 'docs');
    const docs = git(origin, 'rev-parse', 'docs');
    commit(origin, { 'tailgate.yml': config({ history: { ref: 'docs' }, measure: FEW_PAIRS }) });
    const { status, report } = await github.push(origin);
    expect([status, git(origin, 'rev-parse', 'docs')]).toEqual([0, docs]);
    expect(report.warnings.join()).toContain('refs/heads/docs exists, and is not a history');
  });
});

test('shards share out the targets, and a last job gives one verdict, one comment and one record', async () => {
  const store = folderWith();
  const target = (name) => ({
    build: `cc -O2 $TAILGATE_CFLAGS ${name}.c $TAILGATE_LIBS -o app`,
    run: './app',
    artifacts: ['app'],
  });
  const settings = {
    targets: { a: target('a'), b: target('b'), c: target('a') },
    baselines: { store },
    measure: FEW_PAIRS,
    budgets: { Quote: { p50: '1s' } },
    thresholds: { p50: '25%', 'Typo*': { p50: '5%' } },
  };
  const origin = repositoryWith({
    ...project('', settings),
    'a.c': orders(),
    'b.c': orders({ name: 'Quote' }),
  });
  const spread = async (run) => {
    const shards = [];
    for (const shard of ['1/2', '2/2'])
      shards.push(await run({ inputs: { shard, matrix: JSON.stringify({ shard }) } }));
    const reports = folderWith(
      Object.fromEntries(
        shards.map(({ outputs }, i) => [`${i}/report.json`, read('/', outputs['report-json'])]),
      ),
    );
    return { shards, reports, merged: await run({ inputs: { reports: `${reports}/*/report.json` } }) };
  };
  const push = await spread((options) => github.push(origin, options));
  const { record } = JSON.parse(read(store, `history/default/main/${push.merged.sha}.json`));
  expect(new Set(record.results.map((result) => result.target))).toEqual(new Set('abc'));

  branch(origin, { 'a.c': orders({ count: 1999 }), 'b.c': orders({ name: 'Quote', match: 8000 }) });
  const { shards, reports, merged } = await spread((options) =>
    github.pullRequest(origin, 'change', options),
  );
  expect(
    shards.map(({ status, report }) => [status, report.targets.map(({ name, base }) => `${name} ${base}`)]),
  ).toEqual([
    [0, ['a cached', 'c cached']],
    [1, ['b cached']],
  ]);
  expect([merged.status, merged.outputs.regressions]).toEqual([1, '1']);
  expect(merged.report.warnings.join().match(/"[\w*]+"(?=, which matches nothing)/g)).toEqual(['"Typo*"']);
  expect(github.comments.map(({ body }) => body)).toEqual([
    expect.stringMatching(/^### ❌ Action needed. b: Quote is/),
  ]);

  const partial = await github.pullRequest(origin, 'change', {
    inputs: { reports: `${reports}/0/report.json` },
  });
  expect([partial.status, partial.outputs.verdict]).toEqual([2, 'error']);
  expect(github.comments[0].body).toContain('no report of shard 2/2');
});
