// Reads the results that adapters hand over, where the harness's output does not have them.
import { groupBy, sum } from '../common/lists.js';
import { readResults, type Results } from '../harness/read.js';
import type { Row } from '../harness/row.js';
import type { Heard } from './protocol.js';

/** Returns the results in the adapters' reports, or undefined if there are none. */
export function reportedResults(heard: Heard, label: string): Results | undefined {
  const benchmarks = [...heard.benchmarks, ...heard.undriven.map((report) => ({ reports: [report] }))];
  const format = benchmarks.flatMap(({ reports }) => reports)[0]?.harness;
  const rows = benchmarks.flatMap(({ reports }) => {
    const batches = reports.flatMap(({ harness, weight, text }) =>
      readResults(text, label, harness).rows.map((row, at) => ({ row, at, weight: weight || 1 })),
    );
    return [...groupBy(batches, ({ at }) => at).values()].flatMap(sumOf);
  });
  return format && { format, rows, notes: [] };
}

/** Returns one row for all the batches of a benchmark. Each figure is their mean, in which every iteration counts alike. */
function sumOf(batches: { row: Row; weight: number }[]): Row[] {
  const { row: first } = batches.find(({ row }) => row.outcome) ?? batches[0] ?? {};
  if (!first?.figures || batches.length === 1) return first ? [first] : [];
  const figures = first.figures.map((figure) => {
    const all = batches.flatMap(({ row, weight }) => {
      const [value] = row.figures?.find(({ metric }) => metric === figure.metric)?.values ?? [];
      return value === undefined ? [] : { value, weight };
    });
    const mean = sum(all.map(({ value, weight }) => value * weight)) / sum(all.map(({ weight }) => weight));
    return { ...figure, values: [mean] };
  });
  return [{ ...first, figures }];
}
