import { BUCKETS, BucketSums, bucketOf } from './buckets';
import { CountTally } from './counts';
import { Drift } from './drift';
import { close, openList, openObject } from './host';
import { put, putAll } from './output';
import { Flag, Pass, UNDATED } from './pass';
import { PassLog } from './pass-log';
import { Path } from './path';
import { LONG_AGO, NEVER, Run } from './run';
import { Sampling } from './sampling';
import { EDGE_LABEL, NO_LABEL } from './shared';
import { Site } from './site';
import { Tally } from './tally';
import { NO_WINDOW, Windows, windowOf } from './windows';

/** The limits on routes, since a loop gives a route for each number of iterations. Further routes are counted together. */
const MOST_ROUTES = 100;
const LONGEST_ROUTE = 200;
/** The first KEPT_COLD passes of each name are kept even if they began in a cold start, since a run may have no others. */
const KEPT_COLD = 100;
/** The stand-in bucket for a pass that is counted, but whose time is left out of the figures. */
const DROPPED = -1;
/** The initial value of a route's hash, which is then extended with the label that closes each segment. */
export const FIRST_HASH = 1;

/** The measurements of one transaction, scope or segment. */
class Place {
  readonly tally: Tally = new Tally();
  counts: CountTally | null = null;
  readonly windows: Windows = new Windows();
  log: PassLog | null = null;

  addCounts(path: Path, from: i32, to: i32, bucket: i32): void {
    let counts = this.counts;
    if (!counts) this.counts = counts = new CountTally();
    counts.add(path, from, to, bucket);
  }

  protected writePlace(): void {
    this.tally.write('tally');
    this.windows.write('windows');
    const counts = this.counts;
    if (counts) counts.write('counts');
    const log = this.log;
    if (log) log.write('log');
  }
}

export class Segment extends Place {
  /** The ticks spent in this segment, for each bucket of the whole transaction's duration. They explain a tail. */
  private readonly shares: BucketSums = new BucketSums(1);
  /** The segment that followed this one last time. It is cached because it usually follows again. */
  next: Segment | null = null;

  constructor(
    readonly from: i32,
    readonly to: i32,
    /** The site that first opened the segment. */
    readonly site: i32,
  ) {
    super();
  }

  /** Adds the segment's duration in one pass. `bucket` is the bucket of the whole transaction's duration. */
  @inline addDuration(ticks: i64, bucket: i32): void {
    this.tally.add(ticks);
    this.shares.add(bucket, 0, ticks);
  }

  write(): void {
    openObject('');
    put('from', this.from);
    put('to', this.to);
    put('site', this.site);
    this.writePlace();
    const shares = this.shares;
    openList('shares');
    for (let bucket = shares.nextUsed(0); bucket < BUCKETS; bucket = shares.nextUsed(bucket + 1)) {
      openObject('');
      put('bucket', bucket);
      put('ticks', shares.get(bucket, 0));
      close();
    }
    close();
    close();
  }
}

/** The transactions that hit the same probes in the same order. */
export class Route {
  readonly tally: Tally = new Tally();

  constructor(
    readonly hash: i32,
    /** The labels of the route's probes. It is null in the catch-all route for those over the limits. */
    readonly labels: i32[] | null,
  ) {}

  write(): void {
    openObject('');
    const labels = this.labels;
    if (labels) putAll<i32>('labels', labels);
    this.tally.write('tally');
    close();
  }
}

/** All that one run shows of the transactions, or the scopes, of one name. */
export class Subject extends Place {
  logsSegments: bool = false;
  /** A future's durations without the waits between its polls. It is null for any other subject. */
  busy: Tally | null = null;
  /** The wait from when a transaction was due until it began. It is null unless that wait counts. */
  waiting: Segment | null = null;
  sampling: Sampling | null = null;
  /** How many passes ran inside another transaction or scope. */
  nested: i64 = 0;
  /** The next five fields count the passes that gave no figure, or only a partial one. */
  unfinished: i64 = 0;
  unmatched: i64 = 0;
  truncated: i64 = 0;
  cancelled: i64 = 0;
  lostBranches: i64 = 0;

  /** The first site that began a pass, or -1. */
  private firstSite: i32 = -1;
  private readonly drift: Drift = new Drift();
  /** The throughput comes from how many passes ended after warm-up, and when the first and the last of them did. */
  private ended: i64 = 0;
  private firstEnd: i64 = NEVER;
  private lastEnd: i64 = LONG_AGO;
  /** A dummy segment that precedes the first segment of every pass. */
  readonly entry: Segment = new Segment(EDGE_LABEL, EDGE_LABEL, -1);
  /** The segments, keyed by the labels of both their ends. */
  private readonly segments: Map<i64, Segment> = new Map();
  private readonly routes: Map<i32, Route> = new Map();
  private readonly otherRoutes: Route = new Route(0, null);
  private lastRoute: Route | null = null;

  constructor(
    readonly index: i32,
    readonly isScope: bool,
  ) {
    super();
  }

  @inline noteBegin(site: Site): void {
    if (this.firstSite < 0) this.firstSite = site.index;
  }

  /** Records a completed pass, whose end is the last hit on the path. */
  complete(pass: Pass, path: Path): void {
    const index = this.tally.count++;
    const ticks = durationOf(pass, this.tally, pass.ticks);
    const isDisturbed = pass.is(Flag.disturbed) || (pass.is(Flag.beganCold) && index >= KEPT_COLD);
    const busy = this.busy;
    const busyTicks = busy ? durationOf(pass, busy, pass.endTicks - pass.startTicks - pass.waitTicks) : 0;
    // Warm-up passes count in the windows, because a soak has its own warm-up, which is a share of its time.
    const window = Run.windowNs > 0 && !isDisturbed ? windowOf(pass.beganAt) : NO_WINDOW;
    if (window !== NO_WINDOW) this.windows.add(window, ticks);
    let bucket = DROPPED;
    if (!pass.is(Flag.warmUp) && !isDisturbed) {
      bucket = this.addDuration(ticks);
      if (busy) busy.add(busyTicks);
      const log = this.log;
      if (log) log.add(ticks, pass.stretches, LONG_AGO, NEVER);
      if (pass.isCounted(path)) this.addCounts(path, pass.start, path.length - 1, bucket);
    }
    if (!pass.is(Flag.warmUp)) this.noteEnds(1, pass.endedAt, pass.endedAt);
    if (this.isScope) return;
    const sampling = this.sampling;
    if (sampling && !isDisturbed) sampling.offer(pass, path, index);
    if (pass.is(Flag.truncated)) {
      this.truncated++;
      return;
    }
    if (pass.lateTicks !== UNDATED) this.addWait(pass, path, bucket, window);
    const hash = this.addSegments(pass, path, bucket, window);
    if (!Run.keepsRoutes) return;
    let route = this.lastRoute;
    if (!route || route.hash !== hash)
      this.lastRoute = route =
        this.knownRoute(hash, path.length - pass.start) || this.addRoute(hash, labelsOf(pass, path));
    route.tally.count++;
    if (bucket !== DROPPED) route.tally.add(ticks);
  }

  /** Records the duration of a measured pass, and returns its bucket. */
  @inline addDuration(ticks: i64): i32 {
    const bucket = bucketOf(ticks);
    this.tally.add(ticks);
    this.drift.add(bucket);
    return bucket;
  }

  /** Counts passes that ended between two times, for the throughput. */
  @inline noteEnds(count: i32, first: i64, last: i64): void {
    this.ended += count;
    if (first < this.firstEnd) this.firstEnd = first;
    if (last > this.lastEnd) this.lastEnd = last;
  }

  private addWait(pass: Pass, path: Path, bucket: i32, window: i32): void {
    const waiting = this.waiting!;
    waiting.tally.count++;
    if (window !== NO_WINDOW) waiting.windows.add(window, pass.lateTicks);
    if (bucket === DROPPED) return;
    waiting.addDuration(pass.lateTicks, bucket);
    if (pass.isCounted(path)) waiting.addCounts(path, pass.start, pass.start, bucket);
  }

  /** Records the segments of a pass, and returns the hash of its route. `bucket` is the whole transaction's. */
  private addSegments(pass: Pass, path: Path, bucket: i32, window: i32): i32 {
    const last = path.length - 1;
    const isCounted = bucket !== DROPPED && pass.isCounted(path);
    const isLogged = bucket !== DROPPED && this.logsSegments;
    let segment = this.entry;
    let opened = pass.start;
    let hash = FIRST_HASH;
    for (let at = opened + 1; at <= last; at++) {
      const to = at === last ? EDGE_LABEL : path.at(at).site.label;
      if (to === NO_LABEL) continue;
      const next = segment.next;
      segment = next && next.to === to ? next : this.segmentAfter(segment, to, path.at(opened).site.index);
      segment.tally.count++;
      const spent = durationOf(pass, segment.tally, path.at(at).ticks - path.at(opened).ticks);
      if (bucket !== DROPPED) segment.addDuration(spent, bucket);
      if (isLogged) logSegment(segment, spent, pass, path.at(opened).ticks, path.at(at).ticks);
      if (window !== NO_WINDOW) segment.windows.add(window, spent);
      if (isCounted) segment.addCounts(path, opened, at, bucket);
      hash = extendHash(hash, to);
      opened = at;
    }
    return hash;
  }

  segmentAfter(previous: Segment, to: i32, opener: i32): Segment {
    const key = (i64(previous.to) << 32) | to;
    if (!this.segments.has(key)) this.segments.set(key, new Segment(previous.to, to, opener));
    const segment = this.segments.get(key);
    previous.next = segment;
    return segment;
  }

  /**
   * Returns the route with this hash, or the catch-all route if a limit is exceeded. Returns null if it should be
   * added.
   */
  knownRoute(hash: i32, hits: i32): Route | null {
    if (this.routes.has(hash)) return this.routes.get(hash);
    return this.routes.size >= MOST_ROUTES || hits > LONGEST_ROUTE ? this.otherRoutes : null;
  }

  addRoute(hash: i32, labels: i32[]): Route {
    const route = new Route(hash, labels);
    this.routes.set(hash, route);
    return route;
  }

  write(): void {
    openObject('');
    this.writePlace();
    const busy = this.busy;
    if (busy) busy.write('busy');
    this.drift.write('drift');
    put('firstSite', this.firstSite);
    put('nested', this.nested);
    put('ended', this.ended);
    put('firstEnd', this.firstEnd);
    put('lastEnd', this.lastEnd);
    openObject('incidents');
    put('unfinished', this.unfinished);
    put('unmatched', this.unmatched);
    put('truncated', this.truncated);
    put('cancelled', this.cancelled);
    put('lost-branch', this.lostBranches);
    close();
    openList('segments');
    const waiting = this.waiting;
    if (waiting && waiting.tally.count > 0) waiting.write();
    const segments = this.segments.values();
    for (let i = 0; i < segments.length; i++) segments[i].write();
    close();
    openList('routes');
    const routes = this.routes.values();
    for (let i = 0; i < routes.length; i++) routes[i].write();
    if (this.otherRoutes.tally.count > 0) this.otherRoutes.write();
    close();
    close();
  }
}

/** Every subject of the run, stored at its `index`. */
export const subjects: Subject[] = [];

/** Counts an end that belongs to no known begin. */
export function countUnmatched(subject: Subject | null): void {
  if (subject) subject.unmatched++;
  else Run.unmatched++;
}

export function extendHash(hash: i32, label: i32): i32 {
  return ((hash ^ (hash >>> 15)) * 0x9e3779b1) ^ label;
}

/** Returns the labels of the probes between a pass's begin and its end. */
function labelsOf(pass: Pass, path: Path): i32[] {
  const labels: i32[] = [];
  for (let at = pass.start + 1; at < path.length - 1; at++)
    if (path.at(at).site.label !== NO_LABEL) labels.push(path.at(at).site.label);
  return labels;
}

/** Returns the duration to record. A stop is subtracted with a margin, so a stopped pass may not set a new minimum. */
function durationOf(pass: Pass, tally: Tally, ticks: i64): i64 {
  return pass.is(Flag.wasStopped) ? tally.atLeastShortest(ticks) : ticks;
}

function logSegment(segment: Segment, spent: i64, pass: Pass, from: i64, to: i64): void {
  let log = segment.log;
  if (!log) segment.log = log = new PassLog();
  log.add(spent, pass.stretches, realTicksOf(pass, from), realTicksOf(pass, to));
}

/** Converts a hit's time to the real clock. A hit's time leaves out pauses, but includes time spent suspended. */
function realTicksOf(pass: Pass, ticks: i64): i64 {
  let taken = ticks - pass.startTicks;
  if (pass.waitTicks > 0) return pass.beganAt + taken;
  for (let i = 0; i < pass.stretches.length; i++) {
    const stretch = pass.stretches.at(i);
    if (taken <= stretch.to - stretch.from) return stretch.from + taken;
    taken -= stretch.to - stretch.from;
  }
  return NEVER;
}
