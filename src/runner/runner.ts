import { TailgateError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { configFor, type Config } from '../config/schema.js';
import { LinkRecorder } from '../layout/recorder.js';
import { restoreAbandoned } from '../layout/swap.js';
import { clearLeftovers } from '../system/leftovers.js';
import { takeLock } from '../system/lock.js';
import { runProcess, succeeded } from '../system/process.js';
import { allowedCpus, preferredCores, spareCpus, type Core } from './cpus.js';
import { codeFlags, prepareToolchain, type Toolchain } from './toolchain.js';

/** The machine, held for building and measuring. Head's config says how, for both sides. */
export interface Runner {
  config: Config;
  toolchain: Toolchain;
  /** The flags, of those that Tailgate gives a build, that change its code. */
  flags: string[];
  log: Log;
  /** The CPUs that Tailgate was started with. Builds get all of them. */
  allowedCpus: number[];
  /** What a target gets unless it runs on one core. */
  measuredCpus: number[];
  /** The best core for a single thread. */
  core: Core;
  /** Sees the links of every build. It is absent where no target is to have other layouts. */
  links?: LinkRecorder;
  /** What is due for the sides that have been set up, with the top of each one's tree. */
  teardowns: { root: string; run: () => Promise<void> }[];
}

/** The CPUs for a target, and those of them that Tailgate should keep off, if that is not all. */
export interface Cpus {
  cpus: number[];
  busy?: number[];
}

/** Where the runs of a target go. */
export interface Placement {
  cpus: number[];
  /** Tailgate has a CPU that the target does not use. */
  apart: boolean;
  /** The runs take the highest priority that they may. */
  hasPriority?: boolean;
}

export async function withRunner<T>(
  config: Config,
  log: Log,
  work: (runner: Runner) => Promise<T>,
): Promise<T> {
  if (process.platform !== 'linux')
    throw new TailgateError('Tailgate measures only on Linux. Use a Linux runner.');
  // Builds are under the lock too, because they would disturb the other Tailgate's measurement.
  const release = await takeLock(log);
  let links: LinkRecorder | undefined;
  try {
    clearLeftovers(restoreAbandoned);
    const toolchain = await prepareToolchain(log);
    const allowed = allowedCpus();
    const measuredCpus = config.measure.cpus ?? allowed;
    for (const cpu of config.measure.cpus ?? []) {
      if (await canUse(toolchain, cpu)) continue;
      throw new TailgateError(
        `measure.cpus names CPU ${cpu}, which cannot be used here. Choose from ${allowed.join(', ')}.`,
      );
    }
    const core = await chooseCore(toolchain, preferredCores(config.measure.cpus));
    const canPatch = await launch(toolchain, ['can-patch']);
    if (!canPatch)
      log.step('This system does not let a program change its own code, so idle probes will be branches');
    const flags = codeFlags(config.measure.align, canPatch);
    if (Object.keys(config.targets).some((name) => configFor(config, name).measure.layouts !== 1))
      links = await LinkRecorder.start(toolchain.folder);
    return await work({
      config,
      toolchain,
      flags,
      log,
      allowedCpus: allowed,
      measuredCpus,
      core,
      links,
      teardowns: [],
    });
  } finally {
    links?.close();
    release();
  }
}

/** With the settings of one target, which may be a member's. */
export function runnerFor(runner: Runner, targetName: string): Runner {
  return { ...runner, config: configFor(runner.config, targetName) };
}

async function chooseCore(toolchain: Toolchain, cores: [Core, ...Core[]]): Promise<Core> {
  for (const core of cores) if (!core.isolated || (await canUse(toolchain, core.cpu))) return core;
  return cores[0];
}

async function launch({ launcher }: Toolchain, words: string[]): Promise<boolean> {
  return succeeded(await runProcess({ argv: [launcher, ...words], cwd: '/', timeoutNs: 60e9 }));
}

/** An isolated CPU is outside the affinity that Tailgate inherits, so only trying tells. */
function canUse(toolchain: Toolchain, cpu: number): Promise<boolean> {
  return launch(toolchain, ['run', String(cpu), '/bin/sh', '-c', ':']);
}

/** Does `work` with the target on `cpus`, and Tailgate off the `busy` ones and, if it can be, off their cores. */
export async function withPlacement<T>(
  runner: Runner,
  { cpus, busy = cpus }: Cpus,
  work: (placement: Placement) => Promise<T>,
): Promise<T> {
  const spare = spareCpus(runner.allowedCpus, busy);
  const moveTo = (own: number[]): Promise<boolean> =>
    launch(runner.toolchain, ['pin', own.join(), String(process.pid)]);
  const apart = spare !== undefined && (await moveTo(spare));
  try {
    return await work({ cpus, apart });
  } finally {
    if (spare) await moveTo(runner.allowedCpus);
  }
}
