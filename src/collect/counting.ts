// Combines the counts of each group of events into the counters of one run.
import { eventsOf } from '../counters/counter.js';
import { countsCalls } from '../counters/generic.js';
import { isOfCore } from '../counters/names.js';
import { countingOf, type CounterPlan } from '../counters/plan.js';
import { reasonFor } from '../counters/tester.js';
import { deriveCounters } from '../profile/derive.js';
import { impossibleCount } from '../profile/impossible.js';
import type { TargetProfile, UnavailableCounter } from '../profile/profile.js';

const NO_TRUE_READ =
  'it could not be read in any transaction. The program may close its file descriptors, or run on another kind of core than measure.cpus.';

/**
 * The counts of one group of events, from one run or one attachment to a live process. `cpuNs` is an upper bound on the
 * CPU time that was used.
 */
export interface Counted {
  profile: TargetProfile;
  countingError: number;
  cpuNs: number;
}

/** Computes a plan's counters from its groups of events, and remembers why any counter failed. */
export class Counting {
  /** Maps each event for which some run had no valid count to the reason. */
  private readonly failures = new Map<string, string>();

  constructor(private readonly plan: CounterPlan) {}

  /** Calls `count` once for each group, and returns all the counters as the profile of a single run. */
  async countAll(
    count: (counting: ReturnType<typeof countingOf>) => Promise<Counted>,
  ): Promise<TargetProfile> {
    const { groups, sources, counters } = this.plan;
    const profiles: TargetProfile[] = [];
    for (const group of groups) {
      const counting = countingOf(group);
      const { profile, countingError, cpuNs } = await count(counting);
      const series = profile.series.filter(({ kind }) => kind !== 'process');
      const impossible =
        group.every(({ encoding }) => isOfCore(encoding, sources.core)) && impossibleCount(series, cpuNs);
      // If one process could not count its calls, the counts of the other processes are incomplete.
      const isPartial = counting.events.some(countsCalls) && countingError !== 0;
      const isTrue = series.length > 0 && !isPartial && !impossible;
      profiles.push({ ...profile, series: isTrue ? series : [] });
      for (const { event, encoding } of isTrue ? [] : group) {
        const reason = countingError ? reasonFor(countingError, encoding, sources) : NO_TRUE_READ;
        this.failures.set(
          event,
          impossible
            ? `its counts are impossible: ${impossible}. Run \`tailgate doctor\` to check this machine's counters.`
            : reason,
        );
      }
    }
    const first = profiles.reduce((earliest) => earliest);
    return {
      ...first,
      series: deriveCounters(
        profiles.map(({ series }) => series),
        counters,
      ),
    };
  }

  /** Returns the counters that could not be planned, or that one of these profiles lacks, each with its reason. */
  unavailableIn(profiles: (TargetProfile | undefined)[]): UnavailableCounter[] {
    const { unavailable, counters } = this.plan;
    return [
      ...Array.from(unavailable, ([name, reason]) => ({ name, reason })),
      ...counters
        .filter(({ name }) => profiles.some((each) => each?.series.every(({ metric }) => metric !== name)))
        .map((counter) => {
          const reasons = eventsOf(counter).map((event) => this.failures.get(event));
          return { name: counter.name, reason: reasons.find(Boolean) ?? 'its formula divides by zero.' };
        }),
    ];
  }
}
