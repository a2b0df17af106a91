// Renders a report as JUnit XML, with a test case for each gated result.
import XMLBuilder from 'fast-xml-builder';
import type { CheckResult } from '../checks/judge.js';
import { groupBy } from '../common/lists.js';
import { fails } from '../analysis/result.js';
import { gateKeyOf } from '../config/gates.js';
import { labelOf } from '../profile/series.js';
import { notesOfChecks } from './notes.js';
import { gatedFindingsOf, type Finding } from './findings.js';
import { rowsOf } from './rows.js';
import type { Report } from './schema.js';
import { PLAIN, printable, printableLines } from './style.js';
import { describe } from './words.js';

interface Case {
  '@name': string;
  '@classname': string;
  failure?: object;
  error?: object;
  skipped?: object;
  'system-out'?: string;
}

/** Replaces the characters that XML cannot represent, even when escaped. */
function text(words: string): string {
  return printable(words.toWellFormed()).replace(/[\ufffe\uffff]/g, '\ufffd');
}

function caseOfFinding(finding: Finding, report: Report): Case {
  const { result, since } = finding;
  const until = result.segment === null ? '' : ` to ${result.until ?? 'end'}`;
  const suffix = result.budget !== undefined ? ' budget' : since ? ` since ${since}` : '';
  const rows = rowsOf(finding, report, PLAIN)
    .map(({ cells }) => text(cells.filter(Boolean).join('  ')))
    .join('\n');
  const own = {
    '@name': text(`${labelOf(result)}${until} ${gateKeyOf(result)}${suffix}`),
    '@classname': text(result.target),
  };
  if (!fails(result, report.inconclusive))
    return {
      ...own,
      skipped: result.verdict === 'inconclusive' ? { '@message': 'inconclusive' } : undefined,
      'system-out': rows,
    };
  const message = text(describe(finding, report, PLAIN));
  if (report.accepted) return { ...own, skipped: { '@message': `Accepted: ${message}` }, 'system-out': rows };
  return { ...own, failure: { '@type': result.verdict, '@message': message, '#text': rows } };
}

/**
 * Returns a test case for each new finding or failing figure of a check. A check with neither gets one passing case,
 * unless it ended in an error, which `renderJunit` reports.
 */
function casesOfCheck(check: CheckResult, { accepted }: Report): Case[] {
  const cases = notesOfChecks([check]).map(
    ({ rule, sentence, location, evidence = '', fails: isFailure }): Case => {
      const own = { '@name': text(sentence), '@classname': text(check.name) };
      const body = [...(location ? [`${location.file}:${location.line}`] : []), ...printableLines(evidence)]
        .map(text)
        .join('\n');
      if (isFailure && !accepted)
        return { ...own, failure: { '@type': text(rule), '@message': text(sentence), '#text': body } };
      return {
        ...own,
        skipped: { '@message': isFailure ? 'Accepted' : 'New, and not gated' },
        'system-out': body,
      };
    },
  );
  return cases.length > 0 || check.verdict === 'error'
    ? cases
    : [{ '@name': text(check.name), '@classname': text(check.name) }];
}

function totalsOf(cases: Case[]): object {
  const count = (kind: keyof Case): number => cases.filter((each) => each[kind]).length;
  return {
    '@tests': cases.length,
    '@failures': count('failure'),
    '@errors': count('error'),
    '@skipped': count('skipped'),
  };
}

export function renderJunit(report: Report): string {
  const cases: Case[] = [
    ...gatedFindingsOf(report).map((finding) => caseOfFinding(finding, report)),
    ...report.checks.flatMap((check) => casesOfCheck(check, report)),
    ...report.errors.map((error, index) => ({
      '@name': `error ${index + 1}`,
      '@classname': 'tailgate',
      error: { '@message': text(error) },
    })),
  ];
  const testsuite = [...groupBy(cases, (each) => each['@classname'])].map(([name, testcase]) => ({
    '@name': name,
    ...totalsOf(testcase),
    '@time': report.targets.find((target) => target.name === name)?.seconds ?? 0,
    testcase,
  }));
  const options = {
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    format: true,
    suppressEmptyNode: true,
    suppressBooleanAttributes: false,
  };
  const body = new XMLBuilder(options).build({
    testsuites: { '@name': 'tailgate', ...totalsOf(cases), testsuite },
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n${body}`;
}
