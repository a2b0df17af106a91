// When lockstep would give a wrong answer. Each function returns the reason, to follow "because".
import { hasTransactions, rateOf } from '../profile/series.js';
import type { Run } from '../collect/run.js';

/** Whether more than one thread or process works at once. */
export function usesSeveralCpus({ trace, cpuNs, outcome }: Run): boolean {
  const othersAreBusy = trace.usages.some(
    ({ processNs, threadNs }) => processNs - threadNs > Math.max(threadNs / 5, 1e6),
  );
  return trace.threads > 1 || othersAreBusy || cpuNs > 1.25 * outcome.wallNs;
}

/** What a run alone shows. */
export function objectionFromSurvey(run: Run): string | undefined {
  const { trace } = run;
  if (trace.threads > 1) return 'several threads or processes record transactions';
  if (usesSeveralCpus(run)) return 'it has several busy threads or processes';
  if (trace.counts.suspends > 0) return 'its transactions are suspended, so some are always in progress';
  if (trace.usages.some(({ sleeps, threadNs, wallNs }) => sleeps >= 5 && threadNs < 0.75 * wallNs)) {
    return 'it sleeps or waits, so it is paced by the clock or by another process';
  }
  return undefined;
}

/** What a run in lockstep shows, beside the same side's run alone. */
export function objectionFromTrial(alone: Run, together: Run): string | undefined {
  const { turns, interrupted } = together.trace.counts;
  if (!hasTransactions(together.profile) || interrupted > turns / 4)
    return 'its transactions overlap, which leaves no moment to hand over';
  if (turns <= 1) return 'one transaction or scope spans the whole run, which leaves no moment to hand over';

  // A program that spins until a deadline finds it already past after each turn of the other side, and rushes.
  const [gapAlone = 0, gapTogether = Infinity] = [
    alone.trace.gaps.values.p50,
    together.trace.gaps.values.p50,
  ];
  // A gap that is nothing beside the transactions is noise, and there is nothing to gain by closing it.
  const periodNs = 1e9 / rateOf(alone.profile);
  if (gapAlone > Math.max(200, periodNs / 20) && gapTogether < gapAlone / 4)
    return 'it is paced by the clock, and would rush to catch up after each turn';
  return undefined;
}
