// This chart plots each transaction's duration against one value of a data probe.
import type { JSX } from 'preact';
import type uPlot from 'uplot';
import type { Address } from './address.js';
import { Chart, axisOf, dotsOf, timeAxis, type Plot } from './chart.js';
import type { Focus } from './focus.js';
import { Choice } from './parts.js';

export function Scatter({ focus, address }: { focus: Focus; address: Address }): JSX.Element | null {
  const { dataFields } = focus.vocabulary;
  const field = dataFields.find((name) => name === address.choices.value) ?? dataFields[0];
  if (field === undefined) return null;
  return (
    <section>
      <h2>Against its data</h2>
      <div class="controls">
        <Choice
          label="Value"
          value={field}
          options={dataFields.map((name) => [name, name])}
          onChange={(value) => address.go({ value })}
        />
      </div>
      <Chart
        label={`Durations of ${focus.name} against ${field}`}
        plot={() => plotOf(focus, field)}
        inputs={[focus, field]}
      />
    </section>
  );
}

function plotOf({ sides, vocabulary }: Focus, name: string): Plot {
  const field = vocabulary.field(name);
  const points = sides
    .flatMap(({ role, subject, selection }) =>
      selection.transactions.flatMap((each) =>
        field
          .values(each, subject)
          .map((value) => ({ role, x: Number(value), y: Math.log10(Math.max(each.durationNs, 0.1)) })),
      ),
    )
    .filter(({ x }) => Number.isFinite(x))
    .sort((a, b) => a.x - b.x);
  const padded: uPlot.Range.Function = (_chart, low, high) => {
    const margin = (high - low) / 50 || Math.max(1, Math.abs(low || 0) / 50);
    return [(low || 0) - margin, (high || 0) + margin];
  };
  return {
    data: [
      points.map(({ x }) => x),
      ...sides.map((side) => points.map(({ role, y }) => (role === side.role ? y : null))),
    ],
    options: {
      scales: {
        x: { time: false, range: padded },
        y: { range: (_chart, low, high) => [(low || 0) - 0.1, (high || 0) + 0.1] },
      },
      axes: [
        axisOf(name, (value) => String(Number(value.toPrecision(10))), { size: 34, space: 90 }),
        timeAxis('Duration', true),
      ],
      cursor: { points: { show: false } },
      legend: { live: false },
      series: [{}, ...sides.map(dotsOf)],
    },
  };
}
