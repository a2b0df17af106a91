// Harnesses change their unit with the size of a figure, so each is brought to one.
import type { Better } from './row.js';

export interface Unit {
  name: string;
  /** From the unit as written to this one. */
  factor: number;
  better: Better | undefined;
}

const TIMES: [RegExp, number][] = [
  [/^(ps|picosec\w*)$/, 1e-3],
  [/^(ns(ec)?|nanosec\w*)$/, 1],
  [/^([u\u00b5\u03bc]s(ec)?|microsec\w*)$/, 1e3],
  [/^(ms(ec)?|millisec\w*)$/, 1e6],
  [/^(s|secs?|seconds?)$/, 1e9],
  [/^(m|mins?|minutes?)$/, 60e9],
  [/^(h|hr|hours?)$/, 3600e9],
];

const PREFIXES: Record<string, number> = {
  '': 1,
  k: 1e3,
  K: 1e3,
  M: 1e6,
  G: 1e9,
  T: 1e12,
  Ki: 2 ** 10,
  Mi: 2 ** 20,
  Gi: 2 ** 30,
  Ti: 2 ** 40,
};
const PREFIXED = /^(|[kKMGT]|[KMGT]i) ?([Bb]|bytes?|bits?|ops?|req|elem|items?|iter|it|)$/;
const SYNONYMS: Record<string, string> = {
  byte: 'B',
  bytes: 'B',
  b: 'bit',
  bits: 'bit',
  op: 'ops',
  iter: 'ops',
  it: 'ops',
  item: 'items',
  '': 'ops',
};

/** The ns in a unit of time. */
function timeOf(written: string): number | undefined {
  // To a harness, MS is a million samples and M a million.
  const word = /^(M|MS|S)$/.test(written) ? '' : written.toLowerCase();
  return TIMES.find(([pattern]) => pattern.test(word))?.[1];
}

export function prefixOf(written: string): number | undefined {
  return Object.hasOwn(PREFIXES, written) ? PREFIXES[written] : undefined;
}

const known = new Map<string, Unit>();

export function unitOf(written: string): Unit {
  const unit = known.get(written) ?? workOut(written.trim());
  known.set(written, unit);
  return unit;
}

function workOut(written: string): Unit {
  const [top = '', bottom] = written.split(/\/|\bper\b/, 2).map((part) => part.trim());
  const [time, per] = [timeOf(top), bottom === undefined ? undefined : timeOf(bottom)];
  if (time && !per) return { name: 'ns', factor: time, better: 'lower' };
  const [, prefix, thing = ''] = PREFIXED.exec(top) ?? [];
  const size = prefixOf(prefix ?? '') ?? 1;
  const name = prefix === undefined ? top : (SYNONYMS[thing] ?? thing);
  if (per && !time) return { name: `${name}/s`, factor: (size * 1e9) / per, better: 'higher' };
  if (/^(hz|[qrtf]ps|iops)$/i.test(written)) return { name: 'ops/s', factor: 1, better: 'higher' };
  // A cost for each operation.
  const better = /^(op|iter(ation)?|call)$/.test(bottom ?? '') ? 'lower' : undefined;
  if (name === 'B' && (better || bottom === undefined)) return { name: 'bytes', factor: size, better };
  return { name: written || 'count', factor: 1, better };
}
