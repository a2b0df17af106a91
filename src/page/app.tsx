import type { JSX } from 'preact';
import type { PageData } from '../explore/page.js';
import { useAddress, type Address } from './address.js';
import { Counters } from './counters.js';
import { Flames, flamesOf } from './flame.js';
import { useFocus, type Focus } from './focus.js';
import { History } from './history.js';
import { Latency } from './latency.js';
import { Choice } from './parts.js';
import { Runs, hasRuns } from './runs.js';
import { Summary } from './summary.js';
import { ThemeButton, useTheme } from './theme.js';
import { Transactions } from './transactions.js';

export function App({ data }: { data: PageData }): JSX.Element {
  const { history } = data;
  const address = useAddress();
  const { choices, linkTo, go } = address;
  const theme = useTheme(choices.theme);
  const focus = useFocus(data, choices);
  const views: Record<string, (() => JSX.Element) | false | undefined> = {
    summary: () => <Summary data={data} address={address} />,
    functions: flamesOf(data).length > 0 && (() => <Flames data={data} address={address} />),
    runs: hasRuns(data) && (() => <Runs data={data} address={address} />),
    latency: focus && (() => <Latency focus={focus} address={address} />),
    transactions: focus && (() => <Transactions focus={focus} address={address} />),
    counters:
      focus?.sides.some(({ subject }) => Object.keys(subject.counters ?? {}).length > 0) &&
      (() => <Counters focus={focus} />),
    history: history && (() => <History history={history} address={address} />),
  };
  const names = Object.keys(views).filter((name) => views[name]);
  const view = names.find((name) => name === choices.view) ?? 'summary';
  const draw = views[view];

  return (
    <>
      <header>
        <h1>
          {data.verdict && (
            <span class={`verdict ${data.hasReservations ? 'doubtful' : data.verdict}`}>
              {data.verdict.toUpperCase()}
            </span>
          )}{' '}
          {data.headline}
        </h1>
        <nav aria-label="Views">
          {names.map((name) => (
            <a href={linkTo({ view: name })} aria-current={name === view ? 'page' : undefined}>
              {name.charAt(0).toUpperCase() + name.slice(1)}
            </a>
          ))}
          <ThemeButton theme={theme} address={address} />
        </nav>
        <div class="controls">
          {data.tables.length > 1 && view !== 'history' && view !== 'functions' && (
            <Choice
              label="Reference"
              value={choices.reference ?? ''}
              options={data.tables.map(({ reference, title }) => [reference ?? '', title])}
              onChange={(reference) => go({ reference, id: undefined })}
            />
          )}
          {focus && !['summary', 'history', 'functions', 'runs'].includes(view) && (
            <Names focus={focus} address={address} />
          )}
        </div>
      </header>
      <main key={theme}>{draw && draw()}</main>
      <footer>Tailgate · {data.footer}</footer>
    </>
  );
}

function Names({ focus, address }: { focus: Focus; address: Address }): JSX.Element {
  const { names } = focus;
  const hasTargets = names.some(({ target }) => target !== focus.target);
  return (
    <Choice
      label="Transaction"
      value={String(
        names.findIndex(
          ({ target, name, kind }) => target === focus.target && name === focus.name && kind === focus.kind,
        ),
      )}
      options={names.map(({ target, name, kind }, index) => [
        String(index),
        `${hasTargets ? `${target}: ` : ''}${name}${kind === 'scope' ? ' (scope)' : ''}`,
      ])}
      onChange={(index) => address.go({ ...names[Number(index)], id: undefined, zoom: undefined })}
    />
  );
}
