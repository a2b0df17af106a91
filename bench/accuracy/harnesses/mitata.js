import { bench, run } from 'mitata';
import { BENCHMARKS } from './work.js';

for (const each of BENCHMARKS) bench(...each);
await run();
