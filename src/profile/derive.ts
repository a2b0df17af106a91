// From the events that were counted to the counters that the user asked for.
import { groupBy } from '../common/lists.js';
import { isFigure } from '../common/units.js';
import { eventsOf, type Counter } from '../counters/counter.js';
import { denominatorOf, evaluate } from '../counters/formula.js';
import { TAILS } from '../stats/statistic.js';
import type { Reading, Sample, Series } from './profile.js';
import { placeKeyOf } from './series.js';

/** The series of one run at one place, by their events. */
type Counted = Map<string, Series>;

/** `runs` has the series of one run for each group of events. A formula is worked out from their means. */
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
  // A plain event keeps its percentiles. Those of a formula cannot be worked out from its events'.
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
 * Returns a lookup of each event's figure. Runs differ in length, so a figure is scaled by its own run's denominator to that
 * of the first run which has one.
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

/** The samples of a run go with the first of its events that is shown, and have the user's names. */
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
