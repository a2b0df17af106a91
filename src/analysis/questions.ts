import { gateKeyOf, type Gates } from '../config/gates.js';
import type { Threshold } from '../config/limits.js';
import type { Evidence, PooledSeries, Sides } from './evidence.js';
import { metricOf, statisticsOf, subjectOf, thresholdOf } from '../profile/gating.js';
import type { Series, TargetProfile } from '../profile/profile.js';
import { byKey } from '../profile/series.js';
import type { Statistic } from '../stats/statistic.js';

/** One series, looked up on both sides in each pool of runs. */
export interface MatchedSeries {
  /** Head's series, or the base's if head lacks it. */
  series: Series;
  compared: { base?: Series; head?: PooledSeries };
  plain: { base?: Series; head?: PooledSeries };
  long: { base?: Series; head?: Series };
  /** The runs with every probe on. The first of each side is its survey. */
  allProbes: { base?: Series; head?: Series };
  /** The runs to take each side's absolute figures from. */
  base?: Series;
  head?: Series;
  /** Head's figures come from runs with every probe on. */
  needsEveryProbe: boolean;
}

/** One statistic of one series, to be judged. */
export interface Question extends MatchedSeries {
  statistic: Statistic;
  /** The gate's threshold. It is absent if the statistic is not gated. */
  threshold?: Threshold;
  /** The fraction that counts as a change: the threshold's if there is one, and otherwise a default. */
  advisory: number;
  budget?: number;
}

const matches = new WeakMap<Evidence, MatchedSeries[]>();

export function matchSeries(evidence: Evidence): MatchedSeries[] {
  const found = matches.get(evidence) ?? match(evidence);
  matches.set(evidence, found);
  return found;
}

function match({ compared, plain, long, absolute, allProbes }: Evidence): MatchedSeries[] {
  // Stored runs serve several purposes, and are indexed only once.
  const indexes = new Map<TargetProfile | undefined, Map<string, Series>>();
  const indexOf = (profile: TargetProfile | undefined): Map<string, Series> => {
    const index = indexes.get(profile) ?? byKey(profile);
    indexes.set(profile, index);
    return index;
  };
  const keyed = ({ base, head }: Sides) => ({ base: indexOf(base), head: indexOf(head) });
  const [paired, control, lengthy] = [keyed(compared), keyed(plain), keyed(long)];
  const [alone, surveyed] = [keyed(absolute), keyed(allProbes)];
  const keys = new Set<string>();
  for (const index of new Set([
    alone.head,
    surveyed.head,
    paired.head,
    alone.base,
    surveyed.base,
    paired.base,
  ]))
    for (const key of index.keys()) keys.add(key);

  const all: MatchedSeries[] = [];
  const none = {};
  for (const key of keys) {
    const pairIn = ({ base, head }: typeof paired): { base?: Series; head?: Series } =>
      base.size + head.size === 0 ? none : { base: base.get(key), head: head.get(key) };
    const [own, inSurvey, inPairs] = [pairIn(alone), pairIn(surveyed), pairIn(paired)];
    // A side's figures come from its plain runs, or else from its surveys, or else from the pairs.
    const [base, head] = [
      own.base ?? inSurvey.base ?? inPairs.base,
      own.head ?? inSurvey.head ?? inPairs.head,
    ];
    const series = head ?? base;
    if (!series || series.kind === 'route') continue;
    // Until head has run with only the shared probes, only a series that the base lacks is known to need every probe.
    const needsEveryProbe = absolute.head ? !own.head : !base;
    all.push({
      series,
      compared: inPairs,
      allProbes: inSurvey,
      plain: plain === compared ? inPairs : pairIn(control),
      long: pairIn(lengthy),
      base,
      head,
      needsEveryProbe,
    });
  }
  return all;
}

export function questionsOf(evidence: Evidence, gates: Gates): Question[] {
  return matchSeries(evidence).flatMap((matched) => {
    const subject = subjectOf(matched.series);
    const [thresholds, budgets] = [gates.thresholdsOf(subject), gates.budgetsOf(subject)];
    return statisticsOf(matched, thresholds, budgets).map((statistic) => {
      const key = gateKeyOf({ metric: metricOf(matched.series, statistic), statistic });
      const budget = matched.head && Object.hasOwn(budgets, key) ? budgets[key] : undefined;
      const threshold = thresholdOf(matched.series, key, thresholds);
      const advisory = threshold?.change ?? gates.advisoryThreshold(subject, key);
      // Each field is named, because spreading an object is several times slower, and there may be 100,000.
      const { series, compared, allProbes, plain, long, base, head, needsEveryProbe } = matched;
      return {
        series,
        compared,
        allProbes,
        plain,
        long,
        base,
        head,
        needsEveryProbe,
        statistic,
        threshold,
        advisory,
        budget,
      };
    });
  });
}
