// Stores the links of a target's artifacts in a folder, which a baseline keeps beside them, and restores them.
import { copyFileSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { z } from 'zod';
import { sum, unique } from '../common/lists.js';
import { linkSchema, type Link } from './link.js';
import type { LinkRecorder } from './recorder.js';

const INDEX = 'links.json';
/**
 * Inputs are stored only up to this multiple of the programs' size, plus these bytes. If they are larger, the commit is
 * built again when its layouts are needed.
 */
const [MOST_TIMES_PROGRAMS, ALWAYS_BYTES] = [3, 1 << 20];

/** Writes the links of these programs into a new folder, and says whether it did. */
export function storeLinks(recorder: LinkRecorder, programs: string[], folder: string): boolean {
  const links = programs.flatMap((file) => recorder.linkOf(file) ?? []);
  const copies = unique(links.flatMap(({ inputs }) => Object.values(inputs)));
  const bytesOf = (files: string[]): number => sum(files.map((file) => statSync(file).size));
  if (links.length === 0 || bytesOf(copies) > MOST_TIMES_PROGRAMS * bytesOf(programs) + ALWAYS_BYTES)
    return false;
  mkdirSync(folder);
  for (const copy of copies) copyFileSync(copy, path.join(folder, path.basename(copy)));
  writeFileSync(path.join(folder, INDEX), JSON.stringify(links.map((link) => withCopiesIn('.', link))));
  return true;
}

/** Gives the recorder the links in a folder, if it exists. Links in a form that this version cannot read are left out. */
export function restoreLinks(recorder: LinkRecorder, folder: string): void {
  const index = path.join(folder, INDEX);
  if (!existsSync(index)) return;
  const { data: links = [] } = z.array(linkSchema).safeParse(JSON.parse(readFileSync(index, 'utf8')));
  for (const link of links) recorder.adopt(withCopiesIn(folder, link));
}

/**
 * Returns the link with its copies in `folder`. Its paths are resolved, so that no stored path can lead out of the
 * mirror.
 */
function withCopiesIn(folder: string, link: Link): Link {
  const inputs = Object.entries(link.inputs).map(
    ([file, copy]) => [path.resolve('/', file), path.join(folder, path.basename(copy))] as const,
  );
  return { ...link, cwd: path.resolve('/', link.cwd), inputs: Object.fromEntries(inputs) };
}
