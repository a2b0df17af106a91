import { interquartileRange, median } from 'simple-statistics';
import { groupBy, listWords, sum, unique } from '../common/lists.js';
import { interleaves } from '../common/schedules.js';
import { helpWith } from '../common/troubleshooting.js';
import { formatChange, formatCount, formatDuration, formatPercent, plural } from '../common/units.js';
import { gateKeyOf } from '../config/gates.js';
import { FAILURE_METRICS } from '../config/limits.js';
import type { Config } from '../config/schema.js';
import type { Evidence } from './evidence.js';
import { describeIncidents } from '../profile/incidents.js';
import type { Series, TargetProfile } from '../profile/profile.js';
import { countOf, isWhole, keyOf, labelOf, readingsOf } from '../profile/series.js';
import { FEWEST_RUNS, asChange, estimateTypical } from '../stats/estimate.js';
import { UNGATED_RISK } from '../stats/risk.js';
import { RANKS, isPercentile } from '../stats/statistic.js';
import type { Trial } from '../experiment/trial.js';
import { samplesIn } from './coarse.js';
import type { Decision } from './decide.js';
import { typical } from './figures.js';
import { matchSeries, type MatchedSeries } from './questions.js';
import type { Result } from './result.js';

/** A percentile needs this many transactions above it, or it is mostly chance. */
const FEWEST_BEYOND = 10;
/** A time that falls to less than this share of the base's is more likely broken than improved. */
const COLLAPSED = 0.05;
const MOST_NAMED = 5;
const NOTABLE_DRIFT = 0.15;
const NOTABLE_COUNT_CHANGE = 0.05;
const NOTABLE_ROUTE_SHIFT = 0.01;
/** A segment under this many steps of the clock, or about the cost of one probe, says little. */
const [FEWEST_STEPS, PROBE_NS] = [3.5, 25];

/** Returns the warnings that the reader should see before trusting one target's results. */
export function warningsOf({ evidence, trials }: Decision, results: Result[], config: Config): string[] {
  const matches = matchSeries(evidence);
  const wholes = matches.filter(({ series }) => isWhole(series) && series.kind !== 'benchmark');
  return [
    ...schedule(evidence),
    ...overrun(trials, config),
    ...repeats(trials),
    ...results.flatMap(warnedLevel),
    ...decidedByPlain(results),
    ...early(results),
    ...vanished(results, evidence),
    ...withoutInterval(results),
    ...collapsed(results),
    ...failures(results),
    ...unique([evidence.allProbes.base, evidence.allProbes.head].flatMap((side) => side?.notes ?? [])),
    ...describeIncidents({
      ...evidence.allProbes.head,
      incidents: evidence.allProbes.head.incidents.filter(({ kind }) => kind !== 'failed'),
    }),
    ...thinPercentiles(matches, results),
    ...batched(wholes),
    ...routeShifts(evidence),
    ...wholes.flatMap(drift),
    ...shortSegments(matches, evidence.allProbes.head.clockStepNs),
  ].map((warning) => (Object.keys(config.targets).length > 1 ? `${evidence.target}: ${warning}` : warning));
}

function schedule({ schedule, reason }: Evidence): string[] {
  if (!reason) return [];
  if (schedule === 'lockstep') return [`Lockstep was asked for, but may mislead here, because ${reason}.`];
  if (interleaves(schedule) && reason.includes('adapter'))
    return [
      `Base and head took turns in whole runs, which gives fewer pairs than slices do, because ${reason}. See ${helpWith('no-adapter-drives-the-harness')}.`,
    ];
  if (interleaves(schedule)) return [];
  return [`Base and head ran in alternation, which is noisier than taking turns, because ${reason}.`];
}

function repeats(trials: Trial[]): string[] {
  return trials.some(({ wasRepeated }) => wasRepeated)
    ? [
        'One pair of runs stalled, and was made again. The machine may have been paused, or the program may sometimes hang.',
      ]
    : [];
}

function overrun(trials: Trial[], { measure }: Config): string[] {
  const spentNs = trials.findLast(({ round }) => round <= FEWEST_RUNS)?.elapsedNs ?? 0;
  if (spentNs < 1.5 * measure.time + 5e9) return [];
  return [
    `The minimum number of runs took ${formatDuration(spentNs)}, and measure.time is ${formatDuration(measure.time)}. ` +
      `Shorten the run: many short runs tell more than a few long ones. See ${helpWith('it-is-too-slow')}.`,
  ];
}

export function warnedLevel(result: Result): string[] {
  const { warned, change } = result;
  if (warned === undefined || change === null) return [];
  const what = `${labelOf(result)} changed by ${formatChange(change)} in ${gateKeyOf(result)}`;
  return [`${what}, which is past the warning level of ${formatPercent(warned)}.`];
}

function withoutInterval(results: Result[]): string[] {
  const bare = results.filter(
    ({ gated, change, interval, verdict }) =>
      gated && change !== null && !interval && verdict !== 'inconclusive',
  );
  if (bare.length === 0) return [];
  return [
    `With one value for each side there is no confidence interval, so the threshold alone decides: ${listWords(unique(bare.map(labelOf)))}. Repeat the measurement to get an interval.`,
  ];
}

/** Says why the plain pairs decided each gated result that they did. */
function decidedByPlain(results: Result[]): string[] {
  const decided = results.filter(({ gated, plainReason }) => gated && plainReason !== undefined);
  const named = decided
    .slice(0, MOST_NAMED)
    .map(
      (result) =>
        `${labelOf(result)} ${gateKeyOf(result)} was decided by the plain pairs, because ${result.plainReason ?? ''}.`,
    );
  const more = decided.length - named.length;
  return more > 0 ? [...named, `The plain pairs decided ${plural(more, 'more result')} too.`] : named;
}

function early(results: Result[]): string[] {
  const names = unique(results.flatMap(({ isEarly, name }) => (isEarly ? name : [])));
  if (names.length === 0) return [];
  return [
    `The slow transactions of ${listWords(names)} come early in the run. If that is a warm-up that does not matter, leave it out with TG_PAUSE or "measure.warm-up".`,
  ];
}

function vanished(results: Result[], { allProbes }: Evidence): string[] {
  const wholes = (verdict: Result['verdict']): Result[] =>
    results.filter((result) => result.verdict === verdict && isWhole(result));
  // A benchmark that failed or had no samples has its own message, and was not renamed.
  const explained = new Set(
    allProbes.head.incidents.flatMap(({ kind, name, cause }) => (kind === 'failed' || cause ? name : [])),
  );
  const [missing, added] = [wholes('missing').filter(({ name }) => !explained.has(name)), wholes('new')];
  const [first] = missing;
  if (!first) return [];
  const names = listWords(unique(missing.map(({ name }) => name)));
  const isBenchmark = ({ kind }: Result): boolean => kind === 'benchmark';
  const alike = added.filter((result) => isBenchmark(result) === isBenchmark(first));
  if (added.length > 0 && alike.length === 0)
    return [
      `Missing from head: ${names}. Only one side is measured by its probes, so the two cannot be compared. If this change is meant to switch "format", accept it once.`,
    ];
  const example = `renamed: { ${inYaml(first.name)}: ${inYaml(alike[0]?.name ?? 'NewName')} }`;
  return [`Missing from head: ${names}. To keep a renamed one compared, add "${example}" to the config.`];
}

/** Returns a name as it must be written inside YAML's braces. */
function inYaml(name: string): string {
  const isPlain = /^[A-Za-z_][\w./-]*$/.test(name) && !/^(true|false|null|yes|no|on|off)$/i.test(name);
  return isPlain ? name : `'${name.replaceAll("'", "''")}'`;
}

function collapsed(results: Result[]): string[] {
  const names = results.flatMap((result) => {
    const { base, head, unit, better, statistic } = result;
    if (statistic !== 'p50' || base === null || head === null || base <= 0 || !isWhole(result)) return [];
    const left = better === 'higher' ? base / head : head / base;
    // No work that touches memory takes less than a nanosecond.
    return left < COLLAPSED || (unit === 'ns' && head < 1 && left < 1 / 2) ? result.name : [];
  });
  if (names.length === 0) return [];
  return [
    `Almost no time is left in ${listWords(unique(names))}. The work may have been optimised away, or may fail early. Check that its result is used.`,
  ];
}

function failures(results: Result[]): string[] {
  const share = (part: number): string => (part > 0 && part < 0.0005 ? 'under 0.1%' : formatPercent(part));
  return results
    .filter(
      ({ kind, metric, base, head, budget }) =>
        kind === 'benchmark' && FAILURE_METRICS.includes(metric) && budget === undefined && (base || head),
    )
    .map(({ name, metric, base, head }) => {
      const inBase = base === null ? '' : `, and ${share(base)} in the base`;
      return `In ${name}, ${share(head ?? 0)} of the ${metric.replace('failed-', '')} failed in head${inBase}. A failure can be faster than an answer.`;
    });
}

function thinPercentiles(matches: MatchedSeries[], results: Result[]): string[] {
  const counts = new Map<string, number>();
  for (const { series, head } of matches) {
    const count =
      isWhole(series) && (series.kind === 'benchmark' ? samplesIn(head) : perRun(head, 'measured'));
    if (count) counts.set(series.name, count);
  }
  const needed = ({ statistic }: Result): number =>
    isPercentile(statistic) ? Math.round(FEWEST_BEYOND / (1 - RANKS[statistic].rank)) : 0;
  const thin = results.filter((result) => {
    const count = counts.get(result.name) ?? 0;
    const isMain =
      result.kind === 'benchmark'
        ? result.metric === 'time' && result.statistic !== 'p50' && !result.doubt
        : isWhole(result);
    return result.gated && isMain && count > 0 && count < needed(result);
  });
  return [...groupBy(thin, ({ statistic }) => statistic)].map(([statistic, group]) => {
    const listed = unique(group.map(({ name }) => `${name} (${formatCount(counts.get(name) ?? 0)})`));
    return `Too few ${group[0]?.kind === 'benchmark' ? 'samples' : 'transactions'} in a run for a sound ${statistic}: ${listWords(listed)}. It takes about ${formatCount(Math.max(...group.map(needed)))}.`;
  });
}

function batched(wholes: MatchedSeries[]): string[] {
  const listed = wholes.flatMap(({ series: { name, batch } }) =>
    batch ? [`${name} (${formatCount(batch)})`] : [],
  );
  return listed.length > 0
    ? [`One pass is too short for the clock, so percentiles are of batches: ${listWords(listed)}.`]
    : [];
}

function perRun(series: Series | undefined, field: 'count' | 'measured'): number {
  const counts = readingsOf(series).map((reading) => reading[field]);
  return counts.length > 0 ? median(counts) : 0;
}

/** Returns a clause for each transaction that one side does more often than the other, beyond what runs vary by. */
export function unlikeCounts(evidence: Evidence): string[] {
  // A load that is cut short does as many as fit in its time.
  if (evidence.isShortened) return [];
  return matchSeries(evidence).flatMap(({ series, plain }) => {
    if (!isWhole(series) || series.kind === 'benchmark') return [];
    const [base, head] = [perRun(plain.base, 'count'), perRun(plain.head, 'count')];
    const spread = sum(
      [plain.base, plain.head].map((side) => {
        const counts = readingsOf(side).map(({ count }) => count);
        return counts.length > 0 ? interquartileRange(counts) : 0;
      }),
    );
    if (base === 0 || head === 0 || Math.abs(head - base) < Math.max(NOTABLE_COUNT_CHANGE * base, spread))
      return [];
    return `the count of ${series.name} differs, so the sides may not do the same work: ${formatCount(base)} a run in the base, ${formatCount(head)} in head`;
  });
}

function routeShifts({ absolute }: Evidence): string[] {
  const routesOf = (profile: TargetProfile | undefined): Map<string, Series[]> =>
    groupBy(profile?.series.filter(({ kind }) => kind === 'route') ?? [], ({ name }) => name);
  const sharesOf = (routes: Series[]): Map<string, number> => {
    const total = sum(routes.map(countOf));
    return new Map(routes.map((route) => [keyOf(route), countOf(route) / total]));
  };
  const inBase = routesOf(absolute.base);
  return [...routesOf(absolute.head)].flatMap(([name, routes]) => {
    const baseRoutes = inBase.get(name);
    if (!baseRoutes) return [];
    const [base, head] = [sharesOf(baseRoutes), sharesOf(routes)];
    const shift = sum([...head].map(([key, share]) => Math.max(0, share - (base.get(key) ?? 0))));
    // A workload with no fixed random seed changes its mix of routes by chance.
    const chance =
      2 * Math.sqrt(routes.length / Math.min(sum(routes.map(countOf)), sum(baseRoutes.map(countOf))));
    if (shift < Math.max(NOTABLE_ROUTE_SHIFT, chance)) return [];
    return [
      `The route mix of ${name} differs: ${formatPercent(shift)} of head's transactions take another route than the base's.`,
    ];
  });
}

function drift({ series, compared, head }: MatchedSeries): string[] {
  const ratios = readingsOf(compared.head ?? head).flatMap((reading) => reading.drift ?? []);
  if (ratios.length === 0) return [];
  const { value, interval } = asChange(estimateTypical(ratios, UNGATED_RISK));
  if (!interval || Math.abs(value) < NOTABLE_DRIFT || interval[0] * interval[1] <= 0) return [];
  const advice = value < 0 ? 'It may need a longer warm-up' : 'Its figures depend on how long it runs';
  return [`${series.name} drifts by ${formatChange(value)} from the start of a run to its end. ${advice}.`];
}

function shortSegments(matches: MatchedSeries[], clockStepNs: number): string[] {
  const shortest = Math.max(FEWEST_STEPS * clockStepNs, PROBE_NS);
  const short = matches.filter(
    ({ series, head }) =>
      series.kind === 'segment' && !series.batch && (typical(head, 'p50') ?? Infinity) < shortest,
  );
  if (short.length === 0) return [];
  return [
    `Too short for the clock, which moves in steps of ${formatDuration(clockStepNs)}: ` +
      `${listWords(unique(short.map(({ series }) => labelOf(series))))}. Such a segment is mostly the probe's own cost. Move its probes further apart, or remove one.`,
  ];
}
