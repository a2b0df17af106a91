import { groupBy, listWords } from '../common/lists.js';
import type { UnavailableCounter } from '../profile/profile.js';

/** Returns a sentence for each reason why counters are unavailable. `aside` is put before the word "unavailable". */
export function describeUnavailable(counters: UnavailableCounter[], aside = ''): string[] {
  return [...groupBy(counters, ({ reason }) => reason)].map(([reason, group]) => {
    const names = listWords(
      group.map(({ name }) => name),
      8,
    );
    return `${group.length > 1 ? `The counters ${names} are` : `The counter ${names} is`} ${aside}unavailable: ${reason}`;
  });
}
