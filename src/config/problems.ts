// Turns validation errors in a config into messages for the user.
import type { z } from 'zod';
import { suggest } from '../common/suggest.js';
import type { Path } from './values.js';

export interface Problem {
  at: Path;
  message: string;
}

const KINDS: Record<string, string> = {
  object: 'a map of keys and values',
  record: 'a map of keys and values',
  array: 'a list',
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
};

/** Returns a problem whose text is the key's name followed by `message`. */
export function problemAt(at: Path, message: string): Problem {
  const name = at.length > 0 ? `"${at.map(String).join('.')}"` : 'the config';
  return { at, message: `${name} ${message.replace(/(?<![.?])$/, '.')}` };
}

/** Returns the parsed value, or adds to `problems` and returns undefined. `under` is the value's path in the config. */
export function checked<T>(
  schema: z.ZodType<T>,
  written: unknown,
  under: Path,
  problems: Problem[],
): T | undefined {
  const parsed = schema.safeParse(written, { reportInput: true });
  for (const issue of parsed.error?.issues ?? [])
    problems.push(...describe(issue, [...under, ...issue.path]));
  return parsed.data;
}

function describe(issue: z.core.$ZodIssue, at: Path): Problem[] {
  switch (issue.code) {
    case 'unrecognized_keys': {
      // `keys` in values.ts puts the list of known keys in the message, as JSON.
      const known = JSON.parse(issue.message) as string[];
      return issue.keys.map((key) => ({
        at: [...at, key],
        message: known.includes(key)
          ? `"${key}" belongs at the top of a file.`
          : `unknown key "${key}".${suggest(key, known) || ` The keys here are ${known.join(', ')}.`}`,
      }));
    }
    case 'invalid_key':
      return issue.issues.flatMap((inner) => describe(inner, at));
    case 'invalid_type':
      if (issue.input === undefined) return [problemAt(at, 'is required')];
      return [problemAt(at, `must be ${KINDS[issue.expected] ?? issue.expected}`)];
    case 'invalid_value': {
      const hint = typeof issue.input === 'string' ? suggest(issue.input, issue.values.map(String)) : '';
      return [
        problemAt(at, `must be ${issue.values.join(' or ')}, not ${JSON.stringify(issue.input)}.${hint}`),
      ];
    }
    default:
      return [problemAt(at, issue.message)];
  }
}
