// Judges whether a figure worsens over one long run. Each list has a value for each window of time, and more is worse.
import { median } from 'simple-statistics';

/** The share of a run that is skipped as warm-up, while caches and pools fill. */
const WARM_UP_SHARE = 0.2;
export const FEWEST_WINDOWS = 15;

export interface Progression {
  start: number;
  end: number;
  /**
   * `level` stays within the limit, and `steady` passes it gradually. `step` passes it but not gradually, as when
   * another program on the machine wakes.
   */
  shape: 'level' | 'step' | 'steady';
}

/** Drops the warm-up, and splits the remaining values into four quarters. */
export function quartersOf<T>(values: T[]): T[][] {
  const rest = values.slice(Math.floor(values.length * WARM_UP_SHARE));
  return [0, 1, 2, 3].map((index) =>
    rest.slice(Math.round((index * rest.length) / 4), Math.round(((index + 1) * rest.length) / 4)),
  );
}

/**
 * Says whether the typical window of every quarter has at least `fewest` passes. It uses the median, because a pause of
 * the machine can empty a window or two.
 */
export function hasEnoughPasses(counts: number[], fewest: number): boolean {
  return quartersOf(counts).every((quarter) => median(quarter) >= fewest);
}

/**
 * Judges how a time develops over a run. A value is undefined if its window has too few passes. Noise only adds time,
 * and a shared machine can be slow for minutes. So even the best window of the last quarter must be past the limit, and
 * for a `steady` rise each quarter must be slower than the one before.
 */
export function courseOfTime(values: (number | undefined)[], limit: number): Progression {
  const quarters = quartersOf(values).map((quarter) => quarter.filter((value) => value !== undefined));
  const levels = quarters.map((quarter) => median(quarter));
  const [start = 0, , , end = 0] = levels;
  if (Math.min(...(quarters[3] ?? [])) <= start * (1 + limit)) return { start, end, shape: 'level' };
  const isSteady = levels.slice(1).every((level, before) => level > (levels[before] ?? 0) * (1 + limit / 6));
  return { start, end, shape: isSteady ? 'steady' : 'step' };
}

/**
 * Judges how memory use develops over a run. Memory has no noise, but may rise and fall in a sawtooth. Growth that has
 * levelled off is taken for a cache (`step`), and growth that continues for a leak (`steady`).
 */
export function courseOfMemory(values: number[], limit: number, leastBytes: number): Progression {
  const [start = 0, second = 0, , end = 0] = quartersOf(values).map((quarter) => Math.min(...quarter));
  const allowed = Math.max(start * limit, leastBytes);
  if (end - start <= allowed) return { start, end, shape: 'level' };
  const late =
    Math.max(...values.slice(-2)) > Math.max(...(quartersOf(values)[1] ?? [])) && end - second > allowed / 3;
  return { start, end, shape: late ? 'steady' : 'step' };
}
