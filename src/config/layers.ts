// A config is merged from layers, weakest first: defaults, files, environments and overrides. Each layer knows where
// its values were written.
import { realpathSync } from 'node:fs';
import path from 'node:path';
import { TailgateError } from '../common/errors.js';
import { readBytes } from '../common/files.js';
import { readSource } from './source.js';
import { isMap, type Path, type Written } from './values.js';

export interface Layer {
  written: Written;
  /** Returns where the value at a path was written, such as `tailgate.yml:7` or `--set`. */
  placeOf: (at: Path) => string;
}

export interface FileLayer extends Layer {
  file: string;
  environments: Map<string, Layer>;
}

const MOST_FILES = 100;

/** Merges layers, weakest first. Maps merge key by key. Other values are replaced, except by an empty (null) value. */
export function merged(layers: Layer[]): Written {
  return layers.reduce((weaker: Written, { written }) => over(weaker, written) as Written, {});
}

function over(weaker: unknown, stronger: unknown): unknown {
  if (!isMap(weaker) || !isMap(stronger)) return stronger ?? weaker ?? null;
  const all = new Map(Object.entries(weaker));
  for (const [key, value] of Object.entries(stronger)) all.set(key, over(all.get(key), value));
  return Object.fromEntries(all);
}

/** Returns where a value was written: in the strongest layer that has it, or else that has the most of its path. */
export function placeIn(layers: Layer[], at: Path): string {
  const depths = layers.map(({ written }) => depthOf(written, at));
  const deepest = Math.max(...depths);
  // A key that no layer has is reported against the config file.
  const layer = deepest > 0 ? layers[depths.lastIndexOf(deepest)] : layers.findLast((each) => 'file' in each);
  return (layer ?? layers.at(-1))?.placeOf(at) ?? '';
}

function depthOf(value: unknown, [key, ...rest]: Path): number {
  if (key === undefined) return value === null ? -0.5 : 0;
  if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return 0;
  return 1 + depthOf((value as Record<PropertyKey, unknown>)[key], rest);
}

export function without<T extends Layer>(layer: T, keys: readonly string[]): T {
  const kept = Object.entries(layer.written).filter(([key]) => !keys.includes(key));
  return { ...layer, written: Object.fromEntries(kept) };
}

/** Returns the layers of a file and of the files that it extends, weakest first. Messages name files relative to `cwd`. */
export function fileLayers(first: string, cwd: string): FileLayer[] {
  const layers: FileLayer[] = [];
  const add = (file: string, chain: string[], namedAt: string): void => {
    const label = path.relative(cwd, file);
    readBytes(file, namedAt ? `${label}, which ${namedAt} extends` : label);
    const real = realpathSync(file);
    if (chain.includes(real)) {
      const loop = [...chain.slice(chain.indexOf(real)), real].map((each) => path.relative(cwd, each));
      throw new TailgateError(`${namedAt}: "extends" makes a loop: ${loop.join(' → ')}.`);
    }
    if (layers.some((layer) => layer.file === real)) return;
    if (layers.length + chain.length >= MOST_FILES)
      throw new TailgateError(`${namedAt}: a config may extend at most ${MOST_FILES} files.`);

    const { written, lineOf } = readSource(file, label);
    const placeOf = (at: Path): string => `${label}:${lineOf(at)}`;
    const { extends: parents, environments, ...own } = requireMap(written, [], placeOf);
    for (const parent of [parents ?? []].flat() as unknown[]) {
      if (typeof parent !== 'string')
        throw new TailgateError(
          `${placeOf(['extends'])}: "extends" must name a file, or be a list of files.`,
        );
      add(path.resolve(path.dirname(file), parent), [...chain, real], placeOf(['extends']));
    }
    const layerOf = (keys: Written, under: Path): Layer => ({
      written: rebased(keys, path.relative(path.dirname(first), path.dirname(file))),
      placeOf: (at) => placeOf([...under, ...at]),
    });
    const named = Object.entries(requireMap(environments, ['environments'], placeOf)).map(([name, keys]) => {
      const under = ['environments', name];
      return [name, layerOf(requireMap(keys, under, placeOf), under)] as const;
    });
    // `$schema` is only for editors, and `x-` keys only hold YAML anchors.
    const ignored = Object.keys(own).filter((key) => key === '$schema' || key.startsWith('x-'));
    layers.push({ ...without(layerOf(own, []), ignored), file: real, environments: new Map(named) });
  };
  add(first, [], '');
  return layers;
}

function requireMap(value: unknown, at: Path, placeOf: Layer['placeOf']): Written {
  if (value === undefined || value === null || isMap(value)) return value ?? {};
  const name = at.length > 0 ? `"${at.join('.')}"` : 'the config';
  throw new TailgateError(`${placeOf(at)}: ${name} must be a map of keys and values.`);
}

/** Rewrites the paths in an extended file, which are relative to its own `folder`, to be relative to the main config. */
function rebased(written: Written, folder: string): Written {
  const moved = (name: unknown): unknown =>
    typeof name === 'string' && !/^(cache$|[/~])/.test(name) ? path.join(folder, name) : name;
  const { perfmon, baselines } = written;
  if (folder === '') return written;
  return {
    ...written,
    ...(perfmon !== undefined && { perfmon: moved(perfmon) }),
    ...(isMap(baselines) &&
      'store' in baselines && { baselines: { ...baselines, store: moved(baselines.store) } }),
  };
}
