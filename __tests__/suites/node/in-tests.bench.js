import { test } from 'vitest';
import * as module from './work.js';

const { STEPS, work } = module;

test('suite', async ({ bench }) => {
  await bench.compare(
    bench('planted', () => void work(STEPS)),
    bench('awaited', async () => void work(await 100)),
  );
});
