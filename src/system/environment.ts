import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { isSecretName, secretForms } from './secrets.js';

export type Environment = Record<string, string>;

const PRIVATE = [
  /^ACTIONS_/, // the runner's tokens, and the addresses that they open
  /^(GITHUB|GH)_(ENTERPRISE_)?TOKEN$/,
  /^GITHUB_(ENV|OUTPUT|PATH|STATE|STEP_SUMMARY)$/, // files that would let a child speak for the step
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|PREFIX|COMMON_DIR)$/, // set in git hooks; they would aim the base at head's tree
  /^TAILGATE_(RECORDING|SEAT|SERVICE|ALLOCATIONS|TRACER|OPENS|ADAPTER|STACKS)$/,
];
/** On a GitHub runner, these variables are the action's inputs and state. Anywhere else they are the user's own. */
const INPUTS = /^(INPUT|STATE)_/;
const RUNNER = /^(GITHUB_ACTIONS|GITHUB_EVENT_NAME|ACTIONS_RUNTIME_TOKEN|INPUT_GITHUB.TOKEN)$/;
const TOKENS = ['INPUT_GITHUB-TOKEN', 'ACTIONS_RUNTIME_TOKEN', 'ACTIONS_ID_TOKEN_REQUEST_TOKEN'];
/** The shortest value that is treated as a token. No real token is shorter, and a short one would match ordinary values. */
const SHORTEST_TOKEN = 12;

/**
 * Returns the environment that a child process may inherit. It leaves out the action's inputs, the runner's tokens and
 * all secrets, under any name.
 */
export function childEnvironment(parent: NodeJS.ProcessEnv = process.env): Environment {
  const tokens = [...TOKENS.map((name) => parent[name] ?? ''), ...secretForms()].filter(
    (token) => token.length >= SHORTEST_TOKEN,
  );
  const hidden = Object.keys(parent).some((name) => RUNNER.test(name)) ? [INPUTS, ...PRIVATE] : PRIVATE;
  const environment: Environment = {};
  for (const [name, value = ''] of Object.entries(parent)) {
    if (isSecretName(name) || hidden.some((pattern) => pattern.test(name))) continue;
    if (!tokens.some((token) => value.includes(token))) environment[name] = value;
  }
  return environment;
}

/**
 * Returns the variables to add to `env` so that every process preloads a library, or none if the library is missing.
 * `place` says whether it goes before or after the user's own LD_PRELOAD entries.
 */
export function preloading(library: string, env: Environment, place: 'first' | 'last' = 'last'): Environment {
  if (!existsSync(library)) return {};
  const given = { ...process.env, ...env };
  const list = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join(':');
  return {
    LD_PRELOAD: place === 'first' ? list(library, given.LD_PRELOAD) : list(given.LD_PRELOAD, library),
    // A program built with AddressSanitizer would otherwise refuse to start with another library loaded first.
    ASAN_OPTIONS: list('verify_asan_link_order=0', given.ASAN_OPTIONS),
  };
}

/**
 * Returns the variables that give Go a flag, which is needed because Go's linker is static and loads no hook. The
 * user's own flags come later, and win. Setting GOFLAGS where it is unset would change what a Makefile means by that
 * name, so the flag then goes into a copy of Go's file of defaults.
 */
export function withGoFlag(flag: string, given: NodeJS.ProcessEnv, folder: string): Environment {
  if (given.GOFLAGS) return { GOFLAGS: `${flag} ${given.GOFLAGS}` };
  const own =
    given.GOENV ||
    path.join(given.XDG_CONFIG_HOME || path.join(given.HOME ?? homedir(), '.config'), 'go', 'env');
  try {
    const defaults = existsSync(own) ? readFileSync(own, 'utf8') : '';
    const text = `${defaults}\nGOFLAGS=${flag} ${[...defaults.matchAll(/^GOFLAGS=(.*)$/gm)].at(-1)?.[1] ?? ''}\n`;
    const copy = path.join(folder, `go-env-${createHash('sha256').update(text).digest('hex').slice(0, 12)}`);
    if (!existsSync(copy)) writeFileSync(copy, text, { mode: 0o600 });
    return { GOENV: copy };
  } catch {
    return {};
  }
}
