// Reads notes, which are sites that are never hit and that describe the program's own names. A note has tab-separated
// fields: `category NAME CATEGORY PRIORITY DESCRIPTION` or `bench NAME BATCH COUNT`.
import { TailgateError } from '../common/errors.js';
import type { Category, Reading, Sample, Series } from '../profile/profile.js';
import type { Figures } from '../stats/statistic.js';
import type { Naming } from './namesakes.js';

/** A micro-benchmark makes `count` batches, each of `batch` passes. */
export interface Plan {
  name: string;
  batch: number;
  count: number;
}

export class Notes {
  readonly plans = new Map<string, Plan>();
  private readonly categories = new Map<string, Category>();

  add(note: string, owner: string): void {
    const [about, name = '', first = '', second, ...rest] = note.split('\t');
    const number = Number.isFinite(Number(second)) ? Number(second) : 0;
    if (about === 'category')
      this.categories.set(`${name}\t${owner}`, {
        name: first,
        priority: number,
        description: rest.join(' '),
      });
    const plan = { name, batch: Math.floor(Number(first)), count: number };
    if (about !== 'bench' || plan.batch < 1 || !Number.isSafeInteger(plan.batch)) return;
    const earlier = this.plans.get(name) ?? plan;
    if (earlier.batch !== plan.batch || earlier.count !== plan.count)
      throw new TailgateError(
        `Several micro-benchmarks are named ${name}, so their figures would be mixed. Give each its own name.`,
      );
    this.plans.set(name, plan);
  }

  apply(series: Series, { given, owner }: Naming): Series {
    const category = this.categories.get(`${given}\t${owner}`);
    const batch = series.kind === 'scope' ? 1 : (this.plans.get(given)?.batch ?? 1);
    return { ...(batch > 1 ? perPass(series, batch) : series), category };
  }
}

function perPass(series: Series, batch: number): Series {
  // A probe in the benchmark's body opens a segment in every pass, so only the segment that spans the batch is scaled.
  if (series.kind === 'segment' && (series.segment !== series.name || series.until !== null)) return series;
  const factor = series.metric === 'throughput' ? batch : 1 / batch;
  const scale = <T extends Figures | Record<string, number> | undefined>(figures: T): T =>
    (figures &&
      Object.fromEntries(Object.entries(figures).map(([key, value]) => [key, value * factor]))) as T;
  const reading = (run: Reading): Reading => ({
    ...run,
    values: scale(run.values),
    bands: scale(run.bands),
    shares: scale(run.shares),
  });
  const sample = (kept: Sample): Sample => ({
    ...kept,
    durationNs: kept.durationNs * factor,
    // The hits between the first and the last belong to many different passes, so they are dropped.
    hits: kept.hits
      .filter((_hit, at) => at === 0 || (!kept.cut && at === kept.hits.length - 1))
      .map((hit) => ({ ...hit, atNs: hit.atNs * factor, counts: scale(hit.counts) })),
  });
  return {
    ...series,
    batch,
    readings: series.readings.map((run) => run && reading(run)),
    histogram: series.histogram?.map(([ns, count]) => [ns * factor, count]),
    samples: series.samples && {
      uniform: series.samples.uniform.map(sample),
      slowest: series.samples.slowest.map(sample),
    },
  };
}
