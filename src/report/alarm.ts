// Words the comment that tells an author that a branch got slower.
import { plural } from '../common/units.js';
import { bisectCommandOf } from '../history/bisecting.js';
import { entryKeyOf } from '../history/record.js';
import { quote } from '../system/process.js';
import { gatedFindingsOf } from './findings.js';
import { escapeMarkdown, styleOf, verbatim } from './markdown.js';
import { configFlagsOf } from './next-steps.js';
import type { Report } from './schema.js';
import { printable } from './style.js';
import { describe } from './words.js';

const MOST_ALARMS = 10;

export interface Alarm {
  /** Identifies the finding, and stays the same when its commit is measured again. */
  key: string;
  /** The finding in Markdown, with the command that bisects it. */
  text: string;
}

/**
 * Returns the regressions against the commit before, and the drifts. One against a named base is left out, since every
 * later commit would be blamed for it too.
 */
export function alarmsOf(report: Report): Alarm[] {
  const { base, head, references, accepted } = report;
  if (accepted !== undefined || !head.commit) return [];
  const [style, bad] = [styleOf(report), head.commit];
  // A fixed anchor shows the same drift on every push, so it is news only if the commit before raised no alarm.
  const wasAlarmed = Boolean(report.history?.commits.find(({ commit }) => commit === base?.commit)?.alarm);
  return gatedFindingsOf(report).flatMap((finding) => {
    const { result, since } = finding;
    const before = since === undefined && base?.name === undefined ? base : undefined;
    const good = (before ?? references.find(({ name, purpose }) => purpose === 'drift' && name === since))
      ?.commit;
    if (result.verdict !== 'regressed' || !good || (since !== undefined && wasAlarmed)) return [];
    const words = [bisectCommandOf(good, bad, result), quote(configFlagsOf(report))].join(' ').trim();
    const hint =
      report.config === undefined ? ['Its command needs a `tailgate.yml` that runs the same target.'] : [];
    const command = [...hint, verbatim([printable(words)])];
    return {
      key: `${bad}\0${since === undefined ? 'step' : 'drift'}\0${entryKeyOf(result)}`,
      text: [
        `${describe(finding, report, style)}, between ${good.slice(0, 7)} and ${bad.slice(0, 7)}.`,
        ...command,
      ].join('\n\n'),
    };
  });
}

export function renderAlarms(alarms: Alarm[], branch: string, runUrl: string | undefined): string {
  const more =
    alarms.length > MOST_ALARMS ? [`And ${plural(alarms.length - MOST_ALARMS, 'more result')}.`] : [];
  return [
    `### ❌ Action needed. ${escapeMarkdown(branch)} got slower`,
    'This change is the latest of those that were measured, and may not be the cause. `tailgate bisect` finds the commit that is.',
    ...alarms.slice(0, MOST_ALARMS).map(({ text }) => text),
    ...more,
    `<sub>Tailgate${runUrl ? ` · [the whole report](${runUrl})` : ''}</sub>`,
  ].join('\n\n');
}
