import { z } from 'zod';
import { DURATION_UNITS, parseAmount, parseDurationNs, parsePercent } from '../common/units.js';
import { parseCpuList } from '../system/kernel.js';

/** A map from a config file, before validation. */
export type Written = Record<string, unknown>;
export type Path = PropertyKey[];
export type JsonSchema = Record<string, unknown>;

/**
 * The forms that `writtenAs` has registered, by their marks. Each turns the JSON Schema of a parsed value into the JSON
 * Schema of what a user may write.
 */
export const FORMS = new Map<string, (made: JsonSchema) => JsonSchema>();

/** Marks a schema so that `form` rewrites its JSON Schema to describe what a user may write. */
export function writtenAs<T extends z.ZodType>(schema: T, form: (made: JsonSchema) => JsonSchema): T {
  const mark = `form-${FORMS.size}`;
  FORMS.set(mark, form);
  return schema.meta({ [mark]: true });
}

/** Returns the schema of a value that is written with its unit, and read by `parse`. */
function quantity(parse: (text: string) => number | undefined, example: string) {
  return z.unknown().transform((written, context): number => {
    const value = typeof written === 'string' ? parse(written) : undefined;
    if (value !== undefined) return value;
    const problem =
      written === undefined || written === null
        ? 'needs a value'
        : typeof written === 'number'
          ? `is ${written}, which is ambiguous without a unit`
          : `cannot be ${JSON.stringify(written)}`;
    context.addIssue({ code: 'custom', message: `${problem}. Write it like ${example}` });
    return z.NEVER;
  });
}

const withUnit = (unit: string) => (): JsonSchema => ({
  type: 'string',
  pattern: `^\\s*\\+?[0-9.]+\\s*(${unit})\\s*$`,
});

export const percent = writtenAs(quantity(parsePercent, '3%'), withUnit('%'));
/** A percentage, or `off`, which is parsed as null and switches the limit off. */
export const percentOrOff = writtenAs(
  z.preprocess(
    (value) => (value === 'off' || value === false ? null : (value ?? undefined)),
    quantity(parsePercent, '3%, or off').nullable(),
  ),
  () => ({ anyOf: [{ type: 'string', pattern: '%\\s*$|^off$' }, { const: false }] }),
);
export const durationNs = writtenAs(
  quantity(parseDurationNs, '250ns, 5us, 2ms or 30s'),
  withUnit(DURATION_UNITS.join('|')),
);
export const positiveDurationNs = durationNs.refine((ns) => ns > 0, 'must be more than zero');

/** A figure of a metric other than time, in that metric's own unit. */
export const amount = z.preprocess(
  (value) => (typeof value === 'number' ? String(value) : value),
  quantity((text) => parseDurationNs(text) ?? parsePercent(text) ?? parseAmount(text), '0, 2.5 or 30%'),
);

/** Returns a schema of text that also accepts `true` and `7`, which YAML reads as a boolean and a number. */
function textThat(rule: z.ZodString) {
  return writtenAs(
    z.preprocess(
      (value) => (typeof value === 'boolean' || typeof value === 'number' ? String(value) : value),
      rule.refine((each) => !each.includes('\0'), 'has a NUL character'),
    ),
    () => ({ type: ['string', 'number', 'boolean'] }),
  );
}

export const text = textThat(z.string().trim().min(1, 'is empty'));
export const anyText = textThat(z.string());

export function wholeNumber(least: number, most = Infinity) {
  const range = most < Infinity ? `from ${least} to ${most}` : `${least} or more`;
  return writtenAs(
    z
      .number()
      .refine(
        (count) => Number.isInteger(count) && count >= least && count <= most,
        `must be a whole number, ${range}`,
      ),
    () => ({ type: 'integer', minimum: least }),
  );
}

/** Returns the schema of a list, which also accepts a single item as a list of one. */
export function listOf<T extends z.ZodType>(item: T) {
  return writtenAs(
    z.preprocess(
      (value) => (Array.isArray(value) ? (value as unknown[]) : value === null ? [] : [value]),
      z.array(item),
    ),
    (list) => ({ anyOf: [list, list.items, { type: 'null' }] }),
  );
}

/** Returns a schema that reads an empty section, such as one whose lines are all commented out, as an empty map. */
export function section<T extends z.ZodType>(schema: T) {
  return writtenAs(
    z.preprocess((value) => value ?? {}, schema),
    (map) => ({ ...map, type: ['object', 'null'] }),
  );
}

/** Returns the schema of a map, which also accepts a plain value as short for `{ [key]: value }`. */
export function orShort<T extends z.ZodType>(key: string, schema: T) {
  return writtenAs(
    z.preprocess((value) => (isMap(value) ? value : { [key]: value }), schema),
    (map) => ({ anyOf: [map, (map.properties as Record<string, JsonSchema>)[key]] }),
  );
}

/** Returns the schema of a map that refuses unknown keys. Its error lists the known keys, so that one can be suggested. */
export function keys<T extends z.ZodRawShape>(shape: T, readElsewhere: string[] = []) {
  const known = [...readElsewhere, ...Object.keys(shape)];
  return z.strictObject(shape, {
    error: (issue) => (issue.code === 'unrecognized_keys' ? JSON.stringify(known) : undefined),
  });
}

export function isMap(value: unknown): value is Written {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function entriesOf(value: unknown): [string, unknown][] {
  return isMap(value) ? Object.entries(value) : [];
}

export const cpuList = listOf(text).transform((parts, context): number[] => {
  const cpus = parseCpuList(parts.join(','));
  if (!cpus) context.addIssue({ code: 'custom', message: 'must be a list of CPUs, such as 3 or [2, 4-6]' });
  return cpus ?? z.NEVER;
});
