// Turns a profile into the subjects that the explorer shows: its transactions and scopes, with their figures.
import { groupBy, sum, unique } from '../common/lists.js';
import { headroomOf, meanOf } from '../profile/headroom.js';
import type { Sample, Series, TargetProfile } from '../profile/profile.js';
import {
  clockStepOf,
  countOf,
  inOrder,
  isWhole,
  placeKeyOf,
  readingsOf,
  traitsOf,
} from '../profile/series.js';
import { pooledFigures, typicalFigures } from '../profile/summary.js';
import type { Detail, Place, SubjectDetail, Summary, Transaction } from './detail.js';
import { summaryOf } from './select.js';

export function detailOfProfile(target: TargetProfile): Detail {
  return { target: target.name, reference: null, schedule: 'alone', base: [], head: subjectsOf(target) };
}

/**
 * Returns the transactions and scopes of the profiles. Each is taken from the first profile that has it, but all
 * counters are taken from `first`.
 */
export function subjectsOf(first: TargetProfile, ...others: TargetProfile[]): SubjectDetail[] {
  const subjects = new Map<string, SubjectDetail>();
  for (const profile of [first, ...others]) {
    const describe = describer({ ...profile, counters: first.counters });
    for (const whole of profile.series.filter(isWhole))
      if (!subjects.has(placeKeyOf(whole))) subjects.set(placeKeyOf(whole), describe(whole));
  }
  const categories = inOrder([...subjects.values()].flatMap(({ category }) => category ?? [])).map(
    ({ name }) => name,
  );
  const placeOf = ({ category }: SubjectDetail): number =>
    category ? categories.indexOf(category.name) : categories.length;
  return [...subjects.values()].sort(
    (a, b) => placeOf(a) - placeOf(b) || Number(a.kind === 'scope') - Number(b.kind === 'scope'),
  );
}

/** Gives every kept transaction an id that is unique within its side and reference. */
export function withIds(details: Detail[]): Detail[] {
  const next = new Map<string, number>();
  for (const detail of details) {
    for (const side of ['base', 'head'] as const) {
      const key = `${side} ${detail.reference ?? ''}`;
      const all = detail[side].flatMap(({ transactions, counted }) => [...transactions, ...counted]);
      all.forEach((each, index) => (each.id = (next.get(key) ?? 1) + index));
      next.set(key, (next.get(key) ?? 1) + all.length);
    }
  }
  return details;
}

function describer(profile: TargetProfile): (whole: Series) => SubjectDetail {
  const { runs, counters } = profile;
  const metrics = profile.series.filter(({ kind, main }) => kind === 'benchmark' && !main);
  const counted = groupBy([...(counters?.series ?? []), ...metrics], placeKeyOf);
  const parts = groupBy(profile.series, ({ name }) => name);
  const stalls = new Map(
    headroomOf(profile, counters?.series ?? []).map((row) => [
      JSON.stringify([row.name, row.segment, row.until]),
      row.stalledNs,
    ]),
  );
  const threadOf = threadNumbers(profile.series);
  const summarise = (series: Series): Summary =>
    summaryOf(countOf(series), pooledFigures(series, clockStepOf(series, profile)));
  const placeOf = (series: Series): Place => ({
    ...summarise(series),
    location: series.location ?? null,
    counters:
      (counters ?? metrics[0]) &&
      Object.fromEntries([
        ...(counted.get(placeKeyOf(series)) ?? []).map(
          (each) => [each.metric, meanOf(each) ?? null] as const,
        ),
        ...(counters?.unavailable ?? []).map(({ name }) => [name, null] as const),
      ]),
    counterFigures:
      counters &&
      Object.fromEntries(
        (counted.get(placeKeyOf(series)) ?? [])
          .filter((each) => readingsOf(each)[0]?.values.p50 !== undefined)
          .map((each) => [each.metric, typicalFigures(each)]),
      ),
    stalledNs:
      series.kind === 'transaction'
        ? undefined
        : stalls.get(JSON.stringify([series.name, series.segment, series.until])),
  });

  return (whole) => {
    const { name } = whole;
    const kind = whole.kind === 'scope' ? 'scope' : 'transaction';
    const own = (part: Series['kind']): Series[] =>
      kind === 'scope' ? [] : (parts.get(name) ?? []).filter((series) => series.kind === part);
    const incidents = (of: string): number =>
      profile.incidents.find((incident) => incident.kind === of && incident.name === name)?.count ?? 0;
    const busy = own('transaction').find(({ metric }) => metric === 'busy');
    const ownCounters = counted.get(placeKeyOf(whole)) ?? [];
    const groups = ownCounters.filter(({ samples }) => samples);
    return {
      ...{ name, kind, runs, clockStepNs: clockStepOf(whole, profile), ...placeOf(whole) },
      ...{
        category: whole.category,
        batch: whole.batch,
        busy: busy && summarise(busy),
        cancelled: incidents('cancelled'),
      },
      unit: whole.metric === 'time' ? undefined : whole.unit,
      histogram: whole.histogram?.map(([ns, times]) => [Number(ns.toPrecision(7)), times]) ?? [],
      segments: own('segment').map((series) => ({
        segment: series.segment ?? name,
        until: series.until,
        ...placeOf(series),
      })),
      routes: own('route')
        .map((series) => ({ route: series.route ?? null, ...summarise(series) }))
        .sort((a, b) => b.count - a.count),
      ...{
        unfinished: incidents('unfinished'),
        unmatched: incidents('unmatched'),
        truncated: incidents('truncated'),
      },
      units: Object.fromEntries(ownCounters.map((series) => [series.metric, traitsOf(series).unit])),
      transactions: weightedTransactions(whole, 1, threadOf),
      counted: groups.flatMap((series) =>
        weightedTransactions(
          series,
          1 / groups.length,
          threadNumbers((counters?.series ?? []).filter(({ metric }) => metric === series.metric)),
        ),
      ),
    };
  };
}

/**
 * Returns a function that numbers a sample's thread from 0. The kernel's thread ids differ from run to run, but their
 * order is that in which the threads were started.
 */
function threadNumbers(series: Series[]): (sample: Sample) => number {
  const samples = series.flatMap(({ samples: own }) => [...(own?.uniform ?? []), ...(own?.slowest ?? [])]);
  const byRun = new Map(
    Array.from(
      groupBy(samples, ({ run }) => String(run)),
      ([run, own]) => [Number(run), unique(own.map(({ thread }) => thread)).sort((a, b) => a - b)],
    ),
  );
  return ({ run, thread }) => byRun.get(run)?.indexOf(thread) ?? 0;
}

/**
 * The largest share of passes that is taken to be warm-up alone. If more were left out, the share of the warm-up is
 * estimated from the sample, since interleaving drops passes too, evenly over the run.
 */
const MOST_WARM_UP = 0.11;

/**
 * Returns the kept transactions, each weighted by how many it stands for. All of the slowest were kept, so each stands
 * only for itself, and the random sample stands for all the others. That way the tail is exact, and does not skew the
 * estimates.
 */
function weightedTransactions(
  series: Series,
  scale: number,
  threadOf: (sample: Sample) => number,
): Transaction[] {
  const { uniform = [], slowest = [] } = series.samples ?? {};
  const keyOf = ({ run, index, thread, startNs }: Sample): string => `${run} ${index} ${thread} ${startNs}`;
  const isSlowest = new Set(slowest.map(keyOf));
  const byChance = uniform.filter((sample) => !isSlowest.has(keyOf(sample)));
  const [all, measured] = [countOf(series), sum(readingsOf(series).map((reading) => reading.measured))];
  const warmUps = uniform.filter(({ warmUp }) => warmUp).length;
  const warming =
    warmUps > 0 && all - measured <= MOST_WARM_UP * all ? all - measured : (all * warmUps) / uniform.length;

  const strata = [false, true].flatMap((warmUp) => {
    const [sure = [], rest = []] = [slowest, byChance].map((samples) =>
      samples.filter((sample) => sample.warmUp === warmUp),
    );
    const others = (warmUp ? warming : measured) - sure.length;
    const leftOut = warmUp ? 1 : (all - warming) / measured;
    return [
      ...sure.map((sample) => ({ sample, weight: leftOut, slowest: true })),
      ...rest.map((sample) => ({
        sample,
        weight: leftOut * Math.max(1, others / rest.length),
        slowest: false,
      })),
    ];
  });
  return strata
    .map(({ sample, weight, slowest: isSure }) => {
      const { run, index, startNs, durationNs, waitNs, warmUp, hits, cut, branches } = sample;
      const own = {
        id: 0,
        run,
        index,
        thread: threadOf(sample),
        startNs,
        durationNs,
        waitNs,
        warmUp,
        slowest: isSure,
      };
      return { ...own, weight: Number((weight * scale).toPrecision(9)), cut, hits, branches };
    })
    .sort((a, b) => a.run - b.run || a.index - b.index);
}
