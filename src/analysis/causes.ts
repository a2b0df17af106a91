// Explains a slowdown by the counters that changed by more than their noise, and sums that up in one sentence.
import { groupBy } from '../common/lists.js';
import { formatPercent, formatValue } from '../common/units.js';
import type { Evidence } from './evidence.js';
import type { Series } from '../profile/profile.js';
import { countOf, placeKeyOf, traitsOf } from '../profile/series.js';
import { UNGATED_RISK } from '../stats/risk.js';
import { TAILS, type Statistic } from '../stats/statistic.js';
import { estimateChange, typical } from './figures.js';
import { matchSeries, type MatchedSeries } from './questions.js';
import type { Moved, Result } from './result.js';
import { RISEN_WORDS } from './risen.js';

/** A counter is ignored unless it changed by at least this fraction and this absolute amount. */
const [LEAST_CHANGE, LEAST_DIFFERENCE] = [0.02, 0.01];
/** A cause must be able to account for this fraction of the added time. */
const LEAST_PART = 0.25;
const LEAST_SHARE = 0.02;

/** The events that can explain a slowdown, with the usual and the highest cost of each in ns. The first match is used. */
const EVENTS = [
  {
    names: /^(context-switches|cs|(cpu-)?migrations)\b/,
    usualNs: 5000,
    mostNs: Infinity,
    words: 'is descheduled more often',
  },
  { names: /^allocations$/, usualNs: 30, mostNs: 2000, words: RISEN_WORDS.allocations },
  { names: /^syscalls$/, usualNs: 500, mostNs: Infinity, words: RISEN_WORDS.syscalls },
  { names: /^major-faults/, usualNs: 100e3, mostNs: Infinity, words: 'takes more page faults' },
  { names: /^((page|minor)-)?faults/, usualNs: 1000, mostNs: 200e3, words: 'takes more page faults' },
  {
    names: /^(instructions|inst_retired|ex_ret_instr)\b/,
    usualNs: 0.3,
    mostNs: 5,
    words: 'runs more instructions',
  },
  { names: /^branch.*miss|br_mis|brn_misp/, usualNs: 5, mostNs: 30, words: 'mispredicts more branches' },
  { names: /tlb.*(miss|walk|refill)/, usualNs: 10, mostNs: 300, words: 'misses the TLB more' },
  {
    names: /^llc.*miss|(l3|longest_lat_cache|ll_cache).*miss/,
    usualNs: 60,
    mostNs: 500,
    words: 'misses the last-level cache more',
  },
  // Which cache the generic `cache-misses` event counts depends on the CPU.
  { names: /^cache-misses/, usualNs: 20, mostNs: 500, words: 'misses the cache more' },
  {
    names: /(l1|l2).*(miss|refill|replacement)/,
    usualNs: 4,
    mostNs: 300,
    words: 'misses the cache more',
  },
];

/** The words for each topdown node that can explain a slowdown, most specific node first. */
const NODES: Record<string, string> = {
  'memory-bound': 'waits longer for memory',
  'core-bound': 'waits longer for its own results',
  'bad-speculation': 'throws more work away after mispredictions',
  'frontend-bound': 'waits longer for instructions to be fetched',
  'backend-bound': 'stalls longer in the back of the core',
};

interface Seen extends Moved {
  /** The name of the underlying event, which may differ from the user's name for the counter. */
  event: string;
  moved: boolean;
}

/** Sets `cause` on each gated time that regressed or warned, and on the segments that contributed to the change. */
export function addCauses(results: Result[], counted: Evidence): void {
  const counters = groupBy(matchSeries(counted), ({ series }) => placeKeyOf(series));
  const passesOf = (result: Result): number => countOf(counters.get(placeKeyOf(result))?.[0]?.head) || NaN;
  const times = results.filter(({ metric, budget }) => metric === 'time' && budget === undefined);
  const segments = groupBy(
    times.filter(({ share = 0 }) => share >= LEAST_SHARE),
    ({ name, statistic }) => `${statistic} ${name}`,
  );
  for (const slower of times.filter(
    ({ gated, verdict, warned }) => gated && (verdict === 'regressed' || warned !== undefined),
  )) {
    const addedNs = (slower.head ?? 0) - (slower.base ?? 0);
    const parts =
      slower.kind === 'transaction' ? (segments.get(`${slower.statistic} ${slower.name}`) ?? []) : [];
    for (const result of [slower, ...parts]) {
      const tail = tailOf(result.statistic);
      const seen = (counters.get(placeKeyOf(result)) ?? []).flatMap(
        (counter) => compareCounter(counter, tail, counted) ?? [],
      );
      const moved = seen.filter((counter) => counter.moved);
      if (moved.length === 0) continue;
      result.cause = {
        among: tail ? 'slow' : 'all',
        sentence: sentenceOf(
          seen,
          result,
          // Except for a tail statistic, a counter's figure is per pass, so the added time must be per pass too.
          (addedNs * (result === slower ? 1 : (result.share ?? 0))) /
            (tail ? 1 : passesOf(result) / passesOf(slower) || 1),
          tail !== undefined,
        ),
        counters: moved.map(({ metric, unit, base, head, change }) => ({ metric, unit, base, head, change })),
      };
    }
  }
}

function tailOf(statistic: Statistic): Statistic | undefined {
  return statistic === 'max' || statistic === 'stddev' ? 'p99.9' : TAILS.find((tail) => tail === statistic);
}

/** Compares a counter between the sides, over all transactions or over those at or above the percentile `tail`. */
function compareCounter(
  { series, compared }: MatchedSeries,
  tail: Statistic | undefined,
  evidence: Evidence,
): Seen | undefined {
  const among = (side: Series | undefined): Series | undefined =>
    side && tail
      ? {
          ...side,
          readings: side.readings.map((run) => run && { ...run, values: { mean: run.shares?.[tail] } }),
        }
      : side;
  const sides = { base: among(compared.base), head: among(compared.head) };
  const change = estimateChange({ series, compared: sides, statistic: 'mean' }, evidence, UNGATED_RISK);
  const base = typical(sides.base, 'mean');
  if (!change?.interval || base === null) return undefined;
  const difference = change.value * (change.fromZero ? 1 : Math.abs(base));
  const isLarge = Math.abs(difference) >= Math.max(LEAST_DIFFERENCE, LEAST_CHANGE * Math.abs(base));
  return {
    metric: series.metric,
    event: (series.event ?? '').toLowerCase(),
    unit: traitsOf(series).unit,
    base,
    head: base + difference,
    change: change.fromZero ? null : change.value,
    moved: isLarge && change.interval[0] * change.interval[1] > 0,
  };
}

function sentenceOf(seen: Seen[], result: Result, addedNs: number, ofSlow: boolean): string | null {
  const risen = seen.filter(({ moved, base, head }) => moved && head > base);
  const kindOf = ({ event }: Seen): (typeof EVENTS)[number] | undefined =>
    /cycles|stall|pend|active/.test(event) ? undefined : EVENTS.find(({ names }) => names.test(event));
  const [event] = risen
    .flatMap((counter) => {
      const [kind, more] = [kindOf(counter), counter.head - counter.base];
      // An event with no upper bound on its cost still cannot move a median unless the event is common.
      const isRare = kind?.mostNs === Infinity && !ofSlow && more < LEAST_PART;
      return kind && !isRare && more * kind.mostNs >= LEAST_PART * addedNs
        ? [{ counter, words: kind.words, ns: more * kind.usualNs }]
        : [];
    })
    .sort((a, b) => b.ns - a.ns);
  const [node] = Object.entries(NODES).flatMap(([name, words]) =>
    risen
      .filter(
        ({ metric, base, head }) =>
          metric === name &&
          head * (result.head ?? 0) - base * (result.base ?? 0) >= 2 * LEAST_PART * addedNs,
      )
      .map((counter) => ({ counter, words })),
  );
  const cause = event ?? node;
  if (!cause) return null;

  const { metric, unit, base, head, change } = cause.counter;
  const instructions = seen.find((counter) => kindOf(counter)?.words === 'runs more instructions');
  const same =
    instructions && Math.abs(instructions.change ?? 1) < LEAST_CHANGE
      ? 'runs the same instructions, but '
      : '';
  const words =
    cause.counter === instructions && change !== null
      ? `runs ${formatPercent(change)} more instructions`
      : cause.words;
  const figures = `${metric} went from ${formatValue(base, unit)} to ${formatValue(head, unit)}`;
  return `${ofSlow ? 'In the slow transactions it' : 'It'} ${same}${words}: ${figures}.`;
}

/** Returns the topdown node among `names` that took most of a result's added time, unless its part is small. */
export function grownNode(result: Result, counted: Evidence, names: string[]): Moved | undefined {
  const [before, after] = [result.base ?? 0, result.head ?? 0];
  const addedTo = ({ base, head }: Moved): number => head * after - base * before;
  const [most] = matchSeries(counted)
    .filter(({ series }) => placeKeyOf(series) === placeKeyOf(result) && names.includes(series.metric))
    .flatMap((counter) => compareCounter(counter, tailOf(result.statistic), counted) ?? [])
    .sort((a, b) => addedTo(b) - addedTo(a));
  if (!most || after <= before || addedTo(most) < LEAST_PART * (after - before)) return undefined;
  const { metric, unit, base, head, change } = most;
  return { metric, unit, base, head, change };
}
