// What head can be compared with: a commit, or a named baseline.
import type { Baseline } from './baseline.js';
import { findNamed, openBaseline, baselinesIn } from './folder.js';
import { TailgateError } from '../common/errors.js';
import { suggest } from '../common/suggest.js';
import { findCommit } from '../system/git.js';
import { obtainCommit, obtainRef } from '../system/origin.js';
import type { Stores } from './stores.js';

/**
 * Something to compare head with. If it has a commit, that commit is run beside head. Otherwise only the
 * baseline's stored figures are used.
 */
export type Reference =
  | {
      name?: string;
      commit: string;
      baseline?: Baseline;
      /** `name` is a target of the working tree. */
      isTarget?: boolean;
    }
  | { name: string; commit?: undefined; baseline: Baseline };

export function titleOf(reference: Reference): string {
  return reference.name ?? reference.commit?.slice(0, 7) ?? '';
}

export function isOfTarget(reference: Reference | undefined): boolean {
  return reference?.commit !== undefined && reference.isTarget === true;
}

export function commitOf({ commit, baseline }: Reference): string | null {
  return commit ?? baseline.profile.commit;
}

export async function findReference(
  name: string,
  root: string,
  { folders, asksOrigin }: Stores,
): Promise<Reference> {
  const file = findNamed(folders, name);
  if (file) return namedReference(name, openBaseline(file), root);
  const found = await obtainRef(root, name, asksOrigin);
  if (found)
    return found.commit.startsWith(name) || name.startsWith('HEAD') ? { commit: found.commit } : found;
  const names = folders.flatMap(baselinesIn).map((shelved) => shelved.name);
  throw new TailgateError(
    `Unknown ref "${name}". Name a branch, tag or commit of this repository, or a baseline.${suggest(name, names)}`,
  );
}

async function namedReference(name: string, baseline: Baseline, root: string): Promise<Reference> {
  const { commit, dirty } = baseline.profile;
  const ref = await findCommit(root, name);
  if (ref && ref !== commit) {
    throw new TailgateError(
      `"${name}" names a git ref, and also a baseline of another commit. Give the ref's full name, or rename the baseline.`,
    );
  }
  // A baseline made with uncommitted changes does not match its commit. If the commit is unusable or cannot be fetched,
  // head is compared with the stored figures.
  return commit && !dirty && (await obtainCommit(root, commit).catch(() => false))
    ? { name, commit, baseline }
    : { name, baseline };
}
