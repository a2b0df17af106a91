// Finds the first commit at which a result regressed.
import type { Outcome } from '../analysis/outcome.js';
import type { Result } from '../analysis/result.js';
import { TailgateError } from '../common/errors.js';
import { unique } from '../common/lists.js';
import { formatChange, plural } from '../common/units.js';
import { gateKeyOf, gatingOnly, withoutBudgets } from '../config/gates.js';
import { configFor } from '../config/schema.js';
import { findBoundary, type Boundary } from '../experiment/bisection.js';
import { labelOf, placeKeyOf } from '../profile/series.js';
import { describeChange, type Bisection, type BisectionStep } from '../report/bisection.js';
import { withRunner, type Runner } from '../runner/runner.js';
import type { Baseline } from '../store/baseline.js';
import type { CommitStore } from '../store/commits.js';
import { git, tryGit } from '../system/git.js';
import { mask } from '../system/secrets.js';
import { compareCommits, withCommit, type ReadyCommit } from './commit-pairs.js';

export interface BisectRequest extends CommitStore {
  good: { commit: string; baseline?: Baseline };
  bad: string;
  /** A pattern of the results to look at, and their statistic. With neither, the config's gates decide. */
  result?: string;
  statistic?: string;
}

/** A result that the user names is bisected if it is surely worse by this much, whatever its threshold. */
const LEAST_CHANGE = 0.01;
/** A candidate whose answer is clear needs no more pairs than this, since the search is checked at its end. */
const FEWEST_PAIRS = 8;
/** A slowdown is spread if its first commit has less than this share of it, and it grew in so many stretches of commits. */
const [SPREAD_SHARE, SPREAD_STRETCHES] = [1 / 4, 3];

export async function bisect(request: BisectRequest): Promise<Bisection> {
  const { workspace, good, bad, log, warnings } = request;
  const commits = [good.commit, ...(await commitsBetween(workspace.root, good.commit, bad))];
  const steps: BisectionStep[] = [];
  const found = await withRunner(workspace.config, log, async (runner) => {
    let nearest: Result | undefined;
    for (const target of Object.keys(workspace.config.targets)) {
      const ending = await withCommit(runner, request, { ...good, side: 'base', target }, async (base) => {
        const { whole, pairs } = await reproduce(runner, request, base, target);
        if (whole) steps.push(stepOf(bad, good.commit, whole, pairs));
        nearest = surest([nearest ?? [], whole ?? []].flat());
        return whole?.verdict === 'regressed' && search({ runner, request, commits, base, whole, steps });
      });
      if (ending) return ending;
    }
    return { outcome: 'not-reproduced' as const, result: nearest ?? null };
  });
  return {
    ...{
      schemaVersion: 1,
      commit: null,
      subject: null,
      candidates: [],
      change: null,
      interval: null,
      functions: [],
    },
    ...found,
    ...{ good: good.commit, bad, steps, warnings: unique(warnings.map(mask)) },
  };
}

/** Returns the first parents that lead to `bad`, oldest first. */
async function commitsBetween(root: string, good: string, bad: string): Promise<string[]> {
  const [from, to] = [good.slice(0, 7), bad.slice(0, 7)];
  if (good === bad)
    throw new TailgateError(`The good and the bad commit are both ${from}. Name an earlier one as good.`);
  if ((await tryGit(root, ['merge-base', '--is-ancestor', good, bad])) === undefined)
    throw new TailgateError(
      `The good commit, ${from}, is not an ancestor of the bad one, ${to}. Name the older one first. In a shallow clone, run \`git fetch --unshallow\`.`,
    );
  return (await git(root, ['rev-list', '--first-parent', '--reverse', `${good}..${bad}`])).split('\n');
}

/** Returns a change as one in which more is worse. */
function worsening({ change, better }: Pick<Result, 'change' | 'better'>): number {
  return (change ?? 0) * (better === 'higher' ? -1 : 1);
}

/** Returns the result that is furthest beyond its noise, which takes the fewest runs to follow. One that has regressed comes first. */
function surest(results: Result[]): Result | undefined {
  const sureness = (result: Result): number => worsening(result) / (result.standardError || 1e-9);
  const rank = ({ verdict }: Result): number => Number(verdict === 'regressed');
  return results.toSorted((a, b) => rank(b) - rank(a) || sureness(b) - sureness(a))[0];
}

/** Compares the bad commit with the good one, and returns the result to follow. */
async function reproduce(
  runner: Runner,
  request: BisectRequest,
  base: ReadyCommit,
  target: string,
): Promise<{ whole: Result | undefined; pairs: number }> {
  const { bad, result: pattern, statistic, workspace } = request;
  const own = configFor(workspace.config, target);
  const isNamed = pattern !== undefined || statistic !== undefined;
  const config = isNamed
    ? gatingOnly(own, pattern ?? '*', statistic ? [statistic] : ['p50', 'p99'], LEAST_CHANGE)
    : withoutBudgets(own);
  const outcome = await withCommit(runner, request, { commit: bad, side: 'head', target }, (head) =>
    compareCommits(runner, request, { base, head }, { config }),
  );
  const whole = surest(outcome.results.filter(({ gated, verdict }) => gated && verdict !== 'missing'));
  if (!whole) request.warnings.push(`${target} has no ${isNamed ? 'such' : 'gated'} result in both commits.`);
  return { whole, pairs: pairsOf(outcome) };
}

function pairsOf({ timing }: Outcome): number {
  return timing.evidence.compared.head?.runs ?? 0;
}

function stepOf(
  commit: string,
  against: string,
  { verdict, change, interval }: Result,
  pairs: number,
): BisectionStep {
  return { commit, against, verdict, change, interval, pairs };
}

interface Search {
  runner: Runner;
  request: BisectRequest;
  /** The good commit, and then those that lead to the bad one. */
  commits: string[];
  base: ReadyCommit;
  /** The change from the good commit to the bad one. */
  whole: Result;
  /** Each comparison is added to these. */
  steps: BisectionStep[];
}

type Ending = Pick<Bisection, 'outcome' | 'result'> & Partial<Bisection>;

async function search(state: Search): Promise<Ending> {
  const { runner, request, commits, whole, steps } = state;
  const { target } = whole;
  const isNamed = request.result !== undefined || request.statistic !== undefined;
  const half = worsening(whole) / 2;
  // The gate spends more runs the closer a change is to its threshold, so the threshold is put where the answer turns.
  const limit = Math.min(half, isNamed ? Infinity : (whole.threshold ?? Infinity));
  const config = gatingOnly(
    configFor(request.workspace.config, target),
    labelOf(whole),
    [gateKeyOf(whole)],
    limit,
  );
  const compare = async (
    base: ReadyCommit,
    against: string,
    commit: string,
    isFinal: boolean,
  ): Promise<Result> => {
    const outcome = await withCommit(runner, request, { commit, side: 'head', target }, (head) =>
      compareCommits(
        runner,
        request,
        { base, head },
        { config, fewestPairs: FEWEST_PAIRS, explains: isFinal },
      ),
    );
    const result = outcome.results.find(
      (each) => placeKeyOf(each) === placeKeyOf(whole) && gateKeyOf(each) === gateKeyOf(whole),
    );
    if (!result || result.base === null || result.head === null)
      throw new TailgateError(`It has no figure for ${labelOf(whole)}.`);
    steps.push(stepOf(commit, against, result, pairsOf(outcome)));
    request.log.step(
      `${commit.slice(0, 7)} against ${against.slice(0, 7)}: ${describeChange(result)}, ${result.verdict}`,
    );
    return result;
  };

  request.log.step(
    `Bisecting ${labelOf(whole)} ${gateKeyOf(whole)}, ${describeChange(whole)}, over ${plural(commits.length - 1, 'commit')}`,
  );
  const [good = '', confirmed] = [commits[0], new Map<number, Result>()];
  const boundary = await findBoundary(commits.length - 1, {
    async isSlower(position, left) {
      const commit = commits[position] ?? '';
      request.log.step(`Trying ${commit.slice(0, 7)}, with ${plural(left, 'commit')} left`);
      try {
        const result = await compare(state.base, good, commit, false);
        return (
          result.verdict === 'regressed' || (result.verdict === 'inconclusive' && worsening(result) > half)
        );
      } catch (error) {
        if (!(error instanceof TailgateError)) throw error;
        const reason = mask(error.message.split('\n')[0] ?? '');
        request.log.step(`Skipping ${commit.slice(0, 7)}. ${reason}`);
        steps.push({
          commit,
          against: good,
          verdict: 'skipped',
          change: null,
          interval: null,
          pairs: 0,
          reason,
        });
        return undefined;
      }
    },
    async confirm(before, after) {
      const [parent = '', commit = ''] = [commits[before], commits[after]];
      request.log.step(`Confirming ${commit.slice(0, 7)} against ${parent.slice(0, 7)}`);
      const against = (base: ReadyCommit): Promise<Result> => compare(base, parent, commit, true);
      const result = await (before === 0
        ? against(state.base)
        : withCommit(runner, request, { commit: parent, side: 'base', target }, against));
      confirmed.set(after, result);
      return result.verdict === 'inconclusive' ? undefined : result.verdict === 'regressed';
    },
  });
  return endingOf(state, boundary, confirmed.get(boundary.after) ?? whole, limit);
}

/** `last` is the change between the two commits of the boundary. */
async function endingOf(
  state: Search,
  { before, after, isConfirmed }: Boundary,
  last: Result,
  limit: number,
): Promise<Ending> {
  const { request, commits, whole } = state;
  const [commit = '', candidates] = [commits[after], commits.slice(before + 1, after + 1)];
  const { change, interval, functions = [] } = last;
  const share = Math.log1p(last.change ?? 0) / Math.log1p(whole.change ?? 0);
  if (
    isConfirmed === false ||
    (share < SPREAD_SHARE && (!isConfirmed || risesOf(state, limit) >= SPREAD_STRETCHES))
  )
    return { outcome: 'spread', result: whole };
  if (!isConfirmed) return { outcome: 'unconfirmed', result: whole, candidates, change, interval };
  if (share < 1 / 2)
    request.warnings.push(
      `Most of the ${formatChange(whole.change ?? 0)} came later. To find it, run: tailgate bisect ${commit.slice(0, 12)} ${request.bad.slice(0, 12)}`,
    );
  const subject = mask(
    await git(request.workspace.root, ['show', '--no-patch', '--no-show-signature', '--format=%s', commit]),
  );
  return {
    outcome: candidates.length > 1 ? 'ambiguous' : 'found',
    commit,
    subject,
    candidates,
    change,
    interval,
    functions,
    result: whole,
  };
}

/** Returns in how many of the stretches between measured commits the result surely grew worse, by half of `limit` or more. */
function risesOf({ commits, steps, whole: { better } }: Search, limit: number): number {
  const levels = commits.flatMap((commit) => {
    const { interval } =
      steps.findLast((step) => step.commit === commit && step.against === commits[0]) ?? {};
    const ends = interval?.map((change) => worsening({ change, better }));
    return ends ? [{ low: Math.min(...ends), high: Math.max(...ends) }] : [];
  });
  return levels.filter(({ low }, at) => low - (levels[at - 1]?.high ?? 0) > limit / 2).length;
}
