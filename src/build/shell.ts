import { existsSync } from 'node:fs';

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
