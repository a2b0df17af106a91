// Finds the first commit at which a result regressed.
import { worseBy, type Result } from '../analysis/result.js';
import { TailgateError } from '../common/errors.js';
import { unique } from '../common/lists.js';
import { formatChange, plural } from '../common/units.js';
import { gateKeyOf, gatingOnly, withoutBudgets } from '../config/gates.js';
import { configFor } from '../config/schema.js';
import { findBoundary } from '../experiment/bisection.js';
import { bisectCommandOf } from '../history/bisecting.js';
import { labelOf } from '../profile/series.js';
import { describeChange, type Bisection, type BisectionStep } from '../report/bisection.js';
import { withRunner, type Runner } from '../runner/runner.js';
import type { Baseline } from '../store/baseline.js';
import type { CommitStore } from '../store/commits.js';
import { git, isAncestor } from '../system/git.js';
import { mask } from '../system/secrets.js';
import { judgeOf, stepOf, type Search } from './bisect-judge.js';
import { NoSuchTarget, compareCommits, withCommit, type ReadyCommit } from './commit-pairs.js';

export interface BisectRequest extends CommitStore {
  good: { commit: string; baseline?: Baseline };
  bad: string;
  /** A pattern for the names of the results to follow. Without it or `statistic`, the config's gates choose them. */
  result?: string;
  statistic?: string;
}

type Ending = Pick<Bisection, 'outcome' | 'result'> & Partial<Bisection>;

/** A result that the user names is bisected if it is significantly worse by this fraction, whatever its threshold. */
const LEAST_CHANGE = 0.01;
/**
 * A slowdown counts as spread over many commits if the commit that was found has less than `SPREAD_SHARE` of it, and it
 * grew in at least `SPREAD_STRETCHES` ranges of commits.
 */
const [SPREAD_SHARE, SPREAD_STRETCHES] = [1 / 4, 3];

export async function bisect(request: BisectRequest): Promise<Bisection> {
  const { workspace, good, bad, log, warnings } = request;
  const commits = [good.commit, ...(await commitsBetween(workspace.root, good.commit, bad))];
  const steps: BisectionStep[] = [];
  const ending = await withRunner(workspace.config, log, async (runner): Promise<Ending> => {
    const wholes: Result[] = [];
    for (const target of Object.keys(workspace.config.targets)) {
      const found = await withCommit(runner, request, { ...good, side: 'base', target }, async (ready) => {
        const whole = await reproduce(runner, request, { good: ready, target, steps });
        if (whole) wholes.push(whole);
        if (whole?.verdict !== 'regressed') return undefined;
        const threshold = Math.min(
          worseBy(whole) / 2,
          isNamed(request) ? Infinity : (whole.threshold ?? Infinity),
        );
        return follow({
          runner,
          store: request,
          commits,
          good: ready,
          whole,
          threshold,
          steps,
          confirmations: new Map(),
        });
      }).catch((error: unknown) => {
        if (!(error instanceof NoSuchTarget)) throw error;
        warnings.push(error.message);
      });
      if (found) return found;
    }
    const result = surest(wholes);
    if (result) return { outcome: 'not-reproduced', result };
    throw new TailgateError(`The two commits have nothing to compare.\n${unique(warnings).join('\n')}`);
  });
  const unknown = {
    commit: null,
    subject: null,
    candidates: [],
    change: null,
    interval: null,
    functions: [],
  };
  return {
    schemaVersion: 1,
    ...unknown,
    ...ending,
    good: good.commit,
    bad,
    steps,
    warnings: unique(warnings.map(mask)),
  };
}

/** Returns the commits on the first-parent chain of `bad` that descend from `good`, oldest first. */
async function commitsBetween(root: string, good: string, bad: string): Promise<string[]> {
  const [from, to] = [good.slice(0, 7), bad.slice(0, 7)];
  if (good === bad)
    throw new TailgateError(`The good and the bad commit are both ${from}. Name an earlier one as good.`);
  if (!(await isAncestor(root, good, bad)))
    throw new TailgateError(
      `The good commit, ${from}, is not an ancestor of the bad one, ${to}. Name the older one first. In a shallow clone, run \`git fetch --unshallow\`.`,
    );
  const list = async (flag: string): Promise<string[]> =>
    (await git(root, ['rev-list', flag, '--reverse', `${good}..${bad}`])).split('\n');
  // If the good commit came in through a merge, the first parents before that lack its changes.
  const descendants = new Set(await list('--ancestry-path'));
  return (await list('--first-parent')).filter((commit) => descendants.has(commit));
}

function isNamed({ result, statistic }: BisectRequest): boolean {
  return result !== undefined || statistic !== undefined;
}

/**
 * Returns the result that worsened by the most standard errors, since it takes the fewest runs to follow. A result
 * whose verdict is "regressed" is preferred.
 */
function surest(results: Result[]): Result | undefined {
  const sureness = (result: Result): number => worseBy(result) / (result.standardError || 1e-9);
  const rank = ({ verdict }: Result): number => Number(verdict === 'regressed');
  return results.toSorted((a, b) => rank(b) - rank(a) || sureness(b) - sureness(a))[0];
}

/** Compares the bad commit with the good one, and returns the result to follow. */
async function reproduce(
  runner: Runner,
  request: BisectRequest,
  { good, target, steps }: { good: ReadyCommit; target: string; steps: BisectionStep[] },
): Promise<Result | undefined> {
  const { bad, result: pattern = '*', statistic, workspace, warnings } = request;
  const own = configFor(workspace.config, target);
  const config = isNamed(request)
    ? gatingOnly(own, pattern, statistic ? [statistic] : ['p50', 'p99'], LEAST_CHANGE)
    : withoutBudgets(own);
  const outcome = await withCommit(runner, request, { commit: bad, side: 'head', target }, (head) =>
    compareCommits(runner, request, { base: good, head }, { config }),
  );
  const whole = surest(outcome.results.filter(({ gated, verdict }) => gated && verdict !== 'missing'));
  if (whole) steps.push(stepOf(bad, request.good.commit, whole, outcome));
  else warnings.push(`${target} has no ${isNamed(request) ? 'such' : 'gated'} result in both commits.`);
  return whole;
}

async function follow(search: Search): Promise<Ending> {
  const { store, commits, whole } = search;
  const last = commits.length - 1;
  store.log.step(
    `Bisecting ${labelOf(whole)} ${gateKeyOf(whole)}, ${describeChange(whole)}, over ${plural(last, 'commit')}`,
  );
  const boundary = await findBoundary(last, judgeOf(search));
  if (!boundary) return { outcome: 'not-reproduced', result: whole };

  const { before, after, isConfirmed } = boundary;
  const [commit = '', candidates] = [commits[after], commits.slice(before + 1, after + 1)];
  const { change = null, interval = null, functions = [] } = search.confirmations.get(after) ?? {};
  const share = change === null ? 1 : Math.log1p(change) / Math.log1p(whole.change ?? 0);
  if (
    isConfirmed === false ||
    (share < SPREAD_SHARE && (!isConfirmed || countRises(search) >= SPREAD_STRETCHES))
  )
    return { outcome: 'spread', result: whole };
  if (!isConfirmed) return { outcome: 'unconfirmed', result: whole, candidates, change, interval };
  if (share < 1 / 2 && after < last) {
    const command = bisectCommandOf(commit, commits[last] ?? '', whole);
    store.warnings.push(
      `Most of the ${formatChange(whole.change ?? 0)} came later. To find it, run: ${command}`,
    );
  }
  const subject = await git(store.workspace.root, [
    'show',
    '--no-patch',
    '--no-show-signature',
    '--format=%s',
    commit,
  ]);
  const outcome = candidates.length > 1 ? 'ambiguous' : 'found';
  return { outcome, commit, subject: mask(subject), candidates, change, interval, functions, result: whole };
}

/**
 * Counts the ranges between measured commits in which the result grew significantly worse, by more than half of the
 * threshold.
 */
function countRises({ commits, steps, threshold, whole: { better } }: Search): number {
  const levels = commits.flatMap((commit) => {
    const { interval } =
      steps.findLast((step) => step.commit === commit && step.against === commits[0]) ?? {};
    const ends = interval?.map((change) => worseBy({ change, better }));
    return ends ? [{ low: Math.min(...ends), high: Math.max(...ends) }] : [];
  });
  return levels.filter(({ low }, at) => low - (levels[at - 1]?.high ?? 0) > threshold / 2).length;
}
