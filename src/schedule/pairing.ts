// Makes two variants comparable: the same probes, names, batches and size of environment.
import { withEqualEnvironments } from '../build/variant.js';
import type { RunOptions } from '../collect/run.js';
import type { Survey } from '../collect/survey.js';
import type { Side } from '../experiment/trial.js';
import { matchNames } from '../harness/matching.js';
import { byKey, isWhole, keyOf, pendingRenames, rename, renamer } from '../profile/series.js';
import { unsharedProbes } from './common-probes.js';

/** A surveyed variant, and the options that its runs get. */
export interface Runnable extends Survey {
  options: RunOptions;
  /** The side that the variant plays in the pair. A variant that is compared with itself plays both. */
  side: Side;
  /** Maps this side's names to head's. */
  renamed: Record<string, string>;
}

export interface Pairing {
  allProbes: { base?: Runnable; head: Runnable };
  /** The sides with only the probes that both have. It is absent where they have no transaction in common. */
  sharedProbes?: Record<Side, Runnable>;
  /** Maps the base's names to head's. */
  renamed: Record<string, string>;
}

export function pairVariants(head: Survey, base?: Survey, renames: Record<string, string> = {}): Pairing {
  // A run through an adapter is shorter, so neither side may have one unless both do.
  const suite = !base || base.driver.adapter ? head.driver.adapter?.suite : undefined;
  const whole = (survey: Survey, side: Side, renamed = {}): Runnable => {
    const driver = suite ? survey.driver : (survey.driver.adapter?.without ?? survey.driver);
    return { ...survey, driver, side, renamed, options: { driver, suite, plans: survey.trace.plans } };
  };
  if (!base) return { allProbes: { head: whole(head, 'head') }, renamed: {} };
  const pending = pendingRenames(base.profile, renames);
  const renamed = { ...matchNames(base.profile, head.profile).renamed, ...pending };
  const allProbes = { head: whole(head, 'head'), base: whole(base, 'base', renamed) };
  const inBase = byKey(rename(base.profile, renamed));
  if (!head.profile.series.some((series) => isWhole(series) && inBase.has(keyOf(series))))
    return { allProbes, renamed };

  const off = unsharedProbes(base.trace.probeIds, head.trace.probeIds, renamer(pending));
  const expectedBytes = Math.max(base.trace.recordedBytes, head.trace.recordedBytes);
  // The runtime uses the first plan for each name, so both sides follow head's. If each chose its own batch size, their
  // percentiles might not be comparable.
  const plans = [...head.trace.plans, ...base.trace.plans];
  const [baseVariant, headVariant] = withEqualEnvironments(base.variant, head.variant);
  const sharedProbes = {
    base: {
      ...allProbes.base,
      variant: baseVariant,
      options: { ...allProbes.base.options, off: off.base, expectedBytes, plans },
    },
    head: {
      ...allProbes.head,
      variant: headVariant,
      options: { ...allProbes.head.options, off: off.head, expectedBytes, plans },
    },
  };
  return { allProbes, sharedProbes, renamed };
}
