// JSON from outside, which may be of any size and shape.
import type { z } from 'zod';

/** Schemas and checksums recurse. A macro that Rust expands 128 times takes under half of this. */
const DEEPEST = 600;
const MOST_VALUES = 20_000_000;

/** Why a text is too much to parse, if it is. It takes no memory to find out. */
export function excessIn(text: string, mostValues = MOST_VALUES): string | undefined {
  let [depth, values, isInString] = [0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    if (isInString) {
      if (mark === '\\') at++;
      else if (mark === '"' || mark === '\n') isInString = false;
    } else if (mark === '"') isInString = true;
    else if (mark === ']' || mark === '}') depth--;
    else if (mark === ',' || mark === '[' || mark === '{') {
      if (mark !== ',' && ++depth > DEEPEST) return `it is nested more than ${DEEPEST} deep`;
      if (++values > mostValues) return `it has more than ${mostValues / 1e6} million values`;
    }
  }
  return undefined;
}

export interface Issue {
  path: PropertyKey[];
  message: string;
}

/** Without this, Zod keeps an issue for each of a million wrong items. */
const FIRST_ONLY = { abortEarly: true } as z.core.ParseContext<z.core.$ZodIssue>;

/** The value as the schema makes it, or the first thing that is wrong with it. */
export function conform<T>(schema: z.ZodType<T>, value: unknown): { data: T } | { issue: Issue } {
  try {
    const parsed = schema.safeParse(value, FIRST_ONLY);
    if (parsed.success) return { data: parsed.data };
    return { issue: parsed.error.issues[0] ?? { path: [], message: 'is invalid' } };
  } catch (error) {
    // It still collects values that are out of range, and passes them all as arguments.
    if (!(error instanceof RangeError)) throw error;
    return { issue: { path: [], message: 'too many of its values are wrong' } };
  }
}
