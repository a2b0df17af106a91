import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import { formatDuration } from '../common/units.js';
import type { Side } from './focus.js';

const [HEIGHT, SMALL_HEIGHT] = [260, 130];

export function colourOf(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** The base is dashed as well as blue, so that colour is never the only difference. */
export function lineOf({ role, title }: Pick<Side, 'role' | 'title'>): uPlot.Series {
  return {
    label: title,
    stroke: colourOf(role),
    width: 2,
    dash: role === 'base' ? [6, 4] : undefined,
    points: { show: false },
  };
}

/** Returns a side's transactions as dots. The base's dots are hollow. */
export function dotsOf({ role, title }: Pick<Side, 'role' | 'title'>): uPlot.Series {
  return {
    label: title,
    stroke: colourOf(role),
    fill: role === 'head' ? colourOf(role) : undefined,
    paths: () => null,
    points: {
      show: true,
      size: role === 'base' ? 5 : 4,
      width: 1,
      fill: role === 'base' ? 'transparent' : colourOf(role),
    },
    value: (_chart, at) => timeAt(at),
  };
}

export function axisOf(label: string, format: (value: number) => string, more: uPlot.Axis = {}): uPlot.Axis {
  const grid = { stroke: colourOf('line'), width: 1 };
  return {
    ...{
      label,
      stroke: colourOf('dim'),
      grid,
      ticks: grid,
      font: '12px system-ui',
      labelFont: '12px system-ui',
      labelSize: 20,
    },
    values: (_chart, splits) => splits.map(format),
    ...more,
  };
}

export function timeAt(logarithm: number | null): string {
  return logarithm === null ? '–' : formatDuration(10 ** logarithm);
}

/** Returns an axis for the logarithms of times. It marks as many round times as fit. */
export function timeAxis(label: string, isUpright: boolean): uPlot.Axis {
  const splits: uPlot.Axis.Splits = (chart, _axis, low, high) => {
    const room = isUpright ? HEIGHT / 45 : chart.width / 90;
    const decades = Array.from(
      { length: Math.ceil(high) - Math.floor(low) + 1 },
      (_value, index) => Math.floor(low) + index,
    );
    const marks = (steps: number[]): number[] =>
      decades
        .flatMap((decade) => steps.map((step) => decade + Math.log10(step)))
        .filter((at) => at >= low && at <= high);
    const fine = Array.from({ length: 90 }, (_value, index) => 1 + index / 10);
    const choices = [fine, [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8], [1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3]].map(
      marks,
    );
    return choices.find((each) => each.length <= room) ?? marks([1]);
  };
  return axisOf(label, timeAt, { splits, size: isUpright ? 64 : 34 });
}

export interface Plot {
  options: Omit<uPlot.Options, 'width' | 'height'>;
  data: uPlot.AlignedData;
}

/** Draws a chart. `plot` is called again whenever one of `inputs` changes. A small chart is drawn once it is in view. */
export function Chart({
  label,
  plot,
  inputs,
  isSmall = false,
}: {
  label: string;
  plot: () => Plot;
  inputs: unknown[];
  isSmall?: boolean;
}): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const element = holder.current;
    if (!element) return undefined;
    const size = (): { width: number; height: number } => ({
      width: element.clientWidth,
      height: isSmall ? SMALL_HEIGHT : HEIGHT,
    });
    let chart: uPlot | undefined;
    const draw = (): void => {
      const { options, data } = plot();
      chart = new uPlot({ padding: [10, 24, 0, 0], ...options, ...size() }, data, element);
    };
    const watcher = new IntersectionObserver(
      (entries) => !chart && entries.some(({ isIntersecting }) => isIntersecting) && draw(),
      { rootMargin: '300px' },
    );
    if (isSmall) watcher.observe(element);
    else draw();
    const resize = (): void => chart?.setSize(size());
    addEventListener('resize', resize);
    return () => {
      removeEventListener('resize', resize);
      watcher.disconnect();
      chart?.destroy();
    };
  }, inputs);
  const style = isSmall ? { height: SMALL_HEIGHT } : undefined;
  return <div class="chart" role="img" aria-label={label} style={style} ref={holder} />;
}
