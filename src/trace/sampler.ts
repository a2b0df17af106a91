import type { SampleSizes } from '../profile/merge.js';
import type { Sample, Series } from '../profile/profile.js';
import { isCounted } from './counts.js';
import type { Pass, Path } from './path.js';
import { Kind, isPoll } from './protocol.js';
import { formatData, type Site } from './site.js';

const MOST_HITS = 64;

/** Keeps the items with the lowest keys. Most are turned away by one comparison with `bar`. */
class Lowest {
  bar = Infinity;
  private items: { key: number; sample: Sample }[] = [];

  constructor(private readonly size: number) {}

  add(key: number, sample: Sample): void {
    if (this.items.push({ key, sample }) >= 2 * this.size) this.prune();
  }

  private prune(): void {
    this.items = this.items.sort((a, b) => a.key - b.key).slice(0, this.size);
    if (this.items.length === this.size) this.bar = this.items.at(-1)!.key;
  }

  samples(): Sample[] {
    this.prune();
    return this.items.map(({ sample }) => sample);
  }
}

export interface SampleContext {
  sites: Site[];
  nsPerTick: number;
  /** The ticks of the run's first event. */
  origin: number;
  /** The events that the run counts. */
  events: string[];
}

/** A uniform sample of the transactions of one name, and apart from it the slowest, which would skew it. */
export class Sampler {
  private readonly uniform: Lowest;
  private readonly slowest: Lowest;
  private readonly slowestWarmUp: Lowest;
  private skips = 0;

  constructor(
    sizes: SampleSizes,
    private readonly context: SampleContext,
  ) {
    this.uniform = new Lowest(sizes.uniform);
    this.slowest = new Lowest(sizes.slowest);
    this.slowestWarmUp = new Lowest(sizes.slowestWarmUp);
  }

  offer(pass: Pass, path: Path, index: number): void {
    const slowest = pass.warmUp ? this.slowestWarmUp : this.slowest;
    if (this.skips-- <= 0 || pass.startTicks - pass.endTicks < slowest.bar)
      this.take(pass, path, index, slowest);
  }

  /** Stands in for `offer`, for a transaction after warm-up, if it would not be taken. */
  letsPass(ticks: number): boolean {
    if (this.skips <= 0 || -ticks < this.slowest.bar) return false;
    this.skips--;
    return true;
  }

  private take(pass: Pass, path: Path, index: number, slowest: Lowest): void {
    // Rather than draw for each, it draws how many in a row would have been at or above the bar.
    const drawn = this.skips < 0;
    const bar = Math.min(1, this.uniform.bar);
    const sample = this.describe(pass, path, index, drawn ? bar * Math.random() : 1);
    if (pass.startTicks - pass.endTicks < slowest.bar) slowest.add(pass.startTicks - pass.endTicks, sample);
    if (!drawn) return;
    this.uniform.add(sample.draw, sample);
    const skips = Math.log(1 - Math.random()) / Math.log1p(-Math.min(1, this.uniform.bar));
    this.skips = Math.min(skips, 2 ** 30) | 0;
  }

  private describe(pass: Pass, path: Path, index: number, draw: number): Sample {
    const { sites, nsPerTick, origin, events } = this.context;
    const counted = isCounted(pass, path);
    const ns = (ticks: number): number => Math.round(ticks * nsPerTick * 10) / 10;
    const hits: Sample['hits'] = [];
    let at = pass.start;
    for (; at < path.length && hits.length < MOST_HITS && !pass.truncated; at++) {
      if (isPoll(sites[path.sites[at]!]!)) continue;
      const { kind, naming, valueFormats } = sites[path.sites[at]!]!;
      const hit: Sample['hits'][number] = {
        probe: naming.shown,
        atNs: ns(path.ticks[at]! - pass.startTicks),
      };
      if (kind === Kind.scopeEnter || kind === Kind.scopeLeave)
        hit.scope = kind === Kind.scopeEnter ? 'enter' : 'leave';
      if (kind === Kind.data) hit.data = formatData(path.data.subarray(4 * at), valueFormats);
      if (counted)
        hit.counts = Object.fromEntries(
          events.map((event, index) => [event, Math.max(0, path.between(pass.start, at, index + 1))]),
        );
      hits.push(hit);
    }
    const { thread, warmUp } = pass;
    const [startNs, durationNs] = [ns(pass.beganAt - origin), ns(pass.endTicks - pass.startTicks)];
    const branches = pass.branches?.slice(0, MOST_HITS).map(({ site, depth, fromTicks, ticks }) => ({
      probe: sites[site]!.naming.shown,
      depth,
      atNs: ns(fromTicks),
      durationNs: ns(ticks),
    }));
    return {
      run: 0,
      index,
      thread,
      startNs,
      durationNs,
      warmUp,
      draw,
      hits,
      cut: at < path.length,
      branches,
    };
  }

  samples(): Series['samples'] {
    return {
      uniform: this.uniform.samples(),
      slowest: [...this.slowest.samples(), ...this.slowestWarmUp.samples()],
    };
  }
}
