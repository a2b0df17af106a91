// Made-up runs, to put to the real comparison.
import { compareTarget, stillWanted } from '../../src/analysis/decide.js';
import { configFrom } from '../../src/config/load.js';
import { isLook } from '../../src/stats/risk.js';

export function configWith(settings = {}) {
  return configFrom({ targets: { app: { run: './app' } }, ...settings }, 'test', '/', { root: '/' }).config;
}

/** `runs` has the figures of each run, such as `{ p50: 100 }`. */
export function series(name, runs, fields = {}) {
  const readings = runs.map(({ count = 10_000, drift, shares, ...values }) => ({
    count,
    measured: count,
    values,
    bands: values,
    drift,
    shares,
  }));
  return { kind: 'transaction', name, segment: null, until: null, metric: 'time', readings, ...fields };
}

export function evidenceOf(baseSeries, headSeries, last = true) {
  const [base, head] = [baseSeries, headSeries].map((all) => ({
    runs: all[0].readings.length,
    series: all,
    clockStepNs: 0.01,
    incidents: [],
    probes: [],
  }));
  const sides = { base, head };
  return {
    target: 'app',
    schedule: 'lockstep',
    compared: sides,
    alone: sides,
    whole: sides,
    spentNs: 1,
    last,
  };
}

/** Looks at ever more pairs as the schedule does, until the gate has enough. Each side has a list of series. */
export function gateSequentially(base, head, config) {
  const most = base[0].readings.length;
  const rules = { config, targets: 1 };
  for (let pairs = 1; ; pairs++) {
    if (!isLook(pairs) && pairs < most) continue;
    const first = (all) => all.map((each) => ({ ...each, readings: each.readings.slice(0, pairs) }));
    const evidence = evidenceOf(first(base), first(head), pairs === most);
    if (pairs < most && Object.values(stillWanted(evidence, rules)).includes(true)) continue;
    const gated = compareTarget(evidence, rules).filter((result) => result.gated);
    return {
      pairs,
      failed: gated.some(({ verdict }) => verdict === 'regressed' || verdict === 'over-budget'),
    };
  }
}
