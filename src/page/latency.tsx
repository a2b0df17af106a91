// This view shows one transaction's distribution, segments and routes.
import type { JSX } from 'preact';
import uPlot from 'uplot';
import { formatCount, formatPercent } from '../common/units.js';
import type { Summary } from '../explore/detail.js';
import { binsOf, rangeOf, type Estimated } from '../explore/select.js';
import { describeRoute } from '../explore/spans.js';
import { withEnd } from '../profile/series.js';
import { curveOf, quantile } from '../stats/histogram.js';
import { statisticsIn, type Statistic } from '../stats/statistic.js';
import type { Address } from './address.js';
import { Chart, axisOf, colourOf, lineOf, timeAt, timeAxis, type Plot } from './chart.js';
import type { Focus, Side } from './focus.js';
import { Bar, FilterBar, Key, Table, time, type TableRow } from './parts.js';

const BINS = 80;
const MOST_ROUTES = 20;

export function Latency({ focus, address }: { focus: Focus; address: Address }): JSX.Element {
  const { sides, name } = focus;
  return (
    <>
      <FilterBar focus={focus} address={address} />
      <Statistics sides={sides} />
      <Distributions name={name} sides={sides} />
      <Segments sides={sides} />
      <Routes sides={sides} address={address} />
    </>
  );
}

/** Draws both sides' histograms, and beside them their percentiles, which show the tail. */
export function Distributions({ name, sides }: { name: string; sides: Side[] }): JSX.Element {
  const measured = sides.filter(({ selection }) => selection.p50 !== null);
  if (measured.length === 0) return <p>No transaction after warm-up fits.</p>;
  return (
    <div class="pair">
      <section>
        <h2>Histogram</h2>
        <Chart label={`Histogram of ${name}`} plot={() => histogram(measured)} inputs={[sides]} />
      </section>
      <section>
        <h2>Percentiles</h2>
        <Chart label={`Percentiles of ${name}`} plot={() => percentiles(measured)} inputs={[sides]} />
      </section>
    </div>
  );
}

/** Returns a time, and under it its margin if it is an estimate. */
function estimate(figures: Estimated<Summary>, statistic: Statistic): JSX.Element {
  const margin = figures.margins?.[statistic];
  return (
    <>
      {time(figures[statistic])}
      {margin && <span class="note margin"> {margin.map(time).join(' to ')}</span>}
    </>
  );
}

export function Statistics({ sides }: { sides: Side[] }): JSX.Element {
  const statistics = statisticsIn(sides.map(({ selection }) => selection));
  const rowOf = (label: JSX.Element | string, figures: Estimated<Summary>): TableRow => ({
    cells: [label, formatCount(figures.count), ...statistics.map((key) => estimate(figures, key))],
  });
  const rows = sides.flatMap((side) => [
    rowOf(<Key side={side} />, side.selection),
    ...(side.selection.busy ? [{ ...rowOf('busy', side.selection.busy), class: 'part' }] : []),
  ]);
  return (
    <Table
      label="Statistics"
      header={['Side', 'count', ...statistics]}
      rows={rows}
      isFigure={(column) => column > 0}
    />
  );
}

function histogram(sides: Side[]): Plot {
  const [low, high] = rangeOf(sides.map(({ selection }) => selection)) ?? [1, 10];
  const edges = Array.from({ length: BINS }, (_edge, index) =>
    Math.log10(low * (high / low) ** (index / BINS)),
  );
  const share = (value: number | null): string => (value === null ? '–' : formatPercent(value));
  return {
    data: [edges, ...sides.map(({ selection }) => binsOf(selection, low, high, BINS))],
    options: {
      scales: { x: { time: false }, y: { range: (_chart, _least, most) => [0, 1.05 * most] } },
      axes: [timeAxis('Duration', false), axisOf('Share', formatPercent)],
      series: [
        { label: 'Duration', value: (_chart, at) => timeAt(at) },
        ...sides.map((side): uPlot.Series => ({
          ...lineOf(side),
          fill: `${colourOf(side.role)}33`,
          paths: uPlot.paths.stepped?.({ align: 1 }),
          value: (_chart, value) => share(value),
        })),
      ],
    },
  };
}

/** Plots duration against percentile. Each step along the axis adds a nine: p90, p99, p99.9. */
function percentiles(sides: Side[]): Plot {
  const most = Math.min(
    6,
    Math.max(1, Math.log10(Math.max(...sides.map(({ selection }) => selection.count)))),
  );
  const nines = Array.from({ length: 201 }, (_value, index) => (most * index) / 200);
  const nameOf = (at: number | null): string =>
    at === null ? '–' : `p${Number((100 - 100 * 10 ** -at).toFixed(Math.max(0, Math.ceil(at) - 1)))}`;
  const marks = [Math.log10(2), 1, 2, 3, 4, 5, 6].filter((at) => at <= most);
  const curves = sides.map(({ selection: { histogram: buckets, clockStepNs, min, max } }) => {
    const curve = curveOf(buckets, clockStepNs);
    return nines.map((at) =>
      Math.log10(Math.min(Math.max(quantile(curve, 1 - 10 ** -at), min ?? 0, 0.1), Math.max(max ?? 0, 0.1))),
    );
  });
  return {
    data: [nines, ...curves],
    options: {
      scales: { x: { time: false }, y: { range: (_chart, low, high) => [low - 0.05, high + 0.05] } },
      axes: [
        axisOf('Percentile', nameOf, {
          splits: ({ width }) => marks.filter((at) => width > 70 * (most + 1) || at < 1 || at % 2 === 0),
          size: 34,
        }),
        timeAxis('Duration', true),
      ],
      series: [
        { label: 'Percentile', value: (_chart, at) => nameOf(at) },
        ...sides.map((side): uPlot.Series => ({ ...lineOf(side), value: (_chart, at) => timeAt(at) })),
      ],
    },
  };
}

interface Part extends Estimated<Summary> {
  label: JSX.Element | string;
  /** The figure that the part's bar shows. */
  size: number;
}

/** Returns a row for each part and side, with the sides of one part next to each other. */
function rowsOf(
  sides: Side[],
  partsOf: (side: Side) => [string, Part][],
  figure: (part: Part) => string,
  byGrowth = false,
): TableRow[] {
  const parts = sides.map((side) => new Map(partsOf(side)));
  const all = new Map(parts.flatMap((each) => [...each]));
  const sizeOf = (key: string): number => Math.max(...parts.map((each) => each.get(key)?.size ?? 0));
  const growthOf = (key: string): number =>
    (parts.at(-1)?.get(key)?.size ?? 0) - (parts[0]?.get(key)?.size ?? 0);
  const largest = Math.max(...parts.flatMap((each) => [...each.values()].map(({ size }) => size)));
  return [...all]
    .sort(([a], [b]) => (byGrowth ? growthOf(b) - growthOf(a) : sizeOf(b) - sizeOf(a)))
    .flatMap(([key, { label }]) =>
      sides.map((side, index) => {
        const part = parts[index]?.get(key);
        const figures = part
          ? [
              estimate(part, 'p50'),
              estimate(part, 'p99'),
              figure(part),
              <Bar role={side.role} size={part.size / largest} />,
            ]
          : ['', '', 'none', ''];
        return {
          class: index < sides.length - 1 ? 'joined' : undefined,
          cells: [index === 0 && label, side.title, ...figures],
        };
      }),
    );
}

const isFigure = (column: number): boolean => column >= 2 && column <= 4;

/** Lists where the time of a transaction goes. `most` limits the number of segments. */
export function Segments({ sides, most = Infinity }: { sides: Side[]; most?: number }): JSX.Element | null {
  const rows = rowsOf(
    sides,
    ({ selection }) =>
      selection.segments.map((each) => {
        const name = withEnd(each.segment, each);
        const place = each.location && `${each.location.file.split('/').at(-1) ?? ''}:${each.location.line}`;
        const label = (
          <>
            {name} <span class="note">{place}</span>
          </>
        );
        return [name, { ...each, label, size: ((each.mean ?? 0) * each.count) / selection.count }];
      }),
    ({ size }) => time(size),
    sides.length > 1,
  );
  return rows.length === 0 ? null : (
    <section>
      <h2>
        Where the time went{' '}
        <span class="note">the segments that {sides.length > 1 ? 'gained' : 'take'} the most come first</span>
      </h2>
      <Table
        label="Segments"
        header={['Segment', 'Side', 'p50 when passed', 'p99 when passed', 'Mean in a transaction', '']}
        rows={rows.slice(0, most * sides.length)}
        isFigure={isFigure}
      />
    </section>
  );
}

function Routes({ sides, address }: { sides: Side[]; address: Address }): JSX.Element | null {
  const rows = rowsOf(
    sides,
    ({ selection }) =>
      selection.routes.map((each) => {
        const text = describeRoute(each.route);
        const label = each.route ? (
          <a href={address.linkTo({ where: `route = "${each.route.join()}"` })}>{text}</a>
        ) : (
          text
        );
        return [JSON.stringify(each.route), { ...each, label, size: each.count / selection.count }];
      }),
    ({ size }) => (size < 0.0005 ? '< 0.1%' : formatPercent(size)),
  );
  return rows.length === 0 ? null : (
    <section>
      <h2>Routes</h2>
      <Table
        label="Routes"
        header={['Route', 'Side', 'p50', 'p99', 'Share', '']}
        rows={rows.slice(0, MOST_ROUTES * sides.length)}
        isFigure={isFigure}
      />
      {rows.length > MOST_ROUTES * sides.length && (
        <p class="note">Only the {MOST_ROUTES} commonest are shown.</p>
      )}
    </section>
  );
}
