// Times `tailgate history` over 5,000 commits, and compares that with start-up and with only reading the files.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describeMachine, scratchFolder, tailgate } from '../shared.js';
import { writeHistory } from './records.js';

const [COMMITS, RESULTS, REPEATS] = [5000, 10, 5];
const project = scratchFolder();
const folder = writeHistory(path.join(project, 'baselines'), { commits: COMMITS, results: RESULTS });

function medianSeconds(work) {
  const seconds = Array.from({ length: REPEATS }, () => {
    const started = performance.now();
    work();
    return (performance.now() - started) / 1000;
  });
  return seconds.sort((a, b) => a - b)[REPEATS >> 1];
}

writeFileSync(path.join(project, 'tailgate.yml'), 'targets: { app: { run: ./app } }');
execFileSync('git', ['init', '--quiet', project]);

const whole = medianSeconds(() => {
  if (!tailgate(project, ['history', '--branch', 'main']).includes('over 5,000 commits'))
    throw new Error('Records were left out.');
});
const start = medianSeconds(() => tailgate(project, ['--version']));
const parse = medianSeconds(() =>
  readdirSync(folder).map((file) => JSON.parse(readFileSync(path.join(folder, file), 'utf8'))),
);
console.log(`${describeMachine()}\n${COMMITS} commits of ${RESULTS} results, median of ${REPEATS}:`);
console.log(`tailgate history: ${whole.toFixed(2)} s, of which starting is ${start.toFixed(2)} s`);
console.log(
  `reading and parsing the files alone: ${parse.toFixed(2)} s; ratio ${((whole - start) / parse).toFixed(1)}`,
);
