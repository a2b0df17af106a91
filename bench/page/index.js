// Measures the size of the explorer for 10 million transactions a side, and of the dashboard for 2,000 commits of 200
// results, and their time to open against an empty page.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { writeHistory } from '../history/records.js';
import { PROJECT, describeMachine, scratchFolder, tailgate } from '../shared.js';

const [RUNS, ORDERS, REPEATS] = [10, 1_000_000, 5];
const folder = scratchFolder();
const inFolder = (name) => path.join(folder, name);
cpSync(path.join(PROJECT, 'examples/orderbook'), folder, { recursive: true });
writeFileSync(
  inFolder('tailgate.yml'),
  readFileSync(inFolder('tailgate.yml'), 'utf8').replace(/--orders \d+/, `--orders ${ORDERS}`),
);
tailgate(folder, ['record', '--runs', String(RUNS), '--out', 'base.json']);
execFileSync('git', ['apply', 'slower.patch'], { cwd: folder });
tailgate(folder, ['record', '--runs', String(RUNS), '--out', 'head.json']);
tailgate(folder, ['compare', 'base.json', 'head.json', '--out', 'page.html']);
writeFileSync(inFolder('empty.html'), '<canvas></canvas>');
const wholes = JSON.parse(tailgate(folder, ['stats', 'head.json', '--format', 'json'])).filter(
  ({ kind }) => kind === 'transaction',
);

writeHistory(inFolder('baselines'), { commits: 2000, results: 200 });
const startedMs = performance.now();
tailgate(folder, ['history', '--branch', 'main', '--out', 'dashboard.html']);
const writingSeconds = (performance.now() - startedMs) / 1000;

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
async function secondsToOpen(address) {
  const seconds = [];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const page = await browser.newPage();
    await page.goto(`file://${inFolder(address)}`);
    const drawnMs = await page.waitForFunction(() => document.querySelector('canvas') && performance.now());
    seconds.push((await drawnMs.jsonValue()) / 1000);
    await page.close();
  }
  return seconds.sort((a, b) => a - b)[REPEATS >> 1];
}
const [empty, full] = [await secondsToOpen('empty.html'), await secondsToOpen('page.html#view=transactions')];
const dashboard = await secondsToOpen('dashboard.html');
await browser.close();
console.log(`${describeMachine()}\n${wholes.reduce((all, { count }) => all + count, 0)} transactions a side`);
console.log(`page: ${(statSync(inFolder('page.html')).size / 1e6).toFixed(2)} MB`);
console.log(
  `until its busiest view is drawn: ${full.toFixed(2)} s; an empty page: ${empty.toFixed(2)} s; ratio ${(full / empty).toFixed(1)}`,
);
console.log(
  `dashboard: ${(statSync(inFolder('dashboard.html')).size / 1e6).toFixed(2)} MB, written in ${writingSeconds.toFixed(1)} s, first charts drawn in ${dashboard.toFixed(2)} s; ratio ${(dashboard / empty).toFixed(1)}`,
);
