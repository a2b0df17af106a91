// The adapter for mitata. It hands over between the harness's own samples. sources.cjs puts the calls to it into
// mitata's source.
//
// SPDX-License-Identifier: Apache-2.0
const { begin, report } = require('./link.cjs');

/** mitata's own 4096 calls to a sample, and 12 samples, can take seconds. */
const [CALLS_PER_SAMPLE, FEWEST_SAMPLES] = [128, 3];
const DEFAULT_NS = 642e6;
/** The warm-up is this many times as long as the measurement. The figure is a mean, which a young heap would skew. */
const WARM_UP = 2;
/** @type {ReturnType<typeof begin>} */
let link;

let isWarm = false;
const warmUpNs = () => Math.max(WARM_UP * (link?.lengthMs ?? 0), link?.warmUpMs ?? 0) * 1e6;

/**
 * Is called before each sample, with the time so far. A short run would be mostly warm-up, so this returns true once,
 * when the samples so far are to be dropped.
 * @param {number} timedNs
 */
exports.beforeSample = (timedNs) => {
  link?.tick();
  if (!link || isWarm || timedNs < warmUpNs()) return false;
  return (isWarm = true);
};

/**
 * Times the empty functions with which mitata starts. They only tell it which results to call optimised out.
 * @type {(measure: Function, work: unknown, options?: object) => unknown}
 */
exports.calibrate = (measure, work, options) =>
  measure(work, { ...options, min_cpu_time: 2e6, min_samples: FEWEST_SAMPLES, gc: false });

/** @type {(measure: Function, name: string, work: unknown, options: any) => Promise<unknown>} */
exports.measure = async (measure, name, work, options) => {
  const own = (link = begin(name));
  const lengthNs = (own?.lengthMs ?? 0) * 1e6 + warmUpNs();
  isWarm = !lengthNs || lengthNs >= DEFAULT_NS;
  if (!own) return measure(work, options);
  const reportRun = (/** @type {object} */ run) =>
    report('mitata', { benchmarks: [{ runs: [{ name, ...run }] }] });
  try {
    const stats = await measure(work, {
      ...options,
      min_cpu_time: Math.min(DEFAULT_NS, lengthNs),
      min_samples: own.lengthMs ? FEWEST_SAMPLES : 1,
      batch_samples: CALLS_PER_SAMPLE,
      // Without --expose-gc, mitata allocates a gigabyte to provoke a collection, which would fill a short run.
      ...(!globalThis.gc && !options.inner_gc && { gc: false }),
    });
    reportRun({ stats: { ...stats, samples: null, debug: '' } });
    return stats;
  } catch (error) {
    reportRun({ error: { message: String(error) } });
    throw error;
  } finally {
    link = undefined;
    own.done();
  }
};
