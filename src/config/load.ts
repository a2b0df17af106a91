// Reads a config: its files, its members, and what overrides them.
import path from 'node:path';
import { TailgateError } from '../common/errors.js';
import { unique } from '../common/lists.js';
import { suggest } from '../common/suggest.js';
import { assemble, type Bounds, type Part } from './assemble.js';
import { fileLayers, merged, placeIn, without, type FileLayer, type Layer } from './layers.js';
import { DEFAULT_THRESHOLDS, isStatistic } from './limits.js';
import { findMembers } from './members.js';
import { DETECTED_ENVIRONMENTS, environmentOf, overridesOf, type Overrides } from './overrides.js';
import { ROOT_ONLY_PATHS, type Config } from './schema.js';
import { entriesOf, isMap, type Written } from './values.js';

export interface Request extends Overrides {
  /** The top of the repository. */
  root: string;
  /** The folder that file names in messages are relative to. */
  cwd: string;
  needsTargets?: boolean;
  /** Whether the requested environment may be missing. The base's config may be older than that environment. */
  mayLackEnvironment?: boolean;
}

export interface Loaded {
  config: Config;
  parts: Part[];
  environment: string;
  /** Whether the config has settings for that environment. */
  hasEnvironment?: boolean;
  warnings: string[];
}

interface Files {
  home: string;
  layers: FileLayer[];
}

export const DEFAULTS = 'default';
/** The keys that workspace members do not inherit from the root config. */
const OWN_KEYS = ['targets', 'checks'];
const MOST_MISTAKES = 100;

export function loadConfig(file: string, request: Request): Loaded {
  const [folder, environment] = [path.dirname(file), environmentOf(request)];
  const root = { home: '', layers: fileLayers(file, request.cwd) };
  const overrides = overridesOf(request);
  const rootLayers = partsOf([root], environment, overrides)[0]?.layers ?? [];
  const { files, unmatched } = findMembers(folder, workspacesOf(rootLayers));
  const members = files.map((each) => ({
    home: path.relative(folder, path.dirname(each)),
    layers: fileLayers(each, request.cwd).filter(
      (layer) => !root.layers.some(({ file }) => file === layer.file),
    ),
  }));
  const all = [root, ...members];

  const names = unique(
    all.flatMap(({ layers }) => layers.flatMap(({ environments }) => [...environments.keys()])),
  );
  if (![...names, ...DETECTED_ENVIRONMENTS].includes(environment) && !request.mayLackEnvironment) {
    const hint = suggest(environment, names) || ` It has ${names.join(', ') || 'none'}.`;
    throw new TailgateError(
      `${path.relative(request.cwd, file)} has no environment "${environment}".${hint}`,
    );
  }
  const bounds = { root: request.root, folder, needsTargets: request.needsTargets ?? true };
  const mistakes = members.flatMap(rootOnlyMistakes);
  const warnings = unmatched.map(
    (pattern) =>
      `${placeIn(rootLayers, ['workspaces'])}: the workspace "${pattern}" matches no folder with a config.`,
  );
  // The other environments are validated too, so that a mistake in, say, the nightly settings shows up at once.
  for (const other of names.filter((name) => name !== environment))
    assemble(partsOf(all, other, []), { ...bounds, needsTargets: false }, mistakes);
  const parts = partsOf(all, environment, overrides);
  const config = requireValid(parts, bounds, mistakes, warnings);
  return { config, parts, environment, hasEnvironment: names.includes(environment), warnings };
}

export function workspacesOf(layers: Layer[]): string[] {
  return [merged(layers).workspaces].flat().filter((pattern) => typeof pattern === 'string');
}

/** Loads a config from an object rather than a file. `source` names its origin in messages. */
export function configFrom(
  written: Written,
  source: string,
  folder: string,
  request: Omit<Request, 'cwd'>,
): Loaded {
  const layer = { written, placeOf: () => source, file: '', environments: new Map<string, Layer>() };
  const parts = partsOf([{ home: '', layers: [layer] }], '', overridesOf(request));
  const config = requireValid(
    parts,
    { root: request.root, folder, needsTargets: 'targets' in written },
    [],
    [],
  );
  return { config, parts, environment: environmentOf(request), warnings: [] };
}

/** Parses the value of --counters, which is a comma-separated list of names in perf's syntax. */
export function parseCounters(list: string): Config['counters'] {
  const layer = {
    written: { counters: list.match(/[\w.-]+\/[^/]*\/\w*|[^,\s]+/g) ?? [] },
    placeOf: () => '--counters',
  };
  return requireValid(
    [{ home: '', layers: [layer] }],
    { root: '/', folder: '/', needsTargets: false },
    [],
    [],
  ).counters;
}

function requireValid(parts: Part[], bounds: Bounds, mistakes: string[], warnings: string[]): Config {
  const config = assemble(parts, bounds, mistakes);
  if (config && mistakes.length === 0) return config;
  const lines = unique([...mistakes, ...warnings]).sort(new Intl.Collator('en', { numeric: true }).compare);
  const more = lines.length > MOST_MISTAKES ? [`And ${lines.length - MOST_MISTAKES} more.`] : [];
  throw new TailgateError([...lines.slice(0, MOST_MISTAKES), ...more].join('\n'));
}

/** Returns the layers of the root and of each member, weakest first. The first item of `all` is the root. */
function partsOf(all: Files[], environment: string, overrides: Layer[]): Part[] {
  const chosen = (layers: FileLayer[]): Layer[] =>
    layers.flatMap(({ environments }) => environments.get(environment) ?? []);
  const inherit = (layers: Layer[]): Layer[] => layers.map((layer) => without(layer, OWN_KEYS));
  const rootFiles = all[0]?.layers ?? [];
  return all.map(({ home, layers: own }) => {
    const [files, above] =
      home === ''
        ? [own, [...chosen(own), ...overrides]]
        : [
            [...inherit(rootFiles), ...own],
            [...inherit(chosen(rootFiles)), ...chosen(own), ...inherit(overrides)],
          ];
    return { home, layers: [...defaultsUnder(files), ...files, ...above] };
  });
}

/**
 * Returns a layer of default thresholds, unless the files set a threshold on a statistic. Environments and overrides do
 * not remove the defaults: they change only the keys that they name.
 */
function defaultsUnder(files: Layer[]): Layer[] {
  const thresholds = entriesOf(merged(files.map((layer) => without(layer, OWN_KEYS))).thresholds);
  if (thresholds.some(([key, value]) => isStatistic(key) && value !== 'off' && value !== false)) return [];
  return [{ written: { thresholds: DEFAULT_THRESHOLDS }, placeOf: () => DEFAULTS }];
}

function rootOnlyMistakes({ layers }: Files): string[] {
  return layers
    .flatMap((layer): Layer[] => [layer, ...layer.environments.values()])
    .flatMap(({ written, placeOf }) =>
      ROOT_ONLY_PATHS.filter(
        (at) =>
          at.reduce((value: unknown, key) => (isMap(value) ? value[key] : undefined), written) !== undefined,
      ).map(
        (at) =>
          `${placeOf(at)}: "${at.join('.')}" holds for the whole run, so it belongs in the root's config.`,
      ),
    );
}
