// Lists every value of a config, and where it came from.
import type { Part } from './assemble.js';
import { configJsonSchema } from './json-schema.js';
import { merged, placeIn } from './layers.js';
import { DEFAULTS } from './load.js';
import { entriesOf, isMap, type JsonSchema } from './values.js';

export interface Origin {
  /** The member's folder, or null for the root. */
  member: string | null;
  key: string;
  value: unknown;
  /** Where the value was set: a file and line, an environment variable, a flag, or `default`. */
  source: string;
}

/** Returns each value of the config with its source. A member lists only the values that it does not inherit. */
export function originsOf(parts: Part[]): Origin[] {
  const schema = configJsonSchema();
  const all = parts.flatMap(({ home, layers }) =>
    leavesOf(merged(layers), schema, []).map(({ at, value, isDefault }) => ({
      member: home || null,
      key: at.join('.'),
      value,
      source: isDefault ? DEFAULTS : placeIn(layers, at),
    })),
  );
  return all.filter(
    ({ member, key, source }) =>
      member === null || key.startsWith('targets.') || (source !== DEFAULTS && !isRoots(key, source)),
  );

  function isRoots(key: string, source: string): boolean {
    return all.some((origin) => origin.member === null && origin.key === key && origin.source === source);
  }
}

interface Leaf {
  at: string[];
  value: unknown;
  isDefault: boolean;
}

function leavesOf(value: unknown, schema: JsonSchema, at: string[]): Leaf[] {
  const [form = schema] = (schema.anyOf ?? []) as JsonSchema[];
  const properties = new Map(entriesOf(form.properties) as [string, JsonSchema][]);
  if (value === undefined || value === null) {
    const usual = schema.default;
    if (usual !== undefined) return Array.isArray(usual) ? [] : [{ at, value: usual, isDefault: true }];
    // The defaults of a nested section, such as `service`, apply only if that section is present.
    if (at.length > 1) return [];
  } else if (!isMap(value)) {
    return [{ at, value, isDefault: false }];
  }
  const written = new Map(entriesOf(value));
  const others = isMap(form.additionalProperties) ? form.additionalProperties : {};
  return [...new Set([...written.keys(), ...properties.keys()])].flatMap((key) =>
    leavesOf(written.get(key), properties.get(key) ?? others, [...at, key]),
  );
}
