// The schemas of the `baselines`, `history` and `drift` sections of the config.
import { z } from 'zod';
import { thresholds } from './limits.js';
import { keys, listOf, positiveDurationNs, section, text, wholeNumber, writtenAs } from './values.js';

export const baselines = keys({
  store: text
    .prefault('cache')
    .describe(
      'Where baselines are kept: `cache` (the Actions cache) or a folder. In a terminal, `cache` means the folder `baselines`.',
    ),
  keep: wholeNumber(1).default(100).describe("How many commits' baselines a folder store keeps."),
  'keep-for': positiveDurationNs
    .prefault('90d')
    .describe('How long a folder store keeps an unused baseline.'),
  gate: text.optional().describe('A ref or a named baseline to gate against, in place of the base.'),
  beside: listOf(text)
    .default([])
    .describe('More refs or baselines to compare with. They cannot fail the gate.'),
  'across-cpus': z
    .boolean()
    .default(false)
    .describe('Whether to gate on times that were stored on another CPU model.'),
});

export const history = keys({
  ref: text
    .refine(
      (ref) => /^\w[\w.-]*(\/\w[\w.-]*)*$/.test(ref) && !/\.\.|\.(lock)?(\/|$)/.test(ref),
      'must be a branch or a ref, such as refs/tailgate/history',
    )
    .transform((ref) => (ref.startsWith('refs/') ? ref : `refs/heads/${ref}`))
    .optional()
    .describe('A branch or a ref to keep the history on, in place of the store.'),
});

export const driftKeys = keys({
  since: text.optional().describe('A ref or a named baseline to compare every push with, to detect drift.'),
  window: wholeNumber(2)
    .default(50)
    .describe('How many recent commits to check for drift, when `since` is not set.'),
  thresholds: thresholds
    .optional()
    .describe("How far a result may drift. By default, the gate's thresholds."),
  alarm: z.enum(['fail', 'warn', 'off']).default('fail').describe('What happens when drift is found.'),
});

export const drift = writtenAs(
  z.preprocess(
    (value) => (value === 'off' || value === false ? { alarm: 'off' } : value),
    section(driftKeys),
  ),
  (map) => ({ anyOf: [map, { enum: ['off', false] }] }),
);
