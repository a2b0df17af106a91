// Renders the dashboard: one page with the trend of every result of a branch.
import { h } from 'preact';
import { formatChange, formatValue, plural } from '../common/units.js';
import { typical } from '../analysis/figures.js';
import { worseBy } from '../analysis/result.js';
import { gateKeyOf } from '../config/gates.js';
import type { PageHistory, PageTrend } from '../explore/page.js';
import { withBisectCommands } from '../history/bisecting.js';
import type { Trend, Trends } from '../history/trends.js';
import type { Profile, Series } from '../profile/profile.js';
import { labelOf, withEnd } from '../profile/series.js';
import { pageOf } from './page.js';
import { printable } from './style.js';

export interface Dashboard {
  history: Trends;
  /** The other branches and the named baselines to lay beside it. */
  branches: Trends[];
  baselines: { name: string; profile: Profile }[];
  /** The number of latest commits that count as recent. */
  window: number;
  repositoryUrl: string | null;
}

const MOST_STATIC_ROWS = 200;

export function renderDashboard({ history, branches, baselines, window, repositoryUrl }: Dashboard): string {
  const own = pageHistoryOf(history, window, repositoryUrl, baselines);
  const title = `History of ${printable(history.branch)}`;
  const lines = own.trends
    .slice(0, MOST_STATIC_ROWS)
    .map(({ label, recent }) => h('li', null, `${label}: ${formatChange(recent.change)}`));
  const note = `The change over the last ${plural(own.window, 'commit')}. Switch JavaScript on to see the charts.`;
  return pageOf(
    title,
    { history: own, besides: branches.map((each) => pageHistoryOf(each, window, repositoryUrl)) },
    h('main', null, h('h1', null, title), h('p', null, note), h('ul', null, lines)),
  );
}

export function pageHistoryOf(
  history: Trends,
  mostRecent: number,
  repositoryUrl: string | null,
  baselines: Dashboard['baselines'] = [],
): PageHistory {
  const { branch, commits } = history;
  const window = Math.max(0, Math.min(mostRecent, commits.length - 1));
  const indexed = baselines.map((baseline) => ({ ...baseline, series: seriesIn(baseline.profile) }));
  const trends = withBisectCommands(history).map((trend): PageTrend => {
    const { target, latest, unit, better, levels, steps, drifts } = trend;
    const change = changeOver(trend, window);
    const title = printable(`${withEnd(labelOf(trend), trend)} ${gateKeyOf(trend)}`);
    return {
      ...{
        label: `${printable(target)}: ${title}`.toWellFormed(),
        target: printable(target),
        title,
        levels,
        steps,
        drifts,
      },
      latest: latest === null ? '' : formatValue(latest, unit),
      recent: { change, worse: worseBy({ change, better }) },
      marks: indexed.flatMap((baseline) => markOf(trend, history, baseline)),
    };
  });
  return {
    branch,
    commits,
    window,
    repositoryUrl,
    trends: trends.sort((a, b) => b.recent.worse - a.recent.worse),
  };
}

/** Returns a trend's change over its latest commits, or over all of them if it has fewer. */
export function changeOver(trend: Trend, commits: number): number {
  return ratioAt(trend, -1) / ratioAt(trend, Math.max(0, trend.levels.length - 1 - commits)) - 1;
}

/** Returns a result's figure at a commit, as a multiple of that at the first. A level is rounded, and may be −1. */
function ratioAt({ levels }: Trend, position: number): number {
  return Math.max(1e-5, 1 + (levels.at(position)?.[0] ?? 0));
}

function keyOf(target: string, { name, segment, until, metric }: Series | Trend): string {
  return JSON.stringify([target, name, segment, until, metric]);
}

function seriesIn({ targets }: Profile): Map<string, Series> {
  return new Map(
    targets.flatMap(({ name, series }) =>
      series.filter(({ kind }) => kind !== 'route').map((each) => [keyOf(name, each), each] as const),
    ),
  );
}

/**
 * Places a baseline on a trend. If its commit is in the history, it takes that commit's level. Otherwise its stored
 * figure is held against the latest one, which is rougher, since the machine's speed varies.
 */
function markOf(
  trend: Trend,
  { commits }: Trends,
  { name, profile, series }: Dashboard['baselines'][number] & { series: Map<string, Series> },
): NonNullable<PageTrend['marks']> {
  const stored = typical(series.get(keyOf(trend.target, trend)), trend.statistic);
  if (stored === null) return [];
  const position = profile.dirty ? -1 : commits.findIndex(({ commit }) => commit === profile.commit);
  if (position >= 0) return [{ name: printable(name), level: ratioAt(trend, position) - 1 }];
  return trend.latest
    ? [
        {
          name: `${printable(name)} (stored figure)`,
          level: (ratioAt(trend, -1) * stored) / trend.latest - 1,
        },
      ]
    : [];
}
