import { foldedText, titleOfFlame } from '../explore/flames.js';
import type { Report } from './schema.js';

/** The stacks of every result that was sampled, each under a frame that names its result. */
export function renderFolded({ details }: Report): string {
  return details
    .flatMap(({ target, flames = [] }) =>
      flames.map((flame) => foldedText(flame, `${target}: ${titleOfFlame(flame)}`)),
    )
    .join('');
}
