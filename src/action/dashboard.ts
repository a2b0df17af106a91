// Writes a branch's dashboard and badge into a folder, for a later step to publish. A failure never changes the verdict.
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import * as core from '@actions/core';
import { TailgateError, messageOf } from '../common/errors.js';
import { anyWorkspace } from '../config/workspace.js';
import { branchOf, isAdmitted, repositoryUrl, type Event } from '../github/event.js';
import { logText } from '../github/step.js';
import { lineOf } from '../history/history.js';
import { trendsOf } from '../history/trends.js';
import { renderBadge } from '../report/badge.js';
import { renderDashboard } from '../report/dashboard.js';
import type { Report } from '../report/schema.js';
import { findBesides } from '../store/dashboard.js';
import { openHistory } from '../store/history.js';
import { readWish, workingDirectory, type Inputs } from './inputs.js';
import { storesOf } from './report.js';

export async function writeDashboard(report: Report, inputs: Inputs, event: Event): Promise<void> {
  if (inputs.dashboard === undefined) return;
  if (inputs.shard || !isAdmitted(event, report.head.commit)) {
    logText('Only a whole run for a branch writes the dashboard');
    return;
  }
  try {
    const workspace = await anyWorkspace(workingDirectory(), { ...readWish(), target: [] });
    const { config } = workspace;
    const stores = await storesOf(workspace, inputs);
    const history = await openHistory(stores, branchOf(event));
    if (!history || history.records.length === 0)
      throw new TailgateError(history?.warnings.join(' ') || 'There is no history.');
    const dashboard = {
      history: trendsOf(history.branch, lineOf(history.records), config),
      ...(await findBesides(
        inputs.beside.length > 0 ? inputs.beside : config.baselines.beside,
        stores,
        config,
      )),
      window: config.drift.window,
      repositoryUrl: repositoryUrl() ?? null,
    };
    const folder = path.resolve(process.env.GITHUB_WORKSPACE ?? '.', inputs.dashboard);
    const files = {
      'index.html': renderDashboard(dashboard),
      'badge.svg': renderBadge(dashboard, inputs.name === 'default' ? 'latency' : inputs.name),
    };
    mkdirSync(folder, { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(`${folder}/${name}`, text);
    logText(`Wrote the dashboard to ${folder}`);
  } catch (error) {
    core.warning(`Could not write the dashboard: ${messageOf(error)}`);
  }
}
