import { z } from 'zod';
import { fileSchema } from './schema.js';
import { FORMS, isMap, type JsonSchema } from './values.js';

/** Returns the config's JSON Schema, for editors. It describes what a file may contain, rather than the parsed result. */
export function configJsonSchema(): JsonSchema {
  const made = z.toJSONSchema(fileSchema, { io: 'input', target: 'draft-7', unrepresentable: 'any' });
  const { properties, ...rest } = JSON.parse(JSON.stringify(made), asWritten) as {
    properties: Record<string, JsonSchema>;
  };
  const environments = {
    description: properties.environments?.description,
    type: ['object', 'null'],
    additionalProperties: { $ref: '#' },
  };
  return {
    title: "Tailgate's config",
    ...rest,
    properties: { ...properties, environments },
    patternProperties: { '^(x-|\\$schema$)': {} },
  };
}

/**
 * A JSON reviver that applies the `writtenAs` forms marked on a schema. It visits the innermost schemas first, and
 * applies one schema's forms oldest first.
 */
function asWritten(key: string, value: unknown): unknown {
  // No key is required, because another file or an override may supply it.
  if (key === 'required') return undefined;
  if (!isMap(value)) return value;
  const { description, default: usual, ...rest } = value;
  const bare = Object.fromEntries(Object.entries(rest).filter(([name]) => !FORMS.has(name)));
  const forms = [...FORMS].filter(([mark]) => mark in value);
  return forms.length > 0
    ? { description, default: usual, ...forms.reduce((schema, [, form]) => form(schema), bare) }
    : value;
}
