import { groupBy, sum } from '../common/lists.js';
import { mergeHistograms } from '../stats/histogram.js';
import type { Incident, Probe, Sample, Series, TargetProfile } from './profile.js';
import { byKey, isCounter, isWhole, keyOf } from './series.js';

export interface SampleSizes {
  uniform: number;
  slowest: number;
  slowestWarmUp: number;
}

/** Returns how many sample transactions a profile keeps for each name. More names get fewer, to bound its size. */
export function sampleSizes(names: number, withCounts: boolean): SampleSizes {
  const uniform = Math.max(20, Math.floor(Math.min(1000, 10_000 / names) / (withCounts ? 5 : 1)));
  return { uniform, slowest: Math.ceil(uniform / 10), slowestWarmUp: Math.ceil(uniform / 100) };
}

/** Combines the runs of all the profiles into one, without histograms or samples. Returns undefined for no profiles. */
export function poolFigures(profiles: TargetProfile[]): TargetProfile | undefined {
  const [first] = profiles;
  // A profile without probes has only figures, so there is nothing to strip.
  if (profiles.length === 1 && first?.bare) return first;
  const runs = sum(profiles.map((profile) => profile.runs));
  const pooled = new Map<string, Series>();
  let runsBefore = 0;
  for (const profile of profiles) {
    for (const series of profile.series) {
      const key = keyOf(series);
      const all = pooled.get(key) ?? {
        ...series,
        histogram: undefined,
        samples: undefined,
        readings: new Array<null>(runs).fill(null),
      };
      series.readings.forEach((reading, run) => (all.readings[runsBefore + run] = reading));
      pooled.set(key, all);
    }
    runsBefore += profile.runs;
  }
  return (
    first && {
      ...first,
      runs,
      probes: uniqueProbes(profiles.flatMap(({ probes }) => probes)),
      series: [...pooled.values()],
      incidents: totalIncidents(profiles.flatMap(({ incidents }) => incidents)),
    }
  );
}

/** Returns the runs of `first`, then those of `second`, with their histograms and samples. */
export function mergeRuns(first: TargetProfile | undefined, second: TargetProfile): TargetProfile {
  const pooled = first && poolFigures([first, second]);
  if (!pooled) return second;
  const [before, after] = [byKey(first), byKey(second)];
  const sampled = [...new Map([...before, ...after]).values()].filter(
    (each) => isWhole(each) || each.samples,
  );
  const sizes = sampleSizes(sampled.length, sampled.some(isCounter));
  const series = pooled.series.map((merged): Series => {
    const [a, b] = [before.get(keyOf(merged)), after.get(keyOf(merged))];
    return {
      ...merged,
      histogram:
        a?.histogram && b?.histogram ? mergeHistograms(a.histogram, b.histogram) : (a ?? b)?.histogram,
      samples: b?.samples ? mergeSamples(a?.samples, b.samples, first.runs, sizes) : a?.samples,
    };
  });
  return { ...pooled, series };
}

type Samples = NonNullable<Series['samples']>;

function mergeSamples(a: Samples | undefined, b: Samples, runsBefore: number, sizes: SampleSizes): Samples {
  const both = (list: keyof Samples): Sample[] => [
    ...(a?.[list] ?? []),
    ...b[list].map((sample) => ({ ...sample, run: sample.run + runsBefore })),
  ];
  const slowest = both('slowest').sort((x, y) => y.durationNs - x.durationNs);
  return {
    uniform: both('uniform')
      .sort((x, y) => x.draw - y.draw)
      .slice(0, sizes.uniform),
    slowest: [
      ...slowest.filter(({ warmUp }) => !warmUp).slice(0, sizes.slowest),
      ...slowest.filter(({ warmUp }) => warmUp).slice(0, sizes.slowestWarmUp),
    ],
  };
}

/** Returns the probes without duplicates. Inlining and templates make many copies of one probe. */
export function uniqueProbes(probes: Probe[]): Probe[] {
  return [
    ...new Map(
      probes.map((probe) => [`${probe.kind} ${probe.name} ${probe.line} ${probe.file}`, probe]),
    ).values(),
  ];
}

export function totalIncidents(incidents: Incident[]): Incident[] {
  return [...groupBy(incidents, ({ kind, name }) => `${kind} ${name}`).values()]
    .flatMap((group) =>
      group.slice(0, 1).map((first) => ({
        ...first,
        count: sum(group.map(({ count }) => count)),
        most:
          first.kind === 'unfinished'
            ? Math.max(...group.map(({ count, most }) => most ?? count))
            : undefined,
      })),
    )
    .filter(({ count }) => count > 0);
}
