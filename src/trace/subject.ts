import type { Location } from '../profile/profile.js';
import { CountTally, isCounted } from './counts.js';
import { Drift } from './drift.js';
import type { Naming } from './namesakes.js';
import { PassLog } from './pass-log.js';
import type { Pass, Path } from './path.js';
import type { Sampler } from './sampler.js';
import { EDGE_LABEL, SCOPE_LABEL, type Site } from './site.js';
import { Tally, bucketOf, grown } from './tally.js';
import { Windows } from './timeline.js';

/** A site with what it begins and ends, ready for the decoder. */
export interface BoundSite extends Site {
  /** The transaction or scope that its macro begins or ends. */
  subject: Subject | undefined;
  /** The transactions that the config makes it begin and end; undefined for nearly every probe. */
  roles: { begins: Subject[]; ends: Subject[] } | undefined;
}

/** A loop gives a route for each number of rounds, so there must be a limit. The rest are counted together. */
const MOST_ROUTES = 100;
const LONGEST_ROUTE = 200;
/** The first so many of each name are kept although they began cold, since a run may have no others. */
const KEPT_COLD = 100;

export class Segment {
  readonly tally = new Tally();
  counts: CountTally | undefined;
  windows: Windows | undefined;
  log: PassLog | undefined;
  /** The ticks spent here, by the bucket of the whole transaction. This is what explains a tail. */
  shares: Float64Array = new Float64Array(0);
  /** The segment that came next last time, and the label that closed it. It mostly comes next again. */
  next: Segment = this;
  nextTo = SCOPE_LABEL;

  constructor(
    readonly from: number,
    readonly to: number,
    readonly location: Location,
  ) {}

  sharesUpTo(bucket: number): Float64Array {
    if (bucket >= this.shares.length) this.shares = grown(this.shares, bucket);
    return this.shares;
  }
}

export interface Route {
  labels: number[] | null;
  tally: Tally;
}

/** Where the time goes of every transaction that hits the same sites. */
export interface Shape {
  segments: Segment[];
  route: Route | undefined;
}

/** All that one run shows of the transactions, or the scopes, of one name. */
export class Subject {
  readonly tally = new Tally();
  counts: CountTally | undefined;
  windows: Windows | undefined;
  log: PassLog | undefined;
  /** Whether the passes of its segments are logged. */
  logsSegments = false;
  readonly drift = new Drift();
  readonly segments: Segment[] = [];
  readonly routes = new Map<number, Route>();
  readonly otherRoutes: Route = { labels: null, tally: new Tally() };
  readonly incidents = { unfinished: 0, unmatched: 0, truncated: 0, cancelled: 0, 'lost-branch': 0 };
  /** A branch has the transaction that it is a part of. */
  parent: Subject | undefined;
  /** Of a future: its time without the waits between its polls. */
  busy: Tally | undefined;
  sampler: Sampler | undefined;
  /** Of the first probe that began one. */
  location: Location | undefined;
  /** Of a scope: how often something else was open round it. */
  nested = 0;
  /** For throughput: how many ended after warm-up, and when the first and the last of them did. */
  ended = 0;
  firstEnd = Infinity;
  lastEnd = -Infinity;

  /** Stands before every first segment. */
  private readonly entry = new Segment(EDGE_LABEL, EDGE_LABEL, { file: '', line: 0 });
  /** By the labels of both ends. */
  private readonly segmentTable: (Segment | undefined)[][] = [];

  constructor(
    readonly index: number,
    readonly kind: 'transaction' | 'scope',
    readonly naming: Naming,
    private readonly sites: Site[],
    private readonly keepsRoutes: boolean,
    /** Only in a soak. */
    private readonly windowOf?: (ticks: number) => number,
  ) {}

  get name(): string {
    return this.naming.shown;
  }

  /** Takes in a completed pass, whose end is the last hit on the path. */
  complete(pass: Pass, path: Path): void {
    const index = this.tally.count++;
    const ticks = durationOf(pass, this.tally, pass.endTicks - pass.startTicks);
    const busyTicks = this.busy
      ? durationOf(pass, this.busy, pass.endTicks - pass.startTicks - pass.waitTicks)
      : 0;
    const isDisturbed = pass.disturbed || (pass.beganCold && index >= KEPT_COLD);
    const bucket = pass.warmUp || isDisturbed ? -1 : bucketOf(ticks);
    // A soak has a warm-up of its own, which is a share of its time.
    const window = this.windowOf && !isDisturbed ? this.windowOf(pass.beganAt) : -1;
    if (window >= 0) (this.windows ??= new Windows()).add(window, ticks);
    if (bucket >= 0) {
      this.tally.add(ticks);
      this.drift.add(bucket);
      this.busy?.add(busyTicks);
      this.log?.add(ticks, pass.stretches);
    } else {
      this.tally.drop(ticks);
      this.busy?.drop(busyTicks);
    }
    const counted = bucket >= 0 && isCounted(pass, path);
    if (counted) (this.counts ??= new CountTally(path.width)).add(path, pass.start, path.length - 1, bucket);
    if (!pass.warmUp) this.noteEnds(1, pass.endedAt, pass.endedAt);
    if (!isDisturbed) this.sampler?.offer(pass, path, index);
    if (this.kind === 'scope') return;
    if (pass.truncated) {
      this.incidents.truncated++;
      return;
    }
    const hash = this.addSegments(path, pass, bucket, counted, window);
    if (!this.keepsRoutes) return;
    const { tally } = this.routeOf(hash, path.sites, pass.start, path.length);
    tally.count++;
    if (bucket >= 0) tally.add(ticks);
  }

  /** Returns where the fast lane is to add a transaction. `hits` has both its ends and no scope, and `length` counts the scopes' hits too. */
  shapeOf(hits: Site[], length: number): Shape {
    const segments: Segment[] = [];
    let hash = 1;
    hits.slice(1).forEach(({ label }, index) => {
      const to = index === hits.length - 2 ? EDGE_LABEL : label;
      segments.push(this.segmentAfter(segments.at(-1) ?? this.entry, to, hits[index]!.index));
      hash = extendHash(hash, to);
    });
    const sites = Int32Array.from(hits, ({ index }) => index);
    return {
      segments,
      route: this.keepsRoutes ? this.routeOf(hash, sites, 0, sites.length, length) : undefined,
    };
  }

  /** Counts passes that ended between two times, for the throughput. */
  noteEnds(count: number, first: number, last: number): void {
    this.ended += count;
    if (first < this.firstEnd) this.firstEnd = first;
    if (last > this.lastEnd) this.lastEnd = last;
  }

  /** `bucket` is the whole transaction's, or -1 if it is only to be counted. Returns a hash of the route. */
  private addSegments(path: Path, pass: Pass, bucket: number, counted: boolean, window: number): number {
    const { sites, ticks } = path;
    const { start } = pass;
    const last = path.length - 1;
    let segment = this.entry;
    let opened = start;
    let hash = 1;
    for (let at = start + 1; at <= last; at++) {
      const to = at === last ? EDGE_LABEL : this.sites[sites[at]!]!.label;
      if (to === SCOPE_LABEL) continue;
      segment = segment.nextTo === to ? segment.next : this.segmentAfter(segment, to, sites[opened]!);
      segment.tally.count++;
      const spent = durationOf(pass, segment.tally, ticks[at]! - ticks[opened]!);
      if (bucket >= 0) {
        segment.tally.add(spent);
        segment.sharesUpTo(bucket)[bucket]! += spent;
        if (this.logsSegments) {
          const [from, until] = [opened, at].map((hit) => realTicksOf(pass, ticks[hit]! - pass.startTicks));
          (segment.log ??= new PassLog()).add(spent, pass.stretches, from, until);
        }
      } else {
        segment.tally.drop(spent);
      }
      if (window >= 0) (segment.windows ??= new Windows()).add(window, spent);
      if (counted) (segment.counts ??= new CountTally(path.width)).add(path, opened, at, bucket);
      hash = extendHash(hash, to);
      opened = at;
    }
    return hash;
  }

  private segmentAfter(previous: Segment, to: number, opener: number): Segment {
    const row = (this.segmentTable[previous.to] ??= []);
    if (!row[to]) this.segments.push((row[to] = new Segment(previous.to, to, this.sites[opener]!.location)));
    previous.nextTo = to;
    return (previous.next = row[to]);
  }

  private routeOf(hash: number, sites: Int32Array, start: number, end: number, length = end - start): Route {
    const known = this.routes.get(hash);
    if (known) return known;
    if (this.routes.size >= MOST_ROUTES || length > LONGEST_ROUTE) return this.otherRoutes;
    const labels = Array.from(sites.subarray(start + 1, end - 1), (site) => this.sites[site]!.label);
    const route = { labels: labels.filter((label) => label !== SCOPE_LABEL), tally: new Tally() };
    this.routes.set(hash, route);
    return route;
  }
}

/** A stop is taken off with a margin, which must not make a new minimum. */
function durationOf({ wasStopped }: Pass, tally: Tally, ticks: number): number {
  return wasStopped ? tally.atLeastShortest(ticks) : ticks;
}

/** Returns when a pass had taken so many ticks. Those leave its pauses out, but not the time for which it was suspended. */
function realTicksOf({ beganAt, waitTicks, stretches }: Pass, taken: number): number {
  if (waitTicks > 0) return beganAt + taken;
  for (const [, from, to] of stretches) {
    if (taken <= to - from) return from + taken;
    taken -= to - from;
  }
  return Infinity;
}

function extendHash(hash: number, label: number): number {
  return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) ^ label;
}
