import type { JSX } from 'preact';
import { sum, unique } from '../common/lists.js';
import { formatPercent, formatValue } from '../common/units.js';
import type { Place, SubjectDetail } from '../explore/detail.js';
import { withEnd } from '../profile/series.js';
import type { Focus } from './focus.js';
import { Table, type TableRow } from './parts.js';

/** The nodes of topdown's first level, which together account for all of the core's pipeline slots. */
const NODES = ['retiring', 'bad-speculation', 'frontend-bound', 'backend-bound', 'smt-contention'];
/** A part of a stacked bar that is smaller than this fraction has no room for a label. */
const LEAST_LABELLED = 0.08;

function placesOf(subject: SubjectDetail): [string, Place][] {
  return [
    [subject.name, subject],
    ...subject.segments.map((each): [string, Place] => [withEnd(`↳ ${each.segment}`, each), each]),
  ];
}

export function Counters({ focus: { sides } }: { focus: Focus }): JSX.Element {
  const places = sides.map(({ subject }) => new Map(placesOf(subject)));
  const all = unique(sides.flatMap(({ subject }) => Object.keys(subject.counters ?? {})));
  const nodes = NODES.filter((node) =>
    sides.some(({ subject }) => typeof subject.counters?.[node] === 'number'),
  );
  const names = all.filter((name) => !nodes.includes(name));
  const rowsOf = (cells: (place: Partial<Place>, subject: SubjectDetail) => TableRow['cells']): TableRow[] =>
    unique(places.toReversed().flatMap((each) => [...each.keys()])).flatMap((label) =>
      sides.map(({ title, subject }, index) => ({
        class: index < sides.length - 1 ? 'joined' : undefined,
        cells: [index === 0 && label, title, ...cells(places[index]?.get(label) ?? {}, subject)],
      })),
    );
  const figures = rowsOf(({ counters, counterFigures }, { units }) =>
    names.map((name) => {
      const [mean, tail] = [counters?.[name], counterFigures?.[name]?.p99];
      const text = (value: number): string => formatValue(value, units[name] ?? 'count');
      if (typeof mean !== 'number') return mean === null ? 'unavailable' : '';
      return text(mean) + (tail === undefined ? '' : ` (${text(tail)})`);
    }),
  );
  return (
    <>
      {nodes.length > 0 && (
        <section>
          <h2>Topdown</h2>
          <p>
            {nodes.map((node) => (
              <span class="key">
                <span class={`bar node ${node}`} />
                {node}
              </span>
            ))}
          </p>
          <Table
            label="Topdown"
            header={['Segment', 'Side', 'Share of the slots']}
            rows={rowsOf(({ counters = {} }) => [<Stack nodes={nodes} counters={counters} />])}
            isFigure={() => false}
          />
        </section>
      )}
      {names.length > 0 && (
        <section>
          <h2>Counters</h2>
          <Table
            label="Counters"
            header={['Segment', 'Side', ...names]}
            rows={figures}
            isFigure={(column) => column > 1}
          />
        </section>
      )}
      <p class="note">
        Means of every transaction in the runs that counted, with the p99 in brackets. The filter does not
        apply to them.
      </p>
    </>
  );
}

function Stack({
  nodes,
  counters,
}: {
  nodes: string[];
  counters: NonNullable<Place['counters']>;
}): JSX.Element {
  const shares = nodes.map((node) => ({ node, share: Math.max(0, counters[node] ?? 0) }));
  const total = Math.max(1, sum(shares.map(({ share }) => share)));
  const words = shares.map(({ node, share }) => `${node} ${formatPercent(share)}`);
  return (
    <div class="track stack" role="img" aria-label={words.join(', ')}>
      {shares.map(({ node, share }, index) => (
        <div class={`node ${node}`} title={words[index]} style={{ width: `${(100 * share) / total}%` }}>
          {share >= LEAST_LABELLED && formatPercent(share)}
        </div>
      ))}
    </div>
  );
}
