// Runs a harness through its adapter, which limits each benchmark's time, skips those that are not wanted, and can hand
// over to the other side. The figures are still the harness's own.
import { runningAdapters } from '../adapters/environment.js';
import { neededFor, type Suite } from '../adapters/names.js';
import { listen, type Request } from '../adapters/protocol.js';
import { execute, type Variant } from '../build/variant.js';
import type { Series } from '../profile/profile.js';
import type { Runner } from '../runner/runner.js';
import type { Environment } from '../system/environment.js';
import type { Driver } from './drivers.js';

/**
 * The share of `measure.time` for which one plain run measures. Six pairs then fit in the time that plain pairs get. An
 * adapter never makes a benchmark longer than the harness would.
 */
const RUN_SHARE = 1 / 80;
/** A length that shortens no benchmark. */
export const OWN_LENGTH_NS = 1e15;
const SHORTEST_NS = 10e6;

/** Returns the number of announcements in a run of this variant. */
export function announcementsIn(
  { benchmarks: wanted }: Variant,
  { announcements, benchmarks }: Suite,
): number {
  return Math.max(1, (announcements * (wanted?.length ?? benchmarks)) / benchmarks);
}

/** Returns the variable that makes both sides start each batch on one CPU, as two CPUs may run at different speeds. */
function sharingCpu({ core, measuredCpus }: Runner): Environment {
  return { TAILGATE_CPU: String(measuredCpus.includes(core.cpu) ? core.cpu : measuredCpus.at(-1)) };
}

/** Returns a driver that runs through adapters. `suite` is what the survey found, and is absent for the survey itself. */
export function adapted(inner: Driver, suite?: Suite): Driver {
  return {
    ...inner,
    adapter: suite && { suite, without: inner },
    async run(runner, variant, execution) {
      const { suite: shared = suite, onRequest, lengthNs } = execution;
      const isNeeded = suite && variant.benchmarks ? neededFor(suite, variant.benchmarks) : () => true;
      let [count, isSkipping] = [0, false];
      const respond = (request: Request): void => {
        if (request.kind === 'announced') isSkipping = !isNeeded(request.name);
        if (isSkipping) return request.answer({});
        if (onRequest) return onRequest(request);
        if (request.kind === 'announced') count++;
        const runNs = RUN_SHARE * runner.config.measure.time;
        // A survey cannot know how many benchmarks are to come, so each gets half as long as the one before. When fewer
        // are wanted they get more pairs, and each pair at most twice the time.
        const parts = shared ? announcementsIn(variant, shared) : 2 ** (count - 1);
        const eachNs = lengthNs
          ? lengthNs / parts
          : runNs / Math.max(parts, (shared?.announcements ?? 0) / 2);
        request.answer({ leftNs: Math.max(SHORTEST_NS, eachNs) });
      };
      const { result, heard } = await listen(respond, async (pipes) => {
        const site = { ...variant, env: { ...variant.env, ...execution.env, ...execution.observer } };
        const added = pipes === undefined ? {} : await runningAdapters(runner, site, pipes);
        const observer = { ...execution.observer, ...added, ...(onRequest && sharingCpu(runner)) };
        return execute(runner, variant, { ...execution, observer });
      });
      return { ...result, heard };
    },
    async reader(variant) {
      const [read, wanted] = [await inner.reader(variant), variant.benchmarks && new Set(variant.benchmarks)];
      return (executed, probed) => {
        const profile = read(executed, probed);
        // A harness may print a figure for a benchmark that it skipped, from a single iteration.
        return wanted
          ? { ...profile, series: profile.series.filter(({ name }) => wanted.has(name)) }
          : profile;
      };
    },
    select: (variant, benchmarks: Series[]) => ({
      ...((suite?.setsUpFirst && inner.select?.(variant, benchmarks)) || variant),
      benchmarks: benchmarks.map(({ name }) => name),
    }),
  };
}
