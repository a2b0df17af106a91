import { Kind } from '../trace/protocol.js';
import type { ProbeId } from '../trace/settings.js';

/**
 * Groups the kinds of probe that do the same job, so that TG_TXN_SCOPE on one side matches a
 * begin and an end on the other.
 */
const FAMILIES = new Map<number, string>([
  [Kind.probe, 'probe'],
  [Kind.data, 'probe'],
  [Kind.begin, 'transaction'],
  [Kind.end, 'transaction'],
  [Kind.txnEnter, 'transaction'],
  [Kind.txnLeave, 'transaction'],
  [Kind.scopeEnter, 'scope'],
  [Kind.scopeLeave, 'scope'],
  [Kind.wait, 'wait'],
  [Kind.pause, 'pause'],
  [Kind.unpause, 'pause'],
]);

/**
 * Returns the probes that each side must switch off because the other lacks them. A probe takes time, which would count
 * as a change. Kinds with no family mostly stay on, since their transaction could not end without them.
 */
export function unsharedProbes(
  base: ProbeId[],
  head: ProbeId[],
  rename: (name: string) => string,
): { base: ProbeId[]; head: ProbeId[] } {
  const ofBase = ({ kind, name }: ProbeId): string => `${FAMILIES.get(kind)} ${rename(name)}`;
  const ofHead = ({ kind, name }: ProbeId): string => `${FAMILIES.get(kind)} ${name}`;
  const [inBase, inHead] = [new Set(base.map(ofBase)), new Set(head.map(ofHead))];
  const optional = (probes: ProbeId[]): ProbeId[] => [
    ...new Map(
      probes.filter(({ kind, name }) => name && FAMILIES.has(kind)).map((p) => [`${p.kind} ${p.name}`, p]),
    ).values(),
  ];
  const off = {
    base: optional(base).filter((probe) => !inHead.has(ofBase(probe))),
    head: optional(head).filter((probe) => !inBase.has(ofHead(probe))),
  };
  const lacking = (own: ProbeId[], other: ProbeId[]): ProbeId[] =>
    own.filter(
      ({ kind, name }) =>
        !FAMILIES.has(kind) && !other.some((probe) => probe.kind === kind && probe.name === name),
    );
  const [onlyBase, onlyHead] = [lacking(base, head), lacking(head, base)];
  // If a side has a transaction switched off, its unshared probes with no family go off too, or they would act on the
  // enclosing transaction. They stay on if the other side also has such probes, since they may only have been renamed.
  const withOwn = (probes: ProbeId[], own: ProbeId[], others: ProbeId[]): ProbeId[] =>
    others.length === 0 && probes.some(({ kind }) => FAMILIES.get(kind) === 'transaction')
      ? [...probes, ...own]
      : probes;
  return { base: withOwn(off.base, onlyBase, onlyHead), head: withOwn(off.head, onlyHead, onlyBase) };
}
