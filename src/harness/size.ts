// Limits on the size of a harness's output, as listed in docs/input-sizes.md.
import { getHeapStatistics } from 'node:v8';

/**
 * The multiplier for the limits below, from 1 to 4. Each limit is what fits in 512 MiB of heap, so a larger heap allows
 * more.
 */
const HEAP_SCALE = Math.max(1, Math.min(4, Math.floor(getHeapStatistics().heap_size_limit / 2 ** 29)));

export const MOST_RESULTS = 200_000;
export const MOST_BYTES = HEAP_SCALE * 64 * 2 ** 20;
export const MOST_LINES = HEAP_SCALE * 2_500_000;
export const MOST_JSON_VALUES = HEAP_SCALE * 3_000_000;
export const MOST_FIGURES = HEAP_SCALE * 300_000;
/** The limits on table cells and on XML tags and attributes are lower, because each takes more memory than a JSON value. */
export const MOST_CELLS = HEAP_SCALE * 2_000_000;
export const MOST_TAGS = HEAP_SCALE * 600_000;
/** The most characters of XML that are parsed, not counting long text between tags. */
export const MOST_XML = HEAP_SCALE * 10_000_000;

/** The advice that ends the error message for any limit that grows with the heap. */
export const SIZE_ADVICE =
  HEAP_SCALE < 4
    ? 'Split it, or give Node more memory with NODE_OPTIONS=--max-old-space-size=2048'
    : 'Split it';
