// This view shows one result's trend over a branch, and the commits at which it moved.
import type { JSX } from 'preact';
import { formatChange, plural } from '../common/units.js';
import type { PageHistory } from '../explore/page.js';
import type { Address } from './address.js';
import { Choice, Table } from './parts.js';
import { CommitLinks, TrendChart } from './trend.js';

export function History({ history, address }: { history: PageHistory; address: Address }): JSX.Element {
  const { branch, commits, trends } = history;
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
        <CommitLinks history={history} commit={commits[at]?.commit ?? ''} />,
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
      <TrendChart history={history} trend={trend} address={address} />
      <p class="note">
        Each commit was measured beside the one before it. The band is the 95% interval, which widens as their
        errors add up. Click a point for its commit.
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
