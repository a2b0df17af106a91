// Makes up a history of main, for the benchmarks that read one.
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

const idOf = (at) => createHash('sha1').update(String(at)).digest('hex');

function recordOf(at, count) {
  const results = Array.from({ length: count }, (_value, index) => ({
    ...{ target: 'app', name: `Order${index >> 1}`, segment: null, until: null, metric: 'time' },
    ...{
      statistic: index % 2 ? 'p99' : 'p50',
      unit: 'ns',
      better: 'lower',
      verdict: 'unchanged',
      gated: true,
    },
    ...{
      base: 1000 + Math.random(),
      head: 1000 + Math.random(),
      change: (Math.random() - 0.5) / 50,
      standardError: 0.006,
    },
  }));
  const machine = { cpu: 'EPYC', cpus: 2, architecture: 'x86_64', kernel: '6.1' };
  const recordedAt = new Date(at * 3600e3).toISOString();
  return {
    commit: idOf(at),
    parent: idOf(at - 1),
    recordedAt,
    machine,
    alarm: null,
    alarmed: [],
    anchored: [],
    results,
  };
}

/** Writes the records into a store, and returns their folder. */
export function writeHistory(store, { commits, results }) {
  const folder = path.join(store, 'history/default/main');
  mkdirSync(folder, { recursive: true });
  for (let at = 0; at < commits; at++) {
    const record = recordOf(at, results);
    const checksum = createHash('sha256').update(JSON.stringify(record)).digest('hex');
    writeFileSync(
      path.join(folder, `${record.commit}.json`),
      JSON.stringify({ format: 'tailgate-record', version: 1, checksum, record }),
    );
  }
  return folder;
}
