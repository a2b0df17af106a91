// Says what to do about a failure. The commands are built when a report is shown, since a report may come from a fork.
import { isPaired } from '../common/schedules.js';
import { unique } from '../common/lists.js';
import { fails } from '../analysis/result.js';
import { CONFIG_NAMES } from '../config/members.js';
import { quote } from '../system/process.js';
import { notesOfChecks } from './notes.js';
import { countFailures } from './report.js';
import type { Report } from './schema.js';

export const USUAL_ACCEPT_LABEL = 'accept-regression';
/** With more failing targets than this, the command runs them all. */
const MOST_TARGETS = 3;

/** Returns the sentences. `code` must show a command exactly, since changing a quote could change what it runs. */
export function nextStepsOf(report: Report, code: (text: string) => string): string[] {
  if (report.verdict === 'pass' || report.injected || countFailures(report) === 0) return [];
  const label = code(report.acceptLabel ?? USUAL_ACCEPT_LABEL);
  return [
    reproductionOf(report, code),
    ...(report.accepted === undefined
      ? [`If it is intended, give the pull request the label ${label}, and run the job again.`]
      : []),
  ];
}

function reproductionOf(report: Report, code: (text: string) => string): string {
  const { targets, results, references, checks, base, config, inconclusive } = report;
  const isStored = targets.length > 0 && targets.every(({ schedule }) => schedule === 'stored');
  if (isStored && config === undefined)
    return `To reproduce it, measure both commits again, and give their files to ${code('tailgate compare')}.`;
  const failing = results.filter((result) => fails(result, inconclusive));
  const drift = references.find((each) => each.results.some((result) => fails(result, inconclusive)));
  const [against, own] = failing.length === 0 && drift ? [drift, drift.results] : [base, failing];
  const names = unique([
    ...own.filter((result) => fails(result, inconclusive)).map(({ target }) => target),
    ...notesOfChecks(checks).flatMap((note) => (note.fails ? note.check : [])),
  ]);
  // A target that head has removed cannot be named.
  const known = new Set([...targets, ...checks].map(({ name }) => name));
  const picks =
    (base?.isTarget ?? known.size > names.length) &&
    names.length <= MOST_TARGETS &&
    names.every((name) => known.has(name));
  const isRun = targets.length === 0 || targets.some(({ schedule }) => isPaired(schedule));
  const from = (isRun ? against?.commit?.slice(0, 12) : undefined) ?? against?.name;
  const reference = base?.isTarget ? ['--against', base.name ?? ''] : from ? ['--base', from] : [];
  const command = quote([
    ...['tailgate', 'run', ...reference],
    ...configFlagsOf(report),
    ...(picks ? names.flatMap((name) => ['--target', name]) : []),
  ]);
  const first = config === undefined ? "put the step's commands into a tailgate.yml, and " : '';
  return `To reproduce it, ${first}run ${code(command)} on this change.`;
}

/** Returns the flags that choose the report's config and environment, where those are not found by themselves. */
export function configFlagsOf({ config, environment }: Report): string[] {
  return [
    ...(config !== undefined && !CONFIG_NAMES.includes(config) ? ['--config', config] : []),
    ...(environment === undefined ? [] : ['--env', environment]),
  ];
}
