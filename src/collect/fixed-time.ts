// Detects a command that runs for a fixed time, as most benchmark harnesses and load generators do. Slower code makes it
// do less work in the same time, so its wall time would pass any change.
import { setTimeout as sleep } from 'node:timers/promises';
import { orElse } from '../common/errors.js';
import { gatesOf } from '../config/gates.js';
import { readResults } from '../harness/read.js';
import { subjectOf } from '../profile/gating.js';
import { withPlacement, type Runner } from '../runner/runner.js';
import { descendantsOf } from '../system/descendants.js';
import { timingCollector } from './collector.js';
import type { Run, RunOptions } from './run.js';
import type { Survey } from './survey.js';

/** A held run is stopped for two thirds of the time. A fixed amount of work then takes three times as long. */
const [RUNNING_MS, STOPPED_MS] = [5, 10];
/** A held run that ends within this multiple of the usual time, and does less than this share of the work, is cut by a clock. */
const [MOST_STRETCH, MOST_WORK] = [2.2, 0.72];
/** A shorter run cannot be held, and one that keeps the CPU less busy does too little work to compare. */
const [SHORTEST_NS, LEAST_BUSY] = [50e6, 0.1];

/** Returns a fault if a command's wall time is gated, and it runs for a fixed time. */
export async function fixedTimeFaults(runner: Runner, survey: Survey): Promise<string[]> {
  const { variant, profile } = survey;
  const gates = gatesOf(runner.config, variant.name);
  const isGated = profile.series.some((series) => {
    const { p50, mean } = gates.thresholdsOf(subjectOf(series));
    return series.main && (p50 ?? mean);
  });
  if (variant.target.format !== 'command' || !isGated) return [];
  if (!printsTimedResults(survey) && !(await doesLessWhenHeld(runner, survey))) return [];
  return [
    `The command of ${variant.name} runs for a fixed time, so its wall time would pass any slowdown. ` +
      'If it is a benchmark harness or a load generator, remove "format: command", so that its own figures are read. Otherwise make it do a fixed amount of work.',
  ];
}

/** Holding a run does not show these two: Google Benchmark goes by CPU time, and wrk mostly waits for its server. */
function printsTimedResults({ outcome, variant }: Survey): boolean {
  const format = orElse(() => readResults(outcome.stdout, variant.name).format, undefined);
  return format === 'wrk' || (format === 'google-benchmark' && !/min_time=\d+x/.test(variant.target.run));
}

async function doesLessWhenHeld(runner: Runner, survey: Survey): Promise<boolean> {
  const { variant, driver, wallNs, cpuNs } = survey;
  if (driver.hasLoad || wallNs < SHORTEST_NS || cpuNs < LEAST_BUSY * wallNs) return false;
  const run = (options: RunOptions = {}): Promise<Run> =>
    withPlacement(runner, (placement) =>
      timingCollector(runner).collect(variant, placement, { ...options, driver }),
    );
  const doesLess = async (usual: Run): Promise<boolean> => {
    const held = await holding(run, MOST_STRETCH * usual.wallNs);
    return !usual.fault && !held.fault && held.cpuNs < MOST_WORK * usual.cpuNs;
  };
  // The first run may have done more only because it filled a cache, so a second one has to agree.
  return (await doesLess(survey)) && doesLess(await run());
}

/** Makes a run whose processes are stopped again and again. It is given up after `limitNs`. */
async function holding(run: (options: RunOptions) => Promise<Run>, limitNs: number): Promise<Run> {
  const state = { launcher: 0, hasEnded: false };
  const running = run({
    onStart: (pid) => (state.launcher = pid),
    abort: AbortSignal.timeout(Math.ceil(limitNs / 1e6)),
  }).finally(() => (state.hasEnded = true));
  running.catch(() => undefined);
  while (!state.hasEnded) {
    const processes = state.launcher ? descendantsOf(state.launcher) : [];
    const signal = (name: NodeJS.Signals): void =>
      processes.forEach((pid) => orElse(() => process.kill(pid, name), false));
    signal('SIGSTOP');
    await sleep(STOPPED_MS);
    signal('SIGCONT');
    await sleep(RUNNING_MS);
  }
  return running;
}
