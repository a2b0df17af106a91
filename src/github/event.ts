// Reads the GitHub event that started the workflow, and answers questions about it.
import { z } from 'zod';
import { TailgateError } from '../common/errors.js';
import { readText } from '../common/files.js';
import { parseObject, validate } from '../common/sealed.js';
import { commitId } from '../profile/profile.js';

const repository = z
  .object({ full_name: z.string().optional(), default_branch: z.string().optional() })
  .nullish();
const end = z.object({ sha: commitId, ref: z.string().optional(), repo: repository });

const payloadSchema = z.object({
  action: z.string().optional(),
  /** An edit that changes a pull request's base branch has `base` here. */
  changes: z.object({ base: z.object({}).optional() }).nullish(),
  number: z.int().optional(),
  pull_request: z
    .object({
      number: z.int().optional(),
      state: z.string().optional(),
      merged: z.boolean().nullish(),
      head: end,
      base: end,
      labels: z.array(z.object({ name: z.string() })).optional(),
    })
    .optional(),
  merge_group: z
    .object({ base_sha: commitId, base_ref: z.string().optional(), head_ref: z.string().optional() })
    .optional(),
  workflow_run: z
    .object({
      id: z.int().optional(),
      head_sha: commitId,
      head_branch: z.string().nullish(),
      head_repository: repository,
    })
    .optional(),
  ref: z.string().optional(),
  before: z.string().optional(),
  forced: z.boolean().optional(),
  deleted: z.boolean().optional(),
  /** A push lists its commits, oldest first. */
  commits: z.array(z.object({ id: z.string().optional() })).nullish(),
  repository,
});

export type Event = z.infer<typeof payloadSchema> & { name: string };

export function readEvent(): Event {
  const { GITHUB_EVENT_NAME: name = '', GITHUB_EVENT_PATH: file, GITHUB_REF: ref } = process.env;
  const damaged = (reason: string): TailgateError =>
    new TailgateError(`The ${name} event in GITHUB_EVENT_PATH cannot be read: ${reason}.`);
  const payload = file ? validate(payloadSchema, parseObject(readText(file), damaged), damaged) : {};
  if (
    (name.startsWith('pull_request') && !payload.pull_request) ||
    (name === 'merge_group' && !payload.merge_group)
  )
    throw damaged('it does not name its commits');
  return { ...payload, name, ref: ref ?? payload.ref };
}

/** Returns why an event has no change to gate, if it has none. */
export function reasonToSkip({ name, action, pull_request: pull, deleted }: Event): string | undefined {
  if (pull && (action === 'closed' || pull.state === 'closed' || pull.merged))
    return `The pull request is ${pull.merged ? 'merged' : 'closed'}, so nothing was measured, and its comment was left as it is.`;
  return name === 'push' && deleted
    ? 'The push deleted its branch or tag, so nothing was measured.'
    : undefined;
}

/** Returns whether the job is a re-run. A re-run gets the event of the first attempt, which may be days old. */
export function isRerun(): boolean {
  return Number(process.env.GITHUB_RUN_ATTEMPT) > 1;
}

function ownRepository(): string {
  return process.env.GITHUB_REPOSITORY ?? '';
}

export function repositoryUrl(): string | undefined {
  const { GITHUB_SERVER_URL: server = 'https://github.com' } = process.env;
  return ownRepository() ? `${server.replace(/\/$/, '')}/${ownRepository()}` : undefined;
}

/** Returns the branch that head is on, or is to be merged into. */
export function branchOf({ pull_request: pull, merge_group: group, ref }: Event): string | undefined {
  return pull ? pull.base.ref : /^refs\/heads\/(.+)$/.exec(group?.base_ref ?? ref ?? '')?.[1];
}

/**
 * Returns whether `head` is the commit of the branch or tag that the workflow runs for, rather than a pull request or
 * something else that the job checked out.
 */
export function isAdmitted({ name }: Event, head: string | null | undefined): boolean {
  return (
    ['push', 'schedule', 'workflow_dispatch'].includes(name) && head === (process.env.GITHUB_SHA ?? head)
  );
}

/**
 * Throws if a fork's code would run under pull_request_target or workflow_run. Those events have the repository's
 * secrets and a token that can write, whoever caused them.
 */
export function refuseForksCode(
  { name, pull_request: pull, workflow_run: run }: Event,
  head: string | undefined,
): void {
  const isOwn = (source: z.infer<typeof repository>): boolean =>
    source?.full_name?.toLowerCase() === ownRepository().toLowerCase();
  const isForks =
    (name === 'pull_request_target' && !isOwn(pull?.head.repo)) ||
    (run !== undefined && !isOwn(run.head_repository) && head !== process.env.GITHUB_SHA);
  if (isForks)
    throw new TailgateError(
      `Under ${name}, a fork's code would run with the repository's secrets. Use pull_request.`,
    );
}
