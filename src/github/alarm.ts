// Tells the author of a commit that its branch got slower: on the pull request that was merged, or else on the commit.
import { createHash } from 'node:crypto';
import { context } from '@actions/github';
import type { Api } from './api.js';
import { ownLogin } from './comment.js';

/** A comment has room for this many findings' marks. Where there are more, the worst stand for the rest. */
const MOST_MARKS = 1000;

/** Comments on those findings that no comment has told of yet. Returns what was done, in words for the log. */
export async function tellAuthor<T extends { key: string }>(
  api: Api,
  { branch, commit }: { branch: string; commit: string },
  findings: T[],
  render: (fresh: T[]) => string,
): Promise<string> {
  const onCommit = { ...context.repo, commit_sha: commit };
  const { data: pulls } = await api.rest.repos.listPullRequestsAssociatedWithCommit(onCommit);
  const merged = pulls.find((pull) => pull.merged_at && pull.base.ref === branch);
  const onPull = merged && { ...context.repo, issue_number: merged.number };
  const comments: { body?: string; user: { login: string } | null }[] = onPull
    ? await api.paginate(api.rest.issues.listComments, { ...onPull, per_page: 100 })
    : await api.paginate(api.rest.repos.listCommentsForCommit, { ...onCommit, per_page: 100 });

  // Anyone can paste the marks into a comment, so the author is checked too.
  const login = await ownLogin(api);
  const told = new Set(
    comments.flatMap(({ body, user }) =>
      user?.login === login
        ? (/\n<!-- tailgate-alarms ([\w ]+) -->\s*$/.exec(body ?? '')?.[1]?.split(' ') ?? [])
        : [],
    ),
  );
  const markOf = ({ key }: T): string => createHash('sha256').update(key).digest('hex').slice(0, 12);
  const fresh = findings.slice(0, MOST_MARKS).filter((finding) => !told.has(markOf(finding)));
  if (fresh.length === 0) return 'The author has already been told of this slowdown';
  const body = `${render(fresh)}\n<!-- tailgate-alarms ${fresh.map(markOf).join(' ')} -->`;
  // A request that seems to fail may have been stored, so a retry could post twice.
  const once = { body, request: { retries: 0 } };
  if (onPull) await api.rest.issues.createComment({ ...onPull, ...once });
  else await api.rest.repos.createCommitComment({ ...onCommit, ...once });
  return `Told the author, on the ${onPull ? 'pull request that was merged' : 'commit'}`;
}
