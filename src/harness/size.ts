// How large a harness's output may be. The limits are those of docs/limits.md.
import { getHeapStatistics } from 'node:v8';

/** Each limit is what fits in 512 MiB of heap. A larger heap allows more, up to four times as much. */
const HEAPS = Math.max(1, Math.min(4, Math.floor(getHeapStatistics().heap_size_limit / 2 ** 29)));

export const MOST_RESULTS = 200_000;
export const MOST_BYTES = HEAPS * 64 * 2 ** 20;
export const MOST_LINES = HEAPS * 2_500_000;
export const MOST_JSON_VALUES = HEAPS * 3_000_000;
export const MOST_FIGURES = HEAPS * 300_000;
/** A cell of a table, or a tag or attribute of XML, takes more memory than a value of JSON does. */
export const MOST_CELLS = HEAPS * 2_000_000;
export const MOST_TAGS = HEAPS * 600_000;
/** This many characters of XML may be markup. */
export const MOST_XML = HEAPS * 10_000_000;

/** This ends a refusal for one of the limits that grow with the heap. */
export const SIZE_ADVICE =
  HEAPS < 4 ? 'Split it, or give Node more memory with NODE_OPTIONS=--max-old-space-size=2048' : 'Split it';
