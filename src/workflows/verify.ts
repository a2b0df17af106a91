// Builds and runs each target that `tailgate init` proposes, and mends what does not work.
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { Builder } from '../build/builder.js';
import { fixedTimeFaults } from '../collect/fixed-time.js';
import { survey, type Survey } from '../collect/survey.js';
import { TailgateError } from '../common/errors.js';
import { listWords, unique } from '../common/lists.js';
import type { Log } from '../common/log.js';
import { plural } from '../common/units.js';
import { totalTimeOf } from '../config/schema.js';
import { workspaceOf } from '../config/workspace.js';
import type { Keys, Proposal } from '../init/proposal.js';
import { unprovenCode } from '../provenance/shared.js';
import { withRunner, type Runner } from '../runner/runner.js';
import { findCommit, repositoryOf, untrackedFiles } from '../system/git.js';
import { CommandError } from '../system/process.js';
import { addWorktree, copyChanges } from '../system/worktree.js';
import { demandOf } from './time-share.js';

/** A gate takes ten runs or more, so a run that is longer than this is of no use. */
const RUN_TIMEOUT = '3m';
/** A program that is only timed whole, and is still running by then, is most likely waiting for something. */
const COMMAND_TIMEOUT = '30s';
const SERVICE_TIMEOUT = '5s';
/** A command that ends sooner has done no work but start. */
const SHORTEST_COMMAND_NS = 3e6;
/** A gate that passes makes about this many runs, unless its time is up before. */
const RUNS_TO_PASS = 60;
const REASON_LINES = 4;

/** The threshold for each metric in which a harness counts allocations. Bytes per operation are never quite exact. */
const ALLOCATIONS: Record<string, unknown> = {
  'allocs/op': '2%',
  allocs_per_iter: '2%',
  allocs: '2%',
  alloc: '2%',
  allocated: { change: '5%', floor: 8 },
  'gc.alloc.rate.norm': { change: '5%', floor: 8 },
};

/** Returns the proposals as they work. One that cannot be made to work gets a `fault`. */
export async function verifyProposals(folder: string, proposals: Proposal[], log: Log): Promise<Proposal[]> {
  const root = await repositoryOf(folder);
  const commit = root && (await findCommit(root, 'HEAD'));
  if (!root || !commit) return verifyIn(folder, proposals, log);
  // The base is built in a fresh checkout, so a target must not work only by what earlier builds left in this tree.
  const copy = await addWorktree(root, commit);
  try {
    await copyChanges(root, copy.root, () => true);
    const before = new Set(await untrackedFiles(copy.root));
    const verified = await verifyIn(path.join(copy.root, path.relative(root, folder)), proposals, log);
    const left = (await untrackedFiles(copy.root)).filter((file) => !before.has(file));
    if (left.length > 0)
      log.step(
        `The targets make ${listWords(left)}. Add such files to .gitignore, or a gate takes them for changes.`,
      );
    return verified;
  } finally {
    copy.remove();
  }
}

async function verifyIn(folder: string, proposals: Proposal[], log: Log): Promise<Proposal[]> {
  const verified: Proposal[] = [];
  const builds: Builds = new Map();
  for (const proposal of proposals) {
    const result = proposal.fault === undefined ? await verify(folder, proposal, builds, log) : proposal;
    log.step(
      result.fault === undefined
        ? `${result.name}: ${result.about}`
        : `Left out ${result.name}. ${result.fault}`,
    );
    verified.push(result);
  }
  return verified;
}

/** The last build that was made in each folder, and its error if it failed. */
type Builds = Map<string | undefined, { build: string | undefined; error?: unknown }>;

async function verify(folder: string, proposal: Proposal, builds: Builds, log: Log): Promise<Proposal> {
  const { name, fallbacks = [], mend, advice } = proposal;
  const queue: { keys: Keys; without?: string }[] = [{}, ...fallbacks].map((change) => ({
    keys: { ...proposal.keys, ...change },
  }));
  const faults: TailgateError[] = [];
  // A mended attempt joins the end of the queue, so that every fallback is tried before a benchmark is given up.
  for (const { keys, without = '' } of queue) {
    try {
      // The output of an attempt that fails is of no interest if the next one works.
      const { working, found } = await attempt(folder, name, keys, builds, {
        ...log,
        output: () => undefined,
      });
      const isOfOtherKind = keys.format === 'command' && working.format !== 'command';
      return {
        ...proposal,
        keys: working,
        about: `${isOfOtherKind ? '' : `${proposal.about} `}${found}${without}`,
      };
    } catch (error) {
      if (!(error instanceof TailgateError)) throw error;
      faults.push(error);
      const change = error instanceof CommandError ? mend?.(error.outcome.lastLines, keys) : undefined;
      if (change)
        queue.push({
          keys: { ...keys, ...change },
          without: `${without}\nSome benchmarks are left out. ${reasonOf(error)}`,
        });
    }
  }
  return { ...proposal, fault: [reasonOf(faults[0]), advice].filter(Boolean).join('\n') };
}

function reasonOf(error: TailgateError | undefined): string {
  if (!(error instanceof CommandError)) return error?.message ?? '';
  const lines = error.outcome.lastLines.filter((line) => line.trim());
  const telling = lines.filter((line) => /error|fail|not found|cannot|usage/i.test(line));
  const shown = telling.length > 0 ? telling.slice(0, REASON_LINES) : lines.slice(-REASON_LINES);
  return [
    error.message.split('\n')[0],
    ...shown.map((line) => `  | ${stripVTControlCharacters(line).slice(0, 300)}`),
  ].join('\n');
}

/** Builds and runs a target. Returns its keys, completed by what the run showed, and a sentence on what it measures. */
async function attempt(
  folder: string,
  name: string,
  keys: Keys,
  builds: Builds,
  log: Log,
): Promise<{ working: Keys; found: string }> {
  const isWhole = keys.format === 'command';
  const last = builds.get(keys.cwd);
  const isBuilt = last !== undefined && last.build === keys.build;
  if (isBuilt && last.error instanceof Error) throw last.error;
  const tried = {
    ...keys,
    build: isBuilt ? undefined : keys.build,
    timeout: isWhole ? COMMAND_TIMEOUT : RUN_TIMEOUT,
    service: keys.service && { start: keys.service, timeout: SERVICE_TIMEOUT },
    // A program that was taken for a plain one may print results of its own.
    format: isWhole ? undefined : keys.format,
  };
  const written = JSON.parse(JSON.stringify({ targets: { [name]: tried } })) as Record<string, unknown>;
  const workspace = await workspaceOf(folder, written, 'The proposed config');
  return withRunner(workspace.config, log, async (runner) => {
    const builder = new Builder(runner, workspace);
    const [built] = await builder
      .buildAll(Object.entries(workspace.config.targets))
      .catch((error: unknown) => {
        builds.set(keys.cwd, { build: keys.build, error });
        throw error;
      });
    builds.set(keys.cwd, { build: keys.build });
    if (!built) throw new TailgateError('It has nothing to run.');
    let run = await survey(runner, built.variant);
    if (isWhole && run.fault && !run.failure)
      run = await survey(runner, {
        ...built.variant,
        target: { ...built.variant.target, format: 'command' },
      });
    await requireUseful(runner, run);
    const metrics = unique(run.profile.series.map(({ metric }) => metric)).filter((each) =>
      Object.hasOwn(ALLOCATIONS, each),
    );
    const thresholds =
      metrics.length > 0 ? Object.fromEntries(metrics.map((each) => [each, ALLOCATIONS[each]])) : undefined;
    const { format } = run.variant.target;
    return { working: { ...keys, format, thresholds }, found: describe(runner, run) };
  });
}

/** Throws unless a run gives figures that a slowdown would move. */
async function requireUseful(runner: Runner, run: Survey): Promise<void> {
  if (run.fault) throw run.fault;
  const [unproven] = unprovenCode(run);
  if (unproven) throw new TailgateError(`${unproven}.`);
  if (run.profile.format === 'command' && run.wallNs < SHORTEST_COMMAND_NS)
    throw new TailgateError('It ends at once, so only its start would be timed.');
  if (
    run.profile.format === 'command' &&
    /^\s*usage\b/im.test([run.outcome.stdout, ...run.outcome.lastLines].join('\n'))
  )
    throw new TailgateError('It only prints its usage.');
  const [fixed] = await fixedTimeFaults(runner, run);
  if (fixed) throw new TailgateError(fixed);
}

/** Returns what a target measures, and for how long a gate that passes will measure it. */
function describe({ config }: Runner, run: Survey): string {
  const { results, leastNs } = demandOf(run);
  const usualNs = run.driver.adapter
    ? config.measure.time
    : Math.min(config.measure.time, RUNS_TO_PASS * run.wallNs);
  const gateNs = 2 * run.wallNs + Math.max(leastNs, usualNs);
  const what = plural(
    results,
    run.driver.hasProbes ? 'transaction' : run.profile.format === 'command' ? 'command' : 'benchmark',
  );
  const seconds = gateNs < 10e9 ? Math.ceil(gateNs / 1e9) : 5 * Math.round(gateNs / 5e9);
  const advice =
    gateNs > totalTimeOf(config)
      ? ' That is long for a pull request, so consider making "run" choose fewer.'
      : '';
  return `${what}, about ${seconds} s a gate.${advice}`;
}
