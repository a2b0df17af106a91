// Reads the kernel's PMUs from sysfs. See Linux's Documentation/ABI/testing/sysfs-bus-event_source-devices-*.
import { suggest } from '../common/suggest.js';
import { cpusIn, type Host } from '../system/kernel.js';
import { Unavailable, type Encoding } from './encoding.js';

const DEVICES = '/sys/bus/event_source/devices';

export interface Pmu {
  name: string;
  type: number;
  /** The CPUs that have this PMU, if not all do. The list is empty when its kind of core is switched off. */
  cpus: number[] | undefined;
  isCore: boolean;
  /** Whether the PMU counts for a whole socket rather than for a thread. */
  isUncore: boolean;
  /** The config bits that each term sets, such as `config:0-7,32-35`. */
  format: Map<string, string>;
  /** The terms that each named event stands for. */
  events: Map<string, string>;
}

export function pmusOf(host: Host): Pmu[] {
  return host.list(DEVICES).map((name) => {
    const read = (file: string): string | undefined => host.read(`${DEVICES}/${name}/${file}`);
    // Files such as `NAME.unit` only describe an event.
    const files = (folder: string): Map<string, string> =>
      new Map(
        host
          .list(`${DEVICES}/${name}/${folder}`)
          .filter((file) => !file.includes('.'))
          .map((file) => [file, read(`${folder}/${file}`) ?? '']),
      );
    const cpus = read('cpus');
    return {
      name,
      type: Number(read('type')),
      cpus: cpus === undefined ? undefined : cpusIn(cpus),
      isCore: name === 'cpu' || cpus !== undefined,
      isUncore: read('cpumask') !== undefined,
      format: files('format'),
      events: files('events'),
    };
  });
}

/** Returns the core PMU of a CPU. A hybrid machine has one for each kind of core. */
export function coreOf(pmus: Pmu[], cpu: number): Pmu | undefined {
  return pmus.find(({ isCore, cpus }) => isCore && (cpus?.includes(cpu) ?? true));
}

const FIELDS = ['config', 'config1', 'config2'] as const;
/** The terms that perf accepts but that do not change what is counted. */
const IGNORED_TERMS = ['name', 'period'];

/** Encodes terms such as `event=0x24,umask=0x21,edge`, which may include one of the PMU's named events. */
export function encodeTerms(pmu: Pmu, terms: string): Encoding {
  if (pmu.isUncore)
    throw new Unavailable(`${pmu.name} counts for a whole socket, and Tailgate counts by thread.`);
  const encoding = { type: pmu.type, config: 0n, config1: 0n, config2: 0n };
  const expanded = terms.split(',').flatMap((term) => (pmu.events.get(term.trim()) ?? term).split(','));
  for (const term of expanded) {
    const [key = '', written = '1'] = term.split('=').map((part) => part.trim());
    if (IGNORED_TERMS.includes(key)) continue;
    const place = FIELDS.some((field) => field === key) ? `${key}:0-63` : pmu.format.get(key);
    if (!place) {
      const hint = suggest(key, [...pmu.format.keys(), ...pmu.events.keys()]);
      throw new Unavailable(`the PMU ${pmu.name} has no term or event "${key}".${hint}`);
    }
    if (!/^(0x[\da-f]+|\d+)$/i.test(written)) throw new Unavailable(`its term "${key}" needs a number.`);
    const [name, ranges = ''] = place.split(':');
    const field = FIELDS.find((each) => each === name);
    if (!field)
      throw new Unavailable(`its term "${key}" goes in ${name ?? ''}, which Tailgate does not set.`);
    // Bit ranges have the same syntax as a CPU list. They are filled from the value's lowest bit up.
    let rest = BigInt(written);
    for (const bit of cpusIn(ranges).map(BigInt)) {
      encoding[field] = (encoding[field] & ~(1n << bit)) | ((rest & 1n) << bit);
      rest >>= 1n;
    }
    if (rest > 0n) throw new Unavailable(`${written} is too large for its term "${key}".`);
  }
  return encoding;
}
