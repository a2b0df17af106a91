// Divides a gate's risk of a false alarm among its experiments, results, looks, tests and kinds of pair. The risk of
// passing a slowdown is another, and is divided here too.

/** The highest allowed chance that a whole gate fails unchanged code. */
const GATE_RISK = 0.002;

/**
 * The rounds after which the gate looks at the runs so far, and may stop. All are even, so each side
 * goes first equally often.
 */
export const EARLY_LOOKS = [8, 12, 16, 20, 26, 32, 40, 48, 64, 96, 128, 192, 256, 384, 512];

/**
 * Each look's share of the risk. Time runs out at the `deadline`, and any extension ends at `overtime`. Where no
 * extension is allowed, the `last` look has the shares of both.
 */
const LOOK_SHARES = { early: 0.45 / EARLY_LOOKS.length, deadline: 0.35, overtime: 0.2, last: 0.55 };

/** The share of the risk for each test that can fail a result. `interval` is the main test of a change or a budget. */
const TEST_SHARES = { interval: 0.8, slowRuns: 0.1, missing: 0.1 };

/** The share of a test's risk for each kind of pair, where the test is made on several kinds. */
const PAIR_SHARES = { interleaved: 0.8, plain: 0.17, long: 0.03 };

export type Look = keyof typeof LOOK_SHARES;
export type Test = keyof typeof TEST_SHARES;
export type PairKind = keyof typeof PAIR_SHARES;

/** Everything that a gate's risk is divided among. */
export interface Division {
  targets: number;
  /** Head is also measured against an anchor, and drift from it fails the gate. */
  gatesDrift: boolean;
  /** Counters are gated too. They are measured in an experiment of their own. */
  gatesCounters: boolean;
  /** The number of gated results and budgets in this experiment. */
  results: number;
  look: Look;
  /** The number of early looks that never happened because time ran out. The final look inherits their shares. */
  unusedLooks?: number;
}

/**
 * Returns the one-sided risk of one test of one result at one look. Every test that can fail a gate takes its risk
 * from here. The shares add up by Bonferroni's rule, which holds however the tests depend on each other. `pairs` is given
 * only if the same test is also made on the other kind of pair.
 */
export function riskOf(
  { targets, gatesDrift, gatesCounters, results, look, unusedLooks = 0 }: Division,
  test: Test,
  pairs?: PairKind,
): number {
  const experiments = Math.max(1, targets) * (gatesDrift ? 2 : 1) * (gatesCounters ? 2 : 1);
  const ofLook = LOOK_SHARES[look] + unusedLooks * LOOK_SHARES.early;
  return (
    (GATE_RISK / experiments / Math.max(1, results)) *
    ofLook *
    TEST_SHARES[test] *
    (pairs ? PAIR_SHARES[pairs] : 1)
  );
}

/** The highest allowed chance that a result which is slower by exactly its threshold is called unchanged. */
const PASS_RISK = 0.025;
/** The share of that risk for the looks that come once the time is up. The early looks share the rest. */
const LATE_SHARE = 0.7;

/**
 * Returns the one-sided risk with which one look rules a slowdown out. It is not divided among the results, since a gate
 * that passes a slowdown must be wrong about that very result.
 */
export function passRiskOf(isTimeUp: boolean, pairs?: PairKind): number {
  const ofLook = isTimeUp ? LATE_SHARE : (1 - LATE_SHARE) / EARLY_LOOKS.length;
  return PASS_RISK * ofLook * (pairs ? PAIR_SHARES[pairs] : 1);
}

/** The one-sided risk of an interval that only explains, and so cannot fail the gate. */
export const UNGATED_RISK = 0.001;
