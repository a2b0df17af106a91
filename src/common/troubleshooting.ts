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

/** Returns the place in Tailgate's manual that helps with a problem. */
export function helpWith(problem: Problem, asCode = (page: string): string => page): string {
  return `Tailgate's ${asCode(`docs/troubleshooting.md#${problem}`)}`;
}
