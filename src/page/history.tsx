import type { JSX } from 'preact';
import { formatChange, plural } from '../common/units.js';
import type { PageData, PageTrend } from '../explore/page.js';
import type { Address } from './address.js';
import { Chart, axisOf, colourOf, type Plot } from './chart.js';
import { Choice, Table } from './parts.js';

type Commits = NonNullable<PageData['history']>['commits'];

export function History({
  history,
  address,
}: {
  history: PageData['history'];
  address: Address;
}): JSX.Element {
  const { branch = '', commits = [], trends = [] } = history ?? {};
  const trend = trends.find(({ label }) => label === address.choices.trend) ?? trends[0];
  if (!trend) return <p>The history of {branch} has none of these results.</p>;
  const short = (at: number): string => commits[at]?.commit.slice(0, 7) ?? '';
  const rows = [
    ...trend.steps.map((step) => ({ ...step, words: 'step' })),
    ...trend.drifts.map((drift) => ({
      ...drift,
      at: drift.to,
      words: `drift over ${plural(drift.to - drift.from + 1, 'commit')}, from ${short(drift.from)}`,
    })),
  ]
    .sort((a, b) => b.at - a.at)
    .map(({ at, change, interval, words, bisect }) => ({
      cells: [
        short(at),
        commits[at]?.recordedAt.slice(0, 10),
        formatChange(change),
        interval.map(formatChange).join(' to '),
        words,
        bisect && <code>{bisect}</code>,
      ],
    }));
  return (
    <>
      <div class="controls">
        <Choice
          label="Result"
          value={trend.label}
          options={trends.map(({ label }) => [label, label])}
          onChange={(label) => address.go({ trend: label })}
        />
      </div>
      <h2>
        {branch}, over {plural(commits.length, 'commit')}
      </h2>
      <Chart label={`Trend of ${trend.label}`} plot={() => plotOf(trend, commits)} inputs={[trend]} />
      <p class="note">
        Each commit was measured beside the one before it. The band is the 95% interval, which widens as their
        errors add up.
      </p>
      <h2>Change points</h2>
      {rows.length === 0 ? (
        <p>None.</p>
      ) : (
        <Table
          label="Change points"
          header={['Commit', 'Measured', 'Change', 'Interval', 'Found', 'To find its commit']}
          rows={rows}
          isFigure={(column) => column === 2 || column === 3}
        />
      )}
    </>
  );
}

function plotOf({ levels, steps, drifts }: PageTrend, commits: Commits): Plot {
  const short = (at: number | null): string => commits[at ?? -1]?.commit.slice(0, 7) ?? '';
  const value = (_chart: unknown, change: number | null): string =>
    change === null ? '–' : formatChange(change);
  const only = (isIn: (at: number) => boolean): (number | null)[] =>
    levels.map(([change], at) => (isIn(at) ? change : null));
  const edge = { stroke: 'transparent', points: { show: false }, value, class: 'hidden' };
  return {
    data: [
      levels.map((_level, at) => at),
      ...[0, 1, 2].map((part) => levels.map((level) => level[part] ?? 0)),
      only((at) => drifts.some(({ from, to }) => at >= from - 1 && at <= to)),
      only((at) => steps.some((step) => step.at === at)),
    ],
    options: {
      scales: { x: { time: false } },
      axes: [
        axisOf('Commit', short, { incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000], space: 90, size: 34 }),
        axisOf('Change', formatChange, { size: 60 }),
      ],
      bands: [{ series: [3, 2], fill: `${colourOf('base')}2a` }],
      series: [
        { label: 'Commit', value: (_chart, at) => short(at) || '–' },
        { label: 'Trend', stroke: colourOf('base'), width: 2, points: { show: false }, value },
        { label: 'Low', ...edge },
        { label: 'High', ...edge },
        { label: 'Drift', stroke: colourOf('head'), width: 4, points: { show: false }, value },
        {
          label: 'Step',
          stroke: colourOf('head'),
          paths: () => null,
          points: { show: true, size: 11, fill: colourOf('head') },
          fill: colourOf('head'),
          value,
        },
      ],
    },
  };
}
