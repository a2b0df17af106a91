import { TailgateError } from '../common/errors.js';
import { readText } from '../common/files.js';
import { matches } from '../common/pattern.js';
import { plural } from '../common/units.js';
import { anyWorkspace } from '../config/workspace.js';
import { findBesides } from '../store/dashboard.js';
import { openStores } from '../store/stores.js';
import { lineOf, readHistory } from '../history/history.js';
import { importHistory } from '../history/import.js';
import { trendsOf } from '../history/trends.js';
import { labelOf } from '../profile/series.js';
import { renderDashboard } from '../report/dashboard.js';
import { renderHistory } from '../report/history.js';
import { printable } from '../report/style.js';
import { currentBranch } from '../system/git.js';
import { webUrlOf } from '../system/origin.js';
import { quote } from '../system/process.js';
import { branchOf, formatOf, type Options, type Status } from './options.js';
import { deliver, log } from './terminal.js';

export const HISTORY_FORMATS = ['terminal', 'markdown', 'json', 'html'] as const;

export async function historyCommand(
  patterns: string[],
  options: Options & { last?: number; beside?: string[] },
): Promise<Status> {
  const workspace = await anyWorkspace(process.cwd(), options);
  const format = formatOf(options, HISTORY_FORMATS);
  if (options.beside && format !== 'html') throw new TailgateError('--beside needs --format html.');
  const stores = await openStores(workspace, options);
  const { history: store, name, folders } = stores;
  const branch = (await branchOf(workspace, options)) ?? (await currentBranch(workspace.root)) ?? 'main';
  const { records = [], warnings = [] } = store ? await readHistory(store, { name, branch }) : {};
  for (const warning of warnings) log.step(`warning: ${printable(warning)}`);
  if (records.length === 0) {
    throw new TailgateError(
      `There is no history of ${branch} in ${workspace.config.history.ref ?? folders[0]}. Name another --branch, --name or --store, ` +
        'or start one with `tailgate run --save`. What the action keeps in the cache cannot be read from here.',
    );
  }
  const all = trendsOf(branch, lineOf(records).slice(-(options.last ?? Infinity)), workspace.config);
  const trends = all.trends.filter(
    (trend) =>
      patterns.length === 0 ||
      patterns.some((each) => matches(each, labelOf(trend)) || matches(each, trend.target)),
  );
  if (trends.length === 0 && patterns.length > 0)
    throw new TailgateError(`Nothing in the history of ${branch} is named ${patterns.join(' or ')}.`);
  const history = { ...all, trends };
  const { unknown, ...besides } = await findBesides(
    options.beside ?? [],
    stores,
    workspace.config,
    options.last,
  );
  if (unknown.length > 0)
    throw new TailgateError(`There is no history or named baseline of ${unknown.join(' or ')}.`);
  const around = { window: workspace.config.drift.window, repositoryUrl: await webUrlOf(workspace.root) };
  deliver(
    (screen) =>
      format === 'html'
        ? renderDashboard({ history, ...besides, ...around })
        : renderHistory(history, format, screen),
    options.out,
  );
  return 0;
}

/** Imports github-action-benchmark's history from a file. Commits that already have a record are skipped. */
export async function importCommand(file: string, options: Options): Promise<Status> {
  const workspace = await anyWorkspace(process.cwd(), options);
  const { history: store, folders } = await openStores(workspace, options);
  const branch = (await branchOf(workspace, options)) ?? (await currentBranch(workspace.root)) ?? 'main';
  const suites = importHistory(readText(file), file);
  if (!store || suites.size === 0) throw new TailgateError(`${file} has no suite to import.`);
  if (suites.size > 1 && options.name !== undefined)
    throw new TailgateError(
      `${file} has several suites, each of which keeps its own name. Leave out --name.`,
    );
  for (const [suite, records] of suites) {
    // "Benchmark" is the default suite name of github-action-benchmark.
    const scope = { name: options.name ?? (suite === 'Benchmark' ? 'default' : suite), branch };
    const known = new Set((await readHistory(store, scope)).records.map(({ commit }) => commit));
    const fresh = records.filter(({ commit }) => !known.has(commit));
    if (fresh.length > 0) await store.put(scope, fresh);
    const flag = scope.name === 'default' ? '' : ` --name ${quote([scope.name])}`;
    const place = workspace.config.history.ref ?? folders[0];
    log.step(
      printable(
        `Added ${plural(fresh.length, 'commit')} of "${suite}" to ${place}. See them with: tailgate history${flag}`,
      ),
    );
  }
  return 0;
}
