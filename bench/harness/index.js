// Measures how the time to read and compare two files of Go benchmark output grows with the number of results.
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { describeMachine, scratchFolder, tailgate } from '../shared.js';

const folder = scratchFolder();

function secondsFor(count) {
  for (const [file, from] of [
    ['old.txt', 0],
    ['new.txt', count / 10],
  ]) {
    // The new file drops a tenth of the results, adds a tenth, and has another CPU count, so every code path runs.
    const line = (_value, at) =>
      `BenchmarkCase/size=${from + at}-${from ? 16 : 8}\t1000\t${(100 + 10 * Math.random()).toFixed(2)} ns/op\n`;
    writeFileSync(path.join(folder, file), Array.from({ length: count }, line).join(''));
  }
  const started = performance.now();
  tailgate(folder, ['compare', 'old.txt', 'new.txt', '--format', 'markdown']);
  return (performance.now() - started) / 1000;
}

const [start, tenth, whole] = [10, 10_000, 100_000].map(secondsFor);
console.log(
  `${describeMachine()}\n10 results: ${start.toFixed(2)} s; 10,000: ${tenth.toFixed(2)} s; 100,000: ${whole.toFixed(2)} s`,
);
console.log(
  `ten times the results take ${((whole - start) / (tenth - start)).toFixed(1)} times as long, beyond starting`,
);
