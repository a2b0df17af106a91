import { bench, describe } from 'vitest';
import { STEPS, work } from './work.js';

bench('planted', () => void work(STEPS));
describe('awaited', () => bench('work', async () => void work(await 100)));
describe('direct', () => bench('work', () => void work(100)));
