import { configFrom } from '../../../src/config/load.js';
import { TimeShare } from '../../../src/workflows/time-share.js';

/** Returns the time of a gate whose targets have these demands, as [results, seconds of the fewest runs]. */
function timeOf(demands, measure = {}) {
  const names = Object.keys(demands);
  const targets = Object.fromEntries(names.map((name) => [name, { run: 'x' }]));
  const time = new TimeShare(configFrom({ targets, measure }, 'test', '/', { root: '/' }).config, names);
  for (const [name, demand] of Object.entries(demands))
    if (demand) time.expect(name, { results: demand[0], leastNs: demand[1] * 1e9 });
  return time;
}

const seconds = (time, ...names) => names.map((name) => Math.round(time.shareOf(name) / 1e9));

test('up to four targets get their whole measure.time by default', () => {
  const time = timeOf({ a: [1, 1], b: [100, 1], c: null, d: null });
  expect([time.isTight, ...seconds(time, 'a', 'b')]).toEqual([false, 30, 30]);
});

test('beyond their fewest runs, targets share the time by their numbers of results', () => {
  expect(seconds(timeOf({ a: [1, 6], b: [3, 2] }, { total: '20s' }), 'a', 'b')).toEqual([9, 11]);
});

test('what a target may not take goes to the others', () => {
  expect(seconds(timeOf({ a: [1, 0], b: [99, 0], c: [1, 0] }, { total: '50s' }), 'a', 'b')).toEqual([10, 30]);
});

test('a target that is skipped, or decided early, leaves its time to the rest', () => {
  const time = timeOf({ a: [1, 0], b: [1, 0], c: null, d: null }, { total: '40s' });
  expect(seconds(time, 'a')).toEqual([10]);
  time.spentNs += 2e9;
  time.finish('a');
  time.finish('d');
  expect(seconds(time, 'b')).toEqual([19]);
});

test('only a total that the user has set keeps a target from its fewest runs', () => {
  expect([{}, { total: '2m' }].map((measure) => timeOf({ a: null }, measure).lacksRoomFor(200e9))).toEqual([
    false,
    true,
  ]);
});
