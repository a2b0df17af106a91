import type { PassLog } from './decoded.js';

/** A part of a pass that ran on one thread without a pause. The times are in ticks since the catalogue's epoch. */
export type Stretch = [thread: number, from: number, to: number];

export function eachStretch(
  { stretches }: PassLog,
  visit: (pass: number, ...stretch: Stretch) => void,
): void {
  for (let at = 0; at < stretches.length; at += 4)
    visit(...(stretches.slice(at, at + 4) as [number, ...Stretch]));
}
