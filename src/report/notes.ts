// Describes the new findings and failing figures of checks, in wording that every report format shares.
import type { CheckResult, JudgedFigure, JudgedFinding } from '../checks/judge.js';
import { formatCount, formatValue } from '../common/units.js';
import type { Location } from '../profile/profile.js';

/** A check's finding that is new in head, or a check's figure that fails. */
export interface CheckNote {
  check: string;
  rule: string;
  /** A key that identifies the note, and stays the same from run to run. */
  identity: string;
  severity: JudgedFinding['severity'];
  fails: boolean;
  /** The description in plain text, without the check's name. */
  sentence: string;
  location: Location | null;
  evidence?: string;
}

/** Returns a note for each failing figure and new finding of the checks, with the failures first. */
export function notesOfChecks(checks: CheckResult[]): CheckNote[] {
  const notes = checks.flatMap(({ name: check, format, findings, figures }): CheckNote[] => [
    ...figures
      .filter(({ fails }) => fails)
      .map((figure) => ({
        ...{
          check,
          rule: format,
          identity: `${figure.name} ${figure.file ?? ''}`,
          severity: 'error' as const,
          fails: true,
        },
        sentence: describeFigure(figure, format),
        location: figure.location ?? null,
      })),
    ...findings
      .filter(({ state }) => state === 'new')
      .map((finding) => ({
        ...finding,
        check,
        identity: `${finding.key} ${finding.location?.file ?? ''}`,
        sentence: finding.message,
        evidence: evidenceOf(finding),
      })),
  ]);
  return notes.sort((a, b) => Number(b.fails) - Number(a.fails));
}

export function evidenceOf({ evidence, reproducer }: JudgedFinding): string | undefined {
  return [reproducer && `Reproducer: ${reproducer.file}`, evidence].filter(Boolean).join('\n') || undefined;
}

/** Formats a check's figure. A percentage gets two decimals, since a fraction of a point can fail the check. */
export function formatFigure(value: number | null | undefined, unit: string): string {
  if (value === null || value === undefined) return '';
  return unit === 'share'
    ? `${Number((100 * value).toFixed(2))}%`
    : unit === 'count'
      ? formatCount(value)
      : formatValue(value, unit);
}

export function titleOfFigure({ name, file }: JudgedFigure): string {
  return file === null ? name : `${name} of ${file}`;
}

function describeFigure(figure: JudgedFigure, format: string): string {
  const { unit, base, head, floor, verdict } = figure;
  const title = format === 'lcov' ? `coverage of ${titleOfFigure(figure)}` : titleOfFigure(figure);
  if (verdict === 'missing') return `${title} is missing: the base has it, and head does not`;
  if (verdict === 'under-floor')
    return `${title} is ${formatFigure(head, unit)}, under its floor of ${formatFigure(floor, unit)}`;
  return `${title}${title.includes(',') ? ',' : ''} ${(head ?? 0) > (base ?? 0) ? 'rose' : 'fell'} from ${formatFigure(base, unit)} to ${formatFigure(head, unit)}`;
}
