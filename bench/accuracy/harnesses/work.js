// The workload of work.h, in JavaScript.
import { readFileSync } from 'node:fs';

/** The name and the function of each benchmark that the file `version` asks for. */
export const BENCHMARKS = readFileSync('version', 'utf8')
  .split(' ')
  .map(Number)
  .map((steps, at) => {
    const records = new Array(4096).fill(null);
    let draw = 7;
    const transaction = () => {
      for (let step = 0; step < steps; step++) {
        draw = (Math.imul(draw, 1664525) + 1013904223) | 0;
        records[draw >>> 20] = new Array(2 + ((draw >>> 8) % 25)).fill(step);
      }
    };
    return [`Request${at}`, transaction];
  });
