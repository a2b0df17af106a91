// Proves that a change leaves a target running the same bytes, from what its first runs used. Any doubt is a no.
import { existsSync, lstatSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { findFiles } from '../build/artifacts.js';
import type { Survey } from '../collect/survey.js';
import { orElse } from '../common/errors.js';
import { isInside, isInstalled } from '../common/files.js';
import { unique } from '../common/lists.js';
import { neededBy } from '../config/needs.js';
import { sourceFilesOf, type Workspace } from '../config/workspace.js';
import { sectionsOf } from '../system/elf.js';
import { entries, git } from '../system/git.js';
import { hasSameContent } from './content.js';
import { isCode, sizeOf, sourceOf } from './files.js';

/** The files that no program looks for, and that therefore matter only if a build or a run reads them. */
const DOCUMENT =
  /\.(md|markdown|rst|adoc)$|^\.github\/.*\.ya?ml$|(^|\/)(readme|licen[cs]e|copying|changelog|notice|authors|codeowners)(\.txt)?$/i;
/** The files in which tools keep notes on an installation or on earlier runs. They differ from tree to tree. */
const NOTES =
  /\.(dist|egg)-info\/(RECORD|METADATA|PKG-INFO|SOURCES\.txt|direct_url\.json)$|(^|\/)(\.pytest_cache\/|\.vite(st)?\/.*results\.json$|(target|\.tailgate-build)\/criterion\/)/;

/** These programs run code that lies in another machine or container, where nothing of it can be seen. */
const ELSEWHERE = /\b(docker|podman|nerdctl|kubectl|helm|ssh|scp|rsync)\b/;

export function isOnlyDocuments(changed: string[]): boolean {
  return changed.every((name) => DOCUMENT.test(name));
}

/** Says whether head's run was watched, used its own tree, and opened none of the `changed` files. */
export function avoidsChanges(survey: Survey, changed: string[]): boolean {
  const [used, { setup }] = [new Set(usedIn(survey)), survey.variant.target];
  if (!survey.observed.opened || used.size === 0 || changed.some((name) => used.has(name))) return false;
  const programs = survey.observed.executed.map((file) => path.basename(file));
  if (
    ELSEWHERE.test([JSON.stringify(survey.variant.target), ...programs].join(' ')) &&
    !isOnlyDocuments(changed)
  )
    return false;
  // A setup is not watched, and may load a changed file into a database.
  return (
    setup === undefined ||
    (isOnlyDocuments(changed) && !changed.some((name) => setup.includes(path.basename(name))))
  );
}

/**
 * Says whether the base's build has the same files as head's run used, or may have used unseen. A data file that the
 * base lacks is from an earlier run.
 */
export async function hasSameBuild(head: Survey, base: Workspace): Promise<boolean> {
  const isLeftOver = (name: string): boolean =>
    !existsSync(path.join(base.root, name)) && !isCode(path.join(head.variant.workspace.root, name));
  const names = [...usedIn(head), ...(opensUnseen(head) ? await builtFilesOf(head, base) : [])];
  return names.every((name) => isSameInBoth(head, base.root, name) || isLeftOver(name));
}

/** Says whether the runs of two sides with the same build used the same bytes, and met none of the `changed` files. */
export async function usesSameBytes(head: Survey, base: Survey, changed: string[]): Promise<boolean> {
  const { root } = base.variant.workspace;
  const used = unique([...usedIn(head), ...usedIn(base)]);
  if (!avoidsChanges(head, changed) || !avoidsChanges(base, changed)) return false;
  if (!used.every((name) => isSameInBoth(head, root, name))) return false;
  const [outside, othersOutside] = [onlyOutside(head, base), onlyOutside(base, head)];
  const hasTwin = (file: string, at: number): boolean =>
    hasSameContent({ file, root: head.variant.workspace.root }, { file: othersOutside[at] ?? '', root });
  if (outside.length !== othersOutside.length || !outside.every(hasTwin)) return false;
  if (isOnlyDocuments(changed)) return true;

  // A build whose product the run does not open may have sent it elsewhere, as into a container's image.
  const sources = new Set(await sourceFilesOf(head.variant.workspace));
  const { build, needs } = head.variant.target;
  if (
    (build !== undefined || needs.length > 0) &&
    outside.length === 0 &&
    used.every((name) => sources.has(name))
  )
    return false;
  return !changed.some((name) => mayBeLookedFor(name, head, root, used));
}

/** Returns the files of its own tree that a run used, relative to the tree's root. */
function usedIn({ observed, variant }: Survey): string[] {
  const { root } = variant.workspace;
  const files = [...observed.files, ...observed.updated, ...(observed.opened ?? [])];
  return unique(files.filter((file) => isInside(root, file)).map(sourceOf))
    .filter((file) => sizeOf(file) !== undefined)
    .map((file) => path.relative(root, file))
    .filter((name) => !NOTES.test(name));
}

/** Returns the files outside its tree that one side used and the other did not, in the order of their names. */
function onlyOutside({ observed, variant }: Survey, other: Survey): string[] {
  const shared = new Set(other.observed.files.map(sourceOf));
  return unique(observed.files.map(sourceOf))
    .filter((file) => !shared.has(file) && sizeOf(file) !== undefined)
    .filter((file) => [variant, other.variant].every(({ workspace }) => !isInside(workspace.root, file)))
    .sort((a, b) => path.basename(a).localeCompare(path.basename(b)));
}

function isSameInBoth({ variant: { workspace } }: Survey, root: string, name: string): boolean {
  return hasSameContent(
    { file: path.join(workspace.root, name), root: workspace.root },
    { file: path.join(root, name), root },
  );
}

/**
 * Says whether a run may depend on a changed path without opening it. A program can list a folder, or test whether a
 * file exists, and neither is seen. Nor is a change to a link or a submodule.
 */
function mayBeLookedFor(name: string, { variant }: Survey, baseRoot: string, used: string[]): boolean {
  const roots = [variant.workspace.root, baseRoot];
  const statsOf = (each: string): ReturnType<typeof lstatSync>[] =>
    roots.map((root) => orElse(() => lstatSync(path.join(root, each)), undefined));
  if (DOCUMENT.test(name) || statsOf(name).every((stats) => stats?.isFile())) return false;
  if (statsOf(name).some((stats) => stats && !stats.isFile())) return true;
  let folder = path.dirname(name);
  while (statsOf(folder).includes(undefined)) folder = path.dirname(folder);
  if (folder === '.' || used.some((each) => each.startsWith(`${folder}/`))) return true;
  const texts = used
    .filter((each) => !isInstalled(each))
    .map((each) => path.join(variant.workspace.root, each));
  const word = path.basename(folder);
  return (
    JSON.stringify(variant.target).includes(word) || texts.some((file) => readFileSync(file).includes(word))
  );
}

/** Says whether a run may have opened files unseen. Go calls the kernel itself, even in a dynamic program. */
function opensUnseen({ observed }: Survey): boolean {
  const isGo = (file: string): boolean =>
    orElse(() => sectionsOf(readFileSync(file)).some(({ name }) => name === '.go.buildinfo'), false);
  return observed.isPartial || observed.executed.some(isGo);
}

/** Returns what builds have left in the base's tree, without the artifacts of targets that this one does not need. */
async function builtFilesOf({ variant: { name, target } }: Survey, workspace: Workspace): Promise<string[]> {
  const needed = new Set([name, ...neededBy(workspace.config, target).map(([each]) => each)]);
  const artifactsOf = (isNeeded: boolean): string[] =>
    Object.entries(workspace.config.builds)
      .filter(([each]) => needed.has(each) === isNeeded)
      .flatMap(([, each]) => each.artifacts.flatMap((pattern) => findFiles(workspace, each, pattern)));
  const [own, others] = [artifactsOf(true), artifactsOf(false)];
  return entries(await git(workspace.root, ['ls-files', '-z', '--others'])).filter((each) => {
    const file = path.join(workspace.root, each);
    const holds = (place: string): boolean => isInside(place, file);
    return sizeOf(file) !== undefined && !NOTES.test(each) && (own.some(holds) || !others.some(holds));
  });
}
