// Decides when a push is also measured against an anchor: an older commit that shows what many small changes add up to.
import type { Config } from '../config/schema.js';
import { mayHaveDrifted } from '../stats/trend.js';
import type { CommitRecord, Entry } from './record.js';
import { driftLimitOf, linksOf, tracksOf, worsening } from './trends.js';

/**
 * The number of checks against the anchor in each window, even when no drift is suspected. A chain of per-commit
 * changes is too noisy to show the slowest drift, and misses any change in a gap.
 */
const CHECKS_A_WINDOW = 5;

/**
 * Returns the anchor commit if the target is due to be measured against it. The anchor is the start of the window,
 * or the target's last alarm if that is later. `line` holds the records up to the previous commit, and `latest`
 * holds the target's new results.
 */
export function dueAnchor(
  line: CommitRecord[],
  target: string,
  latest: Entry[],
  config: Config,
): string | undefined {
  const recent = line
    .slice(-config.drift.window)
    .filter(({ results }) => results.some((entry) => entry.target === target));
  const [anchor, ...since] = recent.slice(
    Math.max(
      0,
      recent.findLastIndex(({ alarmed }) => alarmed.includes(target)),
    ),
  );
  if (!anchor || since.length === 0) return undefined;

  const unchecked = since.length - since.findLastIndex(({ anchored }) => anchored.includes(target));
  const isSuspect = tracksOf([...since.map(({ results }) => results), latest]).some((track) =>
    mayHaveDrifted(worsening(linksOf(track.entries), track.latest), driftLimitOf(config, track.latest)),
  );
  return isSuspect || unchecked >= config.drift.window / CHECKS_A_WINDOW ? anchor.commit : undefined;
}
