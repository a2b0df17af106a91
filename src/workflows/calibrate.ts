import type { Log } from '../common/log.js';
import { compareTarget } from '../analysis/decide.js';
import type { Result } from '../analysis/result.js';
import { warningsOf } from '../analysis/warnings.js';
import { configFor } from '../config/schema.js';
import { requireTargets, type Workspace } from '../config/workspace.js';
import { Builder } from '../build/builder.js';
import { withFixtures } from '../build/fixtures.js';
import { withRunner } from '../runner/runner.js';
import { measureTarget } from '../schedule/scheduler.js';
import { surveyHead } from '../collect/survey.js';
import type { Schedule } from '../analysis/evidence.js';

/** What the gate can see of one gated result. Sizes are fractions, and null if there were too few runs. */
interface Sensitivity extends Pick<
  Result,
  'target' | 'name' | 'segment' | 'metric' | 'statistic' | 'interval'
> {
  schedule: Schedule;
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

/** Gates each target against itself for all of `measure.time`. */
export function calibrate(workspace: Workspace, log: Log): Promise<Calibration> {
  requireTargets(workspace);
  const targets = Object.entries(workspace.config.targets);
  return withRunner(workspace.config, log, async (shared) => {
    const calibration: Calibration = { results: [], warnings: [] };
    const builder = new Builder(shared, workspace);
    for (const [name, target] of targets) {
      const config = { ...configFor(workspace.config, name), renamed: {}, budgets: {} };
      const runner = { ...shared, config };
      const { variant } = await builder.build(name, target);
      const evidence = await withFixtures(runner, variant, async () => {
        const survey = await surveyHead(runner, variant);
        return measureTarget(runner, survey, survey, () => ({
          compared: true,
          undiluted: false,
          alone: false,
          whole: false,
        }));
      });
      const results = compareTarget(evidence, { config, targets: targets.length });
      const runs = { schedule: evidence.schedule, pairs: evidence.compared?.head.runs ?? 0 };
      const gated = results.filter((result) => result.gated && result.budget === undefined);
      calibration.results.push(...gated.map((result) => ({ ...sensitivityOf(result), ...runs })));
      calibration.warnings.push(...warningsOf(evidence, results, config));
    }
    if (workspace.config.measure.time < SHORTEST_SOUND_NS)
      calibration.warnings.push(
        "A machine's noise comes and goes, and so short a trial may have met little. Calibrate a few times, and take the loosest thresholds.",
      );
    return calibration;
  });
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
