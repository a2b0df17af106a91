// The schema of a report: a comparison and its verdict. Every output is rendered from the report. docs/reports.md
// describes each field.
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
  /** Why the next better schedule was judged unsound for this target. */
  reason: z.string().nullable(),
  /** Where the base's executable or figures came from. */
  base: z.enum(['built', 'cached', 'stored']).nullable(),
  /** The number of runs that were compared on each side. With no base, it is the number behind head's figures. */
  runs: z.object({ base: count, head: count }),
  /** The number of plain pairs that checked the interleaved ones. It is absent unless the schedule interleaves. */
  plainPairs: count.optional(),
  /** The number of layouts that each side ran in, and the reason if that is 1. It is absent where layouts do not apply. */
  layouts: z.object({ count, reason: z.string().nullable() }).optional(),
  seconds: z.number(),
  /** The rate that a matrix makes the target offer, and the name of the targets that differ only in that rate. */
  offered: z.object({ rate: z.number().positive(), curve: z.string() }).optional(),
});

/** A comparison of head with a reference other than the base. */
const sideComparison = z.object({
  name: z.string(),
  purpose: z.enum(['beside', 'drift']),
  commit: commitId.nullable(),
  /** Whether only the reference's stored figures were compared, without running it. */
  stored: z.boolean(),
  results: z.array(resultSchema),
});

const shard = z.object({
  index: z.int().positive(),
  count: z.int().positive().max(1000),
  /** Whether the job that merges the shards should add their commit to its branch's history. */
  joinsHistory: z.boolean(),
  /** The config's patterns that match nothing in this shard. They may match in another. */
  unmatched: z.array(z.string()),
  /** The patterns for which it is an error to match in no shard. */
  required: z.array(z.string()).optional(),
});

export const reportSchema = z.object({
  schemaVersion: z.literal(1),
  verdict: z.enum(['pass', 'fail']),
  results: z.array(resultSchema),
  /** The results of the checks and the soaks. */
  checks: z.array(checkResultSchema).default([]),
  /** The artificial delay that was injected into head's runs. */
  injected: z.object({ probe: z.string(), delayNs: z.number(), every: z.int().positive() }).optional(),
  warnings: z.array(z.string()),
  /** The ways in which the sides' work or rules differed, as clauses. Each is in `warnings` too, and denies a green tick. */
  caveats: z.array(z.string()).optional(),
  /** The errors that kept something gated from being measured. Any error fails the report. */
  errors: z.array(z.string()),
  /** The gate was interrupted, and this is what it had found until then. `errors` says so too. */
  partial: z.boolean().optional(),
  unavailable: z.array(z.object({ name: z.string(), reason: z.string(), gated: z.boolean() })),
  headroom: z.array(headroomSchema),
  /** Whether a gated result that is inconclusive fails the report. */
  inconclusive: z.enum(['pass', 'fail']),
  /** The pull request's label that lets the report pass, whatever its results. */
  accepted: z.string().optional(),
  /** The label that would accept a failure, if the action has made the report. */
  acceptLabel: z.string().optional(),
  /** `isTarget` says that the name is that of another target of head's tree. */
  base: revision.extend({ name: z.string().optional(), isTarget: z.boolean().optional() }).nullable(),
  head: revision,
  machine: machineSchema,
  /** The path of the config file, relative to the repository's root. */
  config: z.string().optional(),
  /** The config's environment that applied, if it has one of that name. */
  environment: z.string().optional(),
  /** The URL at which the source can be browsed. */
  repositoryUrl: z
    .string()
    .regex(/^https?:\/\/[\w.:[\]/%~-]+$/)
    .nullable(),
  targets: z.array(targetSummary),
  /** The targets that the change does not affect, and that were not measured. */
  skipped: z.array(z.string()).default([]),
  /** The categories of the results, in the order in which they are shown. */
  categories: z.array(categorySchema).default([]),
  references: z.array(sideComparison),
  history: trendsSchema.optional(),
  /** Head was added to a history that is lost if it is not used for a while. */
  historyExpires: z.boolean().optional(),
  shard: shard.optional(),
  /** The figures and kept transactions that the explorer and `tailgate txns` show. */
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
