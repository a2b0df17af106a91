import { Kind } from '../trace/protocol.js';
import type { ProbeId } from '../trace/settings.js';

/** Kinds that do one job count as one, so that TG_TXN_SCOPE can replace a begin and an end. */
const FAMILIES = new Map<number, string>([
  [Kind.probe, 'probe'],
  [Kind.data, 'probe'],
  [Kind.begin, 'transaction'],
  [Kind.end, 'transaction'],
  [Kind.txnEnter, 'transaction'],
  [Kind.txnLeave, 'transaction'],
  [Kind.scopeEnter, 'scope'],
  [Kind.scopeLeave, 'scope'],
  [Kind.pause, 'pause'],
  [Kind.unpause, 'pause'],
]);

/**
 * The probes that each side must switch off because the other lacks them: a probe takes time, which
 * would count as a change. Kinds with no family mostly stay on, since their transaction could not end without them.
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
  // Where they came with a transaction that is off, they would act on the one round it. If the other side has its own, they may be renames.
  const withOwn = (probes: ProbeId[], own: ProbeId[], others: ProbeId[]): ProbeId[] =>
    others.length === 0 && probes.some(({ kind }) => FAMILIES.get(kind) === 'transaction')
      ? [...probes, ...own]
      : probes;
  return { base: withOwn(off.base, onlyBase, onlyHead), head: withOwn(off.head, onlyHead, onlyBase) };
}
