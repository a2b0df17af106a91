// Gates the suites of __tests__/suites, in each of which head makes the benchmark "planted" five times slower.
import { readFileSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { expectSchedule } from './changes.js';
import { gate } from './cli.js';
import { PROJECT, git, repositoryWith, write } from './files.js';
import { FEW_PAIRS, config } from './programs.js';

/** The folder into which .ci/run installs programs from conda-forge. */
export const CONDA = process.env.TAILGATE_TESTS_CONDA;

function filesOf(suite) {
  const folder = path.join(PROJECT, '__tests__/suites', suite);
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => path.extname(name) !== '')
    .map((name) => [name, readFileSync(path.join(folder, name), 'utf8')]);
}

/** Returns the report, with `changed`: the tracked files that differ from the base once the gate is over. */
export async function gateSuite(suite, target, { edit = (text) => text, env = {}, ...settings } = {}) {
  const files = filesOf(suite).map(([name, text]) => [name, edit(text)]);
  const repository = repositoryWith({
    ...Object.fromEntries(files),
    'tailgate.yml': config({
      target: { build: undefined, artifacts: [], ...target },
      thresholds: { p50: '100%', p99: 'off' },
      measure: FEW_PAIRS,
      ...settings,
    }),
  });
  const planted = files
    .map(([name, text]) => [name, text.replace(/(steps(?:: u64)? = )100/i, '$1500')])
    .filter(([, text], at) => text !== files[at][1]);
  write(repository, Object.fromEntries(planted));
  const report = await gate(repository, env);
  expect(git(repository, 'diff', '--name-only').trim()).toBe(planted[0][0]);
  return report;
}

export const figureOf = ({ results }, name, metric) =>
  results.find((result) => result.name === name && result.metric === metric);

/**
 * Expects a gate in slices with these benchmarks, of which only the first has regressed. `withSetUp` names one that
 * does the first's work, after set-up that takes at least five times as long.
 */
export function expectAdapted(report, names, withSetUp = undefined) {
  expectSchedule(report, 'slices', null);
  const gated = report.results.filter((result) => result.gated);
  expect(gated.map(({ name }) => name).sort()).toEqual(names.toSorted());
  expect(gated.filter(({ verdict }) => verdict === 'regressed').map(({ name }) => name)).toEqual([names[0]]);
  const undriven = gated.filter(({ plainReason }) => plainReason?.startsWith('no interleaved pair'));
  expect(undriven.filter(({ name }) => name !== 'concurrent')).toEqual([]);
  const timeOf = (name) => gated.find((result) => result.name === name).base;
  if (withSetUp) expect(timeOf(withSetUp) / timeOf(names[0])).toBeLessThan(4);
}
