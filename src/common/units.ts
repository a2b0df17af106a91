const NS_PER_UNIT: Record<string, number> = {
  ps: 1e-3,
  ns: 1,
  us: 1e3,
  '\u00b5s': 1e3, // the micro sign
  '\u03bcs': 1e3, // the Greek mu
  ms: 1e6,
  s: 1e9,
  m: 60e9,
  min: 60e9,
  h: 3600e9,
  d: 86_400e9,
};

export const DURATION_UNITS = Object.keys(NS_PER_UNIT);

/**
 * Returns whether a number is in the range of real measurements. Squares and ratios of non-zero numbers in that range
 * stay finite.
 */
export function isFigure(value: number): boolean {
  return value === 0 || (Math.abs(value) > 1e-60 && Math.abs(value) < 1e60);
}

const QUANTITY = /^\s*\+?(\d{1,30}(?:\.\d{0,30})?|\.\d{1,30})\s*([^\s\d]+)\s*$/;

/** Parses `5us`, `5 µs` or `0.005ms` into nanoseconds. Returns undefined for other text, including a bare number. */
export function parseDurationNs(text: string): number | undefined {
  const [, amount, unit = ''] = QUANTITY.exec(text) ?? [];
  if (!Object.hasOwn(NS_PER_UNIT, unit)) return undefined;
  return Number((Number(amount) * (NS_PER_UNIT[unit] ?? NaN)).toPrecision(12));
}

/** Parses a percentage into a fraction, so `3%` gives 0.03. */
export function parsePercent(text: string): number | undefined {
  const [, amount, unit] = QUANTITY.exec(text) ?? [];
  return unit === '%' ? Number((Number(amount) / 100).toPrecision(12)) : undefined;
}

const BYTES_PER_UNIT: Record<string, number> = {
  B: 1,
  kB: 1e3,
  MB: 1e6,
  GB: 1e9,
  KiB: 2 ** 10,
  MiB: 2 ** 20,
  GiB: 2 ** 30,
};

/** Parses a non-negative number, or a size such as `64MiB` into bytes. */
export function parseAmount(text: string): number | undefined {
  const [, amount, unit = ''] = QUANTITY.exec(text) ?? [];
  const value = Object.hasOwn(BYTES_PER_UNIT, unit)
    ? Number(amount) * (BYTES_PER_UNIT[unit] ?? NaN)
    : Number(text.trim() || NaN);
  return value >= 0 && isFigure(value) ? value : undefined;
}

const PLAIN = { factor: 1000, suffixes: ['', 'k', 'M', 'G'] };
const SCALES = new Map([
  ['ns', { factor: 1000, suffixes: [' ns', ' µs', ' ms', ' s'] }],
  ['bytes', { factor: 1024, suffixes: [' B', ' KiB', ' MiB', ' GiB'] }],
  ['/s', { factor: 1000, suffixes: ['/s', 'k/s', 'M/s', 'G/s'] }],
  ['B/s', { factor: 1024, suffixes: [' B/s', ' KiB/s', ' MiB/s', ' GiB/s'] }],
  ['MB/s', { factor: 1000, suffixes: [' MB/s', ' GB/s', ' TB/s'] }],
  ['MiB/s', { factor: 1024, suffixes: [' MiB/s', ' GiB/s', ' TiB/s'] }],
  ['count', PLAIN],
  ['ratio', PLAIN],
]);

/** Formats a value to three significant digits, scaled as in `1.50 ms`. The unit `share` is shown as a percentage. */
export function formatValue(value: number, unit: string): string {
  if (unit === 'share') return (value < 0 ? '-' : '') + formatPercent(value);
  const { factor, suffixes } = SCALES.get(unit) ?? {
    ...PLAIN,
    suffixes: PLAIN.suffixes.map((suffix) => `${suffix} ${unit}`),
  };
  let scale = 0;
  while (Math.abs(value) >= 999.5 && scale < suffixes.length - 1) {
    value /= factor;
    scale++;
  }
  const size = Math.abs(value);
  if (unit === 'ns' && size > 0 && size < 0.1 && scale === 0) return `${value.toPrecision(2)} ns`;
  const digits = value.toFixed(size >= 99.95 || size === 0 ? 0 : size >= 9.995 ? 1 : 2);
  // A small count must not round to zero, and a whole count needs no decimals.
  const isCount = unit !== 'ns' && scale === 0;
  return (
    (isCount ? String(Number(size < 0.1 ? value.toPrecision(2) : digits)) : digits) + (suffixes[scale] ?? '')
  );
}

export function formatDuration(ns: number): string {
  return formatValue(ns, 'ns');
}

/** Formats a fraction as a percentage without a sign: `27%`, `4.2%`. */
export function formatPercent(fraction: number): string {
  const percent = Math.abs(fraction) * 100;
  return `${percent >= 9.95 ? formatCount(percent) : Number(percent.toFixed(1))}%`;
}

/** Formats a fraction as a percentage with its sign: `+27%`, `-4.2%`. */
export function formatChange(fraction: number): string {
  const size = formatPercent(fraction);
  return size === '0%' ? size : (fraction < 0 ? '-' : '+') + size;
}

export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** Formats a count with its noun: `1 run`, `2 runs`. */
export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}
