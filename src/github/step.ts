// Writes the step's log, summary, annotations and outputs.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import * as core from '@actions/core';
import { writeAtomically } from '../common/files.js';
import { throttledLog, type Log } from '../common/log.js';
import { formatPercent, plural } from '../common/units.js';
import { fails } from '../analysis/result.js';
import type { Location } from '../profile/profile.js';
import { notesOfChecks } from '../report/notes.js';
import { suspectsOf } from '../report/explanations.js';
import { findingsOf, type Finding } from '../report/findings.js';
import { RENDERERS } from '../report/formats.js';
import { countFailures } from '../report/report.js';
import type { Report } from '../report/schema.js';
import { PLAIN, isInRepository } from '../report/style.js';
import { describe } from '../report/words.js';
import { mask } from '../system/secrets.js';

const PROGRESS_EVERY_MS = 5000;
/** GitHub shows 10 annotations of each level for a step, and the step's own failure uses one of them. */
const MOST_ANNOTATIONS = 9;
const MOST_SENTENCES = 5;

/**
 * Logs text, with secrets masked and workflow commands escaped. GitHub's runner would treat a line that starts with
 * `::`, or that contains `##[`, as a command.
 */
export function logText(text: string): void {
  for (const line of mask(text).split(/\r\n?|\n/))
    core.info(line.replace(/^([\s\u0085]*)::/, '$1| ::').replaceAll('##[', '## ['));
}

export function stepLog(): Log {
  return throttledLog(PROGRESS_EVERY_MS, logText);
}

export async function writeSummary(markdown: string): Promise<void> {
  if (process.env.GITHUB_STEP_SUMMARY) await core.summary.addRaw(markdown, true).write();
}

/** Writes the report's files to a new folder, sets the step's outputs, and returns the folder. */
export function setOutputs(report: Report): string {
  const folder = mkdtempSync(path.join(process.env.RUNNER_TEMP ?? tmpdir(), 'tailgate-report-'));
  core.setOutput('verdict', report.verdict);
  core.setOutput('regressions', countFailures(report));
  for (const format of ['json', 'html'] as const) {
    const file = path.join(folder, `report.${format}`);
    writeAtomically(file, RENDERERS[format](report));
    core.setOutput(`report-${format}`, file);
  }
  for (const { name, findings } of report.checks)
    for (const { file, base64 } of findings.flatMap(({ reproducer }) => reproducer ?? [])) {
      const safe = `reproducer-${name.slice(-80)}-${path.basename(file).slice(-120)}`.replace(
        /[^\w.-]/g,
        '_',
      );
      if (base64 !== undefined) writeFileSync(path.join(folder, safe), base64, 'base64');
    }
  return folder;
}

/**
 * Annotates source lines, worst first: the functions behind each failure, or else the probes that open its segments,
 * and then each new finding of a check.
 */
export function annotate(report: Report, level: 'error' | 'warning'): void {
  const failing = findingsOf(report).notable.filter(({ result }) => fails(result, report.inconclusive));
  const all = [
    ...failing.flatMap((finding) => notesOf(finding, report)).map((note) => ({ ...note, fails: true })),
    ...notesOfChecks(report.checks).map((note) => ({
      ...note,
      message: PLAIN.text(`${note.check}: ${note.sentence}`),
    })),
  ];
  const notes = new Map<string, { location: Location; messages: string[]; isFailure: boolean }>();
  for (const { location, message, fails: isFailure } of all) {
    if (!location || !isInRepository(location)) continue;
    const key = `${location.line} ${location.file}`;
    const note = notes.get(key) ?? { location, messages: [] as string[], isFailure };
    notes.set(key, note);
    note.messages.push(message);
  }
  for (const { location, messages, isFailure } of [...notes.values()].slice(0, MOST_ANNOTATIONS)) {
    const more = messages.length > MOST_SENTENCES ? [`And ${messages.length - MOST_SENTENCES} more.`] : [];
    const message = [...messages.slice(0, MOST_SENTENCES), ...more].join('\n');
    core[isFailure ? level : 'warning'](message, {
      title: 'Tailgate',
      file: location.file,
      startLine: location.line || undefined,
    });
  }
  if (notes.size > MOST_ANNOTATIONS)
    core.notice(
      `${plural(notes.size - MOST_ANNOTATIONS, 'more line')} could not be annotated. See the summary.`,
    );
}

function notesOf(finding: Finding, report: Report): { location: Location | null; message: string }[] {
  const sentence = describe(finding, report, PLAIN);
  // A missing transaction is not annotated, because its line number refers to the base's source.
  if (finding.result.verdict === 'missing') return [];
  const suspects = suspectsOf(finding.result, PLAIN);
  if (suspects.length > 0)
    return suspects.map((suspect) => ({
      location: suspect.location,
      message: `${sentence}. ${suspect.sentence}`,
    }));
  if (finding.segments.length === 0) return [{ location: finding.result.location, message: `${sentence}.` }];
  return finding.segments.map(({ location, until, share = 0, cause }) => ({
    location,
    message:
      `${sentence}. ${formatPercent(share)} of the change is between here and ${PLAIN.text(until ?? 'its end')}. ${PLAIN.text(cause?.sentence ?? '')}`.trimEnd(),
  }));
}
