// Settles the rules by which head is judged.
import { isDeepStrictEqual } from 'node:util';
import { emptyResult } from '../analysis/answer.js';
import type { Result } from '../analysis/result.js';
import type { Survey } from '../collect/survey.js';
import { heldToBase, namesInBase, removedTargets, unheldChanges } from '../config/base-rules.js';
import { loosenedGates, loosenedSettings } from '../config/loosened.js';
import { configFor, type Config } from '../config/schema.js';
import { subjectOf } from '../profile/gating.js';
import { isOfTarget } from '../store/references.js';
import type { Checkouts } from './checkouts.js';
import type { GateRequest } from './request.js';

export interface Rules {
  /** The config that judges head. */
  config: Config;
  /** A `missing` result for each target that head has removed. */
  removed: Result[];
  /** The changes that fail the gate, unless a label accepts them. */
  faults: string[];
  /** Returns the ways in which head loosens the gate, for the targets that were measured. */
  loosened(measured: { head: Survey; base?: Survey }[]): string[];
}

export async function settleRules(request: GateRequest, checkouts: Checkouts): Promise<Rules> {
  const {
    workspace: { config, picked },
    base: reference,
    rulesFrom,
    isProposal,
    acceptance,
  } = request;
  const isSame = rulesFrom === undefined || rulesFrom === reference?.commit;
  const checkout = await checkouts.open(isSame ? reference : { commit: rulesFrom });
  const base = isOfTarget(reference) ? undefined : checkout?.config;
  if (!base) return { config, removed: [], faults: [], loosened: () => [] };
  const holds = isProposal && !isDeepStrictEqual(base, config) && !(await acceptance?.(reference?.commit));
  const held = holds ? heldToBase(base, config, picked !== undefined) : config;
  const oldNames = namesInBase(base, config);
  const removed = (picked && !holds ? [] : removedTargets(base, config)).map((name): Result => {
    const series = { kind: 'benchmark', name, segment: null, until: null, metric: 'time' } as const;
    return {
      ...emptyResult({ series: { ...series, unit: 'ns', readings: [] }, statistic: 'p50' }, name),
      verdict: 'missing',
      gated: held.measure.missing === 'fail',
    };
  });
  const loosenedIn = ({ head, base: surveyed = head }: { head: Survey; base?: Survey }): string[] => {
    const { name } = head.variant;
    const oldName = oldNames.get(name) ?? name;
    const [before, after] = [
      { name: oldName, config: configFor(base, oldName) },
      { name, config: configFor(config, name) },
    ];
    return loosenedGates(before, after, surveyed.profile.series.map(subjectOf));
  };
  return {
    config: held,
    removed,
    faults: holds ? unheldChanges(base, config) : [],
    loosened: (measured) => [
      ...measured.flatMap(loosenedIn),
      ...loosenedSettings(base, config, picked !== undefined),
    ],
  };
}
