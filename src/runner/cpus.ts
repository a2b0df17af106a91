// Finds the CPUs that may be used, and ranks them by how well they suit a measurement.
import os from 'node:os';
import { cpusIn, thisHost, type Host } from '../system/kernel.js';

const CPUS = '/sys/devices/system/cpu';
/** A core with at least this share of the highest capacity counts as a big core. Cores of one kind can differ a little. */
const SAME_KIND = 0.9;

export interface Core {
  cpu: number;
  /** Whether the kernel keeps other work off this CPU (isolcpus). */
  isolated: boolean;
}

/** Returns the CPUs that this process may use now. */
export function allowedCpus(host: Host = thisHost(0)): number[] {
  const list = /^Cpus_allowed_list:(.*)$/m.exec(host.read('/proc/self/status') ?? '')?.[1];
  const allowed = cpusIn(list).filter(within(host.read(`${CPUS}/online`)));
  return allowed.length > 0 ? allowed : os.cpus().map((_cpu, index) => index);
}

/** Returns a function that tests whether a CPU is in a list. If the list is missing or empty, every CPU passes. */
function within(list: string | undefined): (cpu: number) => boolean {
  const cpus = cpusIn(list);
  return (cpu) => cpus.length === 0 || cpus.includes(cpu);
}

/** Returns the isolated CPUs, less those that are switched off or outside this process's container. */
function isolatedCpus(host: Host): number[] {
  const group = /^0::(.*)$/m.exec(host.read('/proc/self/cgroup') ?? '')?.[1] ?? '';
  const cpuset =
    host.read(`/sys/fs/cgroup${group.replace(/\/$/, '')}/cpuset.cpus.effective`) ??
    host.read('/sys/fs/cgroup/cpuset.cpus.effective') ??
    host.read('/sys/fs/cgroup/cpuset/cpuset.effective_cpus');
  return cpusIn(host.read(`${CPUS}/isolated`))
    .filter(within(host.read(`${CPUS}/online`)))
    .filter(within(cpuset));
}

/** Returns the hardware threads that share a CPU's core, including the CPU itself. */
function siblingsOf(host: Host, cpu: number): number[] {
  return [cpu, ...cpusIn(host.read(`${CPUS}/cpu${cpu}/topology/thread_siblings_list`))];
}

/** Returns whether a CPU is one of the small cores of a processor that has several kinds. */
export function isEfficiencyCore(host: Host, cpu: number): boolean {
  const performance = cpusIn(host.read('/sys/bus/event_source/devices/cpu_core/cpus'));
  if (performance.length > 0) return !performance.includes(cpu);
  // Arm's kinds of core, and AMD's, are told apart only by their capacity.
  const capacityOf = (each: number): number => Number(host.read(`${CPUS}/cpu${each}/cpu_capacity`) ?? 0);
  return capacityOf(cpu) < SAME_KIND * Math.max(...cpusIn(host.read(`${CPUS}/online`)).map(capacityOf));
}

/**
 * Ranks the `named` CPUs, or else all usable CPUs, for running a single thread, best first. The caller must check that
 * it is allowed to use an isolated CPU.
 */
export function preferredCores(named: number[] | undefined, host: Host = thisHost(0)): [Core, ...Core[]] {
  const isolated = isolatedCpus(host);
  const ranked = [...new Set(named ?? [...allowedCpus(host), ...isolated])].map((cpu) => {
    const siblings = siblingsOf(host, cpu);
    const merits = [
      !isEfficiencyCore(host, cpu),
      isolated.includes(cpu),
      siblings.every((each) => isolated.includes(each)),
      // The first CPU takes the most interrupts.
      !siblings.includes(0),
    ];
    // Each merit outweighs all those after it.
    return { cpu, rank: merits.reduce((rank, merit) => 2 * rank + Number(merit), 0) };
  });
  const [best = { cpu: 0, isolated: false }, ...rest] = ranked
    .sort((a, b) => b.rank - a.rank || b.cpu - a.cpu)
    .map(({ cpu }) => ({ cpu, isolated: isolated.includes(cpu) }));
  return [best, ...rest];
}

/**
 * Returns the allowed CPUs that share no core with a busy CPU or, failing that, the allowed CPUs that are not busy.
 * Returns undefined if all are busy.
 */
export function spareCpus(allowed: number[], busy: number[], host: Host = thisHost(0)): number[] | undefined {
  return [busy.flatMap((cpu) => siblingsOf(host, cpu)), busy]
    .map((taken) => allowed.filter((cpu) => !taken.includes(cpu)))
    .find((rest) => rest.length > 0);
}
