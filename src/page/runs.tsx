// This view draws each run of a result that has no transactions, such as a harness's benchmark.
import type { JSX } from 'preact';
import { formatCount, formatValue } from '../common/units.js';
import type { PageData } from '../explore/page.js';
import type { Address } from './address.js';
import { Chart, axisOf, dotsOf, type Plot } from './chart.js';
import { Choice, Table } from './parts.js';

const SIDES = [
  { role: 'base', title: 'Base' },
  { role: 'head', title: 'Head' },
] as const;
const KEYS = ['target', 'name', 'metric', 'statistic'] as const;

export function hasRuns({ tables }: PageData): boolean {
  return tables.some(({ rows }) => rows.some(({ result }) => result));
}

export function Runs({ data, address }: { data: PageData; address: Address }): JSX.Element {
  const { choices, go } = address;
  const table = data.tables.find(({ reference }) => reference === (choices.reference ?? null));
  const rows = table?.rows.filter(({ result }) => result) ?? [];
  const row = rows.find(({ result }) => KEYS.every((key) => result?.[key] === choices[key])) ?? rows[0];
  if (!table || !row?.result) return <p>No result has runs to draw.</p>;
  const { target, name, metric, statistic, unit } = row.result;
  const kept = data.details
    .find((each) => each.target === target && each.reference === table.reference)
    ?.runs?.find((each) => each.name === name && each.metric === metric && each.statistic === statistic);
  // A side with a single run has only the figure in its row.
  const figuresOf = (role: 'base' | 'head', column: string): number[] =>
    kept?.[role].length ? kept[role] : [row.keys[table.header.indexOf(column)] ?? []].flat();
  const runs = { base: figuresOf('base', 'Base'), head: figuresOf('head', 'Head') };
  const count = Math.max(runs.base.length, runs.head.length);
  const numbers = Array.from({ length: count }, (_run, index) => index + 1);
  const value = (figure: number | null | undefined): string =>
    typeof figure === 'number' ? formatValue(figure, unit) : '';
  const plot = (): Plot => ({
    data: [numbers, ...SIDES.map(({ role }) => numbers.map((run) => runs[role][run - 1] ?? null))],
    options: {
      scales: { x: { time: false, range: [0.5, count + 0.5] } },
      axes: [
        axisOf('Run', formatCount, { incrs: [1, 2, 5, 10, 20, 50, 100], size: 34 }),
        axisOf('', value, { size: 80, labelSize: 0 }),
      ],
      series: [
        { label: 'Run' },
        ...SIDES.map(dotsOf).map((dots) => ({
          ...dots,
          points: { ...dots.points, size: 8 },
          value: (_chart: unknown, at: number | null) => value(at),
        })),
      ],
    },
  });
  const choose = (index: string): void =>
    go(Object.fromEntries(KEYS.map((key) => [key, rows[Number(index)]?.result?.[key]])));
  return (
    <>
      <div class="controls">
        <Choice
          label="Result"
          value={String(rows.indexOf(row))}
          options={rows.map(({ cells }, index) => [String(index), cells.slice(0, 2).join(' ')])}
          onChange={choose}
        />
      </div>
      <Table
        label="Result"
        header={table.header}
        rows={[{ cells: row.cells, class: row.tone }]}
        isFigure={(column) => table.right.includes(column)}
      />
      {count === 0 ? (
        <p>This report does not hold the runs of this result.</p>
      ) : (
        <>
          {!kept && <p class="note">The report has only one figure for each side.</p>}
          <Chart label={`Runs of ${name}`} plot={plot} inputs={[row]} />
          <Table
            label="Runs"
            header={['Run', ...SIDES.map(({ title }) => title)]}
            rows={numbers.map((run) => ({
              cells: [run, ...SIDES.map(({ role }) => value(runs[role][run - 1]))],
            }))}
            isFigure={(column) => column > 0}
          />
        </>
      )}
    </>
  );
}
