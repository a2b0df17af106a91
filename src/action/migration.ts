// Reads the inputs of github-action-benchmark, with the meanings that they have in that action.
import path from 'node:path';
import * as core from '@actions/core';
import { TailgateError } from '../common/errors.js';
import { HARNESS_NAMES, harnessNamed } from '../common/harnesses.js';
import { parsePercent } from '../common/units.js';
import type { FiguresRequest } from '../workflows/imported.js';

const USE_HISTORY_REF =
  'Set history.ref in tailgate.yml, and bring the old figures along with `tailgate history import`.';
const ADVICE_ON_IGNORED_INPUTS: Record<string, string> = {
  'gh-pages-branch': USE_HISTORY_REF,
  'gh-repository': USE_HISTORY_REF,
  'benchmark-data-dir-path': USE_HISTORY_REF,
  'auto-push': USE_HISTORY_REF,
  'skip-fetch-gh-pages': USE_HISTORY_REF,
  'external-data-json-path':
    'History is kept in the Actions cache with no further step, or in the folder that "store" names.',
  'save-data-file': 'A push is always recorded, and a pull request never.',
  'comment-always': 'Use "comment: always", which is the default.',
  'comment-on-alert': 'Use "comment: on-change".',
  'summary-always': 'The job summary is always written.',
  'alert-comment-cc-users': "Nobody is mentioned. GitHub's own notifications tell of a failed check.",
  'max-items-in-chart': 'Set drift.window in tailgate.yml.',
  ref: 'The commit is that of the checkout.',
  'go-force-package-suffix': 'A name gets its package where another package has it too.',
};

export type MigratedInputs = Pick<FiguresRequest, 'file' | 'format' | 'ratios'>;

export function hasMigratedInputs(): boolean {
  return ['tool', 'output-file-path'].some((input) => core.getInput(input) !== '');
}

export function readMigratedInputs(cwd: string): MigratedInputs {
  const [tool = '', file] = ['tool', 'output-file-path'].map((input) => core.getInput(input));
  const format = harnessNamed(tool);
  if (!file) throw new TailgateError('The input "tool" needs the input "output-file-path".');
  if (!format)
    throw new TailgateError(`The input "tool" cannot be "${tool}". Use one of ${HARNESS_NAMES.join(', ')}.`);
  if (core.getInput('run'))
    throw new TailgateError('Give the input "run", or "tool" and "output-file-path", but not both.');
  for (const [input, advice] of Object.entries(ADVICE_ON_IGNORED_INPUTS))
    if (core.getInput(input)) core.notice(`The input "${input}" has no effect here. ${advice}`);

  const alert = ratioOf('alert-threshold') ?? 2;
  const fail = ratioOf('fail-threshold') ?? alert;
  if (fail < alert)
    throw new TailgateError('The input "fail-threshold" must not be below "alert-threshold".');
  return { file: path.resolve(cwd, file), format, ratios: { alert, fail } };
}

function ratioOf(input: string): number | undefined {
  const text = core.getInput(input);
  const ratio = parsePercent(text);
  if (text && ratio === undefined)
    throw new TailgateError(`The input "${input}" is written like 150%. It cannot be "${text}".`);
  if (ratio !== undefined && ratio < 1)
    core.notice(
      `The input "${input}" is under 100%, and is taken as 100%: only what is worse raises an alert.`,
    );
  return ratio;
}
