import { foldedText, titleOfFlame } from '../explore/flames.js';
import type { Report } from './schema.js';

/** Renders the call stacks of every sampled result in the folded format, under a root frame that names the result. */
export function renderFolded({ details }: Report): string {
  return details
    .flatMap(({ target, flames = [] }) =>
      flames.map((flame) => foldedText(flame, `${target}: ${titleOfFlame(flame)}`)),
    )
    .join('');
}
