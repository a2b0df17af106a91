import path from 'node:path';
import type { Location } from '../profile/profile.js';

/** How a format writes the user's text, and a place in the source. */
export interface Style {
  text(text: string): string;
  /** The name of a function. */
  code(name: string): string;
  place(location: Location): string;
}

/** Line 0 is the file as a whole. */
export function placeOf({ file, line }: Location): string {
  return path.basename(file) + (line > 0 ? `:${line}` : '');
}

/** Control characters could move a terminal's cursor or start a new line, and others reverse the text. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

/** The lines of a tool's own report. */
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

/** Whether a location is a file of the repository, and not of the system or a build folder outside it. */
export function isInRepository({ file }: Location): boolean {
  return !path.isAbsolute(file) && !file.startsWith('../');
}
