import { bench } from 'vitest';
import { BENCHMARKS } from './work.js';

for (const each of BENCHMARKS) bench(...each);
