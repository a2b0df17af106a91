import Benchmark from 'benchmark';
import { STEPS, work } from './work.js';

new Benchmark.Suite()
  .add('planted', () => work(STEPS))
  .add('deferred', (deferred) => Promise.resolve(work(100)).then(() => deferred.resolve()), { defer: true })
  .on('cycle', ({ target }) => console.log(String(target)))
  .run({ async: true });
