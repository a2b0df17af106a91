import Benchmark from 'benchmark';
import { BENCHMARKS } from './work.js';

for (const each of BENCHMARKS) console.log(String(new Benchmark(...each).run()));
