// Checks the statistics and counters that thresholds and budgets name. It reads the config before validation, so that
// other mistakes cannot hide these.
import { suggest } from '../common/suggest.js';
import { METRIC_NAMES, TOPDOWN } from '../counters/metrics.js';
import { KNOWN_COUNTERS } from './counters.js';
import { GATE_KEYS, OPEN, isOfName, splitCounterKey } from './limits.js';
import { problemAt, type Problem } from './problems.js';
import { entriesOf, isMap, type Path, type Written } from './values.js';

/**
 * Returns a problem for each threshold or budget key that cannot be gated. `hasHarness` says whether any target in the
 * whole config uses a harness. A harness's metrics may have any name, so then an unknown key is reported only if it
 * looks like a percentile.
 */
export function unknownGateKeys(written: Written, hasHarness: boolean): Problem[] {
  const counters = [written.counters ?? []].flat() as unknown[];
  const own = counters.map((each) => String(isMap(each) ? each.name : each));
  const formulas = [
    ...METRIC_NAMES,
    ...counters.flatMap((each) => (isMap(each) && 'formula' in each ? String(each.name) : [])),
  ];
  const known = [...GATE_KEYS, ...own, ...KNOWN_COUNTERS].filter((name) => name !== TOPDOWN);
  const named = [
    ...pathsIn(written, []),
    ...pathsIn(written.drift, ['drift']),
    ...entriesOf(written.targets).flatMap(([name, target]) => pathsIn(target, ['targets', name])),
  ];
  return named.flatMap((at) => {
    const key = String(at.at(-1));
    if (key === OPEN) return at.at(-3) === 'budgets' ? [] : [problemAt(at, 'can only have a budget')];
    const { counter, statistic } = splitCounterKey(key);
    if (statistic && !known.includes(key) && formulas.includes(counter))
      return [
        problemAt(
          at,
          `asks for a percentile of a formula, which is worked out from means. Gate "${counter}", or a percentile of its events`,
        ),
      ];
    if (statistic && known.includes(counter) && !GATE_KEYS.includes(counter)) return [];
    if (known.includes(key) || (hasHarness && !/^p[\d.]+$/i.test(key))) return [];
    const hint = suggest(key, known) || ` Use one of ${GATE_KEYS.join(', ')}, or a name from "counters".`;
    return [problemAt(at, `is not a statistic or a counter.${hint}`)];
  });
}

export function namesHarness({ targets }: Written): boolean {
  return entriesOf(targets).some(
    ([, target]) =>
      isMap(target) && ((target.format ?? 'probes') !== 'probes' || target.output !== undefined),
  );
}

function pathsIn(level: unknown, under: Path): Path[] {
  const within = (set: unknown, ...at: Path): Path[] => entriesOf(set).map(([key]) => [...under, ...at, key]);
  if (!isMap(level)) return [];
  return [
    ...entriesOf(level.thresholds).flatMap(([key, value]) =>
      isOfName(key, value) ? within(value, 'thresholds', key) : [[...under, 'thresholds', key]],
    ),
    ...entriesOf(level.budgets).flatMap(([name, set]) => within(set, 'budgets', name)),
  ];
}
