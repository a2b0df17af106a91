// Makes one run of a server: starts it, loads it with the target's `run` command, and stops it.
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { TailgateError } from '../common/errors.js';
import { formatDuration } from '../common/units.js';
import type { TargetConfig } from '../config/schema.js';
import { freePort, isPortOpen, listensOnAnyPort } from '../system/ports.js';
import { failure, signalGroup } from '../system/process.js';
import { spareCpus } from '../runner/cpus.js';
import type { Runner } from '../runner/runner.js';
import { execute, type Executed, type Execution, type Variant } from '../build/variant.js';

export type Service = NonNullable<TargetConfig['service']>;

const POLL_MS = { own: 5, command: 50 };

/** Runs a service under load. If all goes well, `combine` makes one result of the server's and the load's. */
export async function serve(
  runner: Runner,
  variant: Variant,
  { service, load }: { service: Service; load: Execution },
  combine: (server: Executed, load: Executed) => Executed,
): Promise<Executed> {
  const { ready, timeout } = service;
  if (ready.port !== undefined && isPortOpen(ready.port))
    throw new TailgateError(
      `Port ${ready.port} is in use before the service of ${variant.name} has started. Stop what holds it, or use $TAILGATE_PORT.`,
    );
  const env = { TAILGATE_PORT: String(await freePort()) };
  const [ended, halt] = [new AbortController(), new AbortController()];
  const startedMs = performance.now();
  const state = { group: 0, hasPrinted: false };
  const server = execute(runner, variant, {
    ...load,
    step: 'service',
    text: service.start,
    env: { ...load.env, ...env },
    timeoutNs: Infinity,
    interruptNs: undefined,
    keepsOutput: false,
    abort: AbortSignal.any([halt.signal, ...(load.abort ? [load.abort] : [])]),
    onStart: (pid) => {
      state.group = pid;
      load.onStart?.(pid);
    },
    onLine:
      ready.output === undefined
        ? undefined
        : (line) => (state.hasPrinted ||= line.includes(ready.output ?? '')),
  }).finally(() => ended.abort());
  const beside = {
    cpus: (load.sharesCpus ? undefined : spareCpus(runner.allowedCpus, load.cpus)) ?? load.cpus,
    env,
  };
  const blamed = (executed: Executed, timedOut: boolean, what: string, remedy: string): Executed => {
    const command = { text: service.start, cwd: variant.cwd, timeoutNs: timeout };
    const title = `The ${what} of the service of ${variant.name} (${variant.side})`;
    return { ...executed, failure: failure(title, command, { ...executed.outcome, timedOut }, remedy) };
  };

  try {
    const isReady = async (): Promise<boolean> => {
      if (ready.port !== undefined && !isPortOpen(ready.port)) return false;
      if (ready.output !== undefined && !state.hasPrinted) return false;
      if (ready.run === undefined)
        return ready.port !== undefined || state.hasPrinted || listensOnAnyPort(state.group);
      return !(
        await execute(runner, variant, {
          ...beside,
          step: 'run',
          text: ready.run,
          timeoutNs: timeout,
          shows: false,
        })
      ).failure;
    };
    const deadlineMs = performance.now() + timeout / 1e6;
    void server.catch(() => undefined);
    while (!(await isReady())) {
      if (ended.signal.aborted)
        return blamed(
          await server,
          false,
          'start',
          'It ended before it was ready. It must stay in the foreground.',
        );
      if (performance.now() > deadlineMs) {
        halt.abort();
        return blamed(
          await server,
          true,
          'start',
          `${describeReadiness(ready)} Mend "service.ready", or raise "service.timeout".`,
        );
      }
      await sleep(ready.run === undefined ? POLL_MS.own : POLL_MS.command);
    }

    const crashed = new AbortController();
    void server.then(
      ({ failure }) => failure && crashed.abort(),
      () => crashed.abort(),
    );
    const startNs = (performance.now() - startedMs) * 1e6;
    const execution: Execution = {
      ...load,
      ...beside,
      env: { ...(load.repeatsNs !== undefined && { TAILGATE_SOAK: load.env?.TAILGATE_SOAK }), ...env },
      onStart: undefined,
      abort: AbortSignal.any([crashed.signal, ...(load.abort ? [load.abort] : [])]),
    };
    const giveLoad = (): Promise<Executed> => drive(runner, variant, execution);
    const driven = await (load.giveLoads?.(giveLoad, state.group) ?? giveLoad());
    if (crashed.signal.aborted) return await server;
    // If the load hangs, the server is killed: a clean stop would lose what it was doing, which explains the hang.
    if (driven.outcome.timedOut) halt.abort();
    else if (!ended.signal.aborted) signalGroup(state.group, service.signal);
    const isLate = await sleep(Math.min(timeout / 1e6, 2 ** 31 - 1), true, { signal: ended.signal }).catch(
      () => false,
    );
    halt.abort();
    const stopped = await server;
    if (!driven.outcome.timedOut && !isLate && !isCleanStop(stopped, service)) return stopped;
    if (driven.failure) return driven;
    if (isLate)
      return blamed(
        stopped,
        true,
        'shutdown',
        `It was sent ${service.signal} ${formatDuration(timeout)} before. Make it stop on that signal, or raise "service.timeout".`,
      );
    return {
      ...combine(stopped, driven),
      served: { startNs, loadNs: driven.wallNs, loadSleeps: driven.sleeps ?? 0 },
    };
  } finally {
    halt.abort();
    await server.catch(() => undefined);
  }
}

async function drive(runner: Runner, variant: Variant, load: Execution): Promise<Executed> {
  const untilMs = performance.now() + (load.repeatsNs ?? 0) / 1e6;
  for (;;) {
    const driven = await execute(runner, variant, load);
    if (driven.failure || load.abort?.aborted || performance.now() >= untilMs) return driven;
  }
}

/**
 * Returns whether the server exited with a code below 125, or died of the stop signal or SIGPIPE. The shell uses the
 * higher codes for crashes and for commands that could not be run.
 */
function isCleanStop({ outcome: { exitCode } }: Executed, { signal }: Service): boolean {
  return exitCode < 125 || [constants.signals[signal], constants.signals.SIGPIPE].includes(exitCode - 128);
}

function describeReadiness({ port, output, run }: Service['ready']): string {
  const signs = [
    port && `open port ${port}`,
    output && `print "${output}" and flush it`,
    run && `let "${run}" succeed`,
  ].filter(Boolean);
  return `It had to ${signs.join(' and ') || 'listen on a port'}.`;
}
