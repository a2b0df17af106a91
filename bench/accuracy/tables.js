import betaQuantile from '@stdlib/stats-base-dists-beta-quantile';
import { markdownTable } from 'markdown-table';
import { median, quantile } from 'simple-statistics';
import { SLOWDOWNS } from './versions.js';

const percent = (fraction, digits = 1) => `${(100 * fraction).toFixed(digits)}%`;
const signed = (fraction) => (fraction < 0 ? '' : '+') + percent(fraction);

/**
 * Formats a count of failed gates with its one-sided 95% Clopper-Pearson bound: the upper bound for false alarms, and
 * the lower for real slowdowns.
 */
function rate(outcomes, isFalseAlarm) {
  const [count, total] = [outcomes.filter(Boolean).length, outcomes.length];
  if (total === 0) return '';
  const upper = count === total ? 1 : betaQuantile(0.95, count + 1, total - count);
  const lower = count === 0 ? 0 : betaQuantile(0.05, count, total - count + 1);
  return `${count} of ${total} (${isFalseAlarm ? `≤ ${percent(upper)}` : `≥ ${percent(lower, 0)}`})`;
}

export function printTables(rows, sizes, trials) {
  const of = (row, rule) => trials.filter((trial) => trial.row === row.name && trial.rule === rule);
  const failures = (row, rule, field = 'failed') =>
    rate(
      of(row, rule).map((trial) => trial[field]),
      !row.slowdown,
    );
  const started = rows.filter((row) => !row.shape && of(row, 'gate').length > 0);
  const shapes = rows
    .filter((row) => row.shape)
    .map((row) => {
      const outcomes = of(row, 'gate').map(
        (trial) => ['failed', 'inconclusive', 'warned'].find((field) => trial[field]) ?? 'missed',
      );
      const counts = ['failed', 'inconclusive', 'warned', 'missed'].map((kind) =>
        String(outcomes.filter((each) => each === kind).length),
      );
      return [row.name, Object.keys(row.thresholds).join(', '), ...counts];
    });

  const gate = started.map((row) => {
    const all = of(row, 'gate');
    const seconds = all.map((trial) => trial.seconds);
    const times = `${median(seconds).toFixed(1)} s, ${quantile(seconds, 0.95).toFixed(1)} s`;
    const thresholds = Object.values(row.thresholds).map((size) => `${size * 100}%`);
    return [
      row.name,
      thresholds.join(', '),
      failures(row, 'gate'),
      String(all.filter((trial) => trial.inconclusive).length),
      times,
    ];
  });
  const others = started
    .filter((row) => row.compared)
    .map((row) => [
      row.name,
      failures(row, 'stored', 'ratio'),
      failures(row, 'stored', 'mannWhitney'),
      failures(row, 'alternate'),
      failures(row, 'gate'),
    ]);
  const dilution = Object.entries(SLOWDOWNS).map(([name, { statistic }]) => [
    name,
    ...Object.entries(sizes).map(([workload, slowdowns]) => {
      const { change, interval } = slowdowns[name][statistic];
      const seen = trials.filter(
        (trial) => trial.row === name && trial.rule === 'gate' && trial.workload === workload && !trial.busy,
      );
      const inLockstep =
        seen.length > 0 ? `; ${signed(median(seen.map((trial) => trial.changes[statistic])))}` : '';
      return `${signed(change)} ± ${percent((interval[1] - interval[0]) / 2)}${inLockstep}`;
    }),
  ]);
  const fellBack = trials.filter((trial) => trial.rule === 'gate' && trial.schedule !== 'lockstep').length;

  const planted = trials.filter(({ rule, row, failed }) => rule === 'gate' && failed && row in SLOWDOWNS);
  const elsewhere = planted.filter(({ row, regressed }) => !regressed.includes(SLOWDOWNS[row].statistic));
  const undiluted = planted.filter((trial) => trial.undiluted);

  console.log(
    markdownTable([
      ['Change', 'Thresholds: p50, p99', 'Gate failed (95% bound)', 'Inconclusive', 'Measuring: median, p95'],
      ...gate,
    ]),
  );
  console.log(
    `\n${fellBack} of those gates fell back to alternation. Of the catches, ${undiluted.length} took their size from runs alone, ` +
      `and ${elsewhere.length} failed only on another statistic than the planted one.\n\nHow often other rules failed the same changes:\n`,
  );
  console.log(
    markdownTable([
      ['Change', 'One stored run', 'Mann-Whitney, stored runs', 'Alternation alone', 'Tailgate'],
      ...others,
    ]),
  );
  console.log('\nThe size of each slowdown in runs alone; and as the gate saw it, idle:\n');
  console.log(markdownTable([['Change', ...Object.keys(sizes)], ...dilution]));
  console.log('\nSlowdowns that a robust statistic hides:\n');
  console.log(
    markdownTable([
      ['Head', 'Gated', 'Gate failed', 'Inconclusive', 'Only in the headline', 'Missed'],
      ...shapes,
    ]),
  );
}

export function printLayoutTables(trials) {
  const own = trials.filter(({ rule }) => rule === 'layouts' || rule === 'as built');
  const cellsOf = (some, isHarmless) =>
    ['as built', 'layouts'].flatMap((rule) => {
      const all = some.filter((trial) => trial.rule === rule);
      const failed = rate(
        all.map((trial) => trial.failed),
        isHarmless,
      );
      const open = all.filter((trial) => trial.inconclusive);
      const atMedian = open.filter((trial) => trial.undecided.includes('p50'));
      return [failed, all.length > 0 ? `${atMedian.length}, ${open.length}` : ''];
    });
  const rowsBy = (some, field) =>
    [...new Set(some.map((trial) => trial[field]))].map((value) => {
      const same = some.filter((trial) => trial[field] === value);
      return [value, ...cellsOf(same, same[0].isHarmless)];
    });
  const edits = own.filter(({ isHarmless, row }) => isHarmless && row !== 'placing');
  const inconclusive = 'Inconclusive: at p50, at either';
  console.log('\nReal programs, and the 64 placings:\n');
  console.log(
    markdownTable([
      ['Change', 'As built: failed', inconclusive, 'In layouts: failed', inconclusive],
      ...rowsBy(own, 'row'),
      ...rowsBy(edits, 'workload').map(([name, ...cells]) => [`harmless edits of ${name}`, ...cells]),
      ['all harmless edits', ...cellsOf(edits, true)],
    ]),
  );

  // The time that layouts add comes from twin trials, which gate one edit both with layouts and as built.
  const added = own.flatMap((plain) => {
    const isTwin = (trial) => ['sweep', 'workload', 'row'].every((field) => trial[field] === plain[field]);
    const twin = plain.rule === 'as built' && own.find((trial) => trial.rule === 'layouts' && isTwin(trial));
    if (!twin || twin.layouts === 1) return [];
    const whole = twin.wallSeconds - plain.wallSeconds;
    return [
      {
        workload: plain.workload,
        whole,
        linking: whole - (twin.seconds - plain.seconds),
        layouts: twin.layouts,
      },
    ];
  });
  const times = [...new Set(added.map(({ workload }) => workload))].map((workload) => {
    const of = (field) => added.filter((each) => each.workload === workload).map((each) => each[field]);
    const seconds = (field) => `${median(of(field)).toFixed(1)} s, ${quantile(of(field), 0.95).toFixed(1)} s`;
    return [workload, String(median(of('layouts'))), seconds('linking'), seconds('whole')];
  });
  console.log('\nThe time that layouts add to a gate:\n');
  console.log(
    markdownTable([['Program', 'Layouts: median', 'Linking: median, p95', 'In all: median, p95'], ...times]),
  );
}

export function printKindTables(trials) {
  if (trials.length === 0) return;
  const points = (change) => `${change < 0 ? '' : '+'}${(100 * change).toFixed(1)}`;
  const failed = (own) =>
    own.length > 0 ? `${own.filter((each) => each.failed).length} of ${own.length}` : '';
  // Formats the median change at p50, then the median and the largest half-width of its confidence interval.
  const sized = (own) => {
    if (own.length === 0) return '';
    const reaches = own.map(({ intervals: { p50 } }) => 50 * (p50[1] - p50[0]));
    return `${points(median(own.map(({ changes }) => changes.p50)))}% ± ${median(reaches).toFixed(1)}, ${Math.max(...reaches).toFixed(1)}`;
  };
  const table = (titles, row, cellsOf) => {
    const names = new Set(trials.filter((trial) => trial.row === row).map(({ workload }) => workload));
    const lines = [...names].map((name) => {
      const own = trials.filter(({ workload }) => workload === name);
      const of = (wanted, rule = 'auto') =>
        own.filter((trial) => trial.row === wanted && trial.rule === rule);
      const both = (wanted, describe) =>
        [of(wanted), of(wanted, 'alternate'), of(wanted, 'unprivileged')]
          .map(describe)
          .filter(Boolean)
          .join('; ');
      const used = own.filter(({ rule }) => rule === 'auto').map(({ schedule }) => schedule);
      const schedules = [...new Set(used)].map(
        (each) => `${each} ${used.filter((other) => other === each).length}`,
      );
      return [name, schedules.join(', '), ...cellsOf(of, both)];
    });
    console.log(`\n${markdownTable([['Kind', 'Schedules', ...titles], ...lines])}`);
  };
  console.log(
    '\nEach kind of program. After semicolons come the figures for alternation, and for turns with no priority.',
  );
  table(
    ['None: failed', 'Undecided at p50', 'p50 +4%', 'In a minute', 'p99 +40%', 'p50 +30%'],
    'none',
    (of, both) => [
      failed(of('none')),
      String(of('none').filter(({ undecided }) => undecided.includes('p50')).length),
      both('work +4%', failed),
      failed(of('work +4%, in a minute')),
      both('p99 +40%', failed),
      both('work +30%', sized),
    ],
  );
  table(['Gate failed', 'Change'], 'release', (_of, both) => [
    both('release', failed),
    both('release', sized),
  ]);
}

export function printCauseTables(trials) {
  const [functions, bisections] = ['functions', 'bisections'].map((name) =>
    trials.filter(({ part }) => part === name),
  );
  const condition = ({ busy }) => (busy ? 'busy' : 'idle');
  const show = (title, own, header, cellsOf) => {
    if (own.length === 0) return;
    console.log(`\n${title}: ${own.filter(({ isRight }) => isRight).length} of ${own.length}`);
    console.log(
      markdownTable([
        [...header, 'Right'],
        ...own.map((each) => [...cellsOf(each), each.isRight ? 'yes' : 'no']),
      ]),
    );
  };
  for (const group of new Set(functions.map((each) => `size ${each.size}, ${condition(each)}`)))
    show(
      `The planted function is first, at ${group}`,
      functions.filter((each) => group === `size ${each.size}, ${condition(each)}`),
      ['Case', 'Change', 'First'],
      (each) => [each.row, each.failed ? signed(each.change) : 'the gate passed', each.first ?? ''],
    );
  show('The planted commit is found', bisections, ['Machine', 'Outcome', 'Steps', 'Seconds'], (each) => [
    condition(each),
    each.outcome,
    String(each.steps.length),
    each.seconds.toFixed(0),
  ]);
}
