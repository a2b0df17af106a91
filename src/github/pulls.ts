// Finds the pull request behind an event, and its labels.
import { context } from '@actions/github';
import { unique } from '../common/lists.js';
import type { Api } from './api.js';
import type { Event } from './event.js';

const MOST_COMMITS = 50;

export interface PullRequest {
  number: number;
  /** The pull request's head commit, as this workflow run saw it. */
  commit: string;
}

/** Returns the pull request to comment on. It is never taken from a report, which a fork could have written. */
export async function pullRequestOf(api: Api, event: Event): Promise<PullRequest | undefined> {
  const { pull_request: pull, workflow_run: run } = event;
  const number = pull?.number ?? event.number;
  if (pull && number) return { number, commit: pull.head.sha };
  const source = run?.head_repository?.full_name;
  if (!run || !source || !run.head_branch) return undefined;
  // A workflow_run event does not list pull requests from forks, so the pull request is looked up by its branch.
  const head = `${source.split('/')[0] ?? ''}:${run.head_branch}`;
  const open = await api.paginate(api.rest.pulls.list, {
    ...context.repo,
    state: 'open',
    head,
    per_page: 100,
  });
  const found = open.find((each) => each.head.sha === run.head_sha);
  return found && { number: found.number, commit: run.head_sha };
}

export async function currentHead(api: Api, { number }: PullRequest): Promise<string> {
  return (await api.rest.pulls.get({ ...context.repo, pull_number: number })).data.head.sha;
}

/** Returns the event with the base branch that its pull request has now, if that has been changed since. */
export async function withCurrentBase(api: Api, event: Event): Promise<Event> {
  const { pull_request: pull } = event;
  const number = pull?.number ?? event.number;
  if (!pull || !number) return event;
  const { ref, sha } = (await api.rest.pulls.get({ ...context.repo, pull_number: number })).data.base;
  return ref === pull.base.ref
    ? event
    : { ...event, changes: { base: {} }, pull_request: { ...pull, base: { ref, sha } } };
}

/**
 * Returns the current labels of the event's pull request, or of those merged since `base` if the event has none. GitHub
 * is asked, because the event holds the labels from when it was raised, even in a re-run.
 */
export async function labelsOf(api: Api, event: Event, base: string | undefined): Promise<string[]> {
  const queued = /\/pr-(\d+)-[0-9a-f]+$/.exec(event.merge_group?.head_ref ?? '')?.[1];
  const number = queued ? Number(queued) : (await pullRequestOf(api, event))?.number;
  if (number !== undefined)
    return (await api.rest.pulls.get({ ...context.repo, pull_number: number })).data.labels.map(
      ({ name }) => name,
    );
  if (event.workflow_run) return [];

  // The labels of merged pull requests count, so that an accepted regression does not fail again on the push that
  // merges it, or in the next nightly run.
  const range = { ...context.repo, basehead: `${base ?? context.sha}...${context.sha}` };
  const between = await api.rest.repos.compareCommitsWithBasehead(range).then(
    ({ data }) => data.commits.map(({ sha }) => sha),
    // If the range cannot be listed, only head's pull requests count. That is safe: it can only accept less.
    () => [],
  );
  const labels: string[] = [];
  for (const commit of unique([...between.slice(-MOST_COMMITS), context.sha])) {
    const { data } = await api.rest.repos.listPullRequestsAssociatedWithCommit({
      ...context.repo,
      commit_sha: commit,
    });
    labels.push(
      ...data.filter((pull) => pull.merged_at).flatMap((pull) => pull.labels.map(({ name }) => name)),
    );
  }
  return labels;
}
