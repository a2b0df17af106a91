// Keeps one comment on the pull request for each step's `name`, which always describes the latest commit.
import { context } from '@actions/github';
import type { Api } from './api.js';
import { currentHead, type PullRequest } from './pulls.js';

export interface Comment {
  name: string;
  text: string;
  /** The id of the workflow run that measured. Later runs have higher ones. */
  run: number;
  /** Whether the report has a change or a failure. If not, `onChange` updates an earlier comment but posts no new one. */
  isNews: boolean;
  /**
   * Whether the input "comment" is "on-change". A newer run may then have posted nothing, so the pull request's head is
   * checked before a new comment is posted.
   */
  onChange: boolean;
}

/** A comment that Tailgate posted, with the commit and the workflow run that it describes. */
interface Posted {
  id: number;
  commit: string;
  run: number;
}

const WORKFLOW_LOGIN = 'github-actions[bot]';

/** Returns the HTML comment that ends the comment for `name`. A name cannot close it early, because `>` is encoded. */
function markerOf(name: string): string {
  return `<!-- tailgate:${encodeURIComponent(name.toWellFormed())} -->`;
}

export interface Kept {
  /** What was done, in words for the log. */
  done: string;
  /** Adds text to the comment, if one was written. */
  append?: (more: string) => Promise<void>;
}

export async function keepComment(
  api: Api,
  pull: PullRequest,
  { name, text, run, isNews, onChange }: Comment,
): Promise<Kept> {
  const stamp = `\n<!-- ${pull.commit} ${run} -->\n${markerOf(name)}`;
  const append = async (more: string): Promise<void> => {
    // Another run may have written the comment in the meantime.
    const [latest] = await keepOnlyLatest(api, pull, name);
    if (latest?.commit === pull.commit && latest.run === run)
      await api.rest.issues.updateComment({
        ...context.repo,
        comment_id: latest.id,
        body: text + more + stamp,
      });
  };
  const [earlier] = await keepOnlyLatest(api, pull, name);
  if (earlier) {
    if (await isNewer(api, pull, earlier, run))
      return { done: 'The comment describes a newer commit, so it was left alone' };
    await api.rest.issues.updateComment({ ...context.repo, comment_id: earlier.id, body: text + stamp });
    return { done: 'Updated the comment', append };
  }
  if (onChange && !isNews) return { done: 'Nothing changed, so there is no comment' };
  if (onChange && (await currentHead(api, pull).catch(() => pull.commit)) !== pull.commit)
    return { done: 'The pull request has a newer commit, so there is no comment' };
  await api.rest.issues.createComment({ ...context.repo, issue_number: pull.number, body: text + stamp });
  // Duplicates are deleted: another run may have posted at the same moment, or a retried request may have posted twice.
  await keepOnlyLatest(api, pull, name).catch(() => undefined);
  return { done: 'Posted the comment', append };
}

async function isNewer(api: Api, pull: PullRequest, earlier: Posted, run: number): Promise<boolean> {
  if (earlier.commit === pull.commit || earlier.commit === '') return false;
  const head = await currentHead(api, pull).catch(() => undefined);
  return head === earlier.commit || (head !== pull.commit && earlier.run > run);
}

async function keepOnlyLatest(api: Api, pull: PullRequest, name: string): Promise<Posted[]> {
  const all = await api.paginate(api.rest.issues.listComments, {
    ...context.repo,
    issue_number: pull.number,
    per_page: 100,
  });
  const marked = all.filter(
    ({ body }) => body?.startsWith('### ') && body.trimEnd().endsWith(`\n${markerOf(name)}`),
  );
  // Anyone can paste the marker into a comment, so the author is checked too.
  const login = marked.length > 0 ? await ownLogin(api) : undefined;
  const own = marked
    .filter(({ user }) => user?.login === login)
    .map(({ id, body = '' }): Posted => {
      const [, commit = '', run = 0] = /\n<!-- (\w+) (\d+) -->\r?\n.*$/.exec(body.trimEnd()) ?? [];
      return { id, commit, run: Number(run) };
    })
    .sort((a, b) => b.run - a.run || a.id - b.id);
  for (const { id } of own.slice(1))
    await api.rest.issues.deleteComment({ ...context.repo, comment_id: id }).catch(() => undefined);
  return own.slice(0, 1);
}

/**
 * Returns the login that the token posts as. The REST API gives it for a person's token. An app's token, such as the
 * workflow's own, needs GraphQL.
 */
export async function ownLogin(api: Api): Promise<string> {
  const ask = [
    async () => (await api.rest.users.getAuthenticated()).data.login,
    async () =>
      (await api.graphql<{ viewer: { login: string } }>('{ viewer { login } }')).viewer.login.replace(
        /(\[bot\])?$/,
        '[bot]',
      ),
  ];
  for (const way of ask) {
    const login = await way().catch(() => undefined);
    if (login) return login;
  }
  return WORKFLOW_LOGIN;
}
