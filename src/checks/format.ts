// The interface that each check format implements, and helpers that the formats share.
import type { Severity } from '../common/checks.js';
import type { Input } from '../harness/input.js';
import type { CheckFigure, CheckFinding } from '../profile/check.js';
import type { Location } from '../profile/profile.js';

export interface Found extends Omit<CheckFinding, 'location' | 'anchor'> {
  /** The locations that the tool gives, likeliest first. The first one inside the repository is reported. */
  places: Location[];
}

export interface Test extends Partial<Pick<Found, 'evidence' | 'places'>> {
  name: string;
  status: 'passed' | 'failed' | 'flaky' | 'skipped';
  why?: string;
}

/** The name of the test that stands for a suite which crashed, or could not start. */
export const WHOLE_SUITE = '(the suite)';

export interface CheckReading {
  findings?: Found[];
  figures?: CheckFigure[];
  tests?: Test[];
  /** The number of passed tests that the output counts but does not name. */
  unnamedPasses?: number;
  warnings?: string[];
}

export interface CheckFormat {
  /** Parses the tool's output: one input for each file that it wrote, or one for what it printed. */
  read(inputs: Input[], locate: (file: string) => string): CheckReading;
  /** The file that the tool writes, used if the config names no output. */
  output?: string;
  readsStandardError?: boolean;
  /** The lowest severity that fails the check, used if the config sets no level. */
  level?: Severity;
  /** True if findings belong to lines of source, so that a finding is still recognised when its line moves. */
  followsLines?: boolean;
  /**
   * How the base is used. `fresh` checks the base again each time, because stored results go out of date, as security
   * advisories do. `none` ignores the base, so every finding counts as new.
   */
  base?: 'fresh' | 'none';
}

/** Returns each `file:line` in a text, such as a stack trace. */
export function placesIn(text: string): Location[] {
  return Array.from(
    text
      .slice(0, 20_000)
      .matchAll(/(?<![^\s("'])((?:file:\/\/)?[^\s:("']{1,300}\.\w{1,5})(?::|", line )(\d{1,9})/g),
    ([, file = '', line]) => ({
      file: file.replace('file://', ''),
      line: Number(line),
    }),
  );
}

export function firstLine(text: string | undefined): string | undefined {
  return text?.trim().split('\n', 1)[0]?.trim() || undefined;
}

/** Replaces each number with `#`. Messages quote line numbers and counts, which change when code only moves. */
export function withoutNumbers(message: string): string {
  return message.replace(/\b\d+\b/g, '#');
}

export function shareOf(name: string, file: string | null, hit: number, total: number): CheckFigure[] {
  return total > 0 ? [{ name, file, unit: 'share', value: hit / total, missed: total - hit }] : [];
}

/** Returns the severity of a CVSS score, using the standard's rating bands. */
export function severityOfScore(score: number): Severity {
  return score >= 9 ? 'critical' : score >= 7 ? 'error' : score >= 4 ? 'warning' : 'note';
}
