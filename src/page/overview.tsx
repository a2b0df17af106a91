import type { JSX } from 'preact';
import type { PageData } from '../explore/page.js';
import type { Address } from './address.js';
import { useFocus } from './focus.js';
import { Distributions, Segments } from './latency.js';

const MOST_SEGMENTS = 3;

/** Pictures the transaction or scope with the worst result. A harness keeps no transactions, so its results get no picture. */
export function Overview({ data, address }: { data: PageData; address: Address }): JSX.Element | null {
  // A filter that was chosen in another view does not apply here.
  const focus = useFocus(data, { reference: address.choices.reference });
  if (!focus) return null;
  const { target, name, kind, sides, schedule } = focus;
  const link = address.linkTo({ view: 'latency', target, name, kind, id: undefined, zoom: undefined });
  return (
    <>
      <p class="note">
        These charts are of <strong>{name}</strong>.{' '}
        {(schedule === 'lockstep' || schedule === 'turns') &&
          `They show runs in ${schedule}, which are slower than the runs alone in the table of results. `}
        <a href={link}>Filter them</a>
      </p>
      <Distributions name={name} sides={sides} />
      <Segments sides={sides} most={MOST_SEGMENTS} />
    </>
  );
}
