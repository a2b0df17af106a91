// Asks a project's build tool what it has.
import { TailgateError } from '../common/errors.js';
import { unique } from '../common/lists.js';
import { buildEnvironment, prepareToolchain } from '../runner/toolchain.js';
import { failure, runProcess, succeeded } from '../system/process.js';
import type { Project, Proposal } from './proposal.js';

const TIMEOUT_NS = 600e9;
const [OF_BENCHMARKS, OF_TESTS] = [/bench|perf(ormance)?(_|$)/i, /(^|_)test(s|ing)?$/i];
/** These options switch something off, or only say how a benchmark is built. */
const NOT_A_SWITCH = /(^|_)(no|disable|skip|without|use|download|system|install)_|^benchmark_/i;

/** Runs a shell command of a build tool in the project's folder, and throws if it fails. */
export async function runTool({ folder, log }: Project, tool: string, text: string): Promise<void> {
  const env = buildEnvironment(await prepareToolchain(log), []);
  log.step(`Asking ${tool} for its targets`);
  const command = { text, cwd: folder, timeoutNs: TIMEOUT_NS };
  const outcome = await runProcess({ ...command, argv: ['/bin/sh', '-c', text], env });
  if (succeeded(outcome)) return;
  throw failure(tool, command, outcome, 'Its targets are left out. Fix what it reports, and run this again.');
}

/**
 * Configures a project with the options that build its benchmarks. They are tried with its tests on, since benchmarks
 * may hide behind those, and off, since tests may need what is missing. The first choice that finds a harness or probes wins.
 */
export async function configureWithOptions(
  { log }: Project,
  options: string[],
  configure: (chosen: Record<string, boolean>) => Promise<Proposal[]>,
): Promise<Proposal[]> {
  const setting = (pattern: RegExp, isOn: boolean): Record<string, boolean> =>
    Object.fromEntries(
      options.filter((name) => pattern.test(name) && !NOT_A_SWITCH.test(name)).map((name) => [name, isOn]),
    );
  const benchmarks = setting(OF_BENCHMARKS, true);
  const choices = [
    benchmarks,
    ...[true, false].map((isOn) => ({ ...setting(OF_TESTS, isOn), ...benchmarks })),
    {},
  ];
  let [first, fault]: [Proposal[] | undefined, TailgateError | undefined] = [undefined, undefined];
  for (const choice of unique(choices.map((each) => JSON.stringify(each)))) {
    try {
      const found = await configure(JSON.parse(choice) as Record<string, boolean>);
      if (found.some(({ keys }) => keys.format !== 'command')) return found;
      first ??= found;
    } catch (error) {
      if (!(error instanceof TailgateError)) throw error;
      fault ??= error;
    }
  }
  if (fault && !first) throw fault;
  if (fault) log.step(`warning: The project's benchmarks may be missing. ${fault.message}`);
  return first ?? [];
}
