// This chart draws a result's trend with its band, and marks its steps, drifts and gaps. A click picks a commit.
import type { JSX } from 'preact';
import type uPlot from 'uplot';
import { formatChange } from '../common/units.js';
import type { PageHistory, PageTrend } from '../explore/page.js';
import type { Address } from './address.js';
import { Chart, axisOf, colourOf, type Plot } from './chart.js';

/** The axis spans at least this much either way, so that noise does not look like a change. */
const LEAST_RANGE = 0.03;

interface Props {
  history: PageHistory;
  trend: PageTrend;
  address: Address;
  isSmall?: boolean;
  /** The trends that share this one's scale. */
  others?: PageTrend[];
}

export function TrendChart(props: Props): JSX.Element {
  const { history, trend, address, isSmall, others = [] } = props;
  const picked = address.choices.trend === trend.label ? address.choices.commit : undefined;
  const at = picked === undefined ? -1 : history.commits.findIndex(({ commit }) => commit === picked);
  return (
    <>
      <Chart
        label={`Trend of ${trend.label} on ${history.branch}`}
        plot={() => plotOf(props)}
        inputs={[trend, others.length]}
        isSmall={isSmall}
      />
      {picked !== undefined && at >= 0 && (
        <p class="note" role="status">
          <CommitLinks history={history} commit={picked} />, {history.commits[at]?.recordedAt.slice(0, 10)}:{' '}
          {formatChange(trend.levels[at]?.[0] ?? 0)}
        </p>
      )}
    </>
  );
}

/** GitHub finds a commit's pull request by a search for its id, so the history needs no numbers. */
export function CommitLinks({
  history: { repositoryUrl },
  commit,
}: {
  history: PageHistory;
  commit: string;
}): JSX.Element {
  if (repositoryUrl === null) return <>{commit.slice(0, 7)}</>;
  return (
    <>
      <a href={`${repositoryUrl}/commit/${commit}`}>{commit.slice(0, 7)}</a>{' '}
      <a href={`${repositoryUrl}/pulls?q=is%3Amerged+${commit}`}>pull request</a>
    </>
  );
}

function plotOf({ history: { commits }, trend, address, isSmall, others = [] }: Props): Plot {
  const { levels, steps, drifts, marks = [] } = trend;
  const short = (at: number | null): string => commits[at ?? -1]?.commit.slice(0, 7) ?? '';
  const value = (_chart: unknown, change: number | null): string =>
    change === null ? '–' : formatChange(change);
  const only = (isIn: (at: number) => boolean): (number | null)[] =>
    levels.map(([change], at) => (isIn(at) ? change : null));
  const line = (label: string, stroke: string, width: number, dash?: number[]): uPlot.Series => ({
    label,
    stroke,
    width,
    dash,
    points: { show: false },
    value,
  });
  const dots = (label: string, stroke: string, fill: string): uPlot.Series => ({
    ...{ label, stroke, fill, value, paths: () => null },
    points: { show: true, size: isSmall ? 8 : 11, width: 2, fill },
  });
  const edge = { ...line('', 'transparent', 0), class: 'hidden' };
  const ends = [trend, ...others].flatMap((each) => each.levels.map(([change]) => change));
  const all = [...ends, ...marks.map(({ level }) => level), -LEAST_RANGE, LEAST_RANGE];
  const [low, high] = [all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))];
  const pick = (chart: uPlot, { offsetX }: MouseEvent): void =>
    address.amend({ trend: trend.label, commit: commits[chart.posToIdx(offsetX)]?.commit });
  return {
    data: [
      levels.map((_level, at) => at),
      ...[0, 1, 2].map((part) => levels.map((level) => level[part] ?? 0)),
      only((at) => drifts.some(({ from, to }) => at >= from - 1 && at <= to)),
      only((at) => steps.some((step) => step.at === at)),
      only((at) => commits[at]?.gap ?? false),
      ...marks.map(({ level }) => levels.map(() => level)),
    ],
    options: {
      // The scale follows the trend and not its band, which grows wide over a long history.
      scales: {
        x: { time: false },
        y: { range: [Math.max(-1, low - (high - low) / 4), high + (high - low) / 4] },
      },
      axes: [
        axisOf('Commit', short, {
          incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000],
          space: 90,
          size: 28,
          ...(isSmall && { label: undefined }),
        }),
        axisOf('Change', formatChange, { size: 56, ...(isSmall && { label: undefined, space: 24 }) }),
      ],
      bands: [{ series: [3, 2], fill: `${colourOf('base')}2a` }],
      // The library would take a click at an edge of the chart for a drag, and swallow it.
      cursor: { drag: { click: () => undefined } },
      legend: { show: !isSmall },
      series: [
        { label: 'Commit', value: (_chart, at) => short(at) || '–' },
        line('Trend', colourOf('base'), isSmall ? 1.5 : 2),
        edge,
        edge,
        line('Drift', colourOf('head'), 4),
        dots('Step', colourOf('head'), colourOf('head')),
        dots('Gap', colourOf('dim'), colourOf('back')),
        ...marks.map(({ name }, index) => line(name, colourOf('good'), 1.5, [3 + 5 * index, 4])),
      ],
      hooks: { ready: [(chart) => chart.over.addEventListener('click', (event) => pick(chart, event))] },
    },
  };
}
