// Counts that no processor can give. They come from a faulty PMU, hypervisor or read, and are never reported.
import { groupBy } from '../common/lists.js';
import { genericEvent } from '../counters/generic.js';
import type { Series } from './profile.js';
import { labelOf, placeKeyOf } from './series.js';

/** No core retires 16 instructions in a cycle. */
const BOUNDS = [
  { event: 'instructions', most: 16, per: 'cycles' },
  { event: 'branches', most: 1, per: 'instructions' },
  { event: 'branch-misses', most: 1, per: 'branches' },
];
/** Taking off the cost of the reads can leave a mean wrong by a few counts, or by some hundreds of cycles. */
const SLACK = 500;
/** Some processors count a little more than retires. */
const OVERCOUNT = 1.1;
/** Even an event that adds up all that is pending in each cycle stays far below this. */
const MOST_PER_CPU_NS = 1000;

/** Returns what is impossible in one run of the core's events, if anything is. `cpuNs` is the most CPU time that the run can have had. */
export function impossibleCount(series: Series[], cpuNs: number): string | undefined {
  const meanOf = ({ readings: [reading] }: Series): number => reading?.values.mean ?? 0;
  const said = (each: Series): string => `${Math.round(meanOf(each)).toLocaleString('en-US')} ${each.metric}`;
  const excessive = series.find(
    (each) => meanOf(each) * (each.readings[0]?.measured ?? 0) > MOST_PER_CPU_NS * cpuNs,
  );
  if (excessive)
    return `${labelOf(excessive)} read ${said(excessive)}, which is more than the run had time for`;

  for (const atPlace of groupBy(series, placeKeyOf).values()) {
    const named = (name: string): Series | undefined =>
      atPlace.find(({ metric }) => genericEvent(metric)?.name === name);
    for (const { event, most, per } of BOUNDS) {
      const [part, whole] = [named(event), named(per)];
      if (part && whole && meanOf(part) > OVERCOUNT * most * (meanOf(whole) + SLACK))
        return `${labelOf(part)} read ${said(part)} and only ${said(whole)}`;
    }
  }
  return undefined;
}
