// Measures what a probe costs, and the time and memory that reading events takes. docs/runtime.md has the method.
import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { markdownTable } from 'markdown-table';
import { median } from 'simple-statistics';
import { PROJECT, describeMachine, scratchFolder, tailgate } from '../shared.js';

const REPEATS = 7;
const [MILLION, EVENT_BYTES, RING_MB] = [1e6, 16, 8.4];
const here = path.join(PROJECT, 'bench/speed');
const folder = scratchFolder();
const readJson = (name) => JSON.parse(readFileSync(path.join(folder, name), 'utf8'));

/** Records one run, and returns its statistics and the CPU time and memory that Tailgate itself used. */
function record(name, words, clock) {
  const build = `[ -e ${name} ] || cc -O2 $TAILGATE_CFLAGS "${here}/${name}.c" $TAILGATE_LIBS -o ${name}`;
  const config = {
    targets: { [name]: { build, run: `./${name} ${words}`, timeout: '20m' } },
    measure: { clock },
  };
  writeFileSync(path.join(folder, 'tailgate.yml'), JSON.stringify(config));
  tailgate(
    folder,
    ['record', '--runs', '1', '--out', 'profile.json'],
    ['--import', path.join(here, 'usage.js')],
  );
  const { userCPUTime, systemCPUTime, maxRSS } = readJson('usage.json');
  const stats = JSON.parse(tailgate(folder, ['stats', 'profile.json', '--format', 'json']));
  return { stats, cpuSeconds: (userCPUTime + systemCPUTime) / MILLION, megabytes: (maxRSS * 1024) / MILLION };
}

function repeated(measure) {
  return Array.from({ length: REPEATS }, measure);
}

function ratioRow(label, runs, kind, baseline) {
  const ratios = runs.map((run) => run[kind] / run[baseline]);
  const ns = (key) => `${median(runs.map((run) => run[key])).toFixed(2)} ns`;
  const range = `${Math.min(...ratios).toFixed(3)} to ${Math.max(...ratios).toFixed(3)}`;
  return [label, ns(kind), ns(baseline), `${median(ratios).toFixed(3)} (${range})`];
}

function probeRows() {
  const [fast, ordered] = ['fast', 'ordered'].map((clock) =>
    repeated(() => {
      const { stats } = record('probes', '> times.json', clock);
      if (stats.some(({ truncated }) => truncated > 0))
        throw new Error('Probes were skipped, so their cost is not known.');
      return readJson('times.json');
    }),
  );
  const idle = repeated(() => JSON.parse(execFileSync('./probes', { cwd: folder, encoding: 'utf8' })));
  return [
    ratioRow('Fast probe / bare `rdtsc`', fast, 'probes', 'fast'),
    ratioRow('The same, half of them begins and ends', fast, 'transactions', 'fast'),
    ratioRow('Ordered probe / bare `lfence; rdtsc`', ordered, 'probes', 'ordered'),
    ratioRow('The same, half of them begins and ends', ordered, 'transactions', 'ordered'),
    ratioRow('Fast `TG_TXN_BEGIN_AT` / `TG_TXN_BEGIN`', fast, 'dated', 'begins'),
    ratioRow('The same, ordered', ordered, 'dated', 'begins'),
    ratioRow('Idle probe / a 5-byte NOP', idle, 'probes', 'nop'),
  ];
}

/** Returns how many million events a second can be copied out of a ring's file, with no decoding. */
function readingAlone(events) {
  const [file, ringBytes, batch] = [
    path.join(scratchFolder('/dev/shm'), 'ring'),
    8 << 20,
    Buffer.alloc(256 << 10),
  ];
  writeFileSync(file, Buffer.alloc(ringBytes, 1));
  const fd = openSync(file);
  const start = performance.now();
  for (let at = 0; at < events * EVENT_BYTES; at += batch.length)
    readSync(fd, batch, 0, batch.length, at % ringBytes);
  closeSync(fd);
  return events / (performance.now() - start) / 1000;
}

function floodRows() {
  const [none, small, large] = [1600, 10 * MILLION, 100 * MILLION].map((events) =>
    record('flood', `4 ${events}`, 'fast'),
  );
  // A transaction's four events give four counts: one for each of its three segments, and one for the whole.
  const lost = 100 * MILLION - large.stats.reduce((total, { count }) => total + count, 0);
  const [rate, alone] = [100 / (large.cpuSeconds - none.cpuSeconds), readingAlone(100 * MILLION)];
  const [before, after] = [small, large].map(({ megabytes }) => megabytes + 4 * RING_MB);
  const mixed = record('flood', `4 ${100 * MILLION} mixed`, 'fast');
  const mixedRate = 100 / (mixed.cpuSeconds - none.cpuSeconds);
  const mixedLost = 100 * MILLION - 8 * mixed.stats.find(({ name }) => name === 'Order').count;
  const rateRow = (label, own) => [
    label,
    `${own.toFixed(0)} million/s`,
    `${alone.toFixed(0)} million/s`,
    (own / alone).toFixed(3),
  ];
  return [
    ['Events lost of 100 million, 4 threads at full rate', String(lost + mixedLost), '', ''],
    rateRow('Analysis / reading the bytes alone', rate),
    rateRow('The same with scopes, data and suspension', mixedRate),
    [
      'Peak memory at 100 / at 10 million events',
      `${after.toFixed(0)} MB`,
      `${before.toFixed(0)} MB`,
      (after / before).toFixed(3),
    ],
    [
      'Peak memory with scopes, data and suspension',
      `${(mixed.megabytes + 4 * RING_MB).toFixed(0)} MB`,
      '',
      '',
    ],
  ];
}

if (process.arch !== 'x64') console.log('The cost of a probe is measured only on x86-64.');
const rows = [...(process.arch === 'x64' ? probeRows() : []), ...floodRows()];
console.log(`${describeMachine()}\n\n${markdownTable([['', 'Tailgate', 'Baseline', 'Ratio'], ...rows])}`);
