// Notices a program that is paced by the clock, and that falls behind its timetable in head. Its transactions then queue,
// but a plain begin probe starts each one's clock only when its turn comes.
import { min, quantile } from 'simple-statistics';
import { formatPercent } from '../common/units.js';
import type { Series } from '../profile/profile.js';
import { WAITING, isWhole, readingsOf } from '../profile/series.js';
import type { Evidence } from './evidence.js';
import { typical } from './figures.js';
import { matchSeries } from './questions.js';

/**
 * Other programs make both sides fall behind now and then. So head's best run must have this many times as many rushed
 * transactions as the base's worse runs, and this share more.
 */
const [LEAST_FACTOR, LEAST_SHARE] = [1.25, 0.02];
/** A head whose throughput is higher by this factor has not fallen behind, but has less to do between transactions. */
const FASTER = 1.02;

/** Returns a clause if head begins many more of its transactions with no pause, at a rate that is no higher. */
export function fallingBehind(evidence: Evidence): string[] {
  const matches = matchSeries(evidence);
  const sharesIn = (...pools: (Series | undefined)[]): number[] =>
    pools.flatMap(readingsOf).flatMap(({ rushed }) => rushed ?? []);
  return matches.flatMap(({ series, plain, allProbes }) => {
    const base = isWhole(series) ? sharesIn(plain.base, allProbes.base) : [];
    const head = base.length > 0 ? sharesIn(plain.head, allProbes.head) : [];
    if (head.length === 0 || min(head) <= LEAST_FACTOR * quantile(base, 0.75) + LEAST_SHARE) return [];
    const own = matches.filter((each) => each.series.name === series.name);
    const rates = own.find((each) => each.series.metric === 'throughput')?.plain;
    const isFaster = (typical(rates?.head, 'mean') ?? 0) > FASTER * (typical(rates?.base, 'mean') ?? 0);
    if (isFaster || own.some(({ plain }) => plain.head?.segment === WAITING)) return [];
    return `head falls behind its timetable, in ${formatPercent(min(head))} of ${series.name} against the base's ${formatPercent(min(base))}, and only TG_TXN_BEGIN_AT would count that wait`;
  });
}
