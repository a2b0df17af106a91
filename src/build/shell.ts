import { existsSync } from 'node:fs';
import { simpleCommandOf } from '../common/shell.js';

const BASH = '/bin/bash';

/**
 * A command stops at its first failure, also inside a pipeline, or `./book | tee log` would hide a crash.
 * But a writer that ends because its reader has had enough, as in `yes | head`, has not failed.
 */
const BEFORE = `set -Eo pipefail; trap 'case "$? \${PIPESTATUS[*]}" in "141 "*" 0") ;; *) exit ;; esac' ERR;`;
const AFTER = 'set -- $? "${PIPESTATUS[*]}"; case "$*" in "141 "*" 0") ;; *) exit $1 ;; esac';

/** The words that run one of the user's commands. */
export function shellWords(text: string): string[] {
  return existsSync(BASH) ? [BASH, '-c', `${BEFORE} ${text}\n\n${AFTER}`, 'bash'] : ['/bin/sh', '-ec', text];
}

/** Returns the command so that the shell is replaced by it, if it is one program. A waiting shell would wake at each stop. */
export function withoutWaitingShell(text: string): string {
  const program = /^\s*([\w./+-]+)(\s|$)/.exec(text)?.[1];
  if (!program || program === 'time' || simpleCommandOf(text)?.trim() !== text.trim()) return text;
  return `type -P ${program} > /dev/null 2>&1 && exec ${text.trim()}; ${text}`;
}
