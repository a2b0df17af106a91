import { readFileSync } from 'node:fs';
import path from 'node:path';
import { blamesAdapter, mayAdapt } from '../adapters/environment.js';
import { suiteOf } from '../adapters/names.js';
import { findFiles, findPrograms } from '../build/artifacts.js';
import type { Variant } from '../build/variant.js';
import { TailgateError, orElse } from '../common/errors.js';
import { unique } from '../common/lists.js';
import type { Names } from '../config/unmatched.js';
import type { Runner } from '../runner/runner.js';
import { findPrivileged } from '../system/privileges.js';
import { addToUnit } from '../system/unit-file.js';
import { Kind } from '../trace/protocol.js';
import { adapted } from './adapted.js';
import { driverOf, type Driver } from './drivers.js';
import { observeRun, type Observed } from './observe.js';
import type { Run } from './run.js';

/** The name of the ELF note that a program with probes has. */
const RUNTIME_NOTE = 'Tailgate v1';

/** A variant's first run. Every probe is on, so it shows what the program has and how it behaves. */
export interface Survey extends Run {
  variant: Variant;
  driver: Driver;
  observed: Observed;
  /** The build's executables and shared libraries that the run used. It is empty if no other layouts are wanted. */
  programs: string[];
}

/** Surveys a variant. `watched` lists further files whose use must be seen, even by a static program. */
export async function survey(runner: Runner, variant: Variant, watched: string[] = []): Promise<Survey> {
  runner.log.step(`Running ${variant.name} (${variant.side})`);
  const built = runner.links ? findPrograms(variant) : [];
  const observe = (driver: Driver): ReturnType<typeof observeRun> =>
    observeRun(runner, variant, unique([...built, ...watched]), { survey: true, driver });
  const first = driverOf(variant.target);
  let run = await observe(mayAdapt(runner, variant.target) ? adapted(first) : first);
  const heard = run.heard?.benchmarks.length ? run.heard : undefined;
  const suite = heard && run.profile.bare && !run.fault ? suiteOf(heard, run.profile) : undefined;
  // An adapter has no business in a program with probes, and must never be why a run fails.
  if (heard ? !suite : blamesAdapter(run.failure?.outcome.lastLines)) run = await observe(first);
  const programs = built.filter((file) => run.observed.opened?.includes(file) ?? true);
  if (run.fault && !run.failure && run.trace.probeIds.length === 0 && !run.profile.bare)
    await refusePrivileged(runner, variant, run.observed);
  const driver = driverOf(variant.target, run.profile);
  return { ...run, variant, driver: suite ? adapted(driver, suite) : driver, programs };
}

/** Throws if a run may have hit no probe only because its program gains a privilege. */
async function refusePrivileged(
  { toolchain }: Runner,
  variant: Variant,
  { executed }: Observed,
): Promise<void> {
  const { name, side, workspace } = variant;
  const found = (await findPrivileged(toolchain.launcher, executed)).find(({ file }) =>
    orElse(() => readFileSync(file).includes(RUNTIME_NOTE), false),
  );
  if (!found) return;
  const { file, capabilities } = found;
  const [cause, cure] =
    capabilities.length > 0
      ? [
          'has file capabilities',
          `Leave setcap out of this build. ${addToUnit(`AmbientCapabilities=${capabilities.join(' ')}`)}`,
        ]
      : [
          'sets its user or group',
          'Leave that bit out of this build, and give the runner what it needs with AmbientCapabilities= in its unit.',
        ];
  throw new TailgateError(
    `The run of ${name} (${side}) recorded nothing, because ${path.relative(workspace.root, file)} ${cause}. Such a program does not take settings from its environment.\n${cure}`,
  );
}

/** Surveys a variant, and throws if the run fails or gives no figures. */
export async function surveyHead(runner: Runner, variant: Variant, watched?: string[]): Promise<Survey> {
  const result = await survey(runner, variant, watched);
  if (result.fault) throw result.fault;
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
