// Says whether a slower transaction allocates more often, or makes more system calls. Those counts hardly vary from run
// to run, so a few runs can tell.
import { max, min } from 'simple-statistics';
import { formatValue } from '../common/units.js';
import type { TargetProfile } from '../profile/profile.js';
import { placeKeyOf } from '../profile/series.js';
import { valuesOf } from './figures.js';
import type { Moved, Result } from './result.js';

export const RISEN_WORDS = { allocations: 'allocates more often', syscalls: 'makes more system calls' };
/** A count has risen if head's least is above the base's most by this fraction, and by this much in each transaction. */
const [LEAST_CHANGE, LEAST_DIFFERENCE] = [0.02, 0.0001];

/** Returns the counts that rose at a result's place, in these runs of each side. */
export function risenIn(result: Result, sides: { base?: TargetProfile; head?: TargetProfile }): Moved[] {
  return Object.keys(RISEN_WORDS).flatMap((metric) => {
    const [before = [], after = []] = [sides.base, sides.head].map((runs) =>
      valuesOf(
        runs?.series.find((each) => each.metric === metric && placeKeyOf(each) === placeKeyOf(result)),
        'mean',
      ),
    );
    if (before.length === 0 || after.length === 0) return [];
    const [base, head] = [max(before), min(after)];
    if (head - base < Math.max(LEAST_CHANGE * base, LEAST_DIFFERENCE)) return [];
    return { metric, unit: 'count', base, head, change: base > 0 ? head / base - 1 : null };
  });
}

/** Returns a result's cause with these counts added. */
export function causeWith({ cause }: Result, risen: Moved[]): Result['cause'] {
  if (risen.length === 0) return cause;
  const sentences = risen.map(
    ({ metric, unit, base, head }) =>
      `It ${RISEN_WORDS[metric as keyof typeof RISEN_WORDS]}: ${metric} went from ${formatValue(base, unit)} to ${formatValue(head, unit)}.`,
  );
  return {
    among: cause?.among ?? 'all',
    sentence: [cause?.sentence ?? [], sentences].flat().join(' '),
    // Those rows would be taken for means over the slow transactions.
    counters: cause?.among === 'slow' ? cause.counters : [...(cause?.counters ?? []), ...risen],
  };
}
