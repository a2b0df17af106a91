// This view shows the differential flame graph of a regressed result.
import flamegraph, { type Frame } from 'd3-flame-graph';
import { select } from 'd3-selection';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { formatDuration } from '../common/units.js';
import type { Flame } from '../explore/detail.js';
import { foldedText, titleOfFlame } from '../explore/flames.js';
import type { Culprit, PageData } from '../explore/page.js';
import type { Address } from './address.js';
import { Choice, Table } from './parts.js';

type Side = 'base' | 'head';

/** A function under one chain of callers. Its times include those of the functions that it calls. */
interface Node extends Record<Side, number> {
  name: string;
  /** The chain of calls, which identifies the frame in the page's address. */
  path: string;
  /** The change in the function's self time, which leaves out its callees. */
  selfGain: number;
  /** The flame graph library takes the frame's width from this value. */
  value: number;
  children: Node[];
}

interface Drawn {
  title: string;
  flame: Flame;
  culprits: Map<string, Culprit>;
}

export function flamesOf({ details, culprits = [] }: PageData): Drawn[] {
  const hasTargets = new Set(details.map(({ target }) => target)).size > 1;
  return details.flatMap(({ target, flames = [] }) =>
    flames.map((flame) => {
      const title = titleOfFlame(flame);
      const own = culprits.filter((each) => each.target === target && each.flame === title);
      return {
        title: (hasTargets ? `${target}: ` : '') + title,
        flame,
        culprits: new Map(own.map((each) => [each.name, each])),
      };
    }),
  );
}

function treeOf({ stacks }: Flame, title: string, side: Side): Node {
  const empty = (name: string, path: string): Node => ({
    name,
    path,
    selfGain: 0,
    value: 0,
    base: 0,
    head: 0,
    children: [],
  });
  const root = empty(title, '');
  for (const stack of stacks) {
    const path = [root];
    for (const name of stack.frames) {
      const { children, path: above } = path.at(-1) ?? root;
      const child = children.find((each) => each.name === name) ?? empty(name, `${above};${name}`);
      if (!children.includes(child)) children.push(child);
      path.push(child);
    }
    (path.at(-1) ?? root).selfGain += stack.head - stack.base;
    for (const node of path) {
      node.base += stack.base;
      node.head += stack.head;
      node.value += stack[side];
    }
  }
  return root;
}

function signed(ns: number): string {
  return `${ns < 0 ? '-' : '+'}${formatDuration(Math.abs(ns))}`;
}

function describe({ name, base, head, selfGain }: Node): string {
  return `${name}: ${formatDuration(base)} in the base, ${formatDuration(head)} in head, ${signed(head - base)} with callees, ${signed(selfGain)} self`;
}

/**
 * Returns orange for a frame that gained self time, and blue for one that lost it, so a culprit's callers stay pale. A
 * function that the summary blames has the gain given there.
 */
function colourOf({ name, selfGain, base, head }: Node, root: Node, culprits: Drawn['culprits']): string {
  const blamed = culprits.get(name);
  const gain = blamed ? Math.min(blamed.gainNs, head - base) : selfGain;
  const depth = Math.min(1, Math.abs(gain) / (Math.abs(root.head - root.base) || 1));
  return `hsl(${gain > 0 ? 26 : 202} ${Math.round(90 * Math.sqrt(depth))}% ${Math.round(88 - 28 * depth)}%)`;
}

export function Flames({ data, address }: { data: PageData; address: Address }): JSX.Element {
  const all = flamesOf(data);
  const chosen = all.find(({ title }) => title === address.choices.flame) ?? all[0];
  const side = address.choices.widths === 'base' ? 'base' : 'head';
  const { frame } = address.choices;
  const holder = useRef<HTMLDivElement>(null);
  const [pointed, setPointed] = useState('');
  useLayoutEffect(() => {
    const element = holder.current;
    if (!element || !chosen) return undefined;
    const draw = (): void => {
      const root = treeOf(chosen.flame, chosen.title, side);
      const chart = flamegraph<Node>()
        .width(element.clientWidth)
        .cellHeight(20)
        .minFrameSize(1)
        .transitionDuration(0)
        .inverted(true)
        .sort(true)
        .setLabelHandler((node) => describe(node.data))
        .setDetailsHandler((label) => setPointed(label ?? ''))
        .setColorMapper((node) => colourOf(node.data, root, chosen.culprits));
      element.replaceChildren();
      const drawn = select(element).datum(root).call(chart).datum() as unknown as Frame<Node>;
      const zoomed = drawn.descendants().find(({ data: { path } }) => path === frame);
      if (zoomed) chart.zoomTo(zoomed);
      chart.onClick(({ data: { path } }) => address.go({ frame: path }));
    };
    draw();
    addEventListener('resize', draw);
    return () => removeEventListener('resize', draw);
  }, [chosen?.flame, side, frame]);
  if (!chosen) return <p>No result was sampled.</p>;

  const folded = `data:text/plain;charset=utf-8,${encodeURIComponent(foldedText(chosen.flame, chosen.title).toWellFormed())}`;
  return (
    <>
      <div class="controls">
        <Choice
          label="Result"
          value={chosen.title}
          options={all.map(({ title }) => [title, title])}
          onChange={(flame) => address.go({ flame, frame: undefined })}
        />
        <Choice
          label="Widths"
          value={side}
          options={[
            ['head', "Head's time"],
            ['base', "The base's time"],
          ]}
          onChange={(own) => address.go({ widths: own, frame: undefined })}
        />
        <a href={folded} download="stacks.folded">
          Download the folded stacks
        </a>
      </div>
      <p class="note">
        Each function stands under its caller. Orange has gained self time, and blue has lost it. Click one to
        zoom in, and the top one to zoom out.
      </p>
      <p class="pointed" role="status">
        {pointed || 'Point at a function for its figures.'}
      </p>
      <div class="flame" role="img" aria-label={`Flame graph of ${chosen.title}`} ref={holder} />
      <Functions {...chosen} />
    </>
  );
}

/** Lists the flame graph's figures, for a reader with no pointer. Those that the summary blames come first. */
function Functions({ flame, culprits }: Drawn): JSX.Element {
  const totals = new Map<string, Record<'self' | 'whole', Record<Side, number>>>();
  for (const { frames, base, head } of flame.stacks)
    for (const name of new Set(frames)) {
      const own = totals.get(name) ?? { self: { base: 0, head: 0 }, whole: { base: 0, head: 0 } };
      totals.set(name, own);
      for (const total of name === frames.at(-1) ? [own.self, own.whole] : [own.whole]) {
        total.base += base;
        total.head += head;
      }
    }
  const gainOf = ({ base, head }: Record<Side, number>): number => head - base;
  const rows = [...totals]
    .map(([name, times]) => ({ name, ...times, blamed: culprits.get(name) }))
    .sort((a, b) => (b.blamed?.gainNs ?? 0) - (a.blamed?.gainNs ?? 0) || gainOf(b.self) - gainOf(a.self))
    .map(({ name, self, whole, blamed }) => ({
      class: blamed && 'bad',
      cells: [
        <>
          {name} <span class="note">{blamed?.place}</span>
        </>,
        blamed && signed(blamed.gainNs),
        ...[self, whole].flatMap((each) => [
          formatDuration(each.base),
          formatDuration(each.head),
          signed(gainOf(each)),
        ]),
      ],
    }));
  const header = [
    'Function',
    'In the summary',
    'Self, base',
    'Self, head',
    'Self, change',
    'With callees, base',
    'With callees, head',
    'With callees, change',
  ];
  return <Table label="Functions" header={header} rows={rows} isFigure={(column) => column > 0} />;
}
