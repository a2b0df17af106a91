import path from 'node:path';
import { isInside } from '../common/files.js';
import { groupBy } from '../common/lists.js';

/**
 * Returns a function that maps `__FILE__` to a path relative to the repository's root. The compiler reports a path as
 * it was given, which may be relative to a build folder that nobody recorded.
 */
export function locator(
  { root, folder }: { root: string; folder: string },
  files: string[],
): (file: string) => string {
  const byName = groupBy(files, (file) => path.basename(file));
  const known = new Set(files);
  const find = (file: string): string => {
    const absolute = path.resolve(folder, file);
    const direct = path.relative(root, absolute);
    const namesakes = byName.get(path.basename(file)) ?? [];
    if (known.has(direct)) return direct;
    if (path.isAbsolute(file)) return isInside(root, absolute) ? direct : file;

    const ending = `/${path.normalize(file).replace(/^(\.\.\/)+/, '')}`;
    const fitting = namesakes.filter((candidate) => `/${candidate}`.endsWith(ending));
    const near = fitting.filter((candidate) => isInside(folder, path.join(root, candidate)));
    const [only, other] = near.length > 0 ? near : fitting;
    return only !== undefined && other === undefined ? only : path.normalize(file);
  };
  const found = new Map<string, string>();
  return (file) => {
    const place = found.get(file) ?? find(file);
    found.set(file, place);
    return place;
  };
}
