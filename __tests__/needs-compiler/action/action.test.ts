import { resultOf } from '../../support/cli.js';
import { commit, git } from '../../support/files.js';
import { GitHub, SLOW, branch, loggingOrigin } from '../../support/github.js';
import { lineOf, orders } from '../../support/programs.js';

let github;
afterEach(() => github.stop());

test.each(['v1', 'v2'])(
  'a push saves, a slow pull request fails, and its fix passes (cache %s)',
  async (protocol) => {
    github = await GitHub.start(protocol);
    const { origin, main, baseBuilds } = loggingOrigin({}, { measure: { time: '20s' } });

    const push = await github.push(origin);
    expect(push.status).toBe(0);
    expect(resultOf(push.report, 'Order').verdict).toBe('new');
    expect(github.baselines.map(({ key, bytes }) => [key.includes(main), bytes.length > 0])).toEqual([
      [true, true],
    ]);
    expect(github.comments).toEqual([]);

    branch(origin, { 'app.c': SLOW });
    const slow = await github.pullRequest(origin, 'change');
    const line = lineOf(SLOW, 'TG_PROBE(Match)');
    expect(slow.status).toBe(1);
    expect(slow.outputs).toMatchObject({ verdict: 'fail', regressions: '1' });
    expect(slow.report).toMatchObject({ base: { commit: main }, targets: [{ base: 'cached' }] });
    expect(slow.stdout).toMatch(new RegExp(`^::error title=Tailgate,file=app.c,line=${line}::Order is`, 'm'));
    expect(github.comments).toHaveLength(1);
    const [{ body }] = github.comments;
    expect(body.split('\n')[0]).toMatch(
      /Order is 1\d\d% slower at p50, nearly all of it in Match \(\[app.c:\d+\]/,
    );
    expect(body).toContain(`/acme/book/blob/${slow.sha}/app.c#L${line})`);
    expect(body.replace(/\n+/g, '\n')).toContain(slow.summary.trim().replace(/\n+/g, '\n'));

    commit(origin, { 'app.c': orders(), notes: 'Mended.' });
    const fixed = await github.pullRequest(origin, 'change');
    expect(fixed.status).toBe(0);
    expect(fixed.outputs).toMatchObject({ verdict: 'pass', regressions: '0' });
    expect(github.comments.map((comment) => comment.body.split('\n')[0])).toEqual([
      '### ✅ No action needed. No latency regression',
    ]);

    expect(baseBuilds()).toBe(1);
    expect(github.entries).toHaveLength(2);
    expect(git(github.workspace, 'status', '--porcelain')).toBe('');
    expect(git(github.workspace, 'worktree', 'list').split('\n')).toHaveLength(1);
  },
);
