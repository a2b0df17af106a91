// Renders a report as SARIF 2.1.0, for code scanning and editors. Each finding is placed at the function that caused
// it, or else at the probe.
import { createHash } from 'node:crypto';
import { fails } from '../analysis/result.js';
import { gateKeyOf } from '../config/gates.js';
import type { Location } from '../profile/profile.js';
import { notesOfChecks, type CheckNote } from './notes.js';
import { suspectsOf } from './explanations.js';
import { culpritOf, gatedFindingsOf, type Finding } from './findings.js';
import { renderJson } from './json.js';
import type { Report } from './schema.js';
import { PLAIN, isInRepository } from './style.js';
import { describe } from './words.js';

const RULES = {
  regressed: 'Slower than the base, by more than the threshold',
  'over-budget': 'Over its budget',
  missing: 'The base measured it, and head did not',
  inconclusive: 'Time ran out before it was decided',
};

/** Returns a SARIF message. Brackets and braces are escaped, since they would make a link and a placeholder. */
function messageOf(text: string): { text: string } {
  return { text: text.replace(/[\\[\]]/g, '\\$&').replace(/[{}]/g, '$&$&') };
}

function physical(location: Location): object {
  const path = location.file.toWellFormed().split('/').map(encodeURIComponent).join('/');
  const artifactLocation = isInRepository(location)
    ? { uri: path, uriBaseId: '%SRCROOT%' }
    : { uri: path.startsWith('/') ? `file://${path}` : path };
  return { physicalLocation: { artifactLocation, region: { startLine: Math.max(1, location.line) } } };
}

/**
 * Returns a result's location and fingerprint. GitHub refuses the whole file if one result has no location, so the
 * config file is the fallback. `primaryLocationLineHash` is the only fingerprint that GitHub reads.
 */
function placed(location: Location | null, identity: string, { config = 'tailgate.yml' }: Report): object {
  return {
    locations: [physical(location ?? { file: config, line: 1 })],
    partialFingerprints: { primaryLocationLineHash: createHash('sha256').update(identity).digest('hex') },
  };
}

function resultOf(finding: Finding, report: Report): object {
  const { result, since } = finding;
  const { target, name, segment, until, base, head, change, interval, unit, budget } = result;
  const [suspect] = suspectsOf(result, PLAIN);
  const location = suspect?.location ?? culpritOf(finding)?.location ?? result.location;
  const isFailure = fails(result, report.inconclusive);
  const sentence =
    isFailure || result.warned !== undefined
      ? describe(finding, report, PLAIN)
      : `${PLAIN.text(name)} is inconclusive for ${PLAIN.text(gateKeyOf(result))}`;
  const identity = JSON.stringify([
    target,
    name,
    segment,
    until,
    gateKeyOf(result),
    budget === undefined,
    since,
  ]);
  return {
    ruleId: result.warned === undefined ? result.verdict : 'regressed',
    level:
      isFailure && !report.accepted ? 'error' : isFailure || result.warned !== undefined ? 'warning' : 'note',
    message: messageOf(`${sentence}.${suspect ? ` ${suspect.sentence}` : ''}`),
    ...placed(location, identity, report),
    properties: {
      target,
      name,
      segment,
      statistic: gateKeyOf(result),
      unit,
      base,
      head,
      change,
      interval,
      budget,
    },
  };
}

function ruleOf({ check, rule }: CheckNote): string {
  return `${check}/${rule}`;
}

function resultOfNote(note: CheckNote, report: Report): object {
  const { check, identity, sentence, severity, location, evidence, fails: isFailure } = note;
  return {
    ruleId: ruleOf(note),
    level: isFailure && !report.accepted ? 'error' : isFailure || severity !== 'note' ? 'warning' : 'note',
    message: messageOf(PLAIN.text(sentence)),
    ...placed(location, `${check} ${identity}`, report),
    properties: { check, severity, evidence },
  };
}

export function renderSarif(report: Report): string {
  const findings = gatedFindingsOf(report).filter(
    ({ result }) => result.verdict in RULES || result.warned !== undefined,
  );
  const news = notesOfChecks(report.checks);
  const rules = [
    ...Object.entries(RULES),
    ...new Map(news.map((note) => [ruleOf(note), PLAIN.text(`${note.check} found ${note.rule}`)])),
  ].map(([id, text]) => ({ id, shortDescription: { text }, fullDescription: { text }, help: { text } }));
  const notes = (level: string, texts: string[]): object[] =>
    texts.map((text) => ({ level, message: messageOf(text) }));
  const invocation = {
    executionSuccessful: report.errors.length === 0,
    toolExecutionNotifications: [...notes('error', report.errors), ...notes('warning', report.warnings)],
  };
  return renderJson({
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'Tailgate', rules } },
        invocations: [invocation],
        results: [
          ...findings.map((finding) => resultOf(finding, report)),
          ...news.map((note) => resultOfNote(note, report)),
        ],
      },
    ],
  });
}
