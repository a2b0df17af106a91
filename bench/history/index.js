// Times `tailgate history` over 5,000 commits, and compares that with start-up and with only reading the files.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describeMachine, scratchFolder, tailgate } from '../shared.js';

const [COMMITS, TRANSACTIONS, REPEATS] = [5000, 5, 5];
const project = scratchFolder();
const folder = path.join(project, 'baselines/history/default/main');
const idOf = (at) => createHash('sha1').update(String(at)).digest('hex');

function recordOf(at) {
  const results = Array.from({ length: 2 * TRANSACTIONS }, (_value, index) => ({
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

function medianSeconds(work) {
  const seconds = Array.from({ length: REPEATS }, () => {
    const started = performance.now();
    work();
    return (performance.now() - started) / 1000;
  });
  return seconds.sort((a, b) => a - b)[REPEATS >> 1];
}

mkdirSync(folder, { recursive: true });
writeFileSync(path.join(project, 'tailgate.yml'), 'targets: { app: { run: ./app } }');
execFileSync('git', ['init', '--quiet', project]);
for (let at = 0; at < COMMITS; at++) {
  const record = recordOf(at);
  const checksum = createHash('sha256').update(JSON.stringify(record)).digest('hex');
  writeFileSync(
    path.join(folder, `${record.commit}.json`),
    JSON.stringify({ format: 'tailgate-record', version: 1, checksum, record }),
  );
}

const whole = medianSeconds(() => {
  if (!tailgate(project, ['history', '--branch', 'main']).includes('over 5,000 commits'))
    throw new Error('Records were left out.');
});
const start = medianSeconds(() => tailgate(project, ['--version']));
const parse = medianSeconds(() =>
  readdirSync(folder).map((file) => JSON.parse(readFileSync(path.join(folder, file), 'utf8'))),
);
console.log(`${describeMachine()}\n${COMMITS} commits of ${2 * TRANSACTIONS} results, median of ${REPEATS}:`);
console.log(`tailgate history: ${whole.toFixed(2)} s, of which starting is ${start.toFixed(2)} s`);
console.log(
  `reading and parsing the files alone: ${parse.toFixed(2)} s; ratio ${((whole - start) / parse).toFixed(1)}`,
);
