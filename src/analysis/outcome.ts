// Combines one target's timing and counter experiments into its results and warnings.
import { gatedCounters, gatesOf, type Gates } from '../config/gates.js';
import { GATE_KEYS, OPEN, splitCounterKey } from '../config/limits.js';
import type { Config } from '../config/schema.js';
import { subjectOf } from '../profile/gating.js';
import type { Series, UnavailableCounter } from '../profile/profile.js';
import { labelOf, placeKeyOf } from '../profile/series.js';
import { unfinishedBudgets } from './budgets.js';
import { addCauses } from './causes.js';
import type { Decision } from './decide.js';
import type { Evidence } from './evidence.js';
import { matchSeries } from './questions.js';
import type { Result } from './result.js';
import { fallingBehind } from './timetable.js';
import { unlikeCounts, warnedLevel, warningsOf } from './warnings.js';

export interface Outcome {
  timing: Decision;
  /** The counter experiment. It is absent if nothing could be counted. */
  counting?: Decision;
  results: Result[];
  warnings: string[];
  /** The ways in which the runs show that the sides did unlike work, as clauses. */
  caveats: string[];
  unavailable: (UnavailableCounter & { gated: boolean })[];
}

/**
 * A counter is expected only where every timed run had this many passes. With fewer, a counting
 * run may see none by chance.
 */
const FEWEST_TO_EXPECT = 10;

export function outcomeOf(
  config: Config,
  timing: Decision,
  counting?: Decision,
  unavailable: UnavailableCounter[] = [],
): Outcome {
  const { evidence } = timing;
  const [gates, gated] = [gatesOf(config, evidence.target), gatedCounters(config, evidence.target)];
  const [times, counts] = [
    [
      ...(counting ? timing.results.map((result) => ({ ...result })) : timing.results),
      ...unfinishedBudgets(evidence, gates),
    ],
    counting?.results ?? [],
  ];
  if (counting) addCauses(times, counting.evidence);
  const gaps = counting ? uncounted(evidence, counting.evidence, gates) : [];
  return {
    timing,
    counting,
    results: [...times, ...counts],
    warnings: [...warningsOf(timing, times, config), ...counts.flatMap(warnedLevel)],
    caveats: [...unlikeCounts(evidence), ...fallingBehind(evidence)],
    unavailable: [...unavailable, ...gaps].map((counter) => ({
      ...counter,
      gated: gated.includes(counter.name),
    })),
  };
}

/** Returns the counters that are gated at a place which every run timed, and no run counted. */
function uncounted(timed: Evidence, counted: Evidence, gates: Gates): UnavailableCounter[] {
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
      const reason = `it has no figure in ${labelOf(series)}. A formula may divide by zero there, or the counter could not be read on that thread.`;
      return Object.keys({ ...thresholds, ...budgets })
        .filter(
          (name) => ![...GATE_KEYS, OPEN].includes(name) && (thresholds[name] || budgets[name] !== undefined),
        )
        .flatMap((key) => {
          const { counter: name, statistic } = splitCounterKey(key);
          const counter = known.get(placeKeyOf(series) + name);
          if (statistic && counter?.head && counter.series.event === undefined)
            return {
              name,
              reason: `it is a formula, which has a mean and no ${statistic}. Gate "${name}" instead.`,
            };
          return !counter?.head || (thresholds[key] && isUsual(compared.base) && !counter.base)
            ? { name, reason }
            : [];
        });
    });
}
