// Samples a benchmark with V8's own profiler, to explain a slowdown.
//
// SPDX-License-Identifier: Apache-2.0
const { Session } = require('node:inspector');

const PERIOD_US = 250;

/** Starts the profiler, and returns a function that stops it and gives each stack with its time in nanoseconds. */
module.exports = () => {
  const session = new Session();
  session.connect();
  session.post('Profiler.enable');
  session.post('Profiler.setSamplingInterval', { interval: PERIOD_US });
  session.post('Profiler.start');
  return () => {
    /** @type {[[string, string, number][], number][]} */
    const stacks = [];
    // A session in the same thread answers at once.
    session.post('Profiler.stop', (error, answer) => {
      if (error) return;
      const { nodes, samples = [], timeDeltas = [] } = answer.profile;
      const parents = new Map(nodes.flatMap((node) => (node.children ?? []).map((id) => [id, node])));
      const times = new Map();
      // The first sample also covers the start of the profiler.
      samples.forEach((id, at) => at > 0 && times.set(id, (times.get(id) ?? 0) + 1000 * timeDeltas[at]));
      for (const leaf of nodes.filter(({ id }) => times.get(id) > 0)) {
        /** @type {[string, string, number][]} */
        const frames = [];
        for (let node = leaf; parents.has(node.id); node = parents.get(node.id) ?? node)
          frames.push([node.callFrame.functionName, node.callFrame.url, node.callFrame.lineNumber + 1]);
        stacks.push([frames, times.get(leaf.id)]);
      }
    });
    session.disconnect();
    return stacks;
  };
};
