import { bench, run } from 'mitata';
import { STEPS, work } from './work.js';

bench('planted', () => work(STEPS));
bench('awaited', async () => work(await 100));
bench('size $size', function* (state) {
  const size = state.get('size');
  yield () => work(size);
}).args('size', [100, 200]);
await run();
