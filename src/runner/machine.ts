import os from 'node:os';
import type { Revision } from '../config/workspace.js';
import { cpuIdOf } from '../counters/models.js';
import type { Checked } from '../profile/check.js';
import type { Machine, Profile, TargetProfile } from '../profile/profile.js';
import { thisHost } from '../system/kernel.js';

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
