// Parses `--inject`, which delays head at a probe, and checks that the delay took place.
import { TailgateError } from '../common/errors.js';
import { listWords, unique } from '../common/lists.js';
import { suggest } from '../common/suggest.js';
import { parseDurationNs } from '../common/units.js';
import type { TargetProfile } from '../profile/profile.js';
import type { Measured } from '../report/report.js';
import type { Injection } from '../trace/settings.js';

/** Parses the value of `--inject`: `Match=200ns`, or `Match=5us/100` to delay one hit in 100. */
export function parseInjection(text: string, earlier?: Injection): Injection {
  if (earlier) throw new TailgateError('--inject can be given once.');
  const [, probe, delay = '', every = '1'] =
    /^\s*(\P{Cc}+?)\s*=([^=/]+)(?:\/\s*(\d{1,9})\s*)?$/u.exec(text) ?? [];
  const delayNs = parseDurationNs(delay) ?? 0;
  if (probe && delayNs >= 1 && Number(every) >= 1) return { probe, delayNs, every: Number(every) };
  throw new TailgateError(
    `--inject is written like Match=200ns, or Match=5us/100 for one hit in 100. It cannot be "${text}".`,
  );
}

/** Throws if the delayed probe was never hit in the comparison, since the gate would then pass and prove nothing. */
export function requireInjected({ probe }: Injection, targets: Measured[]): void {
  const hitIn = (runs: TargetProfile): string[] =>
    runs.series.flatMap(({ kind, name, segment }) => (kind === 'scope' ? [name] : (segment ?? [])));
  const evidence = targets.map(({ timing }) => timing.evidence);
  const compared = evidence.flatMap((each) => hitIn(each.compared.head ?? each.allProbes.head));
  if (compared.includes(probe)) return;
  const hit = unique(evidence.flatMap(({ allProbes }) => hitIn(allProbes.head)));
  if (hit.includes(probe))
    throw new TailgateError(
      `The base has no probe ${probe}, so it was off in the comparison. Commit it, and use --base HEAD.`,
    );
  const hint = suggest(probe, hit) || (hit.length > 0 ? ` There are ${listWords(hit, 10)}.` : '');
  throw new TailgateError(`Nothing was injected, because no transaction hit a probe named ${probe}.${hint}`);
}
