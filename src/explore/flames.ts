// Names and formats the flame graph of a regressed result, which has the call stacks of both sides.
import { labelOf, withEnd } from '../profile/series.js';
import type { Flame } from './detail.js';

export function titleOfFlame(flame: Omit<Flame, 'stacks'>): string {
  return `${withEnd(labelOf(flame), flame)} ${flame.statistic}`;
}

/**
 * Returns the folded stacks that flamegraph.pl and inferno draw as a differential graph. Those tools take whole
 * numbers, so the times are in picoseconds.
 */
export function foldedText({ stacks }: Flame, root: string): string {
  const safe = (name: string): string => name.replaceAll(';', ',').replace(/[\p{Cc}\u2028\u2029]/gu, ' ');
  const line = ({ frames, base, head }: Flame['stacks'][number]): string =>
    `${[root, ...frames].map(safe).join(';')} ${Math.round(base * 1000)} ${Math.round(head * 1000)}\n`;
  return stacks.map(line).join('');
}
