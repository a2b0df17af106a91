// The sentences that every report format shares: the headline, the findings, their causes and the footer.
import { listWords, sum, unique } from '../common/lists.js';
import { SCHEDULES, isPaired } from '../common/schedules.js';
import { helpWith, type Problem } from '../common/troubleshooting.js';
import { formatDuration, formatPercent, formatValue, plural } from '../common/units.js';
import { fails, worseBy, type Result } from '../analysis/result.js';
import { gateKeyOf } from '../config/gates.js';
import { OPEN } from '../config/limits.js';
import type { Revision } from '../config/workspace.js';
import type { Location } from '../profile/profile.js';
import { WAITING, isWhole, labelOf } from '../profile/series.js';
import { notesOfChecks } from './notes.js';
import { causesOf, culpritOf, gatedFindingsOf, type Finding } from './findings.js';
import type { Report, TargetSummary } from './schema.js';
import type { Style } from './style.js';
import { missedIn, worstCaseOf } from './undecided.js';

/** Returns the report's verdict as one sentence. */
export function headline(report: Report, notable: Finding[], style: Style): string {
  const shard = report.shard ? `Shard ${report.shard.index}/${report.shard.count}: ` : '';
  const accepted =
    report.accepted === undefined ? '' : `Accepted by the label ${style.text(report.accepted)}: `;
  const partial = report.partial ? 'Partial report, as the gate was interrupted: ' : '';
  return partial + shard + injectionOf(report, style) + accepted + outcomeOf(report, notable, style);
}

function injectionOf({ injected }: Report, style: Style): string {
  if (!injected) return '';
  const often = injected.every > 1 ? `, in one hit of ${injected.every}` : '';
  return `With ${formatDuration(injected.delayNs)} injected at ${style.text(injected.probe)}${often}: `;
}

function outcomeOf(report: Report, notable: Finding[], style: Style): string {
  const failing = notable.filter(({ result }) => fails(result, report.inconclusive));
  const [worst] = failing;
  const notes = notesOfChecks(report.checks).filter((note) => note.fails);
  const more = (count: number): string =>
    count > 0 ? `; ${count} more ${count === 1 ? 'fails' : 'fail'} too` : '';
  if (worst) {
    const others = unique(failing.map(({ result }) => `${result.target} ${labelOf(result)}`)).length - 1;
    return describe(worst, report, style) + more(others + notes.length);
  }
  const drift =
    report.references.length > 0 && gatedFindingsOf(report).find(({ since }) => since !== undefined);
  if (drift) return describe(drift, report, style) + more(notes.length);
  const [note] = notes;
  if (note) {
    const place = note.location ? ` (${style.place(note.location)})` : '';
    return `${style.text(note.check)}: ${style.text(note.sentence)}${place}${more(notes.length - 1)}`;
  }
  if (report.partial) return 'no verdict';
  if (report.errors.length > 0) return 'Some of what is gated could not be measured';
  const [caveat] = report.caveats ?? [];
  const passing = passOf(report, notable, style);
  if (caveat === undefined) return passing;
  return `${hasDoubts(notable) ? `${passing}; also,` : 'No gate failed, but'} ${style.text(caveat)}`;
}

/** Returns the headline of a report in which nothing failed. */
function passOf(report: Report, notable: Finding[], style: Style): string {
  const gated = notable.filter(({ result }) => result.gated);
  const open = gated.filter(({ result }) => result.verdict === 'inconclusive');
  const slower = notable.filter(({ result }) => !result.gated && result.verdict === 'regressed');
  const ungated = slower[0] && `${describe(slower[0], report, style)}, which is not gated`;
  const [vaguest] = open.toSorted(
    (a, b) =>
      likelihoodOf(b.result) - likelihoodOf(a.result) ||
      worstCaseSizeOf(b.result) - worstCaseSizeOf(a.result),
  );
  if (vaguest) {
    const others =
      open.length > 1 ? `; ${open.length - 1} more ${open.length === 2 ? 'is' : 'are'} inconclusive too` : '';
    return `Undecided: ${describe(vaguest, report, style)}${others}${ungated ? `; ${ungated}` : ''}`;
  }
  if (ungated) return `No gate failed, but ${ungated}`;
  // A table of results may give a tail, and no median.
  const isTail = ({ kind, statistic }: Result): boolean => kind === 'benchmark' && statistic === 'p99';
  const wholes = report.results.filter(
    (result) => (isWhole(result) || isTail(result)) && result.budget === undefined,
  );
  if (wholes.some(({ verdict }) => verdict === 'missing'))
    return 'No regression found, but head lacks some of what the base measured';
  const fresh = unique(
    gated.filter(({ result }) => result.verdict === 'new').map(({ result }) => titleOf(result, report)),
  );
  if (fresh.length > 0 && wholes.some(({ change }) => change !== null))
    return `No regression found, but there is nothing to compare ${style.text(listWords(fresh))} with yet`;
  const news = gated.find(({ result }) => result.warned !== undefined || result.verdict === 'improved');
  if (news)
    return `No regression: ${describe(news, report, style)}${news.result.warned === undefined ? '' : ', within its threshold'}`;
  if (report.checks.length > 0 && !report.results.some((result) => result.gated)) return 'No check got worse';
  if (report.targets.length === 0)
    return report.skipped.length > 0 ? 'This change affects no target' : 'There is no target to measure';
  if (!report.results.some((result) => result.gated)) return 'Nothing is gated, so nothing could fail';
  if (wholes.some(({ change }) => change !== null))
    return `No latency regression${report.checks.length > 0 ? ', and no check got worse' : ''}`;
  return 'Nothing to compare with yet: the results are new';
}

/** Returns how many standard errors of slowdown a result shows, if its estimate is past its threshold, or else 0. */
function likelihoodOf(result: Result): number {
  return worseBy(result) > (result.threshold ?? Infinity)
    ? Math.log1p(worseBy(result)) / (result.standardError ?? 1)
    : 0;
}

/** Returns the size of the worst change that an inconclusive result could hide. */
function worstCaseSizeOf(result: Result): number {
  return Math.abs(worstCaseOf(result) ?? Number.MAX_VALUE);
}

/** Says whether a gated result was left undecided, or an ungated one regressed or is missing. */
function hasDoubts(notable: Finding[]): boolean {
  return notable.some(({ result: { gated, verdict } }) =>
    gated ? verdict === 'inconclusive' : verdict === 'regressed' || verdict === 'missing',
  );
}

/**
 * Says whether a passing report needs a warning sign. It earns a green tick only if something was gated, and every
 * gated result was ruled within its threshold, on like work, by the base's rules.
 */
function hasReservations(
  { accepted, caveats = [], results, checks, skipped }: Report,
  notable: Finding[],
): boolean {
  const gated = results.filter((result) => result.gated);
  return (
    accepted !== undefined ||
    caveats.length > 0 ||
    hasDoubts(notable) ||
    gated.some(({ verdict }) => verdict === 'new') ||
    gated.length + checks.length + skipped.length === 0
  );
}

/** Says whether the reader must act, may want to look, or can go on. */
export function urgencyOf(report: Report, notable: Finding[]): 'act' | 'look' | 'none' {
  return report.verdict === 'fail' ? 'act' : hasReservations(report, notable) ? 'look' : 'none';
}

/** Returns one finding as a sentence. */
export function describe(finding: Finding, report: Report, style: Style): string {
  const { result, since } = finding;
  if (since !== undefined)
    return `Drift since ${style.text(since)}: ${describe({ ...finding, since: undefined }, report, style)}`;
  const { metric, statistic, unit, base, head, budget, change, location } = result;
  const name = style.text(titleOf(result, report));
  const at =
    gateKeyOf(result) === metric
      ? `for ${style.text(metric)}`
      : statistic.startsWith('p')
        ? `at ${statistic}`
        : `in its ${statistic}`;
  const value = (figure: number | null): string => style.text(formatValue(figure ?? 0, unit));
  const place = (where: Location | null): string => (where ? ` (${style.place(where)})` : '');
  if (result.verdict === 'missing') return `${name} is missing: the base measured it, and head did not`;
  if (result.verdict === 'inconclusive') {
    const effect = fails(result, report.inconclusive) ? ', which fails this gate' : '';
    return `${name} is inconclusive ${at}${effect}, and ${style.text(missedIn(result))}`;
  }
  if (result.slowRuns) {
    const whole = describe({ ...finding, result: { ...result, slowRuns: undefined } }, report, style);
    return `In ${formatPercent(result.slowRuns.share)} of runs, ${whole.replace(/^In /, 'in ')}`;
  }
  if (metric === OPEN)
    return `${name} began and never ended ${plural(head ?? 0, 'time')} in one run, against a budget of ${budget ?? 0}${place(location)}`;
  if (budget !== undefined) {
    return `${name} is ${result.better === 'higher' ? 'under' : 'over'} its budget ${at}: ${value(head)} against ${value(budget)}${place(location)}`;
  }
  const [size, rose] = [formatPercent(change ?? 0), (head ?? 0) > (base ?? 0)];
  if (result.kind === 'benchmark' && (metric !== 'time' || change === null))
    return `${name}${statistic === 'p50' || metric === unit ? '' : `: ${style.text(metric)}`} ${rose ? 'rose' : 'fell'} from ${value(base)} to ${value(head)}`;
  if (metric === 'throughput') return `${name} does ${size} ${rose ? 'more' : 'fewer'} transactions a second`;
  if (metric === 'busy')
    return `${name} is busy for ${value(head)}, against the base's ${value(base)}${place(location)}`;
  if (metric === 'peak-memory') return `${name} takes ${size} ${rose ? 'more' : 'less'} memory at its peak`;

  const sentence =
    metric === 'time'
      ? `${name} is ${size} ${rose ? 'slower' : 'faster'} ${at}${result.isEarly ? ', early in the run' : ''}`
      : `In ${name}, ${style.text(metric)} ${rose ? 'rose' : 'fell'} from ${value(base)} to ${value(head)}`;
  const culprit = culpritOf(finding);
  if (finding.segmentCount <= 1 || (metric !== 'time' && !culprit)) return sentence + place(location);
  if (!culprit || culprit.share < 0.3) return `${sentence}, spread over its segments${place(location)}`;
  const part =
    culprit.share >= 0.85 ? 'nearly all of it' : culprit.share > 0.5 ? 'most of it' : 'the largest part';
  if (culprit.name === WAITING) return `${sentence}, ${part} ${WAITING}${place(culprit.location)}`;
  const where = culprit.name === result.name ? 'its first segment' : style.text(culprit.name);
  return `${sentence}, ${part} in ${where}${place(culprit.location)}`;
}

export function titleOf(result: Result, { targets }: Report): string {
  return targets.length > 1 && result.kind !== 'process'
    ? `${result.target}: ${labelOf(result)}`
    : labelOf(result);
}

/**
 * Returns sentences that explain each slowdown from the counters and from topdown analysis. A segment gets one cause,
 * and a cause seen in all its passes is preferred to one seen only in the slow ones.
 */
export function reasonsOf(findings: Finding[], report: Report, style: Style): string[] {
  const reasons = new Map<string, string>();
  for (const result of findings
    .flatMap(causesOf)
    .sort((a, b) => Number(a.cause?.among === 'slow') - Number(b.cause?.among === 'slow'))) {
    const title = titleOf(result, report);
    if (result.cause?.sentence && !reasons.has(title))
      reasons.set(title, style.text(`${title}: ${result.cause.sentence}`));
  }
  const paths = findings
    .flatMap(({ result, segments }) => [result, ...segments])
    .flatMap((result) => {
      const steps = result.topdown?.map(
        ({ metric, unit, base, head }) =>
          `${metric} (${formatValue(base, unit)} to ${formatValue(head, unit)})`,
      );
      return steps
        ? style.text(
            `${titleOf(result, report)}: Topdown puts the added time in ${steps.join(', and within that ')}.`,
          )
        : [];
    });
  return [...reasons.values(), ...paths];
}

const MOST_LAYOUT_NOTES = 3;

/** Returns a sentence for each of the results that layout moves most. */
export function layoutNotesOf(report: Report, style: Style): string[] {
  const moved = report.results.filter(({ layoutEffect }) => layoutEffect !== undefined);
  return moved
    .sort((a, b) => (b.layoutEffect ?? 0) - (a.layoutEffect ?? 0))
    .slice(0, MOST_LAYOUT_NOTES)
    .map((result) =>
      style.text(
        `${titleOf(result, report)} ${gateKeyOf(result)}: layout alone moves this by ±${formatPercent(result.layoutEffect ?? 0)}. Its change is taken over all the layouts.`,
      ),
    );
}

/** Returns the parts of a report's footer: the commits, the machine, the runs, and where to find help. */
export function footer(report: Report, style: Style, help = helpWith): string[] {
  const { base, head, machine, targets } = report;
  const problem = problemOf(report);
  const commit = ({ commit, dirty }: Revision): string =>
    (commit?.slice(0, 7) ?? 'uncommitted') + (dirty ? ' with changes' : '');
  const sources = unique(targets.flatMap((target) => target.base ?? [])).join(' and ');
  const seconds = sum(targets.map((target) => target.seconds));
  const runs =
    targets.length > 3
      ? [plural(targets.length, 'target')]
      : targets.map((target) => runsOf(target, targets.length > 1));
  const facts = [
    ...(base && (base.commit !== null || machine.cpus > 0)
      ? [`base ${base.name ? `${base.name}, ` : ''}${commit(base)}${sources && ` (${sources})`}`]
      : []),
    head.commit !== null || machine.cpus > 0 ? `head ${commit(head)}` : '',
    machine.cpus > 0 ? `${machine.cpu}, ${plural(machine.cpus, 'CPU')}` : '',
    runs.join(', ') + (seconds > 0 ? `, ${seconds.toFixed(1)} s` : ''),
  ].filter(Boolean);
  return [...facts.map((fact) => style.text(fact)), ...(problem ? [`help: ${help(problem)}`] : [])];
}

/** Returns the problem that a reader of the report most likely needs help with. */
function problemOf({ verdict, results, targets, unavailable }: Report): Problem | undefined {
  if (unavailable.some(({ gated }) => gated)) return 'a-counter-is-unavailable';
  if (verdict === 'fail') return 'the-gate-failed';
  if (results.some((result) => result.gated && result.verdict === 'inconclusive'))
    return 'the-gate-is-undecided';
  if (targets.some(({ schedule, reason }) => schedule === 'alternate' && reason))
    return 'it-did-not-use-lockstep';
  return unavailable.length > 0 ? 'a-counter-is-unavailable' : undefined;
}

function runsOf({ name, schedule, runs, plainPairs, layouts }: TargetSummary, named: boolean): string {
  const words = {
    alone: plural(runs.head, 'run'),
    stored:
      runs.base <= 1 && runs.head === 1
        ? 'stored figures'
        : `${runs.base} and ${plural(runs.head, 'stored run')}`,
  };
  return (
    (named ? `${name}: ` : '') +
    (isPaired(schedule)
      ? `${plural(runs.head, 'pair')} of runs ${SCHEDULES[schedule].words}${plainPairs ? ` and ${plural(plainPairs, 'plain pair')}` : ''}`
      : words[schedule]) +
    (layouts
      ? `, in ${plural(layouts.count, 'layout')}${layouts.reason === null ? '' : ` (${layouts.reason})`}`
      : '')
  );
}
