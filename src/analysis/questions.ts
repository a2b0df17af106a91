import { gateKeyOf, type Gates, type Subject } from '../config/gates.js';
import { GATE_KEYS, OPEN, type Threshold } from '../config/limits.js';
import type { Evidence } from './evidence.js';
import type { Series } from '../profile/profile.js';
import { byKey, isWhole, keyOf, labelOf, placeKeyOf, readingsOf } from '../profile/series.js';
import { STATISTICS, type Statistic } from '../stats/statistic.js';

/** One series, wherever the evidence has it. */
export interface MatchedSeries {
  /** Head's if it has one. */
  series: Series;
  compared: { base?: Series; head?: Series };
  undiluted: { base?: Series; head?: Series };
  /** The runs to take each side's absolute figures from. */
  base?: Series;
  head?: Series;
  /** Head's figures come from runs with every probe on. */
  needsEveryProbe: boolean;
}

/** One statistic of one series, to be judged. */
export interface Question extends MatchedSeries {
  statistic: Statistic;
  /** Absent if it is not gated. */
  threshold?: Threshold;
  /** What counts as a change if it is not. */
  advisory: number;
  budget?: number;
}

export function subjectOf({ name, segment, nested, metric, category }: Series): Subject & { metric: string } {
  return { name, segment, metric, category: category?.name, gatedByDefault: segment === null && !nested };
}

export function matchSeries({ compared, undiluted, alone, whole }: Evidence): MatchedSeries[] {
  const [comparedBase, comparedHead] = [byKey(compared?.base), byKey(compared?.head)];
  const [undilutedBase, undilutedHead] = [byKey(undiluted?.base), byKey(undiluted?.head)];
  const [aloneBase, aloneHead] = [byKey(alone.base), byKey(alone.head)];
  const [wholeBase, wholeHead] = [byKey(whole.base), byKey(whole.head)];
  const all = [aloneHead, wholeHead, comparedHead, aloneBase, wholeBase, comparedBase];

  return [...new Set(all.flatMap((profile) => [...profile.keys()]))].flatMap((key) => {
    const base = aloneBase.get(key) ?? wholeBase.get(key) ?? comparedBase.get(key);
    const head = aloneHead.get(key) ?? wholeHead.get(key) ?? comparedHead.get(key);
    const series = head ?? base;
    if (!series || series.kind === 'route') return [];
    const pair = { base: comparedBase.get(key), head: comparedHead.get(key) };
    const again = { base: undilutedBase.get(key), head: undilutedHead.get(key) };
    // Until head has run with the shared probes, only a series that the base lacks is known to need the rest.
    const needsEveryProbe = alone.head ? !aloneHead.has(key) : !base;
    return [{ series, compared: pair, undiluted: again, base, head, needsEveryProbe }];
  });
}

export function questionsOf(evidence: Evidence, gates: Gates): Question[] {
  return matchSeries(evidence).flatMap((matched) => {
    const { metric } = matched.series;
    const subject = subjectOf(matched.series);
    const [thresholds, budgets] = [gates.thresholdsOf(subject), gates.budgetsOf(subject)];
    const statistics: readonly Statistic[] =
      matched.series.kind === 'benchmark'
        ? [matched.series.main ? 'p50' : 'mean']
        : metric === 'time'
          ? STATISTICS
          : [metric === 'peak-memory' ? 'max' : 'mean'];
    return statistics.map((statistic) => {
      const key = gateKeyOf({ metric, statistic });
      const budget = matched.head && Object.hasOwn(budgets, key) ? budgets[key] : undefined;
      const threshold = (Object.hasOwn(thresholds, key) && thresholds[key]) || undefined;
      return {
        ...matched,
        statistic,
        threshold,
        advisory: threshold?.change ?? gates.advisoryThreshold(subject, key),
        budget,
      };
    });
  });
}

/** What the base meets only now and then, head may not have met by chance. */
export function isUsualInBase({ series, compared }: MatchedSeries, evidence: Evidence): boolean {
  const { base, head } = evidence.whole;
  if (series.kind === 'benchmark') return true;
  // A probe that head lacks is off in the compared runs, so they say nothing of it.
  const wasOn = evidence.schedule !== 'stored' && head.probes.some(({ name }) => name === series.name);
  const surveyed = base?.series.find((each) => keyOf(each) === keyOf(series));
  const met = readingsOf(surveyed).length + (wasOn ? readingsOf(compared.base).length : 0);
  return 2 * met >= (base?.runs ?? 0) + (wasOn ? (evidence.compared?.base.runs ?? 0) : 0);
}

/** Whether a threshold is to be held against a change. */
export function isGatedChange({ threshold, base, head }: Question): boolean {
  return threshold !== undefined && base !== undefined && head !== undefined;
}

export function isNewWhole({ series, base }: MatchedSeries): boolean {
  return isWhole(series) && !base;
}

/** With fewer in a run, a run that counts may meet none by chance. */
const FEWEST_TO_EXPECT = 10;

/** The places that were timed in every run, and where a counter is gated that no run counted there. */
export function uncountedOf(
  timed: Evidence,
  counted: Evidence,
  gates: Gates,
): { name: string; place: string }[] {
  const known = new Map(
    matchSeries(counted).map((each) => [placeKeyOf(each.series) + each.series.metric, each]),
  );
  const isUsual = (series: Series | undefined): boolean =>
    series?.readings.every((reading) => reading && reading.measured >= FEWEST_TO_EXPECT) ?? false;
  return matchSeries(timed)
    .filter(({ series, compared, head }) => series.metric === 'time' && isUsual(compared.head ?? head))
    .flatMap(({ series, compared }) => {
      const [thresholds, budgets] = [
        gates.thresholdsOf(subjectOf(series)),
        gates.budgetsOf(subjectOf(series)),
      ];
      return Object.keys({ ...thresholds, ...budgets })
        .filter(
          (name) => ![...GATE_KEYS, OPEN].includes(name) && (thresholds[name] || budgets[name] !== undefined),
        )
        .filter((name) => {
          const counter = known.get(placeKeyOf(series) + name);
          return !counter?.head || (thresholds[name] && isUsual(compared.base) && !counter.base);
        })
        .map((name) => ({ name, place: labelOf(series) }));
    });
}
