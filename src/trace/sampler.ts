import type { SampleSizes } from '../profile/merge.js';
import type { Sample, Series } from '../profile/profile.js';
import type { DecodedPass } from './decoded.js';
import { Kind } from './protocol.js';
import { formatData, type Site } from './site.js';

/** Keeps the items with the lowest keys. An item whose key is not below `bar` would not be kept. */
class LowestKeys {
  bar = Infinity;
  private items: { key: number; pass: DecodedPass; draw: number }[] = [];

  constructor(private readonly size: number) {}

  add(key: number, pass: DecodedPass, draw: number): void {
    if (this.items.push({ key, pass, draw }) >= 2 * this.size) this.prune();
  }

  private prune(): void {
    this.items = this.items.sort((a, b) => a.key - b.key).slice(0, this.size);
    this.bar = this.items[this.size - 1]?.key ?? Infinity;
  }

  samples(context: SampleContext): Sample[] {
    this.prune();
    return this.items.map(({ pass, draw }) => describe(pass, draw, context));
  }
}

export interface SampleContext {
  siteAt: (index: number) => Site;
  nsPerTick: number;
  /** The events that the run counts. */
  events: string[];
}

/**
 * Keeps a uniform sample of the transactions of one name. The slowest transactions are kept separately, because they
 * would skew that sample.
 */
export class Sampler {
  private readonly uniform: LowestKeys;
  private readonly slowest: LowestKeys;
  private readonly slowestWarmUp: LowestKeys;

  constructor(sizes: SampleSizes) {
    this.uniform = new LowestKeys(sizes.uniform);
    this.slowest = new LowestKeys(sizes.slowest);
    this.slowestWarmUp = new LowestKeys(sizes.slowestWarmUp);
  }

  /** The ticks that a transaction must exceed to be among the slowest: first after warm-up, then during it. */
  get bars(): [number, number] {
    return [-this.slowest.bar, -this.slowestWarmUp.bar];
  }

  /** Takes a transaction that was drawn for the uniform sample, or that is among the slowest, or both. */
  take(pass: DecodedPass, isDrawn: boolean): void {
    const draw = isDrawn ? Math.min(1, this.uniform.bar) * Math.random() : 1;
    const slowest = pass.warmUp ? this.slowestWarmUp : this.slowest;
    if (-pass.ticks < slowest.bar) slowest.add(-pass.ticks, pass, draw);
    if (isDrawn) this.uniform.add(draw, pass, draw);
  }

  /** Draws the number of transactions to skip before the next one is sampled, which is cheaper than a draw for each. */
  drawSkips(): number {
    return Math.min(Math.log(1 - Math.random()) / Math.log1p(-Math.min(1, this.uniform.bar)), 2 ** 30) | 0;
  }

  samples(context: SampleContext): Series['samples'] {
    return {
      uniform: this.uniform.samples(context),
      slowest: [...this.slowest.samples(context), ...this.slowestWarmUp.samples(context)],
    };
  }
}

function describe(pass: DecodedPass, draw: number, { siteAt, nsPerTick, events }: SampleContext): Sample {
  const ns = (ticks: number): number => Math.round(ticks * nsPerTick * 10) / 10;
  const hits = pass.hits.map(({ site, ticks, words, counts }) => {
    const { kind, naming, valueFormats } = siteAt(site);
    const hit: Sample['hits'][number] = { probe: naming.shown, atNs: ns(ticks) };
    if (kind === Kind.scopeEnter || kind === Kind.scopeLeave)
      hit.scope = kind === Kind.scopeEnter ? 'enter' : 'leave';
    if (words) hit.data = formatData(Uint32Array.from(words), valueFormats);
    if (counts) hit.counts = Object.fromEntries(events.map((event, index) => [event, counts[index] ?? 0]));
    return hit;
  });
  const branches = pass.branches?.map(({ site, depth, fromTicks, ticks }) => ({
    probe: siteAt(site).naming.shown,
    depth,
    atNs: ns(fromTicks),
    durationNs: ns(ticks),
  }));
  const { index, thread, warmUp, cut } = pass;
  return {
    run: 0,
    index,
    thread,
    startNs: ns(pass.startTicks),
    durationNs: ns(pass.ticks),
    waitNs: pass.lateTicks && ns(pass.lateTicks),
    warmUp,
    draw,
    hits,
    cut,
    branches,
  };
}
