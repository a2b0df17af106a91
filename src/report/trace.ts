// Renders transactions in the Trace Event format, which Perfetto opens. Each run is a process, and times are in µs.
import { groupBy } from '../common/lists.js';
import { labelOfSpan, spansOf } from '../explore/spans.js';
import type { Listed } from './txns.js';

/**
 * Renders the transactions as a trace. Slices on one track must nest, so scopes get a track of their own, and so do
 * each branch and each transaction that overlaps another.
 */
export function renderTrace(items: Listed[]): string {
  const events: object[] = [];
  const isCounted = ({ subject, transaction }: Listed): boolean =>
    transaction.id >= (subject.counted[0]?.id ?? Infinity);
  const runs = groupBy(
    items,
    (item) => `${item.target}, ${isCounted(item) ? 'counting ' : ''}run ${item.transaction.run}`,
  );
  let tracks = 0;
  [...runs].forEach(([title, own], index) => {
    const pid = index + 1;
    const track = (name: string): number => {
      events.push({ ph: 'M', name: 'thread_name', pid, tid: ++tracks + runs.size, args: { name } });
      return tracks + runs.size;
    };
    const slice = (tid: number, name: string, fromNs: number, ns: number, args: object): void => {
      // Round both ends to whole ns, as Perfetto does, so that rounding cannot push a slice out of its parent.
      const [from, to] = [Math.round(fromNs), Math.round(fromNs + ns)];
      events.push({ ph: 'X', name, pid, tid, ts: from / 1000, dur: (to - from) / 1000, args });
    };
    events.push({ ph: 'M', name: 'process_name', pid, args: { name: title } });

    for (const [name, same] of groupBy(
      own,
      ({ subject, transaction }) => `${subject.name} on thread ${transaction.thread}`,
    )) {
      const lanes: { freeNs: number; tid: number; scopes?: number; branches: number[] }[] = [];
      for (const { subject, transaction } of same.toSorted(
        (a, b) => a.transaction.startNs - b.transaction.startNs,
      )) {
        const { id, index: position, startNs, durationNs, warmUp } = transaction;
        let lane = lanes.find(({ freeNs }) => freeNs <= startNs);
        if (!lane) lanes.push((lane = { freeNs: 0, tid: track(name), branches: [] }));
        lane.freeNs = startNs + durationNs;
        slice(lane.tid, subject.name, startNs, durationNs, { id, position, warmUp });
        let branch = 0;
        for (const span of spansOf(transaction, subject)) {
          const tid =
            span.kind === 'segment'
              ? lane.tid
              : span.kind === 'scope'
                ? (lane.scopes ??= track(`${name}: scopes`))
                : (lane.branches[branch++] ??= track(`${name}: branch ${branch}`));
          slice(tid, labelOfSpan(span), startNs + span.fromNs, span.durationNs, {
            data: span.data,
            ...span.counts,
          });
        }
      }
    }
  });
  return `${JSON.stringify({ displayTimeUnit: 'ns', traceEvents: events })}\n`;
}
