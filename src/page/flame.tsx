// This view shows the differential flame graph of a regressed result.
import flamegraph from 'd3-flame-graph';
import { select } from 'd3-selection';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { formatDuration } from '../common/units.js';
import type { Flame } from '../explore/detail.js';
import { foldedText, titleOfFlame } from '../explore/flames.js';
import type { PageData } from '../explore/page.js';
import type { Address } from './address.js';
import { Choice } from './parts.js';

type Side = 'base' | 'head';

/** A function under one chain of callers. Its times include those of the functions that it calls. */
interface Node extends Record<Side, number> {
  name: string;
  /** The flame graph library takes the frame's width from this value. */
  value: number;
  children: Node[];
}

export function flamesOf({ details }: PageData): { title: string; flame: Flame }[] {
  const hasTargets = new Set(details.map(({ target }) => target)).size > 1;
  return details.flatMap(({ target, flames = [] }) =>
    flames.map((flame) => ({ title: (hasTargets ? `${target}: ` : '') + titleOfFlame(flame), flame })),
  );
}

function treeOf({ stacks }: Flame, title: string, side: Side): Node {
  const empty = (name: string): Node => ({ name, value: 0, base: 0, head: 0, children: [] });
  const root = empty(title);
  for (const stack of stacks) {
    const path = [root];
    for (const name of stack.frames) {
      const { children } = path.at(-1) ?? root;
      const child = children.find((each) => each.name === name) ?? empty(name);
      if (!children.includes(child)) children.push(child);
      path.push(child);
    }
    for (const node of path) {
      node.base += stack.base;
      node.head += stack.head;
      node.value += stack[side];
    }
  }
  return root;
}

function describe({ name, base, head }: Node): string {
  const change = `${head < base ? '-' : '+'}${formatDuration(Math.abs(head - base))}`;
  return `${name}: ${formatDuration(base)} in the base, ${formatDuration(head)} in head, ${change}`;
}

/** Returns orange for a frame that gained time, and blue for one that lost it. A larger part of the change gives a stronger colour. */
function colourOf({ base, head }: Node, root: Node): string {
  const depth = Math.min(1, Math.abs(head - base) / (Math.abs(root.head - root.base) || 1));
  return `hsl(${head > base ? 26 : 202} ${Math.round(90 * Math.sqrt(depth))}% ${Math.round(88 - 28 * depth)}%)`;
}

export function Flames({ data, address }: { data: PageData; address: Address }): JSX.Element {
  const all = flamesOf(data);
  const chosen = all.find(({ title }) => title === address.choices.flame) ?? all[0];
  const side = address.choices.side === 'base' ? 'base' : 'head';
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
        .setColorMapper((node) => colourOf(node.data, root));
      element.replaceChildren();
      select(element).datum(root).call(chart);
    };
    draw();
    addEventListener('resize', draw);
    return () => removeEventListener('resize', draw);
  }, [chosen?.flame, side]);
  if (!chosen) return <p>No result was sampled.</p>;

  const folded = `data:text/plain;charset=utf-8,${encodeURIComponent(foldedText(chosen.flame, chosen.title).toWellFormed())}`;
  return (
    <>
      <div class="controls">
        <Choice
          label="Result"
          value={chosen.title}
          options={all.map(({ title }) => [title, title])}
          onChange={(flame) => address.go({ flame })}
        />
        <Choice
          label="Widths"
          value={side}
          options={[
            ['head', "Head's time"],
            ['base', "The base's time"],
          ]}
          onChange={(own) => address.go({ side: own })}
        />
        <a href={folded} download="stacks.folded">
          Download the folded stacks
        </a>
      </div>
      <p class="note">
        Each function stands under its caller. Orange has gained time, and blue has lost it. Click one to zoom
        in, and the top one to zoom out.
      </p>
      <p class="pointed" role="status">
        {pointed || 'Point at a function for its figures.'}
      </p>
      <div class="flame" role="img" aria-label={`Flame graph of ${chosen.title}`} ref={holder} />
    </>
  );
}
