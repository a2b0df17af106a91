import os from 'node:os';
import type { Revision } from '../config/workspace.js';
import { cpuIdOf } from '../counters/models.js';
import type { Checked } from '../profile/check.js';
import type { Machine, Profile, TargetProfile } from '../profile/profile.js';
import { cpusIn, readKernelFile, thisHost } from '../system/kernel.js';

export function describeMachine(): Machine {
  const cpus = os.cpus();
  return {
    cpu: cpus[0]?.model.trim() ?? 'unknown CPU',
    model: cpuIdOf(thisHost(0)).split(' ')[0],
    cpus: cpus.length,
    architecture: os.machine(),
    kernel: os.release(),
  };
}

/** Returns a profile of these targets, stamped with this machine and this moment. */
export function profileOf(
  targets: TargetProfile[],
  revision: Revision,
  toolchain: string | null,
  checks: Checked[] = [],
): Profile {
  return {
    recordedAt: new Date().toISOString(),
    ...revision,
    machine: describeMachine(),
    toolchain,
    targets,
    checks: checks.length > 0 ? checks : undefined,
  };
}

/** The CPUs that this process may use now. */
export function allowedCpus(): number[] {
  const list = /^Cpus_allowed_list:(.*)$/m.exec(readKernelFile('/proc/self/status') ?? '')?.[1];
  const online = cpusIn(readKernelFile('/sys/devices/system/cpu/online'));
  const allowed = cpusIn(list).filter((cpu) => online.length === 0 || online.includes(cpu));
  return allowed.length > 0 ? allowed : os.cpus().map((_cpu, index) => index);
}

function isolatedCpus(): number[] {
  return cpusIn(readKernelFile('/sys/devices/system/cpu/isolated'));
}

/** The hardware threads of a CPU's core, itself included. */
export function siblingsOf(cpu: number): number[] {
  return [cpu, ...cpusIn(readKernelFile(`/sys/devices/system/cpu/cpu${cpu}/topology/thread_siblings_list`))];
}

export interface Core {
  cpu: number;
  /** The kernel keeps other work off it. */
  isolated: boolean;
}

/** The cores for a single thread, best first. An isolated one may turn out to be forbidden; the last is not. */
export function preferredCores(named: number[] | undefined, allowed: number[]): [Core, ...Core[]] {
  // The first CPU takes the most interrupts.
  const cores: [Core, ...Core[]] = [{ cpu: (named ?? allowed).at(-1) ?? 0, isolated: false }];
  for (const cpu of isolatedCpus()) if (named?.includes(cpu) ?? true) cores.unshift({ cpu, isolated: true });
  return cores;
}
