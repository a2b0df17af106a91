// Reads what overrides the config files: the chosen environment, `TAILGATE_*` variables and `--set` flags.
import { parse } from 'yaml';
import { TailgateError } from '../common/errors.js';
import { suggest } from '../common/suggest.js';
import { baselines, driftKeys, history } from './storage.js';
import type { Layer } from './layers.js';
import { GATE_KEYS } from './limits.js';
import { measure } from './schema.js';
import type { Written } from './values.js';

/** The environment and the overrides that the command line or the action's inputs ask for. */
export interface Overrides {
  env?: string;
  /** The overrides, each written as `key=value`. */
  set?: string[];
}

export const DETECTED_ENVIRONMENTS = ['ci', 'local'];
const SET_IN_CI = ['CI', 'GITHUB_ACTIONS', 'GITLAB_CI', 'JENKINS_URL', 'CIRCLECI', 'TRAVIS'];

export function environmentOf({ env }: Overrides, variables = process.env): string {
  const isCi = SET_IN_CI.some((name) => !/^(|0|false)$/i.test(variables[name] ?? ''));
  return env ?? (variables.TAILGATE_ENV || (isCi ? 'ci' : 'local'));
}

const SECTIONS = {
  thresholds: GATE_KEYS,
  measure: Object.keys(measure.in.shape),
  baselines: Object.keys(baselines.shape),
  history: Object.keys(history.shape),
  drift: Object.keys(driftKeys.shape),
};

const variableOf = (at: string[]): string => `TAILGATE_${at.join('_').replace(/\W/g, '_').toUpperCase()}`;

const VARIABLES = new Map(
  [
    ...Object.entries(SECTIONS).flatMap(([section, keys]) => keys.map((key) => [section, key])),
    ...['counters', 'perfmon', 'probes', 'jobs'].map((key) => [key]),
  ].map((at) => [variableOf(at), at]),
);

export function overridesOf({ set = [] }: Overrides, variables = process.env): Layer[] {
  const fromVariables = Object.entries(variables).flatMap(([name, value]) => {
    const at = VARIABLES.get(name);
    // An empty variable counts as unset, because a workflow expands a missing value to an empty string.
    if (!value) return [];
    if (at) return [layerOf(at, value, name)];
    if (!Object.keys(SECTIONS).some((section) => name.startsWith(`${variableOf([section])}_`))) return [];
    throw new TailgateError(
      `The variable ${name} names no key of the config.${suggest(name, [...VARIABLES.keys()])}`,
    );
  });
  const fromFlags = set.map((flag) => {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(flag) ?? [];
    if (key === undefined || value === undefined)
      throw new TailgateError(
        `--set takes a key and a value, such as measure.time=10s. It cannot be "${flag}".`,
      );
    // The key is split at its dots, except for the dot in p99.9 or p99.99.
    return layerOf(key.trim().split(/\.(?!(?<=p99\.)9)/), value, '--set');
  });
  return [...fromVariables, ...fromFlags];
}

function layerOf(at: string[], value: string, place: string): Layer {
  const written = at.reduceRight((inner: unknown, key) => ({ [key]: inner }), valueOf(value));
  return { written: written as Written, placeOf: () => place };
}

/** Parses a list, a map, a whole number or a boolean as YAML. Any other text, such as a command, is returned unchanged. */
function valueOf(text: string): unknown {
  try {
    return /^([[{].*|true|false|\d+)$/s.test(text.trim()) ? parse(text, { logLevel: 'error' }) : text;
  } catch {
    return text;
  }
}
