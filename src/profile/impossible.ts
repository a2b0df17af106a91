// Detects counts that no CPU can produce. They come from a faulty PMU, hypervisor or read, and are never reported.
import { groupBy } from '../common/lists.js';
import { genericEvent } from '../counters/generic.js';
import type { Series } from './profile.js';
import { labelOf, placeKeyOf } from './series.js';

/** The most of each `event` that can occur per `per` event. For example, no core retires 16 instructions in a cycle. */
const BOUNDS = [
  { event: 'instructions', most: 16, per: 'cycles' },
  { event: 'branches', most: 1, per: 'instructions' },
  { event: 'branch-misses', most: 1, per: 'branches' },
];
/** The error allowed in a mean. Subtracting the cost of counter reads can leave it off by some hundreds of cycles. */
const SLACK = 500;
/** The factor allowed for CPUs that count a little more than they retire. */
const OVERCOUNT = 1.1;
/** The most counts per nanosecond of CPU time. Even an event that sums all pending work each cycle stays far below it. */
const MOST_PER_CPU_NS = 1000;

/**
 * Describes an impossible count in one run of the core's events, or returns undefined if there is none. `cpuNs` is the
 * most CPU time that the run can have used.
 */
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
