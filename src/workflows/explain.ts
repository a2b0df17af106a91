// Explains a failed gate: finds the functions that got slower, and the calls behind them. It never changes a verdict.
import { explainSlowdown, type Explanation, type Slowdown } from '../analysis/functions.js';
import { fails, isHeadline, type Result } from '../analysis/result.js';
import { watcherOf } from '../collect/counters.js';
import { runtimeCollector } from '../collect/runtime-profiles.js';
import { samplingCollector } from '../collect/samples.js';
import type { Survey } from '../collect/survey.js';
import { explain } from '../common/errors.js';
import { groupBy, sum, unique } from '../common/lists.js';
import { gateKeyOf } from '../config/gates.js';
import { splitCounterKey } from '../config/limits.js';
import { oneMore, runExperiment, type Plan } from '../experiment/loop.js';
import { runsOf, type Side, type Trial } from '../experiment/trial.js';
import type { Flame } from '../explore/detail.js';
import { beforeRenames, labelOf, placeKeyOf } from '../profile/series.js';
import { PSEUDO_FRAMES, type SampledRun } from '../profile/stacks.js';
import type { Runner } from '../runner/runner.js';
import { benchmarksOf, withBenchmarkFilter } from '../schedule/narrowing.js';
import { pairVariants, type Pairing } from '../schedule/pairing.js';
import { withPlainScheduler } from '../schedule/scheduler.js';
import { withScratch } from '../system/scratch.js';
import { addCallers, addRisenCounts } from './calls.js';

/**
 * The most places (transactions, scopes or segments) and benchmarks that are explained, worst first. The limit for
 * benchmarks is lower, because each needs runs of its own.
 */
const [MOST_PLACES, MOST_BENCHMARKS] = [10, 3];
/**
 * Sampling stops early once functions account for `ENOUGH_SHARE` of each slowdown, in at least `ENOUGH_SAMPLES`
 * samples. That is checked after `FIRST_LOOK` pairs of runs, and again each time the number of pairs doubles.
 */
const [ENOUGH_SHARE, ENOUGH_SAMPLES, FIRST_LOOK] = [0.7, 300, 4];
const TIME_LIKE_METRICS = ['time', 'busy', 'throughput', 'cycles', 'instructions', 'task-clock', 'cpu-clock'];

export interface Explained {
  results: Result[];
  flames: Flame[];
  warnings: string[];
}

/** Returns the results with their `functions`, and what is known of their calls. Nothing is run if the gate passed. */
export async function explainOutcome(
  runner: Runner,
  surveys: { head: Survey; base?: Survey },
  given: Result[],
): Promise<Explained> {
  const results = given.map((result) => (result.verdict === 'unchanged' ? result : { ...result }));
  const explained: Explained = { results, flames: [], warnings: [] };
  const failing = results.filter((result) => fails(result, 'pass'));
  if (runner.config.measure.explain === 0 || surveys.head.variant.injection) return explained;
  const pairing = pairVariants(surveys.head, surveys.base, runner.config.renamed);
  const attempt = (what: string, work: Promise<void>): Promise<unknown> =>
    work.catch((error: unknown) => {
      const [cause = ''] = explain(error).split('\n');
      explained.warnings.push(`${what} of ${surveys.head.variant.name} could not be found. ${cause}`);
    });

  const slower = slowerResults(results);
  if (pairing.sharedProbes && slower.some(({ gated }) => gated))
    await attempt('The slower functions', addFunctions(runner, pairing, slower, explained));
  const names = new Set(
    slower.flatMap(({ gated, kind, name }) => (gated && kind !== 'benchmark' ? name : [])),
  );
  const parts = results.filter(
    (result) =>
      names.has(result.name) &&
      result.metric === 'time' &&
      (slower.includes(result) || result.share !== undefined),
  );
  if (pairing.sharedProbes && parts.length > 0)
    await addRisenCounts(runner, pairing, parts, unique(results.map(({ metric }) => metric)));
  const counted = failing.filter(({ kind, verdict }) => kind !== 'benchmark' && verdict !== 'missing');
  for (const [watcher, own] of groupBy(counted, ({ metric }) => watcherOf(splitCounterKey(metric).counter)))
    if (watcher) await attempt(`The ${watcher.event.name}`, addCallers(runner, pairing, watcher, own));
  return explained;
}

/** Returns the regressed times, gated ones first. A segment that is not gated is explained along with its transaction. */
function slowerResults(results: Result[]): Result[] {
  const slower = results
    .filter((result) => result.verdict === 'regressed' && (result.gated || result.segment === null))
    .filter((result) => slowdownOf(result, results))
    .sort((a, b) => Number(b.gated) - Number(a.gated) || Math.abs(b.change ?? 0) - Math.abs(a.change ?? 0));
  const most = slower[0]?.kind === 'benchmark' ? MOST_BENCHMARKS : MOST_PLACES;
  return [...groupBy(slower, placeKeyOf).values()].slice(0, most).flat();
}

/**
 * Expresses a result as a change in time, or returns undefined if that is not possible. A metric that only tracks time,
 * such as throughput, is replaced by the mean time of the same transaction, scope or segment.
 */
function slowdownOf(result: Result, results: Result[]): Slowdown | undefined {
  const { kind, metric, statistic, unit, base, head, standardError: error = 0 } = result;
  if (!base || !head) return undefined;
  if (kind === 'benchmark') {
    if (unit === 'ns') return { statistic, baseNs: base, headNs: head, error };
    return unit.endsWith('/s') && statistic === 'p50'
      ? { statistic, baseNs: 1e9 / base, headNs: 1e9 / head, error }
      : undefined;
  }
  if (metric === 'time' && statistic !== 'stddev') return { statistic, baseNs: base, headNs: head, error };
  if (!TIME_LIKE_METRICS.includes(metric)) return undefined;
  const mean = results.find(
    (other) =>
      other.metric === 'time' && other.statistic === 'mean' && placeKeyOf(other) === placeKeyOf(result),
  );
  return mean && slowdownOf(mean, results);
}

/** Sets `functions` on each slower result. Samples tell only probes apart, so each benchmark gets runs of its own. */
async function addFunctions(
  runner: Runner,
  pairing: Pairing,
  slower: Result[],
  explained: Explained,
): Promise<void> {
  const { head } = pairing.allProbes;
  for (const some of groupBy(slower, ({ name }) => (head.driver.hasProbes ? '' : name)).values()) {
    const timeNs = (runner.config.measure.explain * some.length) / slower.length;
    const slowdowns = new Map(some.map((result) => [result, slowdownOf(result, explained.results)]));
    const { found, isMixed } = await withScratch((folder) =>
      sampleUntilExplained({ runner, pairing, folder, timeNs }, slowdowns),
    );
    for (const [result, { functions, stacks }] of found) {
      result.functions = functions;
      const { name, segment, until } = result;
      if (result.gated || isHeadline(result))
        explained.flames.push({ name, segment, until, statistic: gateKeyOf(result), stacks });
    }
    const warning = `The benchmarks of ${head.variant.name} cannot be run one at a time, so the functions are those that gained in all of them together.`;
    if (isMixed && !explained.warnings.includes(warning)) explained.warnings.push(warning);
  }
  explained.warnings.push(...adviceOn(slower));
}

/** Samples pairs of runs until the failures are explained or the time is up. At least one pair is run. */
async function sampleUntilExplained(
  { runner, pairing, folder, timeNs }: { runner: Runner; pairing: Pairing; folder: string; timeNs: number },
  slowdowns: Map<Result, Slowdown | undefined>,
): Promise<{ found: Map<Result, Explanation>; isMixed: boolean }> {
  const [slower, { base, head }] = [[...slowdowns.keys()], pairing.allProbes];
  runner.log.step(`Sampling ${unique(slower.map(labelOf)).join(', ')}, to find the functions`);
  const only = unique(slower.map(({ name }) => name));
  const share = withBenchmarkFilter(head, only) && !head.driver.adapter ? 1 / benchmarksOf(head).size : 1;
  const collector =
    runtimeCollector(runner, head, slower.map(placeKeyOf)) ??
    samplingCollector(runner, {
      folder,
      cpuNs: share * Math.max(base?.cpuNs ?? 0, head.cpuNs),
      placesIn: (side) =>
        new Map(
          slower.map((result) => [
            placeKeyOf(result),
            beforeRenames(result, side === 'base' ? pairing.renamed : {}),
          ]),
        ),
    });
  // The first look comes after a few pairs, which should have filled about half of the time.
  const lengthNs = timeNs / (4 * FIRST_LOOK);
  const look = async (
    trials: Trial[],
  ): Promise<{ next?: Plan; trials: Trial[]; found: Map<Result, Explanation> }> => {
    const [pairs, found] = [trials.length, new Map<Result, Explanation>()];
    const next = oneMore(trials, {
      purpose: 'plain',
      sides: ['base', 'head'],
      detail: false,
      only,
      lengthNs,
    });
    const isTimeUp = (trials.at(-1)?.elapsedNs ?? 0) * (pairs + 1) > timeNs * pairs;
    if (!isTimeUp && !(pairs >= FIRST_LOOK && Number.isInteger(Math.log2(pairs))))
      return { next, trials, found };
    await collector.resolve();
    let isExplained = true;
    for (const [result, slowdown] of slowdowns) {
      const ofSide = (side: Side): SampledRun[] =>
        runsOf(trials, side, 'plain').flatMap(({ sampled }) => sampled?.get(placeKeyOf(result)) ?? []);
      const own = slowdown && explainSlowdown(slowdown, { base: ofSide('base'), head: ofSide('head') });
      if (own) found.set(result, own);
      if (result.gated && !(own && isEnough(own, slowdown))) isExplained = false;
    }
    return { next: isTimeUp || isExplained ? undefined : next, trials, found };
  };
  const { trials, found } = await withPlainScheduler({ runner, pairing, collector }, (scheduler) =>
    runExperiment(scheduler, look),
  );
  const isMixed = runsOf(trials, 'head', 'plain').some(
    ({ series }) => series.filter(({ main }) => main).length > 1,
  );
  return { found, isMixed };
}

function isEnough({ functions, samples }: Explanation, { baseNs, headNs }: Slowdown): boolean {
  return (
    samples >= ENOUGH_SAMPLES &&
    sum(functions.map(({ base, head }) => head - base)) >= ENOUGH_SHARE * (headNs - baseNs)
  );
}

/** Returns advice on how to get a better explanation of each failure. */
function adviceOn(slower: Result[]): string[] {
  return unique(
    slower
      .filter(({ gated }) => gated)
      .flatMap((result) => {
        const [first] = result.functions ?? [];
        if (!first)
          return `No function of ${labelOf(result)} gained more than the noise at ${gateKeyOf(result)}. A longer "measure.explain" may find one.`;
        if (first.name === PSEUDO_FRAMES.kernel)
          return 'To see which function the time in the kernel belongs to, run `sudo sysctl kernel.perf_event_paranoid=1`.';
        return first.file !== null || Object.values<string>(PSEUDO_FRAMES).includes(first.name)
          ? []
          : NO_LINES;
      }),
  );
}

const NO_LINES =
  'For lines and inlined functions, build with debug information and do not strip it: -g, or debug = "line-tables-only" in Cargo\'s profile.';
