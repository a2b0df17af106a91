import { eachPercentile, type Figures } from './statistic.js';

/** Buckets in rising order, each with the mean of its values and their count. */
export type Histogram = [mean: number, count: number][];

/** Buckets are merged when their means are within about 0.5% of each other. */
const BUCKETS_PER_OCTAVE = 128;

export function mergeHistograms(a: Histogram, b: Histogram): Histogram {
  const merged: Histogram = [];
  let lastBucket = NaN;
  for (const [mean, count] of [...a, ...b].sort((x, y) => x[0] - y[0])) {
    const bucket = Math.floor(Math.log2(mean) * BUCKETS_PER_OCTAVE);
    const last = merged.at(-1);
    if (last && bucket === lastBucket) {
      last[0] += ((mean - last[0]) * count) / (last[1] + count);
      last[1] += count;
    } else {
      merged.push([mean, count]);
    }
    lastBucket = bucket;
  }
  return merged;
}

function totalOf(histogram: Histogram): number {
  return histogram.reduce((all, [, count]) => all + count, 0);
}

/** A range of ranks over which the value rises linearly. */
interface Piece {
  fromRank: number;
  toRank: number;
  from: number;
  to: number;
}

/** A quantile function, which gives the value at each rank from 0 to 1. */
export type Curve = Piece[];

/**
 * Returns a histogram's quantile function, with each value spread evenly over `step`. A clock that moves in steps reads
 * a duration as one of a few values, so a plain quantile sticks and then jumps. Spreading the values makes quantiles
 * follow the true duration.
 */
export function curveOf(histogram: Histogram, step: number): Curve {
  const total = totalOf(histogram);
  // The width has a minimum, so that a bucket's two edges differ in floating point.
  const half = Math.max(step, (histogram.at(-1)?.[0] ?? 0) * 1e-12, 1e-12) / 2;
  const curve: Curve = [];
  let [entering, leaving, active, rank, value] = [0, 0, 0, 0, 0];
  while (leaving < histogram.length) {
    const [enterMean = Infinity, enterCount = 0] = histogram[entering] ?? [];
    const [leaveMean = Infinity, leaveCount = 0] = histogram[leaving] ?? [];
    const enters = enterMean - half < leaveMean + half;
    const edge = enters ? enterMean - half : leaveMean + half;
    if (active > 0 && edge > value) {
      const toRank = rank + (active * (edge - value)) / (2 * half * total);
      curve.push({ fromRank: rank, toRank, from: value, to: edge });
      rank = toRank;
    }
    value = edge;
    active += enters ? enterCount : -leaveCount;
    if (enters) entering++;
    else leaving++;
  }
  // Rounding leaves the last rank a little off 1.
  return curve.map((piece) => ({ ...piece, fromRank: piece.fromRank / rank, toRank: piece.toRank / rank }));
}

function valueAt(piece: Piece, rank: number): number {
  return piece.from + ((piece.to - piece.from) * (rank - piece.fromRank)) / (piece.toRank - piece.fromRank);
}

export function quantile(curve: Curve, rank: number): number {
  // The margin keeps a rank that falls exactly on a gap at its lower side.
  const piece = curve.find(({ toRank }) => toRank >= rank - 1e-12);
  return piece ? valueAt(piece, rank) : NaN;
}

/** Returns the mean of the values whose ranks lie between `low` and `high`. */
function bandMean(curve: Curve, low: number, high: number): number {
  let area = 0;
  for (const piece of curve) {
    const [from, to] = [Math.max(low, piece.fromRank), Math.min(high, piece.toRank)];
    if (to > from) area += (to - from) * valueAt(piece, (from + to) / 2);
  }
  return area / (high - low);
}

/**
 * Returns the mean of a narrow band of ranks around each percentile. Values are spread over two steps of the clock, so
 * that these means rise evenly with the true duration, even where every reading is one of two values.
 */
export function bandsOf(histogram: Histogram, step: number): Figures {
  const curve = curveOf(histogram, 2 * step);
  return eachPercentile(totalOf(histogram), (rank, band) =>
    Math.max(0, bandMean(curve, rank - band, rank + band)),
  );
}
