// The dashboard has a small chart of each result's trend, grouped by target, with the worst recent change first.
import type { JSX } from 'preact';
import { groupBy } from '../common/lists.js';
import { formatChange, plural } from '../common/units.js';
import type { DashboardData, PageHistory, PageTrend } from '../explore/page.js';
import { useAddress, type Address } from './address.js';
import { History } from './history.js';
import { Choice, Search, fitsSearch } from './parts.js';
import { ThemeButton, useTheme } from './theme.js';
import { TrendChart } from './trend.js';

const MOST_CHARTS = 500;

export function Dashboard({ data }: { data: DashboardData }): JSX.Element {
  const address = useAddress();
  const { choices, linkTo } = address;
  const theme = useTheme(choices.theme);
  const isOne = choices.view === 'history';
  return (
    <>
      <header>
        <h1>History of {data.history.branch}</h1>
        <nav aria-label="Views">
          <a href={linkTo({ view: undefined })} aria-current={isOne ? undefined : 'page'}>
            All results
          </a>
          <a href={linkTo({ view: 'history' })} aria-current={isOne ? 'page' : undefined}>
            One result
          </a>
          <ThemeButton theme={theme} address={address} />
        </nav>
      </header>
      <main key={theme}>
        {isOne ? (
          <History history={data.history} address={address} />
        ) : (
          <Charts data={data} address={address} />
        )}
      </main>
      <footer>
        Tailgate · {plural(data.history.commits.length, 'commit')}, until{' '}
        {data.history.commits.at(-1)?.recordedAt.slice(0, 10)}
      </footer>
    </>
  );
}

function Charts({
  data: { history, besides },
  address,
}: {
  data: DashboardData;
  address: Address;
}): JSX.Element {
  const { choices, go } = address;
  // The first other branch is shown at once. No branch can be named "-", which stands for none.
  const beside =
    choices.beside === '-'
      ? undefined
      : (besides.find(({ branch }) => branch === choices.beside) ?? besides[0]);
  const twins = new Map(beside?.trends.map((trend) => [trend.label, trend]));
  const found = history.trends.filter(({ label }) => fitsSearch(label, choices.search));
  return (
    <>
      <div class="controls">
        <Search address={address} />
        {besides.length > 0 && (
          <Choice
            label="Beside"
            value={beside?.branch ?? '-'}
            options={[['-', 'No branch'], ...besides.map(({ branch }): [string, string] => [branch, branch])]}
            onChange={(branch) => go({ beside: branch })}
          />
        )}
      </div>
      <p class="note">
        Each chart is the change since its branch's first commit, with its 95% band. Orange marks a step or a
        drift, a ring a gap, and dashes a named baseline. The worst change over the last{' '}
        {plural(history.window, 'commit')} comes first. Click a point for its commit.
      </p>
      {Array.from(
        groupBy(found.slice(0, MOST_CHARTS), ({ target }) => target),
        ([target, trends]) => (
          <section key={`${target} ${beside?.branch ?? ''}`}>
            <h2>{target}</h2>
            <div class={beside ? 'cards wide' : 'cards'}>
              {trends.map((trend) => {
                const twin = twins.get(trend.label);
                const sides: Shown[] =
                  beside && twin
                    ? [
                        [history, trend],
                        [beside, twin],
                      ]
                    : [[history, trend]];
                return <Card key={trend.label} trend={trend} sides={sides} address={address} />;
              })}
            </div>
          </section>
        ),
      )}
      {found.length === 0 && <p class="note">Nothing fits the search.</p>}
      {found.length > MOST_CHARTS && (
        <p class="note">{plural(found.length - MOST_CHARTS, 'more result')}. Search to see them.</p>
      )}
    </>
  );
}

type Shown = [PageHistory, PageTrend];

function Card({
  trend,
  sides,
  address,
}: {
  trend: PageTrend;
  sides: Shown[];
  address: Address;
}): JSX.Element {
  const { label, title, latest, recent, steps, drifts, marks = [] } = trend;
  const notes = [
    latest,
    `${formatChange(recent.change)} lately`,
    steps.length > 0 && plural(steps.length, 'step'),
    drifts.length > 0 && plural(drifts.length, 'drift'),
    ...marks.map(({ name, level }) => `${name} at ${formatChange(level)}`),
  ];
  return (
    <article>
      <h3>
        <a href={address.linkTo({ view: 'history', trend: label })}>{title}</a>
      </h3>
      <p class="note">{notes.filter(Boolean).join(' · ')}</p>
      <div class="pair">
        {sides.map(([history, own]) => (
          <div>
            {sides.length > 1 && <p class="note">{history.branch}</p>}
            <TrendChart
              {...{ history, address }}
              trend={own}
              others={sides.map(([, each]) => each)}
              isSmall
            />
          </div>
        ))}
      </div>
    </article>
  );
}
