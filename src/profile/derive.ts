// Computes the counters that the user asked for from the events that were counted.
import { groupBy } from '../common/lists.js';
import { isFigure } from '../common/units.js';
import { eventsOf, type Counter } from '../counters/counter.js';
import { denominatorOf, evaluate } from '../counters/formula.js';
import { TAILS } from '../stats/statistic.js';
import type { Reading, Sample, Series } from './profile.js';
import { placeKeyOf } from './series.js';

/** The series of one run at one place, such as a segment, by the name of their event. */
type Counted = Map<string, Series>;

/**
 * Returns a series for each counter at each place. `runs` has one run's series for each group of events. A formula is
 * computed from its events' means.
 */
export function deriveCounters(runs: Series[][], counters: Counter[]): Series[] {
  const all = runs.flatMap((series, run) => series.map((each) => ({ each, run })));
  return [...groupBy(all, ({ each }) => placeKeyOf(each)).values()].flatMap((atPlace) => {
    const byRun = Array.from(
      groupBy(atPlace, ({ run }) => run).values(),
      (ofRun): Counted => new Map(ofRun.map(({ each }) => [each.metric, each])),
    );
    return counters.flatMap((counter): Series[] => {
      const { name, unit, better, formula } = counter;
      const place = atPlace[0]?.each;
      const reading = readingOf(counter, byRun);
      if (!place || !reading) return [];
      const event = typeof formula === 'string' ? formula : undefined;
      const run = event === undefined ? undefined : byRun.find((counted) => counted.has(event));
      const samples = run && samplesOf(event ?? '', [...run.values()], counters);
      return [{ ...place, metric: name, unit, better, event, readings: [reading], samples }];
    });
  });
}

function readingOf(counter: Counter, runs: Counted[]): Reading | undefined {
  const events = eventsOf(counter);
  const whole = runs.find((run) => events.every((event) => run.has(event)));
  // A plain event keeps its percentiles. A formula has none, because they cannot be computed from its events'.
  if (typeof counter.formula === 'string') return whole?.get(counter.formula)?.readings[0] ?? undefined;
  const used = whole ? [whole] : runs;
  const valueOf = (figureOf: (reading: Reading) => number | undefined): number =>
    evaluate(counter.formula, scaledFigures(used, denominatorOf(counter.formula), figureOf));
  const mean = valueOf(({ values }) => values.mean);
  if (!isFigure(mean)) return undefined;
  const shares = TAILS.map((tail) => [tail, valueOf((reading) => reading.shares?.[tail])] as const);
  const { count = 0, measured = 0 } =
    used.flatMap((run) => run.get(events[0] ?? '')?.readings ?? [])[0] ?? {};
  return {
    count,
    measured,
    values: { mean },
    shares: Object.fromEntries(shares.filter(([, value]) => isFigure(value))),
  };
}

/**
 * Returns a lookup of each event's figure. Runs differ in length, so each figure is scaled by the ratio of the
 * denominator in the first run that has it to the denominator in the figure's own run.
 */
function scaledFigures(
  runs: Counted[],
  denominator: string | undefined,
  figureOf: (reading: Reading) => number | undefined,
): (event: string) => number | undefined {
  const figureIn = (run: Counted | undefined, event = ''): number | undefined => {
    const reading = run?.get(event)?.readings[0];
    return reading ? figureOf(reading) : undefined;
  };
  const divided = runs.filter((run) => figureIn(run, denominator));
  return (event) => {
    const run = [...divided, ...runs].find((each) => each.has(event));
    const [figure, own, first] = [
      figureIn(run, event),
      figureIn(run, denominator),
      figureIn(divided[0], denominator),
    ];
    return figure !== undefined && own && first ? figure * (first / own) : figure;
  };
}

/**
 * Returns a run's samples with their counts under the user's counter names. To store them only once, it returns them
 * only for the first of the run's events that is shown as a counter.
 */
function samplesOf(event: string, atPlace: Series[], counters: Counter[]): Series['samples'] {
  const named = (counts: Record<string, number> = {}): [Counter, number][] =>
    counters.flatMap((counter) => {
      const value = typeof counter.formula === 'string' ? counts[counter.formula] : undefined;
      return value === undefined ? [] : [[counter, value]];
    });
  const counted = (samples: Sample[]): Sample[] =>
    samples
      .filter(({ hits: [first] }) => named(first?.counts)[0]?.[0].formula === event)
      .map((sample) => ({
        ...sample,
        hits: sample.hits.map((hit) => ({
          ...hit,
          counts: Object.fromEntries(named(hit.counts).map(([{ name }, value]) => [name, value])),
        })),
      }));
  const [uniform = [], slowest = []] = (['uniform', 'slowest'] as const).map((list) =>
    counted(atPlace.flatMap(({ samples }) => samples?.[list] ?? [])),
  );
  return uniform.length > 0 ? { uniform, slowest } : undefined;
}
