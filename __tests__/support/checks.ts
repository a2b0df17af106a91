import { stringify } from 'yaml';
import { judgeCheck } from '../../src/checks/judge.js';
import { readCheck } from '../../src/checks/read.js';
import { summariseTests } from '../../src/checks/tests.js';
import { check } from '../../src/config/check.js';
import { gate } from './cli.js';
import { repositoryWith, write } from './files.js';

const textOf = (output) => (typeof output === 'string' ? output : JSON.stringify(output, null, 1));

/** Returns a check's result from the output of one run. A test format may be given the outputs of several runs. */
export function checked(format, ...outputs) {
  const runs = outputs.map((output) => readCheck(format, [['out', textOf(output)]]));
  const { findings = [], figures = [], passed } = runs[0].tests ? summariseTests(runs) : runs[0];
  const placed = findings.map(({ places, ...rest }) => ({ ...rest, location: places[0] ?? null }));
  return { name: 'check', recipe: '', findings: placed, figures, passed };
}

export function judged(format, base, head, rules = {}) {
  const sides = { base: base && checked(format, base), head: checked(format, head) };
  return judgeCheck(check.parse({ run: 'true', format, ...rules }), sides, 'made');
}

/** Returns JUnit XML. `tests` maps each test's name to the content of its <testcase> element. */
export function junitOf(tests) {
  const cases = Object.entries(tests).map(
    ([name, inside]) => `<testcase classname="book" name="${name}">${inside}</testcase>`,
  );
  return `<?xml version="1.0"?>\n<testsuite name="all">\n${cases.join('\n')}\n</testsuite>\n`;
}

export const FAILURE = '<failure message="1 is not 2">at book.c:2</failure>';

export const statesOf = ({ findings }) =>
  findings.map(({ state, message, fails }) => `${state}${fails ? '!' : ''} ${message}`);

/** Commits the files and the checks, makes the change in the working tree, and gates it. */
export async function gateChange(checks, files, change, env = {}) {
  const repository = repositoryWith({ 'tailgate.yml': stringify({ checks }), ...files });
  write(repository, change);
  return { repository, ...(await gate(repository, env)) };
}
