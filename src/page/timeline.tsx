// This chart plots latency in order of time. Dragging zooms, and a click picks a transaction.
import type { JSX } from 'preact';
import type uPlot from 'uplot';
import { formatCount, formatDuration } from '../common/units.js';
import type { Address } from './address.js';
import { Chart, axisOf, colourOf, dotsOf, timeAxis, type Plot } from './chart.js';
import type { Focus } from './focus.js';
import { Choice } from './parts.js';

/** A drag must be this many pixels long to zoom, and a click must be this near to a transaction to pick it. */
const [LEAST_DRAG, REACH] = [5, 12];

export function Timeline({ focus, address }: { focus: Focus; address: Address }): JSX.Element {
  const { choices, go } = address;
  const [from, to] = extentOf(focus);
  const [half, end] = [(to - from) / 2, extentOf({ ...focus, zoom: undefined })[1]];
  // A range that would pass an end of the run is moved back, so that the view is never empty.
  const zoomTo = (low: number, high: number) => () => {
    const start = Math.max(0, Math.min(low, end - (high - low)));
    go({ zoom: high - low >= end ? undefined : zoomOf(start, start + high - low) });
  };
  return (
    <section>
      <h2>In order of time</h2>
      <div class="controls">
        <Choice
          label="Axis"
          value={choices.axis ?? ''}
          options={[
            ['', 'Position in the run'],
            ['time', 'Time since its start'],
          ]}
          onChange={(axis) => go({ axis, zoom: undefined })}
        />
        <button type="button" onClick={zoomTo(from + half / 2, to - half / 2)}>
          Zoom in
        </button>
        <button type="button" disabled={!focus.zoom} onClick={zoomTo(from - half, to + half)}>
          Zoom out
        </button>
        <button type="button" disabled={from <= 0} onClick={zoomTo(from - half, to - half)}>
          Earlier
        </button>
        <button type="button" disabled={to >= end} onClick={zoomTo(from + half, to + half)}>
          Later
        </button>
      </div>
      {from > end && (
        <p role="alert" class="bad">
          This range is past the end of the run.
        </p>
      )}
      <Chart
        label={`Durations of ${focus.name} in order of time`}
        plot={() => plotOf(focus, address)}
        inputs={[focus]}
      />
      <p class="note">
        The kept transactions of all runs: a uniform sample, and the slowest. Warm-up is shaded. Drag to zoom,
        or click one to draw it.
      </p>
    </section>
  );
}

function zoomOf(low: number, high: number): string {
  return `${Math.max(0, Math.floor(low))}_${Math.ceil(high)}`;
}

function extentOf({ zoom, sides, placeOf }: Focus): [number, number] {
  const ends = sides.map(({ subject }) =>
    subject.transactions.reduce((most, each) => Math.max(most, placeOf(each)), 1),
  );
  return zoom ?? [0, Math.max(...ends)];
}

function plotOf(focus: Focus, { choices, go }: Address): Plot {
  const { sides, placeOf } = focus;
  const points = sides
    .flatMap(({ role, selection }) =>
      selection.transactions.map((each) => ({
        role,
        id: each.id,
        x: placeOf(each),
        y: Math.log10(Math.max(each.durationNs, 0.1)),
      })),
    )
    .sort((a, b) => a.x - b.x);
  const warmUpEnd = Math.max(
    0,
    ...sides.flatMap(({ subject }) => subject.transactions.filter(({ warmUp }) => warmUp).map(placeOf)),
  );
  const format = choices.axis === 'time' ? formatDuration : formatCount;
  const [from, to] = extentOf(focus);

  const shadeWarmUp = (chart: uPlot): void => {
    const { ctx, bbox } = chart;
    ctx.fillStyle = colourOf('panel');
    ctx.fillRect(
      bbox.left,
      bbox.top,
      Math.min(bbox.width, Math.max(0, chart.valToPos(warmUpEnd, 'x', true) - bbox.left)),
      bbox.height,
    );
  };
  const zoom = (chart: uPlot): void => {
    const { left, width } = chart.select;
    if (width >= LEAST_DRAG)
      go({ zoom: zoomOf(chart.posToVal(left, 'x'), chart.posToVal(left + width, 'x')) });
  };
  const pick = (chart: uPlot, { offsetX, offsetY }: MouseEvent): void => {
    const distance = ({ x, y }: (typeof points)[number]): number =>
      Math.hypot(chart.valToPos(x, 'x') - offsetX, chart.valToPos(y, 'y') - offsetY);
    const [nearest] = points
      .filter((point) => distance(point) < REACH)
      .sort((a, b) => distance(a) - distance(b));
    if (nearest) go({ id: String(nearest.id), side: nearest.role });
  };
  return {
    data: [
      points.map(({ x }) => x),
      ...sides.map((side) => points.map(({ role, y }) => (role === side.role ? y : null))),
    ],
    options: {
      scales: {
        x: { time: false, range: [from, Math.max(to, from + 1)] },
        y: { range: (_chart, low, high) => [(low || 0) - 0.1, (high || 0) + 0.1] },
      },
      axes: [
        axisOf(choices.axis === 'time' ? 'Time' : 'Position', format, { size: 34, space: 80 }),
        timeAxis('Duration', true),
      ],
      cursor: { drag: { x: true, setScale: false }, points: { show: false } },
      legend: { live: false },
      series: [{}, ...sides.map(dotsOf)],
      hooks: {
        drawClear: [shadeWarmUp],
        setSelect: [zoom],
        ready: [(chart) => chart.over.addEventListener('click', (event) => pick(chart, event))],
      },
    },
  };
}
