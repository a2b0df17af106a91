// Estimates a value over several layouts. Runs in one layout share its bias, so they are not independent.
import { median } from 'simple-statistics';
import { estimateClusteredLevel, estimateLevel, trimmedMean, type Estimate } from './estimate.js';

/** The layout in which each value was measured, and how many layouts the experiment goes through. */
export interface InLayouts {
  each: number[];
  planned: number;
}

/**
 * The fewest layouts that can be treated as independent samples. With fewer, that interval would stay wide
 * however many runs were made.
 */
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
 * interval is widened to hold every layout instead, and reaches zero unless each of them shows half of the change.
 */
export function estimateOverLayouts(
  values: readonly number[],
  { each, planned }: InLayouts,
  risk: number,
): Estimate {
  if (planned >= ENOUGH_LAYOUTS) return estimateClusteredLevel(values, each, risk);
  const { value, interval, error } = estimateLevel(values, risk);
  if (!interval) return { value, error, interval };
  const ends = [...levelsOf(values, each).values()].map((level) => {
    // A layout that falls short of the change counts as twice as far short, but not as a change the other way.
    const share = level / value;
    return share > 0 && share < 1 ? value * Math.max(0, 2 * share - 1) : level;
  });
  return { value, error, interval: [Math.min(interval[0], ...ends), Math.max(interval[1], ...ends)] };
}
