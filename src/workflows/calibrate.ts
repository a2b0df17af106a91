// Gates each target against itself, to see how small a change this machine can tell.
import type { Result } from '../analysis/result.js';
import { Builder } from '../build/builder.js';
import { surveyHead } from '../collect/survey.js';
import type { Log } from '../common/log.js';
import type { ScheduleName } from '../common/schedules.js';
import { withoutBudgets } from '../config/gates.js';
import { requireTargets, type Workspace } from '../config/workspace.js';
import { withRunner } from '../runner/runner.js';
import { compareVariants } from './comparison.js';
import { eachTarget } from './targets.js';

/** What the gate can see of one gated result. Sizes are fractions, and null if there were too few runs. */
interface Sensitivity extends Pick<
  Result,
  'target' | 'name' | 'segment' | 'metric' | 'statistic' | 'interval'
> {
  schedule: ScheduleName;
  pairs: number;
  /** The smallest change that would be caught 19 times in 20. */
  smallestChange: number | null;
  suggestedThreshold: number | null;
}

export interface Calibration {
  results: Sensitivity[];
  warnings: string[];
}

/** A gated interval reaches about 3.5 standard errors each way. To clear it 19 times in 20 takes 1.65 more. */
const POWER_FACTOR = 1.5;
/** Two builds differ by their layout, which one build run twice does not show. */
const LOWEST_THRESHOLD = 0.01;
const SHORTEST_SOUND_NS = 20e9;
const ROUND_PERCENTS = [1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50];

export async function calibrate(workspace: Workspace, log: Log): Promise<Calibration> {
  requireTargets(workspace);
  const outcomes = await withRunner(workspace.config, log, (machine) =>
    eachTarget(new Builder(machine, workspace), {}, async ({ runner, variant }) => {
      const measure = { ...runner.config.measure, 'max-time': runner.config.measure.time };
      const own = { ...runner, config: { ...withoutBudgets(runner.config), measure, renamed: {} } };
      const survey = await surveyHead(own, variant);
      // No count of pairs is enough, so all of measure.time is spent.
      return compareVariants(
        { runner: own, survey, counters: undefined, gatesDrift: false },
        survey,
        Infinity,
      );
    }),
  );
  const results = outcomes.flatMap(({ results: all, timing: { evidence } }) => {
    const runs = { schedule: evidence.schedule, pairs: evidence.compared.head?.runs ?? 0 };
    const gated = all.filter((result) => result.gated && result.budget === undefined);
    return gated.map((result) => ({ ...sensitivityOf(result), ...runs }));
  });
  const warnings = outcomes.flatMap((outcome) => outcome.warnings);
  if (workspace.config.measure.time < SHORTEST_SOUND_NS)
    warnings.push(
      "A machine's noise comes and goes, and so short a trial may have met little. Calibrate a few times, and take the loosest thresholds.",
    );
  return { results, warnings };
}

function sensitivityOf({
  target,
  name,
  segment,
  metric,
  statistic,
  interval,
}: Result): Omit<Sensitivity, 'schedule' | 'pairs'> {
  const subject = { target, name, segment, metric, statistic, interval };
  if (!interval) return { ...subject, smallestChange: null, suggestedThreshold: null };
  const smallestChange = Math.expm1((POWER_FACTOR * (Math.log1p(interval[1]) - Math.log1p(interval[0]))) / 2);
  // At this threshold, unchanged code is nearly always decided, and not left inconclusive.
  const percent = 100 * Math.max(smallestChange, LOWEST_THRESHOLD);
  const rounded = ROUND_PERCENTS.find((round) => round >= percent) ?? Math.ceil(percent / 50) * 50;
  return { ...subject, smallestChange, suggestedThreshold: rounded / 100 };
}
