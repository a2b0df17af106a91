import { findFiles } from '../build/artifacts.js';
import type { Names } from '../config/unmatched.js';
import { Kind } from '../trace/protocol.js';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { findPrograms } from '../build/artifacts.js';
import { orElse } from '../common/errors.js';
import { unique } from '../common/lists.js';
import { watchOpened } from '../layout/programs.js';
import { withScratch } from '../system/scratch.js';
import { withPlacement, type Runner } from '../runner/runner.js';
import { attemptRun, faultOf, type Run } from './run.js';
import { pathsIn, realOrSame, type Variant } from '../build/variant.js';

/** A variant's first run. Every probe is on, so it shows what the program has and how it behaves. */
export interface Survey extends Run {
  variant: Variant;
  /** The executables with probes, and all the libraries, that the run's processes loaded. */
  loaded: string[];
  /** The programs that the run started by a path, according to the dynamic loader and the target's commands. */
  started: string[];
  /** The build's executables and shared libraries that the run used. It is empty if no other layouts are wanted. */
  programs: string[];
}

export function survey(runner: Runner, variant: Variant): Promise<Survey> {
  runner.log.step(`Running ${variant.name} (${variant.side})`);
  return withScratch(async (folder) => {
    // These variables make glibc's dynamic loader list what it loads in every process, with or without probes.
    const env = { LD_DEBUG: 'files', LD_DEBUG_OUTPUT: path.join(folder, 'loader') };
    const built = runner.links ? findPrograms(variant) : [];
    const { result: run, opened: programs } = await watchOpened(runner.toolchain.launcher, built, () =>
      withPlacement(runner, { cpus: runner.measuredCpus }, (placement) =>
        attemptRun(runner, variant, placement, { survey: true, env }),
      ),
    );
    const logs = readdirSync(folder).map((name) => readFileSync(path.join(folder, name), 'utf8'));
    const logged = (pattern: RegExp): string[] =>
      logs.flatMap((log) => Array.from(log.matchAll(pattern), (match) => match[1] ?? ''));
    const real = (files: string[]): string[] =>
      unique(files.map((file) => realOrSame(path.resolve(variant.cwd, file))));
    return {
      ...run,
      variant,
      programs,
      loaded: real([...run.trace.executables, ...logged(/calling init: (.+)/g)]),
      started: real([...logged(/transferring control: (.*\/.*)/g), ...namedPrograms(variant)]),
    };
  });
}

/**
 * Returns the programs that a target's commands name. The dynamic loader does not report static executables, or
 * programs that an interpreter runs.
 */
function namedPrograms(variant: Variant): string[] {
  const { run, service } = variant.target;
  return pathsIn(`${run} ${service?.start ?? ''}`, variant).filter((file) => {
    const stats = orElse(() => statSync(file), undefined);
    return stats?.isFile() && ((stats.mode & 0o111) !== 0 || /\.(jar|dll|wasm|py|[cm]?js|sh)$/.test(file));
  });
}

/** Surveys a variant, and throws if the run fails or gives no figures. */
export async function surveyHead(runner: Runner, variant: Variant): Promise<Survey> {
  const result = await survey(runner, variant);
  const fault = faultOf(variant, result);
  if (fault) throw fault;
  return result;
}

/** Returns whether a run had more than one thread or process working at once. */
export function usesSeveralCpus({ trace, cpuNs, outcome }: Run): boolean {
  const othersAreBusy = trace.usages.some(
    ({ processNs, threadNs }) => processNs - threadNs > Math.max(threadNs / 5, 1e6),
  );
  return trace.threads > 1 || othersAreBusy || cpuNs > 1.25 * outcome.wallNs;
}

/**
 * Returns the CPUs to which threads pinned themselves. A thread counts as pinned if it was given several CPUs and ended
 * up with one.
 */
export function pinnedCpus(runs: Run[]): number[] {
  return runs.flatMap(({ trace }) => trace.usages.flatMap(({ pinnedTo }) => pinnedTo ?? []));
}

/** Returns the probe and series names that a target has, so that the names in the config can be checked. */
export function namesOf(head: Survey, base?: Survey): Names {
  const all = ({ trace, profile }: Survey): string[] =>
    unique([...trace.probeIds, ...profile.series].map(({ name }) => name).filter(Boolean));
  const begins = head.trace.probeIds.filter(({ kind }) => kind === Kind.begin || kind === Kind.txnEnter);
  return {
    target: head.variant.name,
    head: all(head),
    transactions: begins.map(({ name }) => name),
    base: base && all(base),
  };
}

/** Returns a warning for each of a target's `output` patterns that matches no file. */
export function unmatchedOutputs({ variant: { name, workspace, target } }: Survey): string[] {
  return target.output
    .filter((pattern) => findFiles(workspace, target, pattern).length === 0)
    .map((pattern) => `The output "${pattern}" of ${name} matches no file, so nothing was read from it.`);
}
