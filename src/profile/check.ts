// The schema of what a check found in one commit, as a baseline stores it.
import { z } from 'zod';
import { SEVERITIES } from '../common/checks.js';
import { locationSchema } from './location.js';

export const findingSchema = z.object({
  /** Identifies the finding without its location, so that it is the same in base and head. */
  key: z.string(),
  rule: z.string(),
  severity: z.enum(SEVERITIES),
  message: z.string(),
  location: locationSchema.nullable(),
  /** A hash of the finding's source line, by which the finding is recognised after the line moves. */
  anchor: z.string().optional(),
  evidence: z.string().optional(),
  /** Whether the finding is only shown and never fails the check, like a flaky test or a surviving mutant. */
  advisory: z.boolean().optional(),
  /** A fuzzer's input, with its content unless that is too large. */
  reproducer: z.object({ file: z.string(), base64: z.base64().optional() }).optional(),
});

export const figureSchema = z.object({
  name: z.string(),
  /** The file that the figure is about, or null for the total of all files. */
  file: z.string().nullable(),
  unit: z.enum(['share', 'bytes', 'ns', 'count', '/s']),
  value: z.number(),
  /** The number of items that a `share` figure leaves out, such as the lines that are not covered. */
  missed: z.number().optional(),
});

export const checkedSchema = z.object({
  name: z.string(),
  /** A hash of the command and the tools. A stored result is reused only if this hash is unchanged. */
  recipe: z.string(),
  findings: z.array(findingSchema),
  figures: z.array(figureSchema),
});

export type CheckFinding = z.infer<typeof findingSchema>;
export type CheckFigure = z.infer<typeof figureSchema>;
export type Checked = z.infer<typeof checkedSchema>;
