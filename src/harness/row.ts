// What a format gives: a row for each result in a harness's output.
import type { Statistic } from '../stats/statistic.js';
import type { Input } from './input.js';

export type Better = 'lower' | 'higher';

/** A number as it was printed. */
export interface Printed {
  value: number;
  /** Half a unit of its last digit, where it may have been rounded. */
  rounding?: number;
}

export interface Figure {
  /** It is absent for the main figure. */
  metric?: string;
  /** The unit as it was written. */
  unit: string;
  /** Its samples, or the one value. */
  values: number[];
  rounding?: number;
  /** The standard error of a value that the harness has summed up itself. */
  error?: number;
  /** The degrees of freedom of that error, where they are known to be few. */
  freedom?: number;
  /** It is set where the file or its format says which way is better. Otherwise the unit must tell. */
  better?: Better;
  /** A load generator's other statistics of the main figure, in the same unit. */
  distribution?: Partial<Record<Statistic, Printed>>;
}

/** What one line or object says of a benchmark. A row with no main figure adds to the last one of its name and group. */
export interface Row {
  name: string;
  /** A package, a test case or a set of parameters. It tells namesakes apart. */
  group?: string;
  /** Rows of one name and group are pooled only if they have the same value here. A format sets it where it knows that they are repeats. */
  repeats?: string;
  figures?: Figure[];
  outcome?: 'failed' | 'skipped';
  /** How every run of a command ended, if not with success. Both sides must have ended alike. */
  ending?: string;
}

export interface HarnessFormat {
  detect(input: Input): boolean;
  read(input: Input): Row[];
  /**
   * A text format has this. It fits any line that looks like a result, and may capture the benchmark's name. Such a line is
   * reported unless `read` has passed it to `Input.take`.
   */
  resultLine?: RegExp;
}
