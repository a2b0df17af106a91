import { TailgateError } from '../common/errors.js';
import { NoResults } from '../harness/input.js';
import type { Location, Series, TargetProfile } from '../profile/profile.js';
import { hasTransactions } from '../profile/series.js';
import type { Collected } from '../profile/stacks.js';
import { describeIncidents } from '../profile/incidents.js';
import type { Environment } from '../system/environment.js';
import { CommandError } from '../system/process.js';
import { maskWithin } from '../system/secrets.js';
import { Recording, type Trace } from '../trace/recording.js';
import type { Settings } from '../trace/settings.js';
import { describeThreads } from '../trace/thread-position.js';
import { driverOf, type Driver } from './drivers.js';
import type { Placement, Runner } from '../runner/runner.js';
import type { Executed, Execution, Variant } from '../build/variant.js';

export interface Run extends Executed {
  profile: Collected;
  trace: Trace;
  /** Why a harness gave no result. */
  noResults?: NoResults;
  /** Why the run gave no figures, if it failed or has none. */
  fault: TailgateError | undefined;
}

export interface RunOptions extends Partial<
  Pick<
    Settings,
    | 'off'
    | 'survey'
    | 'detail'
    | 'seat'
    | 'turns'
    | 'counting'
    | 'expectedBytes'
    | 'plans'
    | 'soak'
    | 'logged'
  >
> {
  /** The driver that the variant's survey found. The default goes by the config alone. */
  driver?: Driver;
  env?: Environment;
  observer?: Environment;
  sampling?: Execution['sampling'];
  suite?: Execution['suite'];
  lengthNs?: number;
  onRequest?: Execution['onRequest'];
  interruptNs?: number;
  sharesCpus?: boolean;
  giveLoads?: Execution['giveLoads'];
  timeoutNs?: number;
  abort?: AbortSignal;
  /** Called with the id of the process group that holds the measured processes. */
  onStart?: (group: number) => void;
  /** Called as soon as the process has ended, before its last events are read. */
  onExit?: (executed: Executed) => void;
}

export function timeoutOf({ config }: Runner, { target }: Variant, driver: Driver): number {
  return target.timeout ?? Math.max(driver.timeoutNs, 4 * config.measure.time);
}

/** Runs a variant once. If the program fails, the result holds the `failure` and what was recorded before it. */
export async function attemptRun(
  runner: Runner,
  variant: Variant,
  placement: Placement,
  options: RunOptions = {},
): Promise<Run> {
  const { probes, transactions, measure } = runner.config;
  const {
    driver = driverOf(variant.target),
    env,
    observer,
    sampling,
    suite,
    lengthNs,
    onRequest,
    interruptNs,
    sharesCpus,
    giveLoads,
    timeoutNs,
    abort,
    onStart,
    onExit,
    ...settings
  } = options;
  const { off = [], survey = false, detail = true, turns, soak } = settings;
  const read = await driver.reader(variant);
  const recording = new Recording({
    ...settings,
    clock: measure.clock ?? 'ordered',
    warmUp: measure['warm-up'],
    probes,
    transactions,
    off,
    survey,
    detail,
    injection: variant.injection,
    hasLoad: driver.hasLoad,
  });
  const stop = new AbortController();
  const execution: Execution = {
    step: 'run',
    text: variant.target.run,
    cpus: placement.cpus,
    hasPriority: placement.hasPriority,
    timeoutNs: timeoutNs ?? timeoutOf(runner, variant, driver),
    env: { ...env, ...(driver.hasProbes && { TAILGATE_RECORDING: recording.folder }) },
    keepsOutput: driver.readsOutput ?? survey,
    // Every run prints the same output, so only the first run's is shown.
    shows: survey,
    repeatsNs: soak?.lastsNs,
    seatFile: turns?.seatFile,
    observer,
    sampling,
    suite,
    lengthNs,
    onRequest,
    interruptNs,
    sharesCpus,
    giveLoads,
    onStart,
    abort: abort ? AbortSignal.any([abort, stop.signal]) : stop.signal,
  };
  const running = driver.run(runner, variant, execution);
  try {
    if (driver.hasProbes) await recording.follow(running, placement.apart ? 'eager' : 'sparing');
    const executed = await running;
    onExit?.(executed);
    const trace = withRepositoryPaths(finish(recording, executed), variant.locate);
    const probed = profileOfTrace(variant, trace, executed);
    const figures = executed.failure
      ? { profile: probed }
      : readFigures(() => read(executed, probed), probed);
    const failure = withThreadPositions(executed.failure, trace);
    const result = { ...executed, ...figures, failure, trace, profile: maskWithin(figures.profile) };
    // A counting run may have no figures because every counter read failed, which is not the program's fault.
    return { ...result, fault: settings.counting ? failure : faultOf(variant, result) };
  } finally {
    stop.abort();
    await running.catch(() => undefined);
    recording.close();
  }
}

function readFigures(
  read: () => TargetProfile,
  otherwise: TargetProfile,
): Pick<Run, 'profile' | 'noResults'> {
  try {
    return { profile: read() };
  } catch (error) {
    if (!(error instanceof NoResults)) throw error;
    return { profile: otherwise, noResults: error };
  }
}

function finish(recording: Recording, { failure }: Executed): Trace {
  try {
    return recording.finish();
  } catch (error) {
    // A program that wrote over its buffer and then crashed is best explained by the crash.
    throw failure ?? error;
  }
}

/** Adds each thread's position to the error of a run that timed out, to show where the program hung. */
function withThreadPositions(
  failure: CommandError | undefined,
  { threadPositions }: Trace,
): CommandError | undefined {
  if (!failure?.outcome.timedOut || threadPositions.length === 0) return failure;
  const lines = failure.message.split('\n');
  lines.splice(-1, 0, 'When it was stopped:', ...describeThreads(threadPositions).map((line) => `  ${line}`));
  return new CommandError(lines.join('\n'), failure.outcome);
}

/** Returns an error that says why a run gave no figures, or undefined if it gave some. */
export function faultOf(
  variant: Variant,
  { failure, noResults, profile, trace }: Omit<Run, 'fault'>,
): TailgateError | undefined {
  if (failure ?? noResults) return failure ?? noResults;
  if (hasTransactions(profile)) return undefined;
  const what = `The run of ${variant.name} (${variant.side})`;
  if (profile.bare)
    return new TailgateError(
      `${what} has no benchmark that gave a figure. ${describeIncidents(profile).slice(0, 5).join(' ')}`,
    );
  const command = `\n  command: ${variant.target.service?.start ?? variant.target.run}\n  folder:  ${variant.cwd}\n`;
  if (profile.incidents.length > 0) {
    return new TailgateError(
      `${what} completed no transaction.${command}${describeIncidents(profile).join('\n')}\n` +
        'Give each TG_TXN_BEGIN a TG_TXN_END of the same name.',
    );
  }
  const remedy =
    trace.probeIds.length === 0
      ? 'The program has none. Include <tailgate.h>, put TG_TXN_BEGIN and TG_TXN_END round the critical path, ' +
        'build without -DTAILGATE_DISABLE, or in Rust with the feature tailgate/enabled, and let the program inherit its environment. For a benchmark harness, name its "format" and "output". To time a whole command, set "format: command".'
      : 'The program has probes, but none that begins a transaction was reached and switched on. ' +
        'Check its arguments, and "probes" and "transactions" in the config.';
  return new TailgateError(`${what} hit no probe.${command}${remedy}`);
}

function profileOfTrace(
  { subject: name, target }: Variant,
  trace: Trace,
  { peakBytes }: Executed,
): TargetProfile {
  const memory: Series = {
    kind: 'process',
    name,
    segment: null,
    until: null,
    metric: 'peak-memory',
    readings: [{ count: 1, measured: 1, values: { max: Math.max(0, peakBytes - trace.bufferBytes) } }],
  };
  const { measured } = trace;
  return {
    ...measured,
    name,
    run: target.run,
    build: target.build ?? null,
    runs: 1,
    series: [...measured.series, memory],
  };
}

/** Returns the trace with each source path made relative to the repository's root. */
function withRepositoryPaths(trace: Trace, locate: Variant['locate']): Trace {
  const { measured, threadPositions, timelines } = trace;
  const at = <T extends Location>(place: T): T => ({ ...place, file: locate(place.file) });
  const moved = <T extends { location?: Location }>(each: T): T => ({
    ...each,
    location: each.location && at(each.location),
  });
  return {
    ...trace,
    measured: { ...measured, series: measured.series.map(moved), probes: measured.probes.map(at) },
    threadPositions: threadPositions.map((standing) => ({ ...standing, last: moved(standing.last) })),
    timelines: timelines.map(moved),
  };
}
