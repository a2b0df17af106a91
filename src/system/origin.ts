// Finds commits and refs that may have to be fetched from the repository's remote, origin.
import { isPattern } from '../common/pattern.js';
import { askGit, findCommit, git, gitSaid, type GitOptions, type GitSetting } from './git.js';

const REMEDY =
  'Tailgate needs to read from origin. Run it again once that answers. In a workflow, "github-token" must be allowed to read the repository ("contents: read").';
/** Matches git's messages, in its several protocols, for a commit that the server does not have. */
const NOT_THERE = /not our ref|unadvertised object|no such remote ref|couldn't find remote ref/i;
/** This makes git sort v2.0-rc1 before v2.0. */
const BY_VERSION = ['-c', 'versionsort.suffix=-'];

let rewrites: GitSetting[] = [];

/** Says that Tailgate can reach a server over HTTPS, so that it needs no key for an SSH address on that server. */
export function reachOverHttps({ origin, hostname }: URL): void {
  rewrites = [`git@${hostname}:`, `ssh://git@${hostname}/`].map((address) => [
    `url.${origin}/.insteadOf`,
    address,
  ]);
}

/** Fetches with such SSH addresses rewritten. If that fails, they are tried as written, since the runner may have a key. */
export async function overHttpsFirst(work: (options: GitOptions) => Promise<unknown>): Promise<void> {
  try {
    await work({ settings: rewrites });
  } catch (error) {
    if (rewrites.length === 0) throw error;
    await work({}).catch(() => {
      throw error;
    });
  }
}

export function originUrl(cwd: string): Promise<string | undefined> {
  return askGit(cwd, ['config', 'remote.origin.url']);
}

/** Returns the address at which origin can be browsed, without any credentials, or null if it is on no server. */
export async function webUrlOf(cwd: string): Promise<string | null> {
  const remote = (await originUrl(cwd)) ?? '';
  // Git's short form for SSH, user@host:path, is no URL.
  const written = remote.replace(/^[^/]*@([^/:]+):\/?/, 'ssh://$1/');
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (!url?.hostname) return null;
  const server = url.protocol.startsWith('http') ? url.origin : `https://${url.hostname}`;
  return server + url.pathname.replace(/(\.git)?\/?$/, '');
}

async function isShallow(cwd: string): Promise<boolean> {
  return (await git(cwd, ['rev-parse', '--is-shallow-repository'])) === 'true';
}

async function fetch(cwd: string, flags: string[], commits: string[], options?: GitOptions): Promise<void> {
  const words = ['fetch', '--no-tags', '--no-recurse-submodules', ...flags, '--end-of-options'];
  await git(cwd, [...words, 'origin', ...commits], REMEDY, options);
}

/** Makes sure that the local repository has a commit, fetching as little as possible. */
export async function fetchCommit(cwd: string, commit: string, options?: GitOptions): Promise<void> {
  if (await findCommit(cwd, commit)) return;
  // Passing --depth would make a full clone shallow.
  await fetch(cwd, (await isShallow(cwd)) ? ['--depth=1'] : [], [commit], options);
}

/**
 * Fetches a commit if it is missing locally. Returns false if origin lacks it too, and throws if origin cannot be
 * reached.
 */
export async function obtainCommit(cwd: string, commit: string): Promise<boolean> {
  try {
    await fetchCommit(cwd, commit);
    return true;
  } catch (error) {
    if (gitSaid(error, NOT_THERE) || (await originUrl(cwd)) === undefined) return false;
    throw error;
  }
}

/** Fetches commits from origin together with their history: all of it, or at least `depth` commits. */
export async function fetchHistory(cwd: string, commits: string[], depth?: number): Promise<void> {
  if (await isShallow(cwd)) await fetch(cwd, [depth ? `--depth=${depth}` : '--unshallow'], commits);
  else for (const commit of commits) await fetchCommit(cwd, commit);
}

/** Returns the merge base of HEAD and `other`. `tip` is a commit on origin whose history includes HEAD's parents. */
export async function forkPoint(cwd: string, other: string, tip: string): Promise<string | undefined> {
  // In a shallow history, git could mistake an older common commit for the merge base.
  await fetchHistory(cwd, [other, tip]);
  return askGit(cwd, ['merge-base', other, 'HEAD']);
}

/** Returns the commit that a ref points to on origin, or undefined if origin has no such ref. */
export async function remoteTip(cwd: string, ref: string, options?: GitOptions): Promise<string | undefined> {
  return (await remoteRefs(cwd, [ref], options)).get(ref);
}

/** Returns the commit of each ref on origin that matches the patterns, lowest version first. */
async function remoteRefs(
  cwd: string,
  patterns: string[],
  options?: GitOptions,
): Promise<Map<string, string>> {
  const names = patterns.flatMap((ref) => [ref, `${ref}^{}`]);
  const words = [...BY_VERSION, 'ls-remote', '--sort=version:refname', 'origin', ...names];
  const lines = Array.from((await git(cwd, words, REMEDY, options)).matchAll(/^(\w+)\t(.*?)(\^\{\})?$/gm));
  // An annotated tag is listed twice: as itself, and as the commit that it names.
  const inOrder = [...lines.filter((line) => !line[3]), ...lines.filter((line) => line[3])];
  return new Map(inOrder.map(([, commit = '', ref = '']) => [ref, commit]));
}

interface NamedCommit {
  name: string;
  commit: string;
}

/**
 * Finds a branch, tag or commit, and fetches it if it is missing. A pattern means the matching tag with the highest
 * version. If `asksOrigin` is set, origin's ref is preferred to a local one, which may be left from an earlier job.
 */
export async function obtainRef(
  cwd: string,
  ref: string,
  asksOrigin = false,
): Promise<NamedCommit | undefined> {
  const local = await findCommit(cwd, ref);
  if (local && (!asksOrigin || /^(HEAD\b|[0-9a-f]{40})/.test(ref))) return { name: ref, commit: local };
  if (/^[0-9a-f]{40,64}$/.test(ref))
    return (await obtainCommit(cwd, ref)) ? { name: ref, commit: ref } : undefined;
  const here = local ? { name: ref, commit: local } : await highestTag(cwd, ref);
  if ((await originUrl(cwd)) === undefined) return here;
  try {
    return (await fetchRef(cwd, ref)) ?? here;
  } catch (error) {
    // If origin cannot be reached, the user may be working offline, so the local tag is used.
    if (here && !asksOrigin) return here;
    throw error;
  }
}

async function fetchRef(cwd: string, ref: string): Promise<NamedCommit | undefined> {
  const branch = `refs/heads/${ref.replace(/^origin\//, '')}`;
  const patterns = ref.startsWith('refs/')
    ? [ref]
    : [`refs/tags/${ref}`, ...(isPattern(ref) ? [] : [branch])];
  const [name, commit] = [...(await remoteRefs(cwd, patterns))].at(-1) ?? [];
  if (!name || !commit) return undefined;
  await fetchCommit(cwd, commit);
  return { name: name.replace(/^refs\/\w+\//, ''), commit };
}

async function highestTag(cwd: string, pattern: string): Promise<NamedCommit | undefined> {
  if (!isPattern(pattern)) return undefined;
  const tags = await askGit(cwd, [...BY_VERSION, 'tag', '--list', '--sort=-version:refname', '--', pattern]);
  const [name] = tags?.split('\n') ?? [];
  const commit = name && (await findCommit(cwd, name));
  return name && commit ? { name, commit } : undefined;
}
