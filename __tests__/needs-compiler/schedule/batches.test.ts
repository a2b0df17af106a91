// Tests the sizes and the order of batches, with sides whose time is simulated.
import { jest } from '@jest/globals';
import { takeTurns } from '../../../src/schedule/batches.js';

const ITERATION_NS = 1000;

/** Returns the batches of two sides, each of which spends `untimedNs(count)` before its batch of that number. */
async function batchesOf(untimedNs) {
  const batches = [];
  let nowNs = 0;
  const clock = jest.spyOn(performance, 'now').mockImplementation(() => nowNs / 1e6);
  const sideOf = (name) => {
    let [reply, count] = [undefined, 0];
    const answer = (given) => (reply = given);
    const next = async () => {
      if (reply.leftNs <= 0) return undefined;
      const timedNs = reply.iterations * ITERATION_NS;
      nowNs += untimedNs(count++) + timedNs;
      batches.push({ name, timedNs });
      return { kind: 'ran', iterations: reply.iterations, timedNs, answer };
    };
    return { seat: { next }, request: { kind: 'announced', answer } };
  };
  await takeTurns([sideOf('A'), sideOf('B')], 50e6).finally(() => clock.mockRestore());
  return batches;
}

const longest = (batches) => Math.max(...batches.map(({ timedNs }) => timedNs));

test('the lead alternates from round to round', async () => {
  const names = (await batchesOf(() => 0)).map(({ name }) => name);
  expect(names.join('')).toMatch(/^(ABBA){20,}(AB)?$/);
});

test('a warm-up makes no batch longer', async () => {
  expect(longest(await batchesOf((count) => (count === 0 ? 6e6 : 0)))).toBeLessThanOrEqual(750e3);
});

test('a set-up that is repeated gets batches as long as itself', async () => {
  expect(longest(await batchesOf(() => 6e6))).toBeCloseTo(6e6, -4);
});
