// A green tick must be earned, and every other headline says what was different.
import { renderMarkdown } from '../../../src/report/markdown.js';
import { buildReport } from '../../../src/report/report.js';
import { weighLayouts } from '../../../src/workflows/layouts.js';
import { times } from '../../support/random.js';
import { configWith, measuredOf, series, trialsOf } from '../../support/trials.js';

const runs = (p50, spread = 0.001, more = {}) =>
  times(12, (run) => ({ p50: p50 * (1 + spread * (run - 5.5)), ...more }));
const order = (...given) => series('Order', runs(...given));
const usual = configWith({ thresholds: { p50: '3%' } });

function headlineOf(base, head, { config = usual, caveats } = {}) {
  const circumstances = { warnings: [], caveats, base: null, head: { commit: null }, machine: { cpus: 0 } };
  return renderMarkdown(buildReport(config, [measuredOf(config, trialsOf(base, head))], circumstances)).match(
    /^### (.*)/m,
  )[1];
}

test.each([
  ['all is within its threshold', [order(100)], {}, /^✅ No action needed. No latency regression$/],
  [
    'a gated result is new',
    [order(100), series('Cancel', runs(50))],
    {},
    /^⚠️ .*nothing to compare Cancel with yet/,
  ],
  [
    'head does half the transactions',
    [order(100, 0.001, { count: 5000 })],
    {},
    /^⚠️ Worth a look. No gate failed, but the count of Order differs/,
  ],
  [
    'the rules differ',
    [order(100)],
    { caveats: ['head loosens the gate'] },
    /^⚠️ Worth a look. No gate failed, but head loosens the gate$/,
  ],
  [
    'nothing is gated',
    [order(100)],
    { config: configWith({ thresholds: { p50: 'off', p99: 'off' } }) },
    /^⚠️ Worth a look. Nothing is gated/,
  ],
])('the headline when %s', (_case, head, options, expected) => {
  expect(headlineOf([order(100)], head, options)).toMatch(expected);
});

test('of the undecided results, the headline names the likeliest slowdown, and not the vaguest', () => {
  const base = ['Vague', 'Likely'].map((name) => series(name, runs(100, 0)));
  const head = [series('Vague', runs(100, 0.15)), series('Likely', runs(115, 0.04))];
  expect(headlineOf(base, head)).toMatch(/^⚠️ Worth a look. Undecided: Likely is inconclusive/);
});

test.each([
  ['stands if other layouts leave it open', runs(115, 0.05), 'regressed'],
  ['is overruled if they rule it out', runs(100), 'unchanged'],
])('a failure as built %s', (_case, inLayouts, verdict) => {
  const outcomeOf = (head) => measuredOf(usual, trialsOf([order(100, 0)], [series('Order', head)]));
  const { results } = weighLayouts(outcomeOf(runs(130)), outcomeOf(inLayouts));
  expect(results.filter(({ gated }) => gated)).toMatchObject([{ verdict }]);
});
