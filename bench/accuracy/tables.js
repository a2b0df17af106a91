// Prints the tables of docs/accuracy.md from the trials.
import betaQuantile from '@stdlib/stats-base-dists-beta-quantile';
import { markdownTable } from 'markdown-table';
import { median, quantile } from 'simple-statistics';
import { SLOWDOWNS } from './versions.js';

const percent = (fraction, digits = 1) => `${(100 * fraction).toFixed(digits)}%`;
const signed = (fraction) => (fraction < 0 ? '' : '+') + percent(fraction);
const halfWidth = ([low, high]) => (high - low) / 2;
const pluck = (trials, field) => trials.map((trial) => trial[field]);
const where = (trials, field, value) => trials.filter((trial) => trial[field] === value);
const count = (trials, field) => pluck(trials, field).filter(Boolean).length;
const outOf = (trials, field) => (trials.length > 0 ? `${count(trials, field)} of ${trials.length}` : '');
const spread = (seconds) => `${median(seconds).toFixed(1)} s, ${quantile(seconds, 0.95).toFixed(1)} s`;

/** Returns each value of a field, with the trials that have it. */
const groups = (trials, field) =>
  [...new Set(pluck(trials, field))].map((value) => [value, where(trials, field, value)]);

function print(title, header, rows) {
  if (rows.length > 0) console.log(`${title}\n\n${markdownTable([header, ...rows])}\n`);
}

/**
 * Formats a count of failed gates with its one-sided 95% Clopper-Pearson bound: the upper bound for false alarms, and
 * the lower for real slowdowns.
 */
function failures(trials, isFalseAlarm) {
  const [failed, total] = [count(trials, 'failed'), trials.length];
  if (total === 0) return '';
  const upper = failed === total ? 1 : betaQuantile(0.95, failed + 1, total - failed);
  const lower = failed === 0 ? 0 : betaQuantile(0.05, failed, total - failed + 1);
  return `${failed} of ${total} (${isFalseAlarm ? `≤ ${percent(upper)}` : `≥ ${percent(lower, 0)}`})`;
}

function printWorkloads(trials) {
  print(
    'Our own workloads',
    ['Change', 'Gate failed', 'Inconclusive', 'Measuring: median, p95', 'One stored run failed'],
    groups(trials, 'row').map(([row, own]) => [
      row,
      failures(own, row === 'none'),
      count(own, 'inconclusive'),
      spread(pluck(own, 'seconds')),
      outOf(own, 'failedStored'),
    ]),
  );
  const slowed = trials.filter(({ size, busy }) => size && !busy);
  print(
    'The size of each slowdown',
    ['Change', 'Workload', 'In runs alone', 'As idle gates saw it'],
    groups(slowed, 'row').flatMap(([row, all]) =>
      groups(all, 'workload').map(([workload, own]) => [
        row,
        workload,
        `${signed(own[0].size.change)} ± ${percent(halfWidth(own[0].size.interval))}`,
        signed(median(own.map(({ changes }) => changes[SLOWDOWNS[row].statistic]))),
      ]),
    ),
  );
}

function printShapes(trials) {
  const outcomes = ['failed', 'inconclusive', 'warned', 'missed'];
  print(
    'Hidden slowdowns',
    ['Head', 'Gated', 'Gate failed', 'Inconclusive', 'Only in the headline', 'Missed'],
    groups(trials, 'row').map(([row, own]) => {
      const seen = own.map((trial) => outcomes.find((field) => trial[field]) ?? 'missed');
      const counts = outcomes.map((outcome) => seen.filter((each) => each === outcome).length);
      return [row, Object.keys(own[0].changes).join(', '), ...counts];
    }),
  );
}

/** Says whether a gate's interval meets the truth's own, and whether it holds the truth's estimate. */
function holdsTruth({ statistic, interval }, truth) {
  const { change, interval: known } = truth[statistic];
  const [low, high] = interval ?? [-Infinity, Infinity];
  return { meets: low <= known[1] && high >= known[0], holds: low <= change && change <= high };
}

function printChanges(trials) {
  print(
    'Realistic changes',
    [
      'Set',
      'Slowdowns: green tick',
      'Slowdowns: failed',
      'Harmless: failed',
      'Harmless: green tick',
      "Intervals that meet the truth's",
      'Intervals that hold its estimate',
      'Gate: median, p95',
    ],
    groups(trials, 'workload').map(([set, own]) => {
      const [slower, harmless] = ['slower', 'harmless'].map((kind) =>
        own.filter(({ row }) => row.startsWith(kind)),
      );
      const intervals = own.flatMap(({ results, truth }) =>
        results.map((result) => holdsTruth(result, truth)),
      );
      return [
        set,
        outOf(slower, 'isGreen'),
        outOf(slower, 'failed'),
        outOf(harmless, 'failed'),
        outOf(harmless, 'isGreen'),
        outOf(intervals, 'meets'),
        outOf(intervals, 'holds'),
        spread(pluck(own, 'wallSeconds')),
      ];
    }),
  );
}

function printLayouts(trials) {
  const cells = (own, isHarmless) => {
    const open = where(own, 'inconclusive', true);
    const atMedian = open.filter(({ undecided }) => undecided.includes('p50'));
    return [failures(own, isHarmless), own.length > 0 ? `${atMedian.length}, ${open.length}` : ''];
  };
  const edits = groups(where(trials, 'row', 'harmless'), 'workload');
  const rows = [...edits.map(([name, own]) => [`harmless edits of ${name}`, own]), ...groups(trials, 'row')];
  const inconclusive = 'Inconclusive: at p50, at either';
  print(
    'Real programs, and the placings',
    ['Change', 'Gate failed', inconclusive, 'As built: failed', inconclusive],
    rows.map(([row, own]) => [
      row,
      ...cells(own, row !== 'work +4%'),
      ...cells(pluck(own, 'asBuilt').filter(Boolean), true),
    ]),
  );
  const twins = trials.filter(({ asBuilt, layouts }) => asBuilt && layouts > 1);
  const added = (trial, field) => trial[field] - trial.asBuilt[field];
  print(
    'The time that layouts add to a gate',
    ['Program', 'Layouts: median', 'Outside measuring: median, p95', 'In all: median, p95'],
    groups(twins, 'workload').map(([workload, own]) => [
      workload,
      median(pluck(own, 'layouts')),
      spread(own.map((trial) => added(trial, 'wallSeconds') - added(trial, 'seconds'))),
      spread(own.map((trial) => added(trial, 'wallSeconds'))),
    ]),
  );
}

/** Formats the failed gates, and adds those that passed with every result decided, since each of them is wrong. */
function caught(trials) {
  const passed = trials.filter(({ failed, inconclusive }) => !failed && !inconclusive);
  return outOf(trials, 'failed') + (passed.length > 0 ? `, ${passed.length} passed` : '');
}

/** Formats the median change at p50, and the median half-width of its interval. */
function sized(trials) {
  if (trials.length === 0) return '';
  const change = median(trials.map(({ changes }) => changes.p50));
  const reach = median(trials.map(({ intervals }) => halfWidth(intervals.p50)));
  return `${signed(change)} ± ${(100 * reach).toFixed(1)}`;
}

/** The columns for each kind of program: a title, the row of trials that it shows, and how it shows them. */
const KIND_COLUMNS = [
  ['Harmless: failed', 'harmless', (own) => outOf(own, 'failed')],
  ['Harmless: inconclusive', 'harmless', (own) => outOf(own, 'inconclusive')],
  ['4% more work', 'work +4%', caught],
  ['With no priority', 'no priority', caught],
  ['8% more work', 'work +8%', caught],
  ['It read as', 'work +8%', sized],
  ['A longer tail', 'longer tail', caught],
  ['30% more work', 'work +30%', caught],
  ['It read as', 'work +30%', sized],
];

function printKinds(trials) {
  const columns = KIND_COLUMNS.filter(([, row]) => where(trials, 'row', row).length > 0);
  print(
    'Each kind of program. A slowdown that neither failed nor passed was inconclusive.',
    ['Kind', ...columns.map(([title]) => title), 'Schedules', 'Median gate'],
    groups(trials, 'workload').map(([workload, own]) => [
      workload,
      ...columns.map(([, row, format]) => format(where(own, 'row', row))),
      groups(own, 'schedule')
        .map(([schedule, { length }]) => `${schedule} ${length}`)
        .join(', '),
      `${median(pluck(own, 'wallSeconds')).toFixed(0)} s`,
    ]),
  );
}

function printHarnesses(trials) {
  const row = (own, name) => where(own, 'row', name);
  const alone = (own) =>
    own.map(({ regressed }) => ({ isRight: regressed.length === 1 && /Request0\b/.test(regressed[0]) }));
  print(
    'Each harness, through its adapter',
    [
      'Harness',
      '+4% in 10 s',
      'It read as',
      '+1.5% in 2 s',
      'Unchanged: failed',
      'Undecided',
      'Only the slow one of 60 fails',
      'Most pairs',
    ],
    groups(trials, 'workload').map(([workload, own]) => [
      workload,
      caught(row(own, 'work +4%')),
      sized(row(own, 'work +4%')),
      caught(row(own, 'work +1.5%')),
      outOf(row(own, 'harmless'), 'failed'),
      outOf(row(own, 'harmless'), 'inconclusive'),
      outOf(alone(row(own, 'suite')), 'isRight'),
      Math.max(0, ...pluck([...row(own, 'harmless'), ...row(own, 'work +4%')], 'pairs')),
    ]),
  );
}

function printPeers(trials) {
  const sizes = groups(trials, 'row').map(([size]) => size);
  print(
    'Failed gates, beside tango',
    ['Tool', ...sizes.map((size) => `+${percent(size, 0)}`)],
    groups(trials, 'workload').map(([tool, own]) => [
      tool,
      ...sizes.map((size) => outOf(where(own, 'row', size), 'failed')),
    ]),
  );
}

export function printQuick(trials) {
  printKinds(where(trials, 'part', 'kinds'));
  printKinds(where(trials, 'part', 'services'));
  printHarnesses(where(trials, 'part', 'harnesses'));
}

function printCauses(title, trials, header, cells) {
  print(
    `${title}: ${outOf(trials, 'isRight')}`,
    ['Machine', ...header, 'Right'],
    trials.map((trial) => [trial.busy ? 'busy' : 'idle', ...cells(trial), trial.isRight ? 'yes' : 'no']),
  );
}

export function printTables(trials) {
  const part = (name) => where(trials, 'part', name);
  printWorkloads(part('workloads'));
  printLayouts([...part('programs'), ...part('placings')]);
  printQuick(trials);
  printPeers(part('peers'));
  printShapes(part('shapes'));
  printChanges(part('changes'));
  printCauses('The planted function is first', part('functions'), ['Case', 'Change', 'First'], (trial) => [
    trial.workload,
    trial.failed ? signed(trial.change) : 'the gate passed',
    trial.first ?? '',
  ]);
  printCauses('The planted commit is found', part('bisections'), ['Outcome', 'Steps', 'Seconds'], (trial) => [
    trial.outcome,
    trial.steps.length,
    trial.seconds.toFixed(0),
  ]);
}
