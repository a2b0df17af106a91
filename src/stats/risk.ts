/**
 * The most that a whole gate may risk of failing unchanged code. It is shared out by Bonferroni's
 * rule, which holds however the results depend on each other: among the targets, then among each
 * one's gated results, then among the looks.
 */
const GATE_RISK = 0.002;

/** After these many rounds the gate looks at the runs so far, and may stop. All are even, so the order is balanced. */
const LOOKS = [8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768];

export const MOST_ROUNDS = 1024;

export function isLook(rounds: number): boolean {
  return LOOKS.includes(rounds);
}

export interface Stage {
  targets: number;
  gatedResults: number;
  /** The look when time has run out. Its moment does not depend on the figures. */
  last: boolean;
}

/** The one-sided risk of one gated interval. The last look has half, and the early ones share the rest. */
export function riskOf({ targets, gatedResults, last }: Stage): number {
  return GATE_RISK / targets / Math.max(1, gatedResults) / 2 / (last ? 1 : LOOKS.length);
}

/** The one-sided risk of an interval that only explains, and so cannot fail the gate. */
export const UNGATED_RISK = GATE_RISK / 2;
