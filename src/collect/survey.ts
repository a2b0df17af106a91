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

/** A side's first run: with every probe on, it shows what the program has and how it behaves. */
export interface Survey extends Run {
  variant: Variant;
  /** The executables with probes, and all the libraries, that its processes loaded. */
  loaded: string[];
  /** The programs that it started by a path, as far as the loader or its commands show. */
  started: string[];
  /** The executables and shared libraries of its build that it used. It is empty where there are to be no other layouts. */
  programs: string[];
}

export function survey(runner: Runner, variant: Variant): Promise<Survey> {
  runner.log.step(`Running ${variant.name} (${variant.side})`);
  return withScratch(async (folder) => {
    // glibc's loader then lists what it loads, in any process, with probes or without.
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

/** Returns the programs that a target's commands name. The loader does not report one that is static, or that an interpreter runs. */
function namedPrograms(variant: Variant): string[] {
  const { run, service } = variant.target;
  return pathsIn(`${run} ${service?.start ?? ''}`, variant).filter((file) => {
    const stats = orElse(() => statSync(file), undefined);
    return stats?.isFile() && ((stats.mode & 0o111) !== 0 || /\.(jar|dll|wasm|py|[cm]?js|sh)$/.test(file));
  });
}

/** A survey that must give figures. */
export async function surveyHead(runner: Runner, variant: Variant): Promise<Survey> {
  const result = await survey(runner, variant);
  const fault = faultOf(variant, result);
  if (fault) throw fault;
  return result;
}

/** Whether more than one thread or process works at once. */
export function usesSeveralCpus({ trace, cpuNs, outcome }: Run): boolean {
  const othersAreBusy = trace.usages.some(
    ({ processNs, threadNs }) => processNs - threadNs > Math.max(threadNs / 5, 1e6),
  );
  return trace.threads > 1 || othersAreBusy || cpuNs > 1.25 * outcome.wallNs;
}

/** Returns the CPUs that threads have pinned themselves to: a thread has done so if it has one, and was given several. */
export function pinnedCpus(runs: Run[]): number[] {
  return runs.flatMap(({ trace }) => trace.usages.flatMap(({ pinnedTo }) => pinnedTo ?? []));
}

/** Returns the names that a target has, for checking those of the config. */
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

/** Returns a warning for each of a target's `output` patterns that finds no file, where others do. */
export function unmatchedOutputs({ variant: { name, workspace, target } }: Survey): string[] {
  return target.output
    .filter((pattern) => findFiles(workspace, target, pattern).length === 0)
    .map((pattern) => `The output "${pattern}" of ${name} matches no file, so nothing was read from it.`);
}
