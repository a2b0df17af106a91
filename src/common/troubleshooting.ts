/** The headings of docs/troubleshooting.md that messages point to. */
export const PROBLEMS = [
  'the-gate-failed',
  'the-gate-is-undecided',
  'it-did-not-use-lockstep',
  'no-adapter-drives-the-harness',
  'it-is-too-slow',
  'the-base-was-built-again',
  'a-counter-is-unavailable',
  'no-comment-appeared',
] as const;

export type Problem = (typeof PROBLEMS)[number];

export function helpPageOf(problem: Problem): string {
  return `docs/troubleshooting.md#${problem}`;
}

/** Returns the address of a problem's help, if Tailgate runs as an action from a repository, which has its manual. */
export function helpUrlOf(problem: Problem): string | undefined {
  const {
    GITHUB_SERVER_URL: server,
    GITHUB_ACTION_REPOSITORY: repository,
    GITHUB_ACTION_REF: ref,
  } = process.env;
  if (!server || !repository || !ref) return undefined;
  return `${server}/${repository}/blob/${encodeURI(ref).replaceAll('(', '%28').replaceAll(')', '%29')}/${helpPageOf(problem)}`;
}

/** Returns the place in Tailgate's manual that helps with a problem. */
export function helpWith(problem: Problem): string {
  return helpUrlOf(problem) ?? `Tailgate's ${helpPageOf(problem)}`;
}
