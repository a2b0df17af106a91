import { Bench } from 'tinybench';
import { STEPS, work } from './work.js';

const bench = new Bench();
bench.add('planted', () => void work(STEPS));
bench.add('awaited', async () => void work(await 100));
bench.add('set up', () => void work(100), { afterEach: () => void work(500) });
await bench.run();
console.table(bench.table());

// Version 3 never ends concurrent tasks that have a time.
const together = new Bench({ time: 0, warmupTime: 0, iterations: 500 });
together.concurrency = 'task';
together.threshold = 2;
await together.add('concurrent', () => void work(100)).run();
