import { fuzz } from './mutate.js';
import { READERS } from './readers.js';
import { RECORDINGS } from './recordings.js';

test.each(Object.entries({ ...RECORDINGS, ...READERS }))(
  '%s, mutated, gives finite figures or a clear refusal',
  async (_name, campaign) => {
    expect(await fuzz(campaign)).toEqual([]);
  },
  3_600_000,
);
