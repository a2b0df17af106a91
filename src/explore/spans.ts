// Splits one transaction into spans: its segments, scopes and branches.
import { groupBy } from '../common/lists.js';
import { WAITING, withEnd } from '../profile/series.js';
import type { SubjectDetail, Transaction } from './detail.js';

export interface Span {
  kind: 'segment' | 'scope' | 'branch';
  /** The probe that opens the span. */
  name: string;
  /** The probe that closes a segment. It is null for a transaction's last segment, and for a scope or a branch. */
  until: string | null;
  /** The number of scopes or branches that the span is nested in. */
  depth: number;
  fromNs: number;
  durationNs: number;
  data?: string;
  counts?: Record<string, number>;
}

type Hit = Transaction['hits'][number];

/** Returns the probes that a transaction passed between its begin and its end, without those of scopes. */
export function routeOf({ hits, cut }: Transaction): string[] {
  return hits.slice(1, cut ? undefined : -1).flatMap(({ probe, scope }) => (scope ? [] : [probe]));
}

/** Returns the values of a transaction's data probes, as in `Fill=3,101 Queue=7`. */
export function dataOf({ hits }: Transaction): string {
  return hits
    .flatMap(({ probe, data }) => (data === undefined ? [] : [`${probe}=${data.replaceAll(' ', '')}`]))
    .join(' ');
}

/** Returns a short description of a route, such as `via Match, Fill ×3`. */
export function describeRoute(route: string[] | null): string {
  if (!route) return 'other routes';
  const runs: [string, number][] = [];
  for (const probe of route) {
    const last = runs.at(-1);
    if (last?.[0] === probe) last[1]++;
    else runs.push([probe, 1]);
  }
  const words = runs.map(([probe, times]) => (times > 1 ? `${probe} ×${times}` : probe));
  return words.length === 0
    ? 'via no probe'
    : `via ${(words.length > 6 ? [...words.slice(0, 5), '…'] : words).join(', ')}`;
}

/**
 * Returns a transaction's segments and scopes, in the order that they begin, and then its branches. If its hits were
 * cut short, the spans after the cut are left out.
 */
export function spansOf(
  { hits, cut, waitNs, branches = [] }: Transaction,
  { name, kind }: Pick<SubjectDetail, 'name' | 'kind'>,
): Span[] {
  const [first] = hits;
  if (!first) return [];
  const between = (from: Hit, to: Hit): Pick<Span, 'fromNs' | 'durationNs' | 'data' | 'counts'> => ({
    fromNs: from.atNs,
    durationNs: Math.round((to.atNs - from.atNs) * 10) / 10,
    data: from.data,
    counts:
      to.counts &&
      Object.fromEntries(
        Object.entries(to.counts).map(([event, total]) => [
          event,
          Math.max(0, total - (from.counts?.[event] ?? 0)),
        ]),
      ),
  });
  const spans: (Span | undefined)[] = [];
  const open: number[] = [];
  let opened = 0;
  hits.forEach((hit, at) => {
    const isEnd = !cut && at === hits.length - 1;
    if (at === 0 || (isEnd && kind === 'scope')) return;
    if (hit.scope === 'enter' && !isEnd) {
      open.push(at);
    } else if (hit.scope === 'leave' && !isEnd) {
      const entered = open.pop();
      const from = hits[entered ?? -1];
      if (entered && from)
        spans[entered] = {
          kind: 'scope',
          name: from.probe,
          until: null,
          depth: open.length,
          ...between(from, hit),
        };
    } else if (kind === 'transaction') {
      const from = hits[opened] ?? first;
      spans[opened] = {
        kind: 'segment',
        name: opened === 0 ? name : from.probe,
        until: isEnd ? null : hit.probe,
        depth: 0,
        ...between(from, hit),
      };
      opened = at;
    }
  });
  for (const { probe, depth, atNs, durationNs } of branches)
    spans.push({ kind: 'branch', name: probe, until: null, depth, fromNs: atNs, durationNs });
  if (waitNs !== undefined)
    spans.unshift({ kind: 'segment', name: WAITING, until: name, depth: 0, fromNs: 0, durationNs: waitNs });
  return spans.filter((span) => span !== undefined);
}

export function labelOfSpan({ kind, name, until }: Pick<Span, 'kind' | 'name' | 'until'>): string {
  return kind === 'segment' ? withEnd(name, { segment: name, until }) : `${name} (${kind})`;
}

function medianOf(population: Transaction[]): Transaction | undefined {
  const sorted = population.filter(({ warmUp }) => !warmUp).sort((a, b) => a.durationNs - b.durationNs);
  let left = sorted.reduce((total, { weight }) => total + weight, 0) / 2;
  return sorted.find(({ weight }) => (left -= weight) <= 0);
}

export interface WaterfallRow {
  label: string;
  depth: number;
  own?: Span;
  typical?: Span;
}

/**
 * Pairs each span of a transaction with the matching span of the typical transaction. The spans that only the typical
 * one has come last.
 */
export function waterfallOf(own: Span[], typical: Span[]): WaterfallRow[] {
  const left = groupBy(typical, labelOfSpan);
  const rowOf = (span: Span): WaterfallRow => ({
    label: labelOfSpan(span),
    depth: span.kind === 'scope' ? span.depth + 1 : span.depth,
  });
  const rows = own.map((span) => ({
    ...rowOf(span),
    own: span,
    typical: left.get(labelOfSpan(span))?.shift(),
  }));
  return [...rows, ...[...left.values()].flat().map((span) => ({ ...rowOf(span), typical: span }))];
}

const FEWEST_PEERS = 5;

/**
 * Returns a typical transaction to compare this one with: the median of those that read the same counters, and that
 * hit the same probes in the same order if enough did.
 */
export function typicalTransactionFor(
  transaction: Transaction,
  { transactions, counted }: SubjectDetail,
): Transaction | undefined {
  const eventsOf = ({ hits }: Transaction): string => Object.keys(hits[0]?.counts ?? {}).join();
  const all = [...transactions, ...counted].filter((each) => eventsOf(each) === eventsOf(transaction));
  const alike = all.filter((each) => !each.warmUp && routeOf(each).join() === routeOf(transaction).join());
  return medianOf(alike.length >= FEWEST_PEERS ? alike : all);
}
