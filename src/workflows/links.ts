// From the programs that two sides run to the links that made them.
import { readFileSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { Builder } from '../build/builder.js';
import type { Variant } from '../build/variant.js';
import type { Survey } from '../collect/survey.js';
import { messageOf } from '../common/errors.js';
import type { Side } from '../experiment/trial.js';
import { placementDigest } from '../layout/digests.js';
import type { Program } from '../layout/layouts.js';
import { LayoutError } from '../layout/link.js';
import { Swap } from '../layout/swap.js';
import type { Runner } from '../runner/runner.js';
import { isInside } from '../common/files.js';
import { askGit } from '../system/git.js';

/** Returns each side's programs that the other has no equal of. Equal ones have the same luck, and need no layouts. */
export function movedFiles(head: Survey, base: Survey, takesAll = false): Record<Side, string[]> {
  if (takesAll) return { head: head.programs, base: base.programs };
  const digestOf = (file: string): string => {
    try {
      return placementDigest(readFileSync(file));
    } catch {
      // It is damaged or too large to read, so it is not known to equal anything.
      return file;
    }
  };
  const [ofHead, ofBase] = [head.programs.map(digestOf), base.programs.map(digestOf)];
  return {
    head: head.programs.filter((_file, at) => !ofBase.includes(ofHead[at] ?? '')),
    base: base.programs.filter((_file, at) => !ofHead.includes(ofBase[at] ?? '')),
  };
}

/** Returns the files with their links, or throws the reason why one of them cannot be linked again. */
export function linksOf({ links }: Runner, { workspace, side }: Variant, files: string[]): Program[] {
  return files.map((file) => {
    const label = `${side === 'base' ? "the base's " : ''}${path.relative(workspace.root, file)}`;
    const link = links?.linkOf(file);
    if (link?.obstacle) throw new LayoutError(`${label} ${link.obstacle}`);
    if (link) return { file, label, link };
    throw new LayoutError(
      links?.hasLinked(path.basename(file))
        ? `the build changes ${label} after linking it, as stripping or signing does`
        : `Tailgate saw no linker make ${label} as it is now`,
    );
  });
}

/** A build that finds its output up to date makes no link to see. So such files are taken away, and it is run again. */
export async function recordAgain(
  runner: Runner,
  { name, target, workspace }: Variant,
  files: string[],
): Promise<void> {
  const { links } = runner;
  // Go touches a file that it finds up to date, so the time of its birth is used where the file system keeps that.
  const bornMs = (file: string): number => statSync(file).birthtimeMs || statSync(file).ctimeMs;
  const old = files.filter((file) => links && bornMs(file) < links.startedMs && !links.linkOf(file));
  if (old.length === 0 || (target.build === undefined && target.needs.length === 0)) return;
  // No build makes a file that is checked in.
  const inside = old.filter((file) => isInside(workspace.root, file));
  if (
    inside.length > 0 &&
    (await askGit(workspace.root, ['--literal-pathspecs', 'ls-files', '--', ...inside]))
  )
    return;
  runner.log.step(`${name} was up to date, so its build is made to link it once more`);
  const build = (): Promise<unknown> => new Builder(runner, workspace).build(name, target);
  const swaps: Swap[] = [];
  const close = (): void => swaps.forEach((swap) => swap.close());
  try {
    for (const file of old.flatMap(namesOf)) swaps.push(new Swap(file));
    for (const { file } of swaps) rmSync(file);
    await build();
    for (const swap of swaps) swap.accept();
    close();
  } catch (error) {
    close();
    // The failed build may have removed other files, which it can make now that its input is back.
    await build();
    const [cause] = messageOf(error).split('\n');
    throw new LayoutError(`its build could not be made to link it again (${cause ?? ''})`);
  }
}

/** Returns a file's hard links nearby. Cargo, for one, would only make another from the one that it keeps. */
function namesOf(file: string): string[] {
  const { ino, nlink } = statSync(file, { bigint: true });
  if (nlink === 1n) return [file];
  const nearby = globSync(['*', '*/*'], {
    cwd: path.dirname(file),
    absolute: true,
    followSymbolicLinks: false,
  });
  return [file, ...nearby.filter((each) => each !== file && statSync(each, { bigint: true }).ino === ino)];
}
