import { realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { z } from 'zod';
import { blamesAdapter, compilingAdapters, mayAdapt } from '../adapters/environment.js';
import type { Suite } from '../adapters/names.js';
import type { Heard, Request } from '../adapters/protocol.js';
import { TailgateError } from '../common/errors.js';
import { isInside } from '../common/files.js';
import type { TargetConfig } from '../config/schema.js';
import { secretsOf } from '../config/secrets.js';
import { cwdOf, sourceFilesOf, type Workspace } from '../config/workspace.js';
import { preloading, type Environment } from '../system/environment.js';
import {
  failure,
  runProcess,
  succeeded,
  type Command,
  type CommandError,
  type Outcome,
} from '../system/process.js';
import { readKernelFile } from '../system/kernel.js';
import { RAISE_MEMLOCK } from '../system/unit-file.js';
import type { Injection } from '../trace/settings.js';
import { ownCargoFolders } from './cargo-folders.js';
import { locator } from './locate.js';
import { followOutput } from './output.js';
import type { Runner } from '../runner/runner.js';
import { shellWords, withoutWaitingShell } from './shell.js';
import { buildEnvironment } from '../runner/toolchain.js';

/** One target, in the tree of one commit. */
export interface Variant {
  side: 'base' | 'head';
  name: string;
  /** The target name under which the figures are reported: the variant's own, or that of the target whose base it is. */
  subject: string;
  target: TargetConfig;
  workspace: Workspace;
  cwd: string;
  env: Environment;
  /** Maps a source file, as the compiler named it, to its path in the repository. */
  locate: (file: string) => string;
  injection?: Injection;
  /** The only results that are wanted, if an adapter is to skip the other benchmarks. */
  benchmarks?: string[];
}

export async function variantOf(
  side: Variant['side'],
  workspace: Workspace,
  [name, target]: [string, TargetConfig],
  head: Workspace = workspace,
): Promise<Variant> {
  const cwd = cwdOf(workspace, target);
  const env: Environment = { PWD: cwd, TAILGATE_SIDE: side };
  // A command that uses GITHUB_WORKSPACE must get its own side's tree.
  const named = process.env.GITHUB_WORKSPACE;
  if (named && isInside(head.root, realOrSame(named))) {
    env.GITHUB_WORKSPACE = path.join(workspace.root, path.relative(head.root, realOrSame(named)));
  }
  Object.assign(env, target.env, secretsOf(name, target, head.folder));
  if (workspace.root !== head.root)
    Object.assign(
      env,
      ownCargoFolders({ head: head.root, own: workspace.root, cwd }, { ...process.env, ...env }),
    );
  const locate = locator({ root: workspace.root, folder: cwd }, await sourceFilesOf(workspace));
  return { side, name, subject: name, target, workspace, cwd, env, locate };
}

/** Returns a path with its symlinks resolved, or unchanged if that fails. */
export function realOrSame(file: string): string {
  try {
    return realpathSync(file);
  } catch {
    return file;
  }
}

/** Returns the words of a command that may be paths, made absolute, with the variables in them replaced. */
export function pathsIn(command: string, { cwd, env }: Variant): string[] {
  const all = { ...process.env, ...env };
  const expanded = command
    .replace(/["']/g, '')
    .replace(/\$\{?(\w+)\}?/g, (_all, name: string) => all[name] ?? '');
  const words = expanded.split(/[\s;&|()<>=]+/).filter((word) => word.includes('/'));
  return words.map((word) => path.resolve(cwd, word.replace(/^~(?=\/)/, all.HOME ?? '')));
}

/** Pads the sides' environments to the same size. The environment lies on the stack, so its size moves every stack frame. */
export function withEqualEnvironments(base: Variant, head: Variant): [base: Variant, head: Variant] {
  const size = ({ env }: Variant): number => Buffer.byteLength(Object.entries(env).flat().join('='));
  const padded = (variant: Variant): Variant => ({
    ...variant,
    env: { ...variant.env, TAILGATE_PADDING: '-'.repeat(Math.max(size(base), size(head)) - size(variant)) },
  });
  return [padded(base), padded(head)];
}

export interface Execution {
  step: 'build' | 'setup' | 'run' | 'service' | 'teardown';
  text: string;
  cpus: number[];
  /** Whether the command runs at the highest scheduling priority that it is allowed. */
  hasPriority?: boolean;
  timeoutNs: number;
  env?: Environment;
  /** The variables by which a run's files are observed. Unlike `env`, they reach both a service and its load. */
  observer?: Environment;
  /** Whether to show the first lines of the command's output. Its last lines are kept either way. */
  shows: boolean;
  /** Whether to keep the command's standard output, which may hold results. */
  keepsOutput?: boolean;
  /** Whether to redirect standard error to standard output. */
  joinsOutputs?: boolean;
  /** The time for which the command that loads a service is run again and again, in a soak. */
  repeatsNs?: number;
  /** The time after which the command gets SIGINT. However it then ends, it has not failed. */
  interruptNs?: number;
  /** Whether a service's load runs on the service's own CPUs. It then runs only while the service waits. */
  sharesCpus?: boolean;
  /** Gives a service that is ready its loads, and returns the last. By default it gets one. */
  giveLoads?: (load: () => Promise<Executed>, launcher: number) => Promise<Executed>;
  /** The file that the side shares with the conductor. Setting it makes the command take turns with the other side. */
  seatFile?: string;
  /** Settings that make this a sampled run. The samples are written to the path `files`, followed by a dash and the step. */
  sampling?: { files: string; event: 'cycles' | 'clock'; periodNs: number };
  /** The suite by whose size an adapter's time is divided. Both sides get head's, so that their runs are as long. */
  suite?: Suite;
  /** The time for which an adapter's benchmarks measure in all. The default is a share of `measure.time`. */
  lengthNs?: number;
  /** Answers an adapter's requests. Without it, each benchmark runs in the harness's own loop. */
  onRequest?: (request: Request) => void;
  onLine?: (line: string) => void;
  onStart?: (pid: number) => void;
  /** Lets the processes that the command leaves go on until `abort`. It is called if the command succeeds and leaves any. */
  onStay?: () => void;
  abort?: AbortSignal;
}

export interface Executed {
  outcome: Outcome;
  /** The wall time, CPU time and peak memory of the command, including the child processes that it waited for. */
  wallNs: number;
  cpuNs: number;
  peakBytes: number;
  /** How often they waited. */
  sleeps?: number;
  failure: CommandError | undefined;
  heard?: Heard;
  /** How long a service took to get ready, how long its load took, and how often that waited. */
  served?: { startNs: number; loadNs: number; loadSleeps: number };
}

const used = z.object({
  cpuUs: z.number(),
  peakKib: z.number(),
  wallNs: z.number(),
  sleeps: z.number(),
  interrupted: z.number(),
});
const MOST_KEPT_CHARACTERS = 32 << 20;

export function commandOf(runner: Runner, variant: Variant, execution: Execution): Command {
  const { step, text, cpus, timeoutNs, seatFile, sampling, onLine, onStart, onStay, abort } = execution;
  // The shell must outlive the signal that stops a service, to wait for it.
  const script =
    (step === 'service' ? 'trap : TERM INT; ' : execution.joinsOutputs ? 'exec 2>&1; ' : '') +
    (seatFile ? withoutWaitingShell(text) : text);
  const { launcher, folder } = runner.toolchain;
  const env = {
    ...buildEnvironment(runner.toolchain, runner.flags),
    ...variant.env,
    ...execution.env,
    ...execution.observer,
  };
  const mode = [
    ...(execution.hasPriority ? ['first'] : []),
    ...(execution.sharesCpus && step === 'run' ? ['batch'] : []),
    ...(execution.interruptNs ? ['interrupt', execution.interruptNs.toFixed()] : []),
    ...(seatFile ? ['seat', seatFile, step] : [onStay ? 'keep' : 'run']),
  ];
  const sampler = sampling
    ? [
        `${folder}/explain/sampler`,
        `${sampling.files}-${step}`,
        sampling.event,
        String(sampling.periodNs),
        step,
      ]
    : [];
  return {
    argv: [...sampler, launcher, ...mode, cpus.join(), ...shellWords(script)],
    cwd: variant.cwd,
    timeoutNs,
    env: { ...env, ...(seatFile && preloading(`${folder}/turns/clock.so`, env)) },
    onLine,
    keeps: execution.keepsOutput ? MOST_KEPT_CHARACTERS : 0,
    onStart,
    onStay,
    abort,
    isLauncher: true,
  };
}

/** Runs one of the user's shell commands, under the launcher. */
export async function execute(runner: Runner, variant: Variant, execution: Execution): Promise<Executed> {
  const [{ step, text, timeoutNs }, { cwd }] = [execution, variant];
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory())
    throw new TailgateError(
      `${variant.name} (${variant.side}) is to run in ${cwd}, which is not a folder. Mend its "cwd".`,
    );
  const output = followOutput(runner.log, `${variant.name} (${variant.side})`, execution);
  const outcome = await runProcess({ ...commandOf(runner, variant, execution), ...output.listeners });
  const {
    cpuUs = 0,
    peakKib = 0,
    wallNs = 0,
    sleeps = 0,
    interrupted = 0,
  } = outcome.message.endsWith('}') ? used.parse(JSON.parse(outcome.message)) : {};
  const isDone = succeeded(outcome) || (interrupted > 0 && !outcome.timedOut);
  output.finish(isDone ? { ...outcome, exitCode: 0 } : outcome);
  const what = `The ${step} of ${variant.name} (${variant.side})`;
  return {
    outcome,
    wallNs,
    cpuNs: cpuUs * 1000,
    peakBytes: peakKib * 1024,
    sleeps,
    failure: isDone ? undefined : failure(what, { text, cwd, timeoutNs }, outcome, remedyFor(step, outcome)),
  };
}

function remedyFor(step: Execution['step'], { timedOut, exitCode, lastLines }: Outcome): string {
  if (timedOut)
    return `If it needs longer, raise the target's "${step === 'run' ? 'timeout' : 'build-timeout'}".`;
  if (exitCode === 127)
    return `A program that it names was not found. Install it, or mend the "${step}" command.`;
  if (lastLines.some((line) => /tailgate\.h.*(No such file|not found)/.test(line))) {
    return 'Pass $TAILGATE_CFLAGS to the compiler.';
  }
  if (lastLines.some((line) => line.includes('tailgate_load')))
    return 'Pass $TAILGATE_LIBS to the linker, after your own files.';
  const isLimited = /^Max locked memory +\d/m.test(readKernelFile('/proc/self/limits') ?? '');
  if (step !== 'build' && isLimited && /\bmlock(all)?\b/i.test(lastLines.at(-1) ?? ''))
    return `It may have met the limit on locked memory. A program that locks all that it has mapped also locks Tailgate's buffers. ${RAISE_MEMLOCK}`;
  return 'Run that command in that folder, and mend what it reports.';
}

const DOING = { build: 'Building', setup: 'Setting up', teardown: 'Tearing down' };

/** Runs a step that is not measured, if the target has it. Returns how long it took, in ns. */
export async function runStep(
  runner: Runner,
  variant: Variant,
  step: keyof typeof DOING,
  more: Pick<Execution, 'onStay' | 'abort'> = {},
): Promise<number> {
  const { [step]: text, 'build-timeout': timeoutNs } = variant.target;
  if (text === undefined) return 0;
  runner.log.step(`${DOING[step]} ${variant.name} (${variant.side})`);
  const attempt = (env?: Environment): Promise<Executed> =>
    execute(runner, variant, { step, text, cpus: runner.allowedCpus, timeoutNs, shows: true, env, ...more });
  const adapters =
    step === 'build' && mayAdapt(runner, variant.target) ? await compilingAdapters(runner, variant) : {};
  const recording =
    step === 'build'
      ? runner.links?.environment(variant.workspace.root, { ...variant.env, ...adapters })
      : undefined;
  let { failure, wallNs } = await attempt({ ...adapters, ...recording });
  // A few tools refuse to run with a library preloaded, and a build that worked without Tailgate must work with it.
  if (
    recording &&
    failure?.outcome.lastLines.some((line) => /LD_PRELOAD|links\/(hook|recorder)|-toolexec/.test(line))
  ) {
    runner.log.step(
      `Building ${variant.name} (${variant.side}) again, without recording its linker commands`,
    );
    ({ failure, wallNs } = await attempt(adapters));
  }
  if (Object.keys(adapters).length > 0 && blamesAdapter(failure?.outcome.lastLines)) {
    runner.log.step(`Building ${variant.name} (${variant.side}) again, without adapters`);
    ({ failure, wallNs } = await attempt());
  }
  if (failure) throw failure;
  return wallNs;
}
