import { inspect } from 'node:util';
import * as core from '@actions/core';
import { TailgateError, explain, messageOf } from '../common/errors.js';
import { connect } from '../github/api.js';
import { isRerun, readEvent, reasonToSkip, type Event } from '../github/event.js';
import { withCurrentBase } from '../github/pulls.js';
import { annotate, logText, setOutputs } from '../github/step.js';
import { findingsOf } from '../report/findings.js';
import type { Report } from '../report/schema.js';
import { PLAIN } from '../report/style.js';
import { renderTerminal } from '../report/terminal.js';
import { headline } from '../report/words.js';
import { cleanUpOnExit, exitIfInterrupted } from '../system/cleanup.js';
import { mask } from '../system/secrets.js';
import { writeDashboard } from './dashboard.js';
import { readInputs, type Inputs } from './inputs.js';
import { hasMigratedInputs } from './migration.js';
import { publishFailure, publishReport, publishSkip } from './publish.js';
import { compareFigures, mergeSavedReports, measure } from './report.js';

async function main(): Promise<void> {
  const [inputs, event] = [readInputs(), readEvent()];
  const skipped = reasonToSkip(event);
  if (skipped) return publishSkip(skipped);
  let report: Report;
  try {
    const makeReport =
      inputs.reports.length > 0 ? mergeSavedReports : hasMigratedInputs() ? compareFigures : measure;
    const made = await makeReport(inputs, isRerun() ? await refreshed(event, inputs) : event);
    report = { ...made, acceptLabel: inputs.acceptLabel };
  } catch (error) {
    // The failure is published, or the pull request's comment would still show the previous run's verdict.
    await publishFailure(mask(explain(error)), inputs, event);
    throw error;
  }
  const fails = report.verdict === 'fail' && inputs.failsOnRegression;
  logText(renderTerminal(report, { colour: !process.env.NO_COLOR, width: Infinity }));
  const folder = setOutputs(report);
  annotate(report, fails ? 'error' : 'warning');
  await publishReport(report, folder, inputs, event);
  await writeDashboard(report, inputs, event);
  if (report.errors.length > 0) throw new TailgateError(report.errors.join('\n'));
  if (fails) core.setFailed(headline(report, findingsOf(report).notable, PLAIN));
}

/** Returns the event with the pull request's current base branch, so that a re-run does not pass against a former one. */
function refreshed(event: Event, { token }: Inputs): Promise<Event> | Event {
  if (!event.pull_request || !token) return event;
  return withCurrentBase(connect(token), event).catch((error: unknown) => {
    core.warning(
      `Could not ask GitHub for the pull request's base branch, so that of the first attempt is used: ${messageOf(error)}`,
    );
    return event;
  });
}

function fail(error: unknown): void {
  core.error(mask(explain(error)));
  if (process.env.TAILGATE_DEBUG) logText(inspect(error));
  core.setOutput('verdict', 'error');
  process.exitCode = 2;
}

cleanUpOnExit();
process.on('uncaughtException', (error) => {
  fail(error);
  process.exit();
});
await main().catch(fail);
process.stdout.write('', exitIfInterrupted);
