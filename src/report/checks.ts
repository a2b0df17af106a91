// Builds the tables that show the results of checks, for any format to draw.
import type { CheckResult, JudgedFigure, JudgedFinding } from '../checks/judge.js';
import { formatChange, formatCount, plural } from '../common/units.js';
import { evidenceOf, formatFigure, titleOfFigure } from './notes.js';
import type { Row, Section, Tone } from './rows.js';
import type { Style } from './style.js';

const MOST_EVIDENCE = 5;
const TONES: Record<JudgedFinding['state'], Tone> = {
  new: 'doubtful',
  known: 'neutral',
  allowed: 'neutral',
  gone: 'doubtful',
  mended: 'good',
};

function summaryOf({ error, findings, figures }: CheckResult): string {
  const states = Object.keys(TONES).flatMap((state) => {
    const count = findings.filter((finding) => finding.state === state).length;
    return count > 0 ? [`${formatCount(count)} ${state}`] : [];
  });
  const totals = figures.filter(({ file, head }) => file === null && head).slice(0, 4);
  const parts = [
    states.join(', '),
    totals.map(({ name, head, unit }) => `${name} ${formatFigure(head, unit)}`).join(', '),
  ];
  return error?.split('\n')[0] ?? (parts.filter(Boolean).join('; ') || 'nothing found');
}

export function checkSections(checks: CheckResult[], style: Style): Section[] {
  const overview = checks.map((check): Row => ({
    cells: [style.text(check.name), check.verdict, style.text(summaryOf(check))],
    tone:
      check.verdict !== 'pass'
        ? 'bad'
        : check.findings.some(({ state }) => state === 'new')
          ? 'doubtful'
          : 'good',
  }));
  const errors = checks.flatMap(({ name, error }) =>
    error?.includes('\n') ? [{ title: name, text: error }] : [],
  );
  return [
    {
      title: 'Checks',
      header: ['Check', 'Verdict', 'Result'],
      rows: overview,
      right: [],
      open: true,
      most: 100,
      evidence: errors,
    },
    ...checks
      .toSorted((a, b) => Number(b.verdict === 'fail') - Number(a.verdict === 'fail'))
      .flatMap((check) => [figureSection(check, style), findingSection(check, style)]),
  ];
}

function findingSection({ name, findings }: CheckResult, style: Style): Section {
  const rows = findings.map(({ state, severity, rule, message, location, fails }): Row => ({
    cells: [state, severity, style.text(rule), location ? style.place(location) : '', style.text(message)],
    tone: fails ? 'bad' : TONES[state],
  }));
  const fresh = findings.filter(({ state }) => state === 'new');
  const evidence = fresh.slice(0, MOST_EVIDENCE).flatMap((finding) => {
    const text = evidenceOf(finding);
    return text ? [{ title: finding.message, text }] : [];
  });
  return {
    title: `${name}: ${plural(findings.length, 'finding')}`,
    header: ['State', 'Severity', 'Rule', 'Place', 'Finding'],
    rows,
    right: [],
    open: fresh.length > 0,
    most: 30,
    evidence,
  };
}

function figureSection({ name, format, figures }: CheckResult, style: Style): Section {
  const changeOf = ({ base, head, unit }: JudgedFigure): string => {
    if (base === null || head === null || base === head) return '';
    if (unit !== 'share') return base > 0 ? formatChange(head / base - 1) : '';
    return `${head > base ? '+' : ''}${Number((100 * (head - base)).toFixed(2))} points`;
  };
  const rows = figures.map((figure): Row => {
    const { unit, base, head, verdict, fails, location } = figure;
    return {
      cells: [
        style.text(titleOfFigure(figure)) + (location ? ` (${style.place(location)})` : ''),
        formatFigure(base, unit),
        formatFigure(head, unit),
        changeOf(figure),
        verdict === 'unchanged' ? '' : verdict.replace('-', ' '),
      ],
      tone: fails
        ? 'bad'
        : verdict === 'regressed'
          ? 'doubtful'
          : verdict === 'improved'
            ? 'good'
            : 'neutral',
    };
  });
  const sides = format === 'soak' ? ['Start', 'End'] : ['Base', 'Head'];
  // Counts that did not change need no table, since the overview already shows them.
  const isNews = figures.some(({ unit, base, head }) => unit !== 'count' || (base !== null && base !== head));
  return {
    title: `${name}: figures`,
    header: ['Figure', ...sides, 'Change', 'Verdict'],
    rows: isNews ? rows : [],
    right: [1, 2, 3],
    open: figures.some(({ fails }) => fails),
    most: 20,
  };
}
