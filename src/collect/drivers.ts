// A driver knows how to run, select and read one kind of target. Schedules ask a driver what it can do, and never what
// kind it is. To add one, see docs/architecture.md.
import path from 'node:path';
import { ADAPTED_HARNESSES } from '../adapters/environment.js';
import type { Suite } from '../adapters/names.js';
import { execute, type Executed, type Execution, type Variant } from '../build/variant.js';
import { unique } from '../common/lists.js';
import type { TargetConfig } from '../config/schema.js';
import { filterCommand } from '../harness/filters.js';
import { NoResults } from '../harness/input.js';
import { matchNames } from '../harness/matching.js';
import type { Series, TargetProfile } from '../profile/profile.js';
import { hasTransactions, isTimed, rename } from '../profile/series.js';
import type { Runner } from '../runner/runner.js';
import { commandProfile, harnessProfile, watchOutput } from './harness.js';
import { serve, type Service } from './service.js';

export interface Driver {
  /** The figures come from probes, at which counters can be read and the core can be handed over. */
  hasProbes: boolean;
  /** The command is the load of a service. It sets the pace, and runs on other CPUs. */
  hasLoad?: boolean;
  /** That load may be ended early. */
  mayShortenLoad?: boolean;
  /** The harness is Python's, whose speed depends on its addresses and on the seed of its hashes. */
  isPython?: boolean;
  /** The command's standard output may hold the results. */
  readsOutput?: boolean;
  /** How a program that times itself reads the clock. Stops can be taken off only the C library's clock. */
  ownClock?: 'library' | 'direct';
  /** The command links its program in each run, as `go test` does, so no built file can be swapped for a layout. */
  linksItself?: boolean;
  /** The benchmarks that run through an adapter, and the driver that runs them without it. */
  adapter?: { suite: Suite; without: Driver };
  /** An adapter exists for this harness, but does not drive this target. */
  lacksAdapter?: boolean;
  /** The longest that a run may take, unless the config says otherwise. */
  timeoutNs: number;
  run: typeof execute;
  /** Call this before a run. It returns the function that reads the run's figures, which throws `NoResults` for none. */
  reader(variant: Variant): Promise<(executed: Executed, probed: TargetProfile) => TargetProfile>;
  /** Returns the variant with a filter for these benchmarks, or undefined if it cannot take one. */
  select?(variant: Variant, benchmarks: Series[]): Variant | undefined;
  /** Returns why two variants cannot run at the same time, if the config shows that. */
  clash?(a: Variant, b: Variant): string | undefined;
  /** Returns the result of a service's run, given the server's and the load's. */
  served(server: Executed, load: Executed): Executed;
}

const probes: Driver = {
  hasProbes: true,
  timeoutNs: 60e9,
  run: execute,
  reader: () => Promise.resolve((_executed, probed) => probed),
  // If the server turns out to have no probes, what its load printed is the result.
  served: (server, { outcome: { stdout, isCut } }) => ({
    ...server,
    outcome: { ...server.outcome, stdout, isCut },
    failure: undefined,
  }),
};

const command: Driver = {
  hasProbes: false,
  timeoutNs: 3600e9,
  run: execute,
  reader: (variant) => Promise.resolve((executed) => commandProfile(variant, executed)),
  served: (_server, load) => load,
};

/** The driver for the first run of a target that names no format. It reads a harness's output if no probe is hit. */
const probesOrHarness: Driver = {
  ...probes,
  readsOutput: true,
  reader: (variant) =>
    Promise.resolve((executed, probed) => {
      try {
        const profile = hasTransactions(probed) ? probed : harnessProfile(variant, executed, []);
        // Any program may print a column of numbers, so those are taken for latencies only if the config says so.
        return profile.format === 'latencies' ? probed : profile;
      } catch (error) {
        if (error instanceof NoResults) return probed;
        throw error;
      }
    }),
};

function harness({ run }: TargetConfig, seen: TargetProfile | undefined): Driver {
  const outputsOf = ({ cwd, target: { output } }: Variant): string[] =>
    output.map((file) => path.resolve(cwd, file));
  return {
    ...command,
    readsOutput: true,
    lacksAdapter: ADAPTED_HARNESSES.includes(seen?.format ?? ''),
    isPython: seen?.format === 'pytest-benchmark',
    ownClock: seen?.format === 'go' ? 'direct' : seen?.series.some(isTimed) ? 'library' : undefined,
    // A command that passes the flags of a test's own program has no `go test` in between.
    linksItself: seen?.format === 'go' && !/-test\./.test(run),
    async reader(variant) {
      const written = await watchOutput(variant);
      return (executed) => {
        const profile = harnessProfile(variant, executed, written());
        // Go's names end in the number of CPUs, which can differ from that of the first run.
        return seen?.format === 'go' ? rename(profile, matchNames(profile, seen).renamed) : profile;
      };
    },
    select(variant, benchmarks) {
      const names = unique(benchmarks.map(({ name, origin }) => origin?.name ?? name));
      const filtered = filterCommand(seen?.format, variant.target.run, names);
      if (!filtered || names.length === 0) return undefined;
      return {
        ...variant,
        target: { ...variant.target, run: filtered.run },
        env: { ...variant.env, ...filtered.env },
      };
    },
    clash: (a, b) =>
      outputsOf(a).some((file) => outputsOf(b).includes(file))
        ? 'both sides write their results to one file'
        : undefined,
    // The server's CPU time shows whether it needs several CPUs.
    served: (server, load) => ({ ...load, cpuNs: server.cpuNs }),
  };
}

function serving(service: Service, inner: Driver): Driver {
  return {
    ...inner,
    hasLoad: true,
    // The time of a whole command is the very thing that is measured.
    mayShortenLoad: service.shorten && inner !== command,
    lacksAdapter: false,
    run: (runner: Runner, variant: Variant, load: Execution) =>
      serve(runner, variant, { service, load }, (...both) => inner.served(...both)),
    clash: (a, b) =>
      service.ready.port !== undefined && a.target.service?.ready.port === b.target.service?.ready.port
        ? 'both services need one port, and $TAILGATE_PORT would give each its own'
        : inner.clash?.(a, b),
  };
}

/** Returns a target's driver, going by its config and by the profile of its first run, if that has been `seen`. */
export function driverOf(target: TargetConfig, seen?: TargetProfile): Driver {
  const { format, output, service } = target;
  let driver = probes;
  if (format === 'command') driver = command;
  else if (format !== 'probes' && (format !== undefined || output.length > 0 || seen?.bare))
    driver = harness(target, seen);
  else if (format === undefined && !seen) driver = probesOrHarness;
  return service ? serving(service, driver) : driver;
}
