// The budget on transactions that began and never ended. It is a count, so the worst run decides and there is no interval.
import { unique } from '../common/lists.js';
import type { Gates } from '../config/gates.js';
import { OPEN } from '../config/limits.js';
import type { Evidence } from './evidence.js';
import { isWhole } from '../profile/series.js';
import type { Result } from './result.js';

export function unfinishedBudgets({ target, whole, alone, compared }: Evidence, gates: Gates): Result[] {
  const incidents = [whole.head, alone.head, compared?.head]
    .flatMap((runs) => runs?.incidents ?? [])
    .filter(({ kind }) => kind === 'unfinished');
  const completed = whole.head.series.filter((series) => isWhole(series) && series.kind === 'transaction');
  return unique([...completed, ...incidents].map(({ name }) => name)).flatMap((name): Result[] => {
    const series = completed.find((each) => each.name === name);
    const { [OPEN]: budget } = gates.budgetsOf({
      name,
      segment: null,
      category: series?.category?.name,
      gatedByDefault: true,
    });
    if (budget === undefined) return [];
    const head = Math.max(
      0,
      ...incidents.filter((each) => each.name === name).map(({ count, most }) => most ?? count),
    );
    const probe = whole.head.probes.find((each) => each.name === name && each.kind !== 'end');
    return [
      {
        ...{
          target,
          name,
          segment: null,
          until: null,
          kind: 'transaction',
          metric: OPEN,
          statistic: 'max',
          unit: 'count',
          better: 'lower',
        },
        ...{ base: null, head, change: null, interval: null, budget, gated: true },
        verdict: head > budget ? 'over-budget' : 'unchanged',
        location: series?.location ?? (probe ? { file: probe.file, line: probe.line } : null),
      },
    ];
  });
}
