// The call stacks of one regressed result, on both sides.
import { labelOf } from '../profile/series.js';
import type { Flame } from './detail.js';

export function titleOfFlame(flame: Flame): string {
  return `${labelOf(flame)}${flame.segment === null ? '' : ` → ${flame.until ?? 'end'}`} ${flame.statistic}`;
}

/** Returns the lines that flamegraph.pl and inferno draw as a differential graph. They take whole numbers, so times are in ps. */
export function foldedText({ stacks }: Flame, root: string): string {
  const safe = (name: string): string => name.replaceAll(';', ',').replace(/[\p{Cc}\u2028\u2029]/gu, ' ');
  const line = ({ frames, base, head }: Flame['stacks'][number]): string =>
    `${[root, ...frames].map(safe).join(';')} ${Math.round(base * 1000)} ${Math.round(head * 1000)}\n`;
  return stacks.map(line).join('');
}
