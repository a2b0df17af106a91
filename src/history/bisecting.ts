// The commands that find the commit behind a step or a drift.
import { worseBy } from '../analysis/result.js';
import { gateKeyOf } from '../config/gates.js';
import { labelOf } from '../profile/series.js';
import { quote } from '../system/process.js';
import type { RecordSubject } from './record.js';
import type { Trend, Trends } from './trends.js';

/** A step or a drift with its bisect command. An improvement has no command. */
type WithCommand<Move> = Move & { bisect?: string };

interface TrendWithCommands extends Trend {
  steps: WithCommand<Trend['steps'][number]>[];
  drifts: WithCommand<Trend['drifts'][number]>[];
}

export function bisectCommandOf(good: string, bad: string, result: RecordSubject): string {
  const flags = ['--target', result.target, '--result', labelOf(result), '--statistic', gateKeyOf(result)];
  return quote(['tailgate', 'bisect', good.slice(0, 12), bad.slice(0, 12), ...flags]);
}

/**
 * Returns the trends with a bisect command for each slowdown. The commands are built when a report is shown, and never
 * read from the report, since it may come from a fork.
 */
export function withBisectCommands({ commits, trends }: Trends): TrendWithCommands[] {
  return trends.map((trend) => {
    const commandOf = (from: number, to: number, change: number): string | undefined => {
      const [good = '', bad = ''] = [Math.max(0, from - 1), to].map((at) => commits[at]?.commit);
      return worseBy({ ...trend, change }) > 0 ? bisectCommandOf(good, bad, trend) : undefined;
    };
    return {
      ...trend,
      steps: trend.steps.map((step) => ({ ...step, bisect: commandOf(step.at, step.at, step.change) })),
      drifts: trend.drifts.map((drift) => ({
        ...drift,
        bisect: commandOf(drift.from, drift.to, drift.change),
      })),
    };
  });
}

/** Returns the bisect commands for all steps and drifts, latest first. */
export function bisectCommandsOf(history: Trends): string[] {
  return withBisectCommands(history)
    .flatMap(({ steps, drifts }) => [...steps, ...drifts.map((drift) => ({ ...drift, at: drift.to }))])
    .sort((a, b) => b.at - a.at)
    .flatMap(({ bisect }) => bisect ?? []);
}
