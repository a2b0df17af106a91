// Makes the step's report: by measuring, from a harness's output file, or from the reports that other jobs saved.
import { existsSync } from 'node:fs';
import path from 'node:path';
import * as core from '@actions/core';
import { globSync } from 'tinyglobby';
import { TailgateError, messageOf } from '../common/errors.js';
import { isInside } from '../common/files.js';
import { unique } from '../common/lists.js';
import { anyWorkspace, type Workspace } from '../config/workspace.js';
import { gateFigures } from '../workflows/imported.js';
import { runGate } from '../workflows/run.js';
import { appendToHistory, openHistory } from '../store/history.js';
import { findReference } from '../store/references.js';
import { openStores, type Stores } from '../store/stores.js';
import { connect } from '../github/api.js';
import { baseOfBranch, baseOfProposal } from '../github/base.js';
import { cacheStores } from '../github/cache.js';
import { checkedOutCommit, prepareGit } from '../github/checkout.js';
import {
  branchOf,
  isAdmitted,
  isRerun,
  refuseForksCode,
  repositoryUrl,
  type Event,
} from '../github/event.js';
import { labelsOf } from '../github/pulls.js';
import { stepLog } from '../github/step.js';
import { UPLOAD_WAIT_BUDGET } from '../github/transfer.js';
import { readReport } from '../report/file.js';
import { withVerdict, countFailures } from '../report/report.js';
import type { Report } from '../report/schema.js';
import { mergeShards } from '../report/shards.js';
import { findCommit } from '../system/git.js';
import { readWish, readWorkspace, workingDirectory, type Inputs } from './inputs.js';
import { readMigratedInputs } from './migration.js';

export async function measure(inputs: Inputs, event: Event): Promise<Report> {
  const { keepsCredentials } = await prepareGit(workingDirectory(), inputs.token);
  const head = await checkedOutCommit(workingDirectory());
  refuseForksCode(event, head);
  if (keepsCredentials)
    core.warning(
      'The checkout has kept its credentials, so the build and run commands can read them. Give actions/checkout "persist-credentials: false". Tailgate then fetches the base with its own "github-token".',
    );
  const workspace = await readWorkspace();
  const { root, config } = workspace;
  const proposalBase = await baseOfProposal(root, event);
  const stores = await storesOf(workspace, inputs, proposalBase);
  const history = await openHistory(stores, branchOf(event));

  if (
    isAdmitted(event, head) &&
    (inputs.store ?? config.baselines.store) !== 'cache' &&
    isInside(root, stores.folders[0])
  )
    core.notice(
      `The store ${path.relative(root, stores.folders[0])} is in the checkout. Commit what is saved there, or the next checkout removes it.`,
    );

  const { gate, beside } = proposalBase ? config.baselines : { gate: undefined, beside: [] };
  const named = inputs.base ?? gate;
  const commit =
    named === undefined ? (proposalBase ?? (await baseOfBranch(root, event, history))) : undefined;
  return runGate({
    workspace,
    base: named === undefined ? (commit ? { commit } : undefined) : await findReference(named, root, stores),
    rulesFrom: proposalBase,
    isProposal: proposalBase !== undefined,
    beside: inputs.beside.length > 0 ? inputs.beside : beside,
    stores,
    history,
    savesBaseline: isAdmitted(event, head),
    // Each record in a history is compared with the one before it. A base that the user names would break that chain.
    joinsHistory: isAdmitted(event, head) && named === undefined && branchOf(event) !== undefined,
    shard: inputs.shard,
    acceptance: (base) => acceptance(inputs, event, base),
    repositoryUrl: repositoryUrl(),
    log: stepLog(),
  });
}

/**
 * Compares a harness's output file with the history, for a step that has github-action-benchmark's inputs. Nothing is
 * built or run.
 */
export async function compareFigures(inputs: Inputs, event: Event): Promise<Report> {
  const cwd = workingDirectory();
  const migrated = readMigratedInputs(cwd);
  await prepareGit(cwd, inputs.token);
  const workspace = await anyWorkspace(cwd, readWish());
  // Stored figures need no repository, so without one the event names the commits.
  const checkedOut = await findCommit(cwd, 'HEAD');
  const head = checkedOut ?? process.env.GITHUB_SHA ?? null;
  const base = checkedOut && (await baseOfProposal(workspace.root, event));
  const stores = await storesOf(workspace, inputs, base);
  // A tag has no history of its own.
  const history = await openHistory(stores, branchOf(event) ?? event.repository?.default_branch);
  if (!history)
    throw new TailgateError(
      stores.history
        ? `The ${event.name} event names no branch, so there is no history of figures to compare with.`
        : 'The Actions cache is not available, so there are no earlier figures to compare with. Name a folder on the runner in the input "store", or set history.ref.',
    );
  const joinsHistory = isAdmitted(event, head) && branchOf(event) !== undefined;
  const compared = gateFigures({
    ...migrated,
    workspace,
    head,
    base: base ?? event.pull_request?.base.sha ?? event.merge_group?.base_sha ?? event.before,
    history,
    joinsHistory,
    repositoryUrl: repositoryUrl(),
  });
  const accepted =
    countFailures(compared) > 0
      ? await acceptance(inputs, event, compared.base?.commit ?? undefined)
      : undefined;
  const report = withVerdict({ ...compared, accepted });
  return joinsHistory ? appendToHistory(report, history, stores, stepLog()) : report;
}

export async function mergeSavedReports(inputs: Inputs, event: Event): Promise<Report> {
  const cwd = workingDirectory();
  const files = inputs.reports.flatMap((pattern) =>
    existsSync(path.resolve(cwd, pattern))
      ? [path.resolve(cwd, pattern)]
      : globSync(pattern, { cwd, absolute: true, expandDirectories: false }),
  );
  if (files.length === 0)
    throw new TailgateError(
      `No report fits ${inputs.reports.join(' or ')}, so there is no verdict. Check that the earlier jobs saved their reports, and that this job downloads them.`,
    );
  const parts = unique(files).map(readReport);
  const saved = mergeShards(parts);
  // A saved report is not trusted for the repository's URL or the accepting label, so both are determined again here.
  const accepted =
    countFailures(saved) > 0 || saved.accepted
      ? await acceptance(inputs, event, saved.base?.commit ?? undefined)
      : undefined;
  const report = withVerdict({ ...saved, accepted, repositoryUrl: repositoryUrl() ?? null });
  if (event.workflow_run) {
    const caution = "This report was saved by the pull request's own run, whose code could have changed it.";
    return {
      ...report,
      head: { commit: event.workflow_run.head_sha, dirty: false },
      warnings: [caution, ...report.warnings],
    };
  }
  const { commit } = report.head;
  if (commit && ![process.env.GITHUB_SHA ?? commit, event.pull_request?.head.sha].includes(commit))
    report.warnings.unshift(
      `This report is of ${commit.slice(0, 7)}, which is not the commit of this run. It may be left from an earlier one.`,
    );
  if (!isAdmitted(event, commit) || !parts.every(({ shard }) => shard?.joinsHistory)) return report;
  try {
    await prepareGit(cwd, inputs.token);
    const stores = await storesOf(await readWorkspace(), inputs);
    const history = await openHistory(stores, branchOf(event));
    return history ? await appendToHistory(report, history, stores, stepLog()) : report;
  } catch (error) {
    return {
      ...report,
      warnings: [...report.warnings, `This commit was not added to the history: ${messageOf(error)}`],
    };
  }
}

export async function storesOf(
  workspace: Workspace,
  { name, store }: Inputs,
  trusted?: string,
): Promise<Stores> {
  const stores = await openStores(workspace, {
    name,
    store,
    cache: cacheStores(),
    trusted,
    asksOrigin: true,
    waitBudget: UPLOAD_WAIT_BUDGET,
  });
  if (!stores.baselines)
    core.info('The Actions cache is not available, so no baseline is saved or restored.');
  return stores;
}

async function acceptance(
  { token, acceptLabel }: Inputs,
  event: Event,
  base: string | undefined,
): Promise<string | undefined> {
  // The event's labels are the fallback if GitHub cannot be asked, except in a re-run, where they may be out of date.
  let labels = isRerun() ? [] : (event.pull_request?.labels?.map(({ name }) => name) ?? []);
  try {
    labels = await labelsOf(connect(token), event, base);
  } catch (error) {
    core.warning(
      `Could not ask GitHub whether the pull request has the label ${acceptLabel}: ${messageOf(error)}`,
    );
  }
  return labels.some((label) => label.toLowerCase() === acceptLabel.toLowerCase()) ? acceptLabel : undefined;
}
