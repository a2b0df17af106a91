// How the risk of a false alarm is spent.

/** The most that a whole gate may risk of failing unchanged code. */
const GATE_RISK = 0.002;

/** After these many rounds the gate looks at the runs so far, and may stop. All are even, so the order is balanced. */
export const EARLY_LOOKS = [8, 12, 16, 20, 26, 32, 40, 48, 64, 96, 128, 192, 256, 384, 512];

/**
 * Each look's share. Time runs out at the `deadline`, and any extension ends at `overtime`. Where no
 * extension is allowed, the `last` look has the shares of both.
 */
const LOOK_SHARES = { early: 0.45 / EARLY_LOOKS.length, deadline: 0.35, overtime: 0.2, last: 0.55 };

/** The share of each test by which one result can fail. `interval` is the test of a change or of a budget. */
const TEST_SHARES = { interval: 0.75, slowRuns: 0.1, secondOpinion: 0.05, missing: 0.1 };

export type Look = keyof typeof LOOK_SHARES;
export type Test = keyof typeof TEST_SHARES;

/** All that a gate's risk is divided among. */
export interface Division {
  targets: number;
  /** Head is also measured against an anchor, and drift from it fails the gate. */
  gatesDrift: boolean;
  /** Counters are gated too. They are measured in an experiment of their own. */
  gatesCounters: boolean;
  /** The gated results and budgets of this experiment. */
  results: number;
  look: Look;
  /** The early looks that time ran out before. The final look inherits their shares. */
  unusedLooks?: number;
}

/**
 * Returns the one-sided risk of one test of one result at one look. Every test that can fail a gate takes its risk
 * from here. The shares add up by Bonferroni's rule, which holds however the tests depend on each other.
 */
export function riskOf(
  { targets, gatesDrift, gatesCounters, results, look, unusedLooks = 0 }: Division,
  test: Test,
): number {
  const experiments = Math.max(1, targets) * (gatesDrift ? 2 : 1) * (gatesCounters ? 2 : 1);
  const ofLook = LOOK_SHARES[look] + unusedLooks * LOOK_SHARES.early;
  return (GATE_RISK / experiments / Math.max(1, results)) * ofLook * TEST_SHARES[test];
}

/** The one-sided risk of an interval that only explains, and so cannot fail the gate. */
export const UNGATED_RISK = 0.001;
