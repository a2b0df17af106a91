// The inputs of github-action-benchmark, with the meanings that they have there.
import path from 'node:path';
import * as core from '@actions/core';
import { TailgateError } from '../common/errors.js';
import { HARNESS_NAMES, harnessNamed } from '../common/harnesses.js';
import { parsePercent } from '../common/units.js';
import type { FiguresRequest } from '../workflows/imported.js';

const ON_A_REF =
  'Set history.ref in tailgate.yml, and bring the old figures along with `tailgate history import`.';
const REPLACED: Record<string, string> = {
  'gh-pages-branch': ON_A_REF,
  'gh-repository': ON_A_REF,
  'benchmark-data-dir-path': ON_A_REF,
  'auto-push': ON_A_REF,
  'skip-fetch-gh-pages': ON_A_REF,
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

export type Moving = Pick<FiguresRequest, 'file' | 'format' | 'ratios'>;

export function isMoving(): boolean {
  return ['tool', 'output-file-path'].some((input) => core.getInput(input) !== '');
}

export function readMoving(cwd: string): Moving {
  const [tool = '', file] = ['tool', 'output-file-path'].map((input) => core.getInput(input));
  const format = harnessNamed(tool);
  if (!file) throw new TailgateError('The input "tool" needs the input "output-file-path".');
  if (!format)
    throw new TailgateError(`The input "tool" cannot be "${tool}". Use one of ${HARNESS_NAMES.join(', ')}.`);
  if (core.getInput('run'))
    throw new TailgateError('Give the input "run", or "tool" and "output-file-path", but not both.');
  for (const [input, advice] of Object.entries(REPLACED))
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
