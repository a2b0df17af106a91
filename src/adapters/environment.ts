// Gets the adapters into a team's harness, by variables alone. Each is inert unless Tailgate is listening.
import path from 'node:path';
import type { TargetConfig } from '../config/schema.js';
import { sourceFilesOf } from '../config/workspace.js';
import type { Runner } from '../runner/runner.js';
import type { Toolchain } from '../runner/toolchain.js';
import { preloading, type Environment } from '../system/environment.js';
import { cargoWrapper } from './cargo.js';
import { goOverlay } from './go.js';
import type { Addition, Site } from './site.js';

export const ADAPTED_HARNESSES = [
  'go',
  'pytest-benchmark',
  'criterion',
  'divan',
  'google-benchmark',
  'vitest',
  'benchmark.js',
];
/** The formats that may come from any of those harnesses, or from a script that converts their results. */
const GENERAL = /^(auto|libtest|bencher|custom|csv)/;
/** These harnesses print nothing that can be read, so only their adapters give their results. */
const SILENT = ['tinybench', 'mitata'];

export function mayAdapt({ config }: Runner, { format = 'auto', service }: TargetConfig): boolean {
  const mayHaveOne = ADAPTED_HARNESSES.includes(format) || GENERAL.test(format);
  const isAllowed = mayHaveOne && ['auto', 'slices'].includes(config.measure.schedule);
  return !service && (isAllowed || SILENT.includes(format));
}

/** Says whether a failed command's last lines point to an adapter, or to the way in which one is loaded. */
export function blamesAdapter(lines: string[] = []): boolean {
  return lines.some((line) => /tailgate.*\/adapters\/|NODE_OPTIONS|\boverlay\b|^# testing$/.test(line));
}

const prepared = new WeakMap<Toolchain, Map<string, Promise<Addition[]>>>();

/** Returns the variables that compile the adapters into Go's and Rust's harnesses. A run needs them too, as it may build. */
export async function compilingAdapters(
  { toolchain }: Runner,
  site: Site,
  scratch?: string,
): Promise<Environment> {
  const [known, key] = [
    prepared.get(toolchain) ?? new Map<string, Promise<Addition[]>>(),
    `${site.cwd}\n${site.env.PATH}`,
  ];
  const folder = path.join(toolchain.folder, 'adapters');
  const additions =
    known.get(key) ??
    sourceFilesOf(site.workspace).then(async (files) => [
      await goOverlay(folder, site, files),
      cargoWrapper(folder, site, files),
    ]);
  prepared.set(toolchain, known.set(key, additions));
  const given = { ...process.env, ...site.env };
  return Object.fromEntries((await additions).flatMap((add) => Object.entries(add(given, scratch))));
}

/** Returns the variables with which a run loads the adapters, and finds their pipes in `pipes`. */
export async function runningAdapters(runner: Runner, site: Site, pipes: string): Promise<Environment> {
  const [folder, given] = [path.join(runner.toolchain.folder, 'adapters'), { ...process.env, ...site.env }];
  const [python, node] = [`${folder}/python`, `--require=${folder}/node/preload.cjs`];
  return {
    ...(await compilingAdapters(runner, site, pipes)),
    ...preloading(`${folder}/preload.so`, site.env),
    TAILGATE_ADAPTER: pipes,
    TAILGATE_PYTHONPATH: python,
    TAILGATE_NODE_OPTIONS: node,
    PYTHONPATH: [given.PYTHONPATH, python].filter(Boolean).join(':'),
    NODE_OPTIONS: [given.NODE_OPTIONS, node].filter(Boolean).join(' '),
  };
}
