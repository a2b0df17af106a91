import { close, openList, openObject, putFlag, sample } from './host';
import { List } from './list';
import { put } from './output';
import { Branch, Flag, Pass, UNDATED } from './pass';
import { Path } from './path';
import { Run } from './run';
import { Action, MOST_SAMPLED_HITS } from './shared';

/** Filters out the transactions that src/trace/sampler.ts would not keep. That sampler sets the fields. */
export class Sampling {
  /** How many transactions to skip before the uniform sample takes one. */
  skips: i32 = 0;
  /** The ticks that a transaction must exceed to be among the slowest. Warm-up has a separate bar. */
  bar: i64 = -1;
  warmUpBar: i64 = -1;

  constructor(private readonly subject: i32) {}

  @inline offer(pass: Pass, path: Path, index: i64): void {
    const isDrawn = this.skips-- <= 0;
    if (!isDrawn && pass.ticks <= (pass.is(Flag.warmUp) ? this.warmUpBar : this.bar)) return;
    writePass(pass, path, index);
    sample(this.subject, isDrawn);
  }

  /**
   * The fast lane's version of `offer`, for use after warm-up. Skips the transaction and returns true if no sample
   * wants it. Otherwise returns false.
   */
  @inline letsPass(ticks: i64): bool {
    if (this.skips <= 0 || ticks > this.bar) return false;
    this.skips--;
    return true;
  }
}

function writePass(pass: Pass, path: Path, index: i64): void {
  openObject('');
  put('index', index);
  put('thread', pass.thread);
  put('startTicks', pass.beganAt - max(pass.lateTicks, 0) - Run.originTicks);
  put('ticks', pass.ticks);
  if (pass.lateTicks !== UNDATED) put('lateTicks', pass.lateTicks);
  putFlag('warmUp', pass.is(Flag.warmUp));
  openList('hits');
  let at = pass.start;
  for (let written = 0; at < path.length && written < MOST_SAMPLED_HITS && !pass.is(Flag.truncated); at++) {
    if (path.at(at).site.isPoll) continue;
    writeHit(pass, path, at);
    written++;
  }
  close();
  putFlag('cut', at < path.length || pass.is(Flag.truncated));
  const branches = pass.branches;
  if (branches) writeBranches(branches);
  close();
}

function writeHit(pass: Pass, path: Path, at: i32): void {
  const hit = path.at(at);
  openObject('');
  put('site', hit.site.index);
  put('ticks', hit.ticks - pass.startTicks + max(pass.lateTicks, 0));
  if (hit.site.action === Action.data) {
    openList('words');
    put('', u32(hit.low));
    put('', u32(hit.low >> 32));
    put('', u32(hit.high));
    put('', u32(hit.high >> 32));
    close();
  }
  if (pass.isCounted(path)) {
    openList('counts');
    for (let column = 1; column < Run.width; column++) put('', max(path.between(pass.start, at, column), 0));
    close();
  }
  close();
}

function writeBranches(branches: List<Branch>): void {
  openList('branches');
  for (let i = 0; i < min(branches.length, MOST_SAMPLED_HITS); i++) {
    const branch = branches.at(i);
    openObject('');
    put('site', branch.site);
    put('depth', branch.depth);
    put('fromTicks', branch.fromTicks);
    put('ticks', branch.ticks);
    close();
  }
  close();
}
