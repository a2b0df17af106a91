// Tests whether events can be counted by opening them, which is the only way to know.
import { constants } from 'node:os';
import { runProcess } from '../system/process.js';
import { RAISE_MEMLOCK } from '../system/unit-file.js';
import { ANY_THREAD, groupWord, Type, type Encoding } from './encoding.js';
import { isOfCore, type Sources } from './names.js';

/** Tries to count each group of events. It returns, for each group, 0 or the errno with which it failed. */
export type EventTester = (groups: Encoding[][]) => Promise<number[]>;

const { EACCES, EBUSY, EMFILE, ENODATA, ENOENT, ENOMEM, ENOSPC, ENOSYS, ENOTSUP, EPERM } = constants.errno;

const OTHER_ALLOCATOR =
  "the program has an allocator of its own that Tailgate cannot see into. Link it as a shared library, or measure a build with the system's.";
const NOT_PRELOADED =
  'the library that counts them was not loaded. Link the program dynamically, with the current probes, and let it inherit LD_PRELOAD.';

const NOT_TRACED =
  'the program could not reach the tracer. It must be one that Tailgate starts, be built with the current probes, and inherit its environment and network.';
const NOT_TRACEABLE =
  'the program could not be traced. That needs Linux 5.3, a kernel.yama.ptrace_scope of 0 or 1, and a program that keeps its user and has no debugger.';

export function trialBy(launcher: string, cpu: number): EventTester {
  const trial: EventTester = async (groups) => {
    const argv = [launcher, 'count', String(cpu), ...groups.map(groupWord)];
    const { stdout } = await runProcess({ argv, cwd: '/', timeoutNs: 60e9, capture: true });
    const errors = stdout.split('\n').filter(Boolean).map(Number);
    if (errors.length === groups.length) return errors;
    // Some seccomp rules kill the process. The group that it stopped at counts as forbidden, and the rest are retried.
    const rest = groups.slice(errors.length + 1);
    return [...errors, EPERM, ...(rest.length > 0 ? await trial(rest) : [])];
  };
  return trial;
}

/** Returns why an event failed with this errno, and what to do. The text follows "is unavailable:". */
export function reasonFor(errno: number, encoding: Encoding, { host, core }: Sources): string {
  if (encoding.type === Type.allocator) return errno === ENOTSUP ? OTHER_ALLOCATOR : NOT_PRELOADED;
  if (encoding.type === Type.tracer)
    return [EPERM, EACCES, ENODATA, ENOSYS, ENOENT].includes(errno) ? NOT_TRACEABLE : NOT_TRACED;
  const paranoid = Number(host.read('/proc/sys/kernel/perf_event_paranoid'));
  const isRaw = isOfCore(encoding, core) && encoding.type !== Type.hardware && encoding.type !== Type.cache;
  const needed =
    isRaw && core?.format.has('any') && encoding.config & ANY_THREAD
      ? 0
      : (encoding.within ?? 'user') === 'user'
        ? 2
        : 1;
  const isFiltered = /^Seccomp:\s*2/m.test(host.read('/proc/self/status') ?? '');
  if (errno === EACCES && paranoid > needed) {
    return `kernel.perf_event_paranoid is ${paranoid}, and it needs ${needed}. Run \`sudo sysctl kernel.perf_event_paranoid=${needed}\`.`;
  }
  if (isFiltered && (errno === EPERM || errno === ENOSYS || errno === EACCES))
    return 'a seccomp rule forbids perf_event_open, as in most containers. Start the container with `--cap-add PERFMON`.';
  switch (errno) {
    case EPERM:
    case EACCES:
      return 'a security policy forbids perf_event_open. Give the runner the capability CAP_PERFMON.';
    case ENOSYS:
      return 'this kernel has no perf_event_open. Use one with CONFIG_PERF_EVENTS.';
    case ENOSPC:
    case EBUSY:
      return 'it does not fit on the PMU, whose counters are taken. Stop other profilers, and run `sudo sysctl kernel.nmi_watchdog=0`.';
    case ENODATA:
      return 'it stays at zero, as in some sandboxes and virtual machines. Use a bare-metal runner.';
    case ENOMEM:
      return `its buffers do not fit in the memory that this user may lock. ${RAISE_MEMLOCK}`;
    case EMFILE:
      return 'the program has no file descriptor left for it. Raise `ulimit -n`.';
    default:
      return `this CPU or kernel does not support it (errno ${errno}). \`tailgate events\` lists what it does.`;
  }
}

/** The number of general-purpose counters that every CPU with a PMU has. */
const SURE_TO_FIT = 4;

/**
 * A trial that opens nothing, for machines with no compiler. It only keeps groups small, so any other failure shows up
 * in the program that counts.
 */
export const assumedTrial: EventTester = (groups) =>
  Promise.resolve(groups.map(({ length }) => (length > SURE_TO_FIT ? ENOSPC : 0)));
