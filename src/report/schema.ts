// A comparison and its verdict. Every output is rendered from it. docs/reports.md describes each field.
import { z } from 'zod';
import { SCHEDULE_NAMES } from '../common/schedules.js';
import { checkResultSchema } from '../checks/judge.js';
import { resultSchema } from '../analysis/result.js';
import { detailSchema } from '../explore/detail.js';
import { trendsSchema } from '../history/trends.js';
import { headroomSchema } from '../profile/headroom.js';
import { categorySchema, commitId, machineSchema } from '../profile/profile.js';

const count = z.int().nonnegative();
const revision = z.object({ commit: commitId.nullable(), dirty: z.boolean() });

const targetSummary = z.object({
  name: z.string(),
  schedule: z.enum(SCHEDULE_NAMES),
  /** Why it was not lockstep. */
  reason: z.string().nullable(),
  /** Where the base's executable or figures came from. */
  base: z.enum(['built', 'cached', 'stored']).nullable(),
  /** The runs behind the changes, or with no base behind head's figures. */
  runs: z.object({ base: count, head: count }),
  /** In how many layouts a side the pairs were run, and why if that is 1. It is absent where layouts do not apply. */
  layouts: z.object({ count, reason: z.string().nullable() }).optional(),
  seconds: z.number(),
});

/** Head against something other than the base. */
const sideComparison = z.object({
  name: z.string(),
  purpose: z.enum(['beside', 'drift']),
  commit: commitId.nullable(),
  /** Only its stored figures were compared. */
  stored: z.boolean(),
  results: z.array(resultSchema),
});

const shard = z.object({
  index: z.int().positive(),
  count: z.int().positive().max(1000),
  /** The job that merges the shards is to add their commit to its branch's history. */
  joinsHistory: z.boolean(),
  /** The config's patterns that match nothing here. They may in another shard. */
  unmatched: z.array(z.string()),
});

export const reportSchema = z.object({
  schemaVersion: z.literal(1),
  verdict: z.enum(['pass', 'fail']),
  results: z.array(resultSchema),
  /** Soaks too. */
  checks: z.array(checkResultSchema).default([]),
  /** The delay that head was run with. */
  injected: z.object({ probe: z.string(), delayNs: z.number(), every: z.int().positive() }).optional(),
  warnings: z.array(z.string()),
  /** What was gated and could not be measured. Any of these fails the report. */
  errors: z.array(z.string()),
  unavailable: z.array(z.object({ name: z.string(), reason: z.string(), gated: z.boolean() })),
  headroom: z.array(headroomSchema),
  /** Whether a gated result that is inconclusive fails the report. */
  inconclusive: z.enum(['pass', 'fail']),
  /** The label that lets it pass, whatever its results. */
  accepted: z.string().optional(),
  base: revision.extend({ name: z.string().optional() }).nullable(),
  head: revision,
  machine: machineSchema,
  /** The config's file, from the top of the repository. */
  config: z.string().optional(),
  /** Where the source can be browsed. */
  repositoryUrl: z
    .string()
    .regex(/^https?:\/\/[\w.:[\]/%~-]+$/)
    .nullable(),
  targets: z.array(targetSummary),
  /** The targets that the change does not affect, and that were not measured. */
  skipped: z.array(z.string()).default([]),
  /** In the order in which they are shown. */
  categories: z.array(categorySchema).default([]),
  references: z.array(sideComparison),
  history: trendsSchema.optional(),
  shard: shard.optional(),
  /** What the explorer and `tailgate txns` show. */
  details: z.array(detailSchema).default([]),
});

export type Report = z.infer<typeof reportSchema>;
export type TargetSummary = z.infer<typeof targetSummary>;
export type SideComparison = z.infer<typeof sideComparison>;
export type Shard = Pick<z.infer<typeof shard>, 'index' | 'count'>;

export function reportJsonSchema(): object {
  return {
    title: 'A Tailgate report',
    ...z.toJSONSchema(reportSchema, { io: 'input', target: 'draft-7', reused: 'ref' }),
  };
}
