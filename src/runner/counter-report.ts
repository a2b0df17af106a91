// Runs the counters' self-check on this machine, and formats the result for `tailgate doctor` and for a bug report.
import os from 'node:os';
import path from 'node:path';
import { TailgateError } from '../common/errors.js';
import { installationFolder, version } from '../common/installation.js';
import { cpuField, cpuIdOf, modelOf } from '../counters/models.js';
import { sourcesOf, type Sources } from '../counters/names.js';
import { trialBy } from '../counters/tester.js';
import type { Host } from '../system/kernel.js';
import { failure, quote, runProcess, succeeded } from '../system/process.js';
import { withScratch } from '../system/scratch.js';
import { Recording } from '../trace/recording.js';
import type { Diagnosis } from './doctor.js';
import { checkCounts, type CountCheck } from './self-check.js';
import { NATIVE_COMPILERS, findCompiler } from './toolchain.js';

const CHECK = 'counter self-check';
const TIMEOUT_NS = 120e9;

/** Runs the self-check and returns its diagnosis, whose `report` is the text to paste into a bug report. */
export async function selfCheck(host: Host): Promise<Diagnosis> {
  const sources = sourcesOf(host);
  try {
    return diagnosisOf(await withScratch((folder) => runIn(folder, sources)), sources);
  } catch (error) {
    if (!(error instanceof TailgateError)) throw error;
    const [finding = '', ...rest] = error.message.split('\n');
    return { check: CHECK, status: 'unknown', finding, fix: rest.at(-1) ?? null, report: error.message };
  }
}

/** Builds and runs the self-check in a temporary folder, so that `tailgate doctor` leaves nothing behind. */
async function runIn(folder: string, sources: Sources): Promise<CountCheck[]> {
  const compiler = await findCompiler(NATIVE_COMPILERS);
  if (!compiler)
    throw new TailgateError('There is no C compiler to build the self-check with.\nInstall gcc or clang.');
  const execute = async (what: string, text: string, env = {}): Promise<void> => {
    const command = { text, cwd: folder, timeoutNs: TIMEOUT_NS };
    const outcome = await runProcess({ ...command, argv: ['/bin/sh', '-c', text], env });
    if (!succeeded(outcome))
      throw failure(what, command, outcome, 'Please report this, with the text below.');
  };
  const compile = (program: string, ...files: string[]): string =>
    `${compiler.command} -std=gnu11 -O2 ${quote(files.map((file) => path.join(installationFolder(), 'native', file)))} -pthread -o ${program}`;
  await execute(
    'The build of the self-check',
    `${compile('launcher', 'launcher.c')} && ${compile('check', 'self-check.c', 'tailgate.c')}`,
  );

  const { cpu } = sources.host;
  return checkCounts({
    sources,
    trial: trialBy(path.join(folder, 'launcher'), cpu),
    async count(counting) {
      const recording = new Recording({
        clock: 'ordered',
        probes: [],
        off: [],
        transactions: {},
        survey: false,
        detail: false,
        counting,
      });
      try {
        await execute('The self-check', `./launcher run ${cpu} ./check`, {
          TAILGATE_RECORDING: recording.folder,
        });
        return recording.finish().measured.series;
      } finally {
        recording.close();
      }
    },
  });
}

export function diagnosisOf(checks: CountCheck[], sources: Sources): Diagnosis {
  const named = (status: CountCheck['status']): string[] =>
    checks.filter((each) => each.status === status).map(({ what }) => what);
  const [right, wrong, unchecked] = [named('right'), named('wrong'), named('not checked')];
  const lines = checks.map(({ what, status, detail }) => `${status.padEnd(12)} ${what}: ${detail}`);
  const report = [...describeCounting(sources), '', ...lines].join('\n');
  if (wrong.length > 0) {
    const fix = "Do not gate on this machine's counters. Please report it, with the text below.";
    return {
      check: CHECK,
      status: 'warning',
      finding: `These read wrongly: ${wrong.join(', ')}.`,
      fix,
      report,
    };
  }
  const finding = `${right.length} of ${checks.length} known figures read rightly.${unchecked.length > 0 ? ' The rest cannot be counted here.' : ''}`;
  return { check: CHECK, status: unchecked.length > 0 ? 'unknown' : 'ok', finding, fix: null, report };
}

function describeCounting({ host, core }: Sources): string[] {
  const cpuId = cpuIdOf(host, core?.name);
  const settings = ['perf_event_paranoid', 'perf_user_access', 'nmi_watchdog'].flatMap((name) => {
    const value = host.read(`/proc/sys/kernel/${name}`);
    return value === undefined ? [] : `${name}=${value}`;
  });
  const rdpmc = core && host.read(`/sys/bus/event_source/devices/${core.name}/rdpmc`);
  return [
    `Tailgate ${version()}, Linux ${os.release()}, ${os.machine()}`,
    `CPU ${host.cpu}: ${cpuField(host, 'model name') || 'no name'} (${cpuId}), microcode ${cpuField(host, 'microcode') || 'unknown'}`,
    `PMU: ${core?.name ?? 'none'}. Topdown model: ${modelOf(cpuId)?.name ?? 'none'}. Hypervisor: ${/\bhypervisor\b/.test(cpuField(host, 'flags')) ? 'yes' : 'none seen'}.`,
    `Settings: ${[...settings, ...(rdpmc ? [`rdpmc=${rdpmc}`] : [])].join(' ')}`,
  ];
}
