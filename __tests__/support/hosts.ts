// Fake machines, each described by its files in /proc and /sys.
const DEVICES = '/sys/bus/event_source/devices';

export function hostOf(files, cpu = 0) {
  const list = (folder) => [
    ...new Set(
      Object.keys(files).flatMap((file) =>
        file.startsWith(`${folder}/`) ? file.slice(folder.length + 1).split('/')[0] : [],
      ),
    ),
  ];
  return { cpu, read: (file) => files[file], list };
}

export function pmu(name, files) {
  return Object.fromEntries(
    Object.entries(files).map(([file, text]) => [`${DEVICES}/${name}/${file}`, text]),
  );
}

export const INTEL_FORMAT = {
  'format/event': 'config:0-7',
  'format/umask': 'config:8-15',
  'format/edge': 'config:18',
  'format/any': 'config:21',
  'format/inv': 'config:23',
  'format/cmask': 'config:24-31',
  'format/offcore_rsp': 'config1:0-63',
  'format/ldlat': 'config1:0-15',
  'format/frontend': 'config1:0-23',
};

export function x86(vendor, family, model, more = {}) {
  const format =
    vendor === 'GenuineIntel'
      ? INTEL_FORMAT
      : { 'format/event': 'config:0-7,32-35', 'format/umask': 'config:8-15' };
  return {
    '/proc/cpuinfo': `processor\t: 0\nvendor_id\t: ${vendor}\ncpu family\t: ${family}\nmodel\t\t: ${model}\nmodel name\t: Test`,
    '/proc/sys/kernel/perf_event_paranoid': '2',
    ...pmu('cpu', { type: '4', ...format }),
    ...more,
  };
}

export function arm(part, revision = 1) {
  return {
    '/proc/cpuinfo': `processor\t: 0\nCPU implementer\t: 0x41\nCPU variant\t: 0x0\nCPU part\t: ${part}\nCPU revision\t: ${revision}`,
    ...pmu('armv8_pmuv3_0', {
      type: '9',
      cpus: '0-7',
      'format/event': 'config:0-15',
      'format/rdpmc': 'config1:1',
    }),
  };
}

/** Returns the series of one run that counted an event `mean` times in each of 20 transactions. */
export function countedSeries(name, metric, mean) {
  return {
    kind: 'transaction',
    name,
    segment: null,
    until: null,
    metric,
    readings: [{ count: 20, measured: 20, values: { mean } }],
  };
}
