// The comparisons that a bisection asks for, once it knows which result to follow.
import type { Outcome } from '../analysis/outcome.js';
import { worseBy, type Result } from '../analysis/result.js';
import { setUp, tearDown } from '../build/fixtures.js';
import { TailgateError } from '../common/errors.js';
import { plural } from '../common/units.js';
import { gateKeyOf, gatingOnly } from '../config/gates.js';
import { configFor } from '../config/schema.js';
import type { Judge } from '../experiment/bisection.js';
import { beforeRenames, labelOf, placeKeyOf } from '../profile/series.js';
import { describeChange, type BisectionStep } from '../report/bisection.js';
import type { Runner } from '../runner/runner.js';
import type { CommitStore } from '../store/commits.js';
import { mask } from '../system/secrets.js';
import { compareCommits, withCommit, type ReadyCommit } from './commit-pairs.js';

export interface Search {
  runner: Runner;
  store: CommitStore;
  /** The good commit, and then those that lead to the bad one. */
  commits: string[];
  good: ReadyCommit;
  /** The change from the good commit to the bad one. */
  whole: Result;
  /** A commit is slower from this change on. The gate spends more runs the closer a change is to it. */
  threshold: number;
  /** Each comparison is added to these. */
  steps: BisectionStep[];
  /** The latest comparison of a commit with the one before it, by its position. */
  confirmations: Map<number, Result>;
}

/** A candidate whose answer is clear needs no more pairs than this, since the search is checked at its end. */
const FEWEST_PAIRS = 8;

export function stepOf(commit: string, against: string, result: Result, { timing }: Outcome): BisectionStep {
  const { verdict, change, interval } = result;
  return { commit, against, verdict, change, interval, pairs: timing.evidence.compared.head?.runs ?? 0 };
}

export function judgeOf(search: Search): Judge {
  const { runner, store, commits, good, whole, steps } = search;
  /** Returns undefined if it could not be measured. */
  const orSkip = async (
    before: number,
    after: number,
    work: () => Promise<Result>,
  ): Promise<Result | undefined> => {
    const [against = '', commit = ''] = [commits[before], commits[after]];
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof TailgateError)) throw error;
      const reason = mask(error.message.split('\n')[0] ?? '');
      store.log.step(`Skipping ${commit.slice(0, 7)}. ${reason}`);
      steps.push({ commit, against, verdict: 'skipped', change: null, interval: null, pairs: 0, reason });
      return undefined;
    }
  };
  const short = (position: number): string => commits[position]?.slice(0, 7) ?? '';

  return {
    async isSlower(position, left) {
      store.log.step(`Trying ${short(position)}, with ${plural(left, 'commit')} left`);
      const result = await orSkip(0, position, () => compare(search, good, [0, position], false));
      const isNearerBad = result?.verdict === 'inconclusive' && worseBy(result) > worseBy(whole) / 2;
      return result && (result.verdict === 'regressed' || isNearerBad);
    },
    async confirm(before, after) {
      store.log.step(`Confirming ${short(after)} against ${short(before)}`);
      const against = (base: ReadyCommit): Promise<Result> => compare(search, base, [before, after], true);
      const againstParent = async (): Promise<Result> => {
        // The parent takes the good commit's place as the base, and its setup may make the same things.
        const { variant } = good.ready.survey;
        store.warnings.push(...(await tearDown(runner, variant.workspace.root)));
        const parent = { commit: commits[before] ?? '', side: 'base', target: whole.target } as const;
        return withCommit(runner, store, parent, against).finally(() => setUp(runner, variant));
      };
      const result = await orSkip(before, after, () => (before === 0 ? against(good) : againstParent()));
      if (result) search.confirmations.set(after, result);
      return !result || result.verdict === 'inconclusive' ? undefined : result.verdict === 'regressed';
    },
  };
}

/** `base` is the commit at the first of the two positions. */
function compare(
  search: Search,
  base: ReadyCommit,
  positions: [number, number],
  explains: boolean,
): Promise<Result> {
  const { runner, store, commits, whole, threshold, steps } = search;
  const [against = '', commit = ''] = positions.map((position) => commits[position]);
  const own = configFor(store.workspace.config, whole.target);
  return withCommit(runner, store, { commit, side: 'head', target: whole.target }, async (head) => {
    // A commit from before a rename has the old names, as the good one does.
    const hasNewNames = head.ready.survey.profile.series.some(
      (series) => placeKeyOf(series) === placeKeyOf(whole),
    );
    const [place, renamed] = hasNewNames ? [whole, own.renamed] : [beforeRenames(whole, own.renamed), {}];
    const config = gatingOnly({ ...own, renamed }, labelOf(place), [gateKeyOf(whole)], threshold);
    const outcome = await compareCommits(
      runner,
      store,
      { base, head },
      { config, fewestPairs: FEWEST_PAIRS, explains },
    );
    const result = outcome.results.find(
      (each) => placeKeyOf(each) === placeKeyOf(place) && gateKeyOf(each) === gateKeyOf(whole),
    );
    if (!result || result.base === null || result.head === null)
      throw new TailgateError(`It has no figure for ${labelOf(whole)}.`);
    steps.push(stepOf(commit, against, result, outcome));
    store.log.step(
      `${commit.slice(0, 7)} against ${against.slice(0, 7)}: ${describeChange(result)}, ${result.verdict}`,
    );
    return result;
  });
}
