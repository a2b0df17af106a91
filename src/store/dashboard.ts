// Gathers what a dashboard shows: a branch's trends, and the branches and named baselines beside it.
import type { Config } from '../config/schema.js';
import { lineOf, readHistory } from '../history/history.js';
import { trendsOf, type Trends } from '../history/trends.js';
import type { Dashboard } from '../report/dashboard.js';
import { findNamed, openBaseline } from './folder.js';
import type { Stores } from './stores.js';

/** Returns the baselines and branches that have these names. `unknown` has the names that are neither. */
export async function findBesides(
  names: string[],
  { history, name: step, folders }: Stores,
  config: Config,
  last = Infinity,
): Promise<Pick<Dashboard, 'branches' | 'baselines'> & { unknown: string[] }> {
  const [branches, baselines, unknown]: [Trends[], Dashboard['baselines'], string[]] = [[], [], []];
  for (const name of names) {
    const file = findNamed(folders, name);
    const { records = [] } = history ? await readHistory(history, { name: step, branch: name }) : {};
    if (file) baselines.push({ name, profile: openBaseline(file).profile });
    else if (records.length > 0) branches.push(trendsOf(name, lineOf(records).slice(-last), config));
    else unknown.push(name);
  }
  return { branches, baselines, unknown };
}
