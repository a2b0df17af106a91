// Parses and validates untrusted JSON, which may have any size and shape.
import type { z } from 'zod';

/**
 * The deepest nesting allowed, because validation and checksums recurse. The JSON for a Rust macro that expands 128
 * times needs less than half of this depth.
 */
const DEEPEST = 600;
const MOST_VALUES = 20_000_000;

/** Returns why a JSON text is too deep or too large to parse, or undefined if it is safe. The scan allocates nothing. */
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

/** Makes Zod stop at the first issue. Otherwise a million wrong items would keep a million issues in memory. */
const FIRST_ONLY = { abortEarly: true } as z.core.ParseContext<z.core.$ZodIssue>;

/** Validates a value against a schema. Returns the parsed data, or the first issue found. */
export function conform<T>(schema: z.ZodType<T>, value: unknown): { data: T } | { issue: Issue } {
  try {
    const parsed = schema.safeParse(value, FIRST_ONLY);
    if (parsed.success) return { data: parsed.data };
    return { issue: parsed.error.issues[0] ?? { path: [], message: 'is invalid' } };
  } catch (error) {
    // Zod still collects every out-of-range value, and overflows the stack when it passes them all as arguments.
    if (!(error instanceof RangeError)) throw error;
    return { issue: { path: [], message: 'too many of its values are wrong' } };
  }
}
