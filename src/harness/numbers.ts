// Numbers as harnesses print them.
import type { Figure, Printed } from './row.js';
import { unitOf } from './units.js';

/** In standard errors, the reach of a 95% interval. */
export const REACH_95 = 1.96;

/** A number, perhaps with commas between thousands. It matches in one way only, or it would backtrack. */
export const NUMBER = String.raw`[-+−]?(?:(?:\d(?:[\d,]*\d)?(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?|NaN|nan|Inf|inf)`;

/** A unit of time, with either of the two letters mu. */
export const TIME_UNIT = '[a-z\u00b5\u03bc]+';

/** The blanks after a name that may hold blanks. It is tried once for each stretch of them, and not at each one. */
export const GAP = String.raw`(?<!\s)\s+`;

/** Returns the text as JavaScript reads numbers. A lone comma is a decimal one unless three digits follow it. */
function plain(text: string): string {
  if (!/[,−]/.test(text)) return text.trim();
  const isDecimal = /^[^,.]*,(\d{1,2}|\d{4,})\s*$|^\W*0,\d+\s*$/.test(text);
  return text
    .replaceAll(',', isDecimal ? '.' : '')
    .replace('−', '-')
    .trim();
}

export function numberOf(text = ''): number {
  return Number(plain(text) || NaN);
}

/** Reads a number with its rounding, and multiplies both by `factor`. */
export function printed(text = '', factor = 1): Required<Printed> {
  const digits = plain(text);
  const [, decimals = '', exponent = 0] = /(?:\.(\d*))?(?:e([-+]?\d+))?$/i.exec(digits.slice(-400)) ?? [];
  return {
    value: Number(digits || NaN) * factor,
    rounding: (10 ** (Number(exponent) - decimals.length) / 2) * factor,
  };
}

/** Reads a number and its unit, in the one unit that Tailgate has for that kind of figure. */
export function printedIn(text: string | undefined, unit = ''): Required<Printed> {
  return printed(text, unitOf(unit).factor);
}

export function figureOf({ value, rounding }: Printed, unit: string, error?: number): Figure {
  return { unit, values: [value], rounding, error };
}

/** Reads a figure that is given as a value and the percentage that its 95% interval reaches. */
export function figureWithin(text: string | undefined, unit: string, percent: string | undefined): Figure {
  return figureOf(printed(text), unit, (numberOf(text) * numberOf(percent)) / 100 / REACH_95);
}

/** Returns the standard error behind a 95% interval. */
export function errorBetween(low: number, high: number): number {
  return Math.abs(high - low) / 2 / REACH_95;
}
