// The adapter for Benchmark.js. It hands over between the harness's own samples, each of which is a run of a clone.
// Where it can, it takes those as a warm-up, and then calls the loop that they compiled.
//
// SPDX-License-Identifier: Apache-2.0
const { begin } = require('./link.cjs');

/** The length of a sample in turns, in seconds. The harness compiles its loop anew for each, so they cannot be shorter. */
const TURN = 0.003;
const FEWEST_SAMPLES = 3;

/**
 * Says whether a benchmark's loop returns its time, and reads it from `process.hrtime`.
 * @param {any} benchmark
 */
const canCall = ({ defer, compiled }) => !defer && String(compiled).includes('/1e9');

/**
 * Runs batches for the benchmark's length, and makes their sum its result.
 * @type {(benchmark: any, link: any) => void}
 */
function runBatches(benchmark, link) {
  let [calls, seconds] = [0, 0];
  while (seconds < link.lengthMs / 1000) {
    benchmark.count = Math.ceil(TURN / 2 / benchmark.times.period);
    seconds += benchmark.compiled(globalThis, { ns: process.hrtime }).elapsed;
    calls += benchmark.count;
    link.tick();
  }
  benchmark.stats.mean = benchmark.times.period = seconds / calls;
  benchmark.hz = calls / seconds;
}

/** @param {any} Benchmark */
module.exports = (Benchmark) => {
  const { run, emit } = Benchmark?.prototype ?? {};
  if (!run || !/^2\./.test(Benchmark.version)) return;
  const running = new WeakMap();

  /** @param {unknown} options */
  Benchmark.prototype.run = function (options) {
    const original = this._original;
    const link = original ? running.get(original) : begin(this.name ?? '');
    if (link && original) {
      link.tick();
      // A short run would be mostly warm-up, so the first third of its samples is dropped.
      const { sample } = original.stats;
      if (!link.isWarm && sample.length * original.times.cycle > original.maxTime / 3) {
        link.isWarm = true;
        sample.length = 0;
      }
    } else if (link) {
      running.set(this, link);
      const seconds = link.lengthMs / 1000;
      // `run` puts every setting back to the one in `options`.
      Object.assign(this.options, {
        maxTime: Math.min(this.maxTime, seconds),
        minTime: Math.min(this.minTime || Infinity, link.inTurns ? TURN : Math.max(seconds / 8, TURN), 0.05),
        minSamples: Math.min(this.minSamples, seconds ? FEWEST_SAMPLES : 1),
        delay: link.inTurns ? 0 : this.delay,
      });
    }
    return run.call(this, options);
  };

  /** @param {any[]} given */
  Benchmark.prototype.emit = function (...given) {
    if ((given[0]?.type ?? given[0]) === 'complete') {
      const link = running.get(this);
      if (link?.inTurns && !this.aborted && canCall(this)) runBatches(this, link);
      link?.done();
      running.delete(this);
    }
    return emit.apply(this, given);
  };
};
