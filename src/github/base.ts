// Finds the commit to compare head with, for each kind of event. docs/action.md has a table of the rules.
import { TailgateError } from '../common/errors.js';
import { lineOf, type History } from '../history/history.js';
import { commitId } from '../profile/profile.js';
import { askGit, git, isAncestor, parentsOf } from '../system/git.js';
import { fetchCommit, fetchHistory, forkPoint, obtainCommit, remoteTip } from '../system/origin.js';
import { branchOf, type Event } from './event.js';

type Pull = NonNullable<Event['pull_request']>;

/** The number of the base branch's commits to fetch first. They usually show whether a test merge was made for it. */
const RECENT_COMMITS = 100;
/** The number of a history's latest commits to try as the base. A force push may have removed some of them. */
const MOST_RECORDS_TRIED = 20;

/** Returns the base of a pull request or a merge queue, and fetches it. Other events have none. */
export async function baseOfProposal(
  root: string,
  { pull_request: pull, merge_group: group, changes }: Event,
): Promise<string | undefined> {
  const commit = pull ? await baseOfPullRequest(root, pull, changes?.base !== undefined) : group?.base_sha;
  if (commit) await fetchCommit(root, commit);
  if (group && commit === (await git(root, ['rev-parse', 'HEAD'])))
    throw new TailgateError(
      "The checkout is the merge queue's base, and has none of the queued commits. Give actions/checkout no ref.",
    );
  return commit;
}

/**
 * Returns a pull request's base. By default the checkout is GitHub's test merge, whose first parent is the base. The
 * base that the event names can be older.
 */
async function baseOfPullRequest(root: string, pull: Pull, isRetargeted: boolean): Promise<string> {
  const { base, head } = pull;
  const [first, second] = await parentsOf(root, 'HEAD');
  const mergedInto = second === head.sha ? first : undefined;
  if (mergedInto === base.sha && !isRetargeted) return base.sha;
  const tip = (base.ref !== undefined && (await remoteTip(root, `refs/heads/${base.ref}`))) || base.sha;
  if (mergedInto === undefined) return baseOfHead(root, pull, tip);
  if (await belongsToBranch(root, mergedInto, head.sha, isRetargeted ? tip : base.sha, tip))
    return mergedInto;

  // GitHub does not redo the test merge when the pull request's base branch is changed. The old merge is still usable
  // if a new one would have the same files.
  if ((await isAncestor(root, mergedInto, head.sha)) && (await isAncestor(root, tip, head.sha))) return tip;
  throw new TailgateError(
    `The checkout is a test merge into ${mergedInto.slice(0, 7)}, but the pull request's base branch, ${base.ref ?? base.sha}, has been changed or rewritten since GitHub made that merge. Push a commit to the pull request, or close and reopen it, so that GitHub makes a new one.`,
  );
}

/**
 * Returns whether a test merge of `head` into the commit `mergedInto` was made for the branch that was at `known` when the
 * event was raised, and is at `tip` now.
 */
async function belongsToBranch(
  root: string,
  mergedInto: string,
  head: string,
  known: string,
  tip: string,
): Promise<boolean> {
  if (mergedInto === tip) return true;
  await fetchHistory(root, [tip], RECENT_COMMITS);
  if ((await isAncestor(root, mergedInto, tip)) && (await isAncestor(root, known, mergedInto))) return true;

  await fetchHistory(root, [tip, known, mergedInto, head]);
  const isOnBranch = (await isAncestor(root, mergedInto, tip)) || (await isAncestor(root, mergedInto, known));
  // A stacked branch also holds the commits of the branch below it. With a test merge into one of those commits, the
  // stacked branch's changes would count as head's.
  const shared = await askGit(root, ['merge-base', known, head]);
  return isOnBranch && shared !== undefined && isAncestor(root, shared, mergedInto);
}

/**
 * Returns the commit at which the pull request forked from its base branch, which is now at `tip`. It is the base when
 * the checkout is the pull request's head rather than a test merge.
 */
async function baseOfHead(root: string, { base, head }: Pull, tip: string): Promise<string> {
  const latest = await forkPoint(root, tip, head.sha);
  if (!(await isAncestor(root, head.sha, 'HEAD')))
    throw new TailgateError(
      "The checkout has none of the pull request's commits. Give actions/checkout its merge or its head.",
    );
  // After a merge the base branch contains head, so the fork point is taken from the event's base instead.
  const found = (await isAncestor(root, head.sha, tip)) ? await forkPoint(root, base.sha, head.sha) : latest;
  if (!found)
    throw new TailgateError(
      `The checkout has no commit in common with the pull request's base, ${base.sha}.`,
    );
  return found;
}

/** Returns the base for any event but a pull request or a merge queue. Only a repository's first commit has none. */
export async function baseOfBranch(
  root: string,
  event: Event,
  history: History | undefined,
): Promise<string | undefined> {
  const head = await git(root, ['rev-parse', 'HEAD']);
  const isPush = event.name === 'push' && head === (process.env.GITHUB_SHA ?? head);
  const found = isPush
    ? await beforePush(root, event, history, head)
    : await lastMeasured(root, history, head);
  const base = found !== undefined && found !== head ? found : (await parentsOf(root, head))[0];
  if (base) await fetchCommit(root, base);
  return base;
}

async function beforePush(
  root: string,
  event: Event,
  history: History | undefined,
  head: string,
): Promise<string | undefined> {
  const branch = branchOf(event);
  if (branch === undefined) return undefined;
  const before = commitId.safeParse(event.before).data;
  if (before === undefined || /^0+$/.test(before)) return startOfBranch(root, event, head);
  // A force push is compared with the last commit that it kept, or with the tip that it replaced if it kept none.
  if (await obtainCommit(root, before))
    return event.forced ? ((await forkPoint(root, before, head)) ?? before) : before;

  const oldest = commitId.safeParse(event.commits?.[0]?.id).data;
  const found =
    (oldest && (await obtainCommit(root, oldest)) ? (await parentsOf(root, oldest))[0] : undefined) ??
    (await lastMeasured(root, history, head)) ??
    (await startOfBranch(root, event, head));
  if (found !== undefined) return found;
  throw new TailgateError(
    `Origin no longer has ${before.slice(0, 7)}, where ${branch} was before this push, and nothing else tells what the push changed. Name a commit to compare with in the input "base".`,
  );
}

/** Returns the commit at which head forked from the default branch, or undefined if that branch contains head. */
async function startOfBranch(root: string, { repository }: Event, head: string): Promise<string | undefined> {
  const main = repository?.default_branch;
  const tip = main === undefined ? undefined : await remoteTip(root, `refs/heads/${main}`);
  const start = tip === undefined || tip === head ? undefined : await forkPoint(root, tip, head);
  return start === head ? undefined : start;
}

/** Returns the last of head's ancestors that the history covers, so that a nightly run covers every commit since. */
async function lastMeasured(
  root: string,
  history: History | undefined,
  head: string,
): Promise<string | undefined> {
  if (history?.isUnread)
    throw new TailgateError(
      `The base is the last commit that was measured, and only the history can tell which that is. ${history.warnings.join(' ')} Run the job again, or name a commit in the input "base".`,
    );
  const own = history?.records.find(({ commit }) => commit === head);
  if (own) return own.parent ?? undefined;
  // A recorded commit may have been removed by a force push, or be newer than the head of a re-run.
  for (const { commit } of lineOf(history?.records ?? [])
    .slice(-MOST_RECORDS_TRIED)
    .reverse())
    if (await obtainCommit(root, commit)) return forkPoint(root, commit, head);
  return undefined;
}
