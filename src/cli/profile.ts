// The commands that make and show a profile.
import { anyWorkspace } from '../config/workspace.js';
import { TailgateError } from '../common/errors.js';
import { unique } from '../common/lists.js';
import { parseCounters } from '../config/load.js';
import { record } from '../workflows/record.js';
import { perfmonFile } from '../collect/counters.js';
import { recordLive, type LiveRequest } from '../collect/live.js';
import { recordRemote } from '../collect/remote.js';
import { profileText } from '../profile/file.js';
import { describeIncidents } from '../profile/incidents.js';
import type { Profile } from '../profile/profile.js';
import { hasTransactions } from '../profile/series.js';
import { printable } from '../report/style.js';
import { describeUnavailable } from '../report/unavailable.js';
import { quote } from '../system/process.js';
import { workspaceFor, type Options, type Status } from './options.js';
import { deliver, log } from './terminal.js';

interface RecordOptions extends Options {
  out: string;
  runs?: number;
  clock?: LiveRequest['clock'];
  counters?: string;
  pid?: number;
  /** How long to record, in nanoseconds. */
  duration?: number;
  ssh?: string;
}

const DEFAULT_DURATION_NS = 10e9;

export async function recordCommand(command: string[], options: RecordOptions): Promise<Status> {
  const { pid, duration, ssh, runs, clock, counters } = options;
  if (pid !== undefined) {
    if (command.length > 0 || runs !== undefined)
      throw new TailgateError('--pid records a running program once. Give it no command or --runs.');
    return attach(pid, options);
  }
  if (duration !== undefined || ssh !== undefined)
    throw new TailgateError('--duration and --ssh are for recording a running program. Give --pid too.');

  const workspace = await workspaceFor(command, options);
  workspace.config.measure.clock = clock ?? workspace.config.measure.clock;
  if (counters !== undefined) workspace.config.counters.push(...parseCounters(counters));
  const { profile, fault } = await record(workspace, runs, log);
  // What a crashed program recorded is worth keeping. An empty profile would only replace a good one.
  if (!fault || profile.targets.some(hasTransactions)) save(profile, options.out);
  if (fault) throw fault;
  return 0;
}

async function attach(pid: number, options: RecordOptions): Promise<Status> {
  const workspace = await anyWorkspace(process.cwd(), options);
  const { probes, transactions, measure } = workspace.config;
  // Reading counters slows the live process, so the config's counters are read only if --counters is given too.
  const counters =
    options.counters === undefined ? [] : [...workspace.config.counters, ...parseCounters(options.counters)];
  const perfmon = options.ssh === undefined ? perfmonFile(workspace) : undefined;
  const clock = options.clock ?? measure.clock ?? 'fast';
  const request = {
    pid,
    durationNs: options.duration ?? DEFAULT_DURATION_NS,
    clock,
    probes,
    transactions,
    counters,
    perfmon,
  };
  save(
    await (options.ssh === undefined ? recordLive(request, log) : recordRemote(options.ssh, request, log)),
    options.out,
  );
  return 0;
}

/** Records on the remote machine for --ssh. The request is not validated, because this same bundle wrote it. */
export async function remoteCommand(request: string): Promise<Status> {
  const profile = await recordLive(JSON.parse(request) as LiveRequest, log);
  deliver(() => `\n${profileText(profile)}`);
  return 0;
}

function save(profile: Profile, out: string): void {
  deliver(() => profileText(profile), out);
  warnOf(profile);
  if (out !== '-') log.step(`Wrote ${out}. See it with: tailgate stats ${quote([out])}`);
}

export function warnOf({ failure, targets }: Profile): void {
  const incomplete = failure ? [`The profile is incomplete. ${failure}`] : [];
  const unavailable = unique(
    targets.flatMap(({ counters }) => describeUnavailable(counters?.unavailable ?? [])),
  );
  for (const warning of [...incomplete, ...targets.flatMap(describeIncidents), ...unavailable])
    log.step(`warning: ${printable(warning)}`);
}
