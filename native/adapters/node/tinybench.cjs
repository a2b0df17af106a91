// The adapter for tinybench, which vitest runs too. It hands over between the harness's own samples.
//
// SPDX-License-Identifier: Apache-2.0
const { begin, report } = require('./link.cjs');

/** The methods of a task that measure, each with the settings that limit its time and its number of samples. */
const PHASES = {
  warmup: ['warmupTime', 'warmupIterations'],
  warmupSync: ['warmupTime', 'warmupIterations'],
  run: ['time', 'iterations'],
  runSync: ['time', 'iterations'],
};
/** The harness's default asks for up to 64 samples, however slow they are. */
const FEWEST_SAMPLES = 5;

/** From version 6, a task keeps its bench and its hooks private. So they are noted as it is added. */
const added = new WeakMap();

/** @param {any} tinybench */
module.exports = ({ Bench, Task }) => {
  const add = Bench?.prototype.add;
  if (!add || !Task) return;
  /** @type {(name: string, work: unknown, options?: object) => unknown} */
  Bench.prototype.add = function (name, work, options) {
    const hooks = { ...options };
    const result = add.call(this, name, work, hooks);
    added.set(this.getTask(name), { bench: this, hooks });
    return result;
  };
  for (const [method, limits] of Object.entries(PHASES)) {
    const own = Task.prototype[method];
    if (!own) continue;
    Task.prototype[method] = function () {
      // A task that cannot be driven runs as it is, and only its result is handed over.
      const end =
        start(this, limits) ?? (() => method.startsWith('run') && report('tinybench', [resultOf(this)]));
      if (!method.endsWith('Sync')) return own.call(this).finally(end);
      try {
        return own.call(this);
      } finally {
        end();
      }
    };
  }
};

/**
 * Announces one phase of a task, and returns the function that ends it.
 * @param {any} task
 * @param {string[]} limits
 */
function start(task, [time = '', iterations = '']) {
  const { bench, hooks } = added.get(task) ?? { bench: task.bench, hooks: task.opts ?? task.fnOpts };
  const settings = bench?.opts ?? bench;
  if (!hooks || typeof settings?.[time] !== 'number' || Object.isFrozen(settings) || bench.concurrency)
    return;
  const link = begin(task.name);
  if (!link) return;

  const before = { [time]: settings[time], [iterations]: settings[iterations] };
  const { afterEach } = hooks;
  // With no time, the number of samples is exact, and the task may depend on it.
  if (settings[time] > 0)
    settings[iterations] = Math.min(settings[iterations], link.lengthMs ? FEWEST_SAMPLES : 1);
  settings[time] = Math.min(settings[time], time === 'time' ? link.lengthMs : link.warmUpMs);
  if (!settings[time]) settings[iterations] ||= 1;
  if (link.inTurns)
    /** @param {unknown[]} given */
    hooks.afterEach = function (...given) {
      link.tick();
      return afterEach?.apply(this, given);
    };
  return () => {
    Object.assign(settings, before);
    hooks.afterEach = afterEach;
    if (time === 'time') report('tinybench', [resultOf(task)]);
    link.done();
  };
}

/** @param {any} task */
function resultOf({ name, result = {}, runs }) {
  const { samples, ...latency } = result.latency ?? result;
  const p50 = latency.p50 ?? samples?.[samples.length >> 1];
  return {
    name,
    result: { error: result.error && String(result.error), latency: { ...latency, p50, samplesCount: runs } },
  };
}
