// Identifies the measured CPU, and finds its topdown model.
import type { Host } from '../system/kernel.js';
import { AMD } from './cpus/amd.js';
import { ARM } from './cpus/arm.js';
import { INTEL } from './cpus/intel.js';
import type { Model } from './cpus/model.js';

export const MODELS: Model[] = [...INTEL, ...AMD, ...ARM];

/** Returns a field of /proc/cpuinfo for the measured CPU, or an empty string. */
export function cpuField(host: Host, key: string): string {
  const blocks = (host.read('/proc/cpuinfo') ?? '').split('\n\n');
  const block =
    blocks.find((each) => new RegExp(`^processor\\s*: ${host.cpu}$`, 'm').test(each)) ?? blocks[0] ?? '';
  return new RegExp(`^${key}\\s*: (.*)$`, 'm').exec(block)?.[1] ?? '';
}

/** Returns a name such as `GenuineIntel-6-8F cpu smt`, or `0x41-0xd49-r0p3 armv8_pmuv3_0`. */
export function cpuIdOf(host: Host, pmuName = 'cpu'): string {
  const field = (key: string): string => cpuField(host, key);
  const id = field('vendor_id')
    ? `${field('vendor_id')}-${field('cpu family')}-${Number(field('model')).toString(16).toUpperCase()}`
    : `${field('CPU implementer')}-${field('CPU part')}-r${Number(field('CPU variant'))}p${field('CPU revision')}`;
  return `${id} ${pmuName}${host.read('/sys/devices/system/cpu/smt/active') === '1' ? ' smt' : ''}`;
}

export function modelOf(cpuId: string): Model | undefined {
  return MODELS.find(({ cpus }) => cpus.test(cpuId));
}
