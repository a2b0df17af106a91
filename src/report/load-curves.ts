// Draws latency against the rate that a target's matrix offers, and finds the rate at which each side saturates.
import type { Result } from '../analysis/result.js';
import { groupBy } from '../common/lists.js';
import { formatCount, formatValue } from '../common/units.js';
import { gateKeyOf } from '../config/gates.js';
import type { Side } from '../experiment/trial.js';
import type { Row, Section } from './rows.js';
import type { Report } from './schema.js';
import type { Style } from './style.js';

type Figures = Record<'p50' | 'p99' | 'throughput', number | null>;
type Point = { rate: number } & Record<Side, Figures>;

export interface LoadCurve {
  title: string;
  /** The points, in rising order of their rates. */
  points: Point[];
  /** Says where each side saturates. */
  sentence: string;
  /** Head saturates at a lower rate than the base. */
  isWorse: boolean;
}

/** A side is saturated once it serves under this share of what is offered, or its median is this many times its least. */
const [KEPT_UP, QUEUED] = [0.9, 10];
const SIDES = ['base', 'head'] as const;
const BAR_CELLS = 12;

export function loadCurvesOf({ targets, results }: Report): LoadCurve[] {
  const offered = new Map(
    targets.flatMap(({ name, offered }) => (offered ? [[name, offered] as const] : [])),
  );
  const own = results.filter(
    ({ target, segment, budget }) => offered.has(target) && segment === null && budget === undefined,
  );
  const curves = groupBy(own, ({ target, name }) => `${offered.get(target)?.curve}: ${name}`);
  return [...curves].flatMap(([title, all]) => {
    const points = [...groupBy(all, ({ target }) => offered.get(target)?.rate ?? 0)]
      .map(([rate, same]): Point => ({ rate, base: figuresOf(same, 'base'), head: figuresOf(same, 'head') }))
      .filter(({ head }) => head.p50 !== null)
      .sort((a, b) => a.rate - b.rate);
    if (points.length < 2) return [];
    const [base, head] = [saturationOf(points, 'base'), saturationOf(points, 'head')];
    const where = (rate: number): string =>
      rate === Infinity
        ? `keeps up with ${formatCount(points.at(-1)?.rate ?? 0)}`
        : `saturates at ${formatCount(rate)}`;
    const hasBase = points.some((point) => point.base.p50 !== null);
    const sentence = `${hasBase ? `the base ${where(base)}, and ` : ''}head ${where(head)}`;
    return { title, points, sentence, isWorse: hasBase && head < base };
  });
}

function figuresOf(results: Result[], side: Side): Figures {
  const figure = (key: string): number | null =>
    results.find((result) => gateKeyOf(result) === key)?.[side] ?? null;
  return { p50: figure('p50'), p99: figure('p99'), throughput: figure('throughput') };
}

/**
 * Returns the lowest rate at which a side is saturated, or Infinity. A rate may be given for each thread or in
 * thousands, so what a side serves is held against what it served at the lowest rate.
 */
function saturationOf(points: Point[], side: Side): number {
  const [first] = points;
  const least = Math.min(...points.map((point) => point[side].p50 ?? Infinity));
  const isSaturated = ({ rate, [side]: { p50, throughput } }: Point): boolean =>
    (p50 ?? 0) > QUEUED * least ||
    (first !== undefined &&
      (throughput ?? Infinity) / rate < (KEPT_UP * (first[side].throughput ?? 0)) / first.rate);
  // One slow point below others that keep up is noise.
  return points.find((_point, at) => points.slice(at).every(isSaturated))?.rate ?? Infinity;
}

/** Returns a table with a bar for each side at each rate. The solid part ends at p50, and the rest at p99. */
export function loadSection({ title, points, sentence, isWorse }: LoadCurve, style: Style): Section {
  const times = points.flatMap((point) =>
    SIDES.flatMap((side) => [point[side].p50, point[side].p99].flatMap((ns) => ns || [])),
  );
  const [low, high] = [Math.log(Math.min(...times)), Math.log(Math.max(...times))];
  const cellsTo = (ns: number | null): number =>
    ns ? 1 + Math.round(((BAR_CELLS - 1) * (Math.log(ns) - low)) / Math.max(1, high - low)) : 0;
  const value = (figure: number | null, unit: string): string =>
    figure === null ? '' : style.text(formatValue(figure, unit));
  const rows = points.flatMap((point) =>
    SIDES.filter((side) => point[side].p50 !== null).map((side): Row => {
      const { p50, p99, throughput } = point[side];
      const bar = '█'.repeat(cellsTo(p50)).padEnd(cellsTo(p99), '▁');
      return {
        cells: [
          formatCount(point.rate),
          side,
          value(throughput, '/s'),
          value(p50, 'ns'),
          value(p99, 'ns'),
          bar,
        ],
      };
    }),
  );
  return {
    title: `${title} under load: ${sentence}`,
    header: ['Offered', 'Side', 'Served', 'p50', 'p99', 'p50 █ and p99 ▁, on a log scale'],
    rows,
    right: [0, 2, 3, 4],
    open: isWorse,
    most: Infinity,
  };
}
