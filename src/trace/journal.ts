import { existsSync, readFileSync } from 'node:fs';
import { z } from 'zod';
import { isFigure } from '../common/units.js';
import { FIRST_SITE_ID } from '../decoder/shared.js';
import { Kind, MOST_DROPPED, corrupt } from './protocol.js';

const span = z
  .number()
  .min(1)
  .max(2 ** 64);

const entry = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('process'),
    /** The clock's calibration: `ticks` ticks took `ns` nanoseconds. */
    ticks: span,
    ns: span,
    stepTicks: z
      .number()
      .min(0)
      .max(2 ** 32)
      .refine(isFigure),
    /** The lower 32 bits of the clock when recording started. `epoch` has the upper bits. */
    startTicks: z.number().optional(),
    /** The upper 32 bits of the clock when recording started. */
    epoch: z.int().nonnegative(),
    executable: z.string(),
  }),
  /** A `dropped` entry counts the transactions that a live process lost because their threads had no ring yet. */
  z.object({ type: z.literal('dropped'), count: z.int().min(0).max(MOST_DROPPED) }),
  z.object({
    type: z.literal('site'),
    id: z.int().min(FIRST_SITE_ID),
    kind: z.int().min(0).max(Kind.note),
    format: z.int(),
    on: z.boolean(),
    name: z.string(),
    file: z.string(),
    line: z.int().nonnegative(),
  }),
]);

export type Entry = z.infer<typeof entry>;
export type ProcessEntry = Extract<Entry, { type: 'process' }>;
export type SiteEntry = Extract<Entry, { type: 'site' }>;

/**
 * Returns the journal's entries after the first `known`. A last line that is still being written is left for the next
 * call.
 */
export function readJournal(file: string, known: number): Entry[] {
  if (!existsSync(file)) return [];
  const lines = readFileSync(file, 'utf8').split('\n').slice(known, -1);
  return lines.map((line, index) => {
    try {
      return entry.parse(JSON.parse(line));
    } catch {
      throw corrupt(`line ${known + index + 1} of its journal cannot be read`);
    }
  });
}
