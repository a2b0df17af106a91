import path from 'node:path';
import type { Location } from '../profile/profile.js';

/** How a format writes the user's text, and a place in the source. */
export interface Style {
  text(text: string): string;
  /** Formats the name of a function. */
  code(name: string): string;
  place(location: Location): string;
}

/** Returns a location as "file:line". Line 0 means the whole file, and is left out. */
export function placeOf({ file, line }: Location): string {
  return path.basename(file) + (line > 0 ? `:${line}` : '');
}

/** Replaces the control characters that could move a terminal's cursor, start a new line or reverse the text. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

/** Splits a tool's output into lines that are safe to print. */
export function printableLines(text: string): string[] {
  return text
    .replaceAll('\t', '    ')
    .split(/\r\n?|\n/)
    .map(printable);
}

export const PLAIN: Style = {
  text: printable,
  code: printable,
  place: (location) => printable(placeOf(location)),
};

/** Says whether a location is in the repository, and not in a system folder or a build folder outside it. */
export function isInRepository({ file }: Location): boolean {
  return !path.isAbsolute(file) && !file.startsWith('../');
}
