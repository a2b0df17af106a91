// Runs of one layout share its luck, so they are not independent of each other.
import { median } from 'simple-statistics';
import { estimateLevel, trimmedMean, type Estimate } from './estimate.js';

/** The layout in which each value was measured, and how many layouts the experiment goes through. */
export interface InLayouts {
  each: number[];
  planned: number;
}

/** With fewer, an interval over layouts alone would stay wide however many runs were made. */
export const ENOUGH_LAYOUTS = 16;
/** Fewer values than this are not trimmed, so their median is the robust level. */
const FEWEST_TRIMMED = 7;

/** Returns the typical value in each layout. */
export function levelsOf(values: readonly number[], layouts: readonly number[]): Map<number, number> {
  const groups = new Map<number, number[]>();
  values.forEach((value, at) =>
    groups.set(layouts[at] ?? 0, [...(groups.get(layouts[at] ?? 0) ?? []), value]),
  );
  return new Map(
    [...groups].map(([layout, own]) => [
      layout,
      own.length < FEWEST_TRIMMED ? median(own) : trimmedMean(own),
    ]),
  );
}

/**
 * Estimates the typical value over layouts, with the layout as the unit. Where there are only a few, the runs' own
 * interval is widened to hold every layout instead, so a change is sure only if all of them show it.
 */
export function estimateOverLayouts(
  values: readonly number[],
  { each, planned }: InLayouts,
  risk: number,
): Estimate {
  const levels = [...levelsOf(values, each).values()];
  if (planned >= ENOUGH_LAYOUTS) return estimateLevel(levels, risk);
  const { value, interval, error } = estimateLevel(values, risk);
  return {
    value,
    error,
    interval: interval && [Math.min(interval[0], ...levels), Math.max(interval[1], ...levels)],
  };
}
