import { Bench } from 'tinybench';
import { BENCHMARKS } from './work.js';

const bench = new Bench();
for (const each of BENCHMARKS) bench.add(...each);
await bench.run();
console.table(bench.table());
