export const TAILS = ['p90', 'p95', 'p99', 'p99.9', 'p99.99'] as const;
const PERCENTILES = ['p50', ...TAILS] as const;
export const STATISTICS = ['min', 'mean', 'stddev', ...PERCENTILES, 'max'] as const;

export type Percentile = (typeof PERCENTILES)[number];
export type Statistic = (typeof STATISTICS)[number];
export type Figures = Partial<Record<Statistic, number>>;

/** Each percentile's rank, and the half-width of the band round it whose mean stands for it in a comparison. */
export const RANKS: Record<Percentile, { rank: number; band: number }> = {
  p50: { rank: 0.5, band: 0.05 },
  p90: { rank: 0.9, band: 0.02 },
  p95: { rank: 0.95, band: 0.01 },
  p99: { rank: 0.99, band: 0.005 },
  'p99.9': { rank: 0.999, band: 0.0005 },
  'p99.99': { rank: 0.9999, band: 0.00005 },
};

/** The fewest passes that have a p99.99. Ten of them lie beyond it. */
export const FEWEST_FOR_P9999 = 100_000;

/** Says whether so many passes have this statistic. */
export function hasEnoughFor(statistic: Statistic, passes: number): boolean {
  return statistic !== 'p99.99' || passes >= FEWEST_FOR_P9999;
}

export function tailsFor(passes: number): Percentile[] {
  return TAILS.filter((tail) => hasEnoughFor(tail, passes));
}

/** Returns the statistics that a table of these figures has columns for. */
export function statisticsIn(rows: Partial<Record<Statistic, number | null>>[]): Statistic[] {
  return STATISTICS.filter(
    (statistic) => statistic !== 'p99.99' || rows.some((row) => row[statistic] !== undefined),
  );
}

export function isPercentile(statistic: Statistic): statistic is Percentile {
  return statistic in RANKS;
}

/** Returns the percentile in the name of a benchmark's own metric, such as `p99-ns` or `latency_p999`. */
export function percentileIn(metric: string): Percentile | undefined {
  const digits = /(?<![a-z\d])p(50|90|95|99(?:[._]?99?)?)(?![._]?\d)/i.exec(metric)?.[1];
  return digits === undefined ? undefined : (`p${digits.replace(/^99[._]?(?=9)/, '99.')}` as Percentile);
}

/** Returns a figure for each percentile that so many passes have. */
export function eachPercentile(passes: number, figure: (rank: number, band: number) => number): Figures {
  const names = PERCENTILES.filter((name) => hasEnoughFor(name, passes));
  return Object.fromEntries(names.map((name) => [name, figure(RANKS[name].rank, RANKS[name].band)]));
}
