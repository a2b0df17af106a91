// Publishes the report as an artifact, a job summary and a comment. A failure to publish never changes the verdict.
import * as core from '@actions/core';
import { messageOf } from '../common/errors.js';
import { helpWith } from '../common/troubleshooting.js';
import { tellAuthor } from '../github/alarm.js';
import { connect } from '../github/api.js';
import { takesArtifacts, uploadFolder } from '../github/artifact.js';
import { keepComment, type Kept } from '../github/comment.js';
import { branchOf, isAdmitted, repositoryUrl, type Event } from '../github/event.js';
import { pullRequestOf } from '../github/pulls.js';
import { logText, writeSummary } from '../github/step.js';
import { alarmsOf, renderAlarms, type Alarm } from '../report/alarm.js';
import { notesOfChecks } from '../report/notes.js';
import { findingsOf } from '../report/findings.js';
import { escapeMarkdown, renderFailure, renderMarkdown, renderWithin } from '../report/markdown.js';
import type { Report } from '../report/schema.js';
import type { Inputs } from './inputs.js';

/** A summary holds 1 MiB, and a character takes at most 3 bytes. */
const SUMMARY_CHARACTERS = 340_000;
const HISTORY_EXPIRES =
  '\nThe history is in the Actions cache, which drops it after 7 days without a run, or when the cache is full. To keep it, set `history.ref` to `refs/tailgate/history` and give the job `contents: write`, or name a folder on the runner in `baselines.store`.\n';

export async function publishReport(
  report: Report,
  folder: string,
  inputs: Inputs,
  event: Event,
): Promise<void> {
  const hasChanged =
    findingsOf(report).notable.some(({ result }) => result.verdict !== 'inconclusive') ||
    notesOfChecks(report.checks).length + (report.caveats?.length ?? 0) > 0;
  await summarise(renderWithin(report, SUMMARY_CHARACTERS), inputs);
  if (report.historyExpires) await summarise(HISTORY_EXPIRES, inputs);
  const append = await comment(
    renderMarkdown(report),
    hasChanged || report.verdict === 'fail',
    inputs,
    event,
  );
  await raiseAlarms(report, inputs, event);

  // The upload comes last, so that a slow or failing server cannot hold the verdict back.
  const url = await upload(folder, inputs, event);
  if (!url) return;
  const link = `\n[Explore the ${report.targets.length > 0 ? 'transactions' : 'findings'} behind this](${url})\n`;
  await summarise(link, inputs);
  await append?.(link).catch((error: unknown) =>
    core.warning(`Could not add the report's link to the comment: ${messageOf(error)}`),
  );
}

/** Reports why nothing was measured. The pull request's comment is left as it is. */
export async function publishSkip(reason: string): Promise<void> {
  logText(reason);
  core.setOutput('verdict', 'skipped');
  core.setOutput('regressions', 0);
  await writeSummary(reason).catch(() => undefined);
}

export async function publishFailure(message: string, inputs: Inputs, event: Event): Promise<void> {
  await summarise(renderFailure(message), inputs);
  await comment(renderFailure(message), true, inputs, event);
}

async function upload(
  folder: string,
  { uploads, name, shard }: Inputs,
  event: Event,
): Promise<string | undefined> {
  // Under workflow_run a fork may have written the report, so it is not uploaded under this repository's name.
  if (!uploads || event.workflow_run || !takesArtifacts()) return undefined;
  try {
    return await uploadFolder(`tailgate-${name}${shard ? `-shard-${shard.index}` : ''}`, folder);
  } catch (error) {
    const hint = /\b409\b/.test(messageOf(error))
      ? ' Give each Tailgate step of a run a "name" of its own.'
      : '';
    core.warning(`Could not upload the report: ${messageOf(error)}${hint}`);
    return undefined;
  }
}

/** Adds the step's name to the heading, so that several Tailgate comments on one pull request can be told apart. */
function titled(markdown: string, { name }: Inputs): string {
  return name === 'default'
    ? markdown
    : markdown.replace(/^### \S+/, (start) => `${start} ${escapeMarkdown(name)}:`);
}

async function summarise(markdown: string, inputs: Inputs): Promise<void> {
  await writeSummary(titled(markdown, inputs)).catch((error: unknown) =>
    core.warning(`Could not write the job summary: ${messageOf(error)}`),
  );
}

async function comment(
  markdown: string,
  hasChanged: boolean,
  inputs: Inputs,
  event: Event,
): Promise<Kept['append']> {
  if (inputs.comment === 'never' || inputs.shard || !(event.pull_request ?? event.workflow_run))
    return undefined;
  try {
    const api = connect(inputs.token);
    const pull = await pullRequestOf(api, event);
    if (!pull) {
      logText('No open pull request has this commit as its head, so there is no comment');
      return undefined;
    }
    const run = event.workflow_run?.id ?? (Number(process.env.GITHUB_RUN_ID) || 0);
    const [isNews, onChange] = [hasChanged, inputs.comment === 'on-change'];
    const { done, append } = await keepComment(api, pull, {
      name: inputs.name,
      text: titled(markdown, inputs),
      run,
      isNews,
      onChange,
    });
    logText(done);
    return append;
  } catch (error) {
    warnOfNoComment(
      error,
      'The token is read-only. The job needs the permission "pull-requests: write", which a pull request from a fork never gets.',
    );
    return undefined;
  }
}

/** Tells the author of a branch's latest commit of a regression or a drift, since nobody watches that job. */
async function raiseAlarms(report: Report, inputs: Inputs, event: Event): Promise<void> {
  const [branch, { commit }] = [branchOf(event), report.head];
  if (inputs.comment === 'never' || inputs.shard || !branch || !commit || !isAdmitted(event, commit)) return;
  const alarms = alarmsOf(report).map((alarm) => ({ ...alarm, key: `${inputs.name}\0${alarm.key}` }));
  if (alarms.length === 0) return;
  const [repository, run] = [repositoryUrl(), process.env.GITHUB_RUN_ID];
  const runUrl = repository && run && `${repository}/actions/runs/${run}`;
  const render = (fresh: Alarm[]): string => titled(renderAlarms(fresh, branch, runUrl), inputs);
  try {
    logText(await tellAuthor(connect(inputs.token), { branch, commit }, alarms, render));
  } catch (error) {
    warnOfNoComment(
      error,
      'The job needs the permission "pull-requests: write", and for a commit with no pull request "contents: write".',
    );
  }
}

function warnOfNoComment(error: unknown, ifForbidden: string): void {
  const isForbidden = (error as { status?: number }).status === 403 && !/rate limit/i.test(messageOf(error));
  core.warning(
    `Could not comment: ${messageOf(error)}.${isForbidden ? ` ${ifForbidden}` : ''} See ${helpWith('no-comment-appeared')}.`,
  );
}
