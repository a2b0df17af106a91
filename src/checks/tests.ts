// Combines the runs of a test suite to find which tests are broken and which are flaky.
import { groupBy, numberer } from '../common/lists.js';
import { placesIn, type Found, type CheckReading, type Test } from './format.js';

export function summariseTests(readings: CheckReading[]): CheckReading & { passed: Set<string> } {
  // Tests with the same name are numbered, so that one which already failed cannot hide a new failure of the other.
  const runs = readings.map((reading) => {
    const numbered = numberer();
    return { ...reading, tests: reading.tests?.map((test) => ({ ...test, name: numbered(test.name) })) };
  });
  const byRun = runs.map(({ tests = [] }) => groupBy(tests, ({ name }) => name));
  const findings: Found[] = [];
  const passed = new Set<string>();
  for (const [name, all] of groupBy(
    runs.flatMap(({ tests = [] }) => tests),
    (test) => test.name,
  )) {
    const has = (status: Test['status']): boolean[] =>
      byRun.map((run) => run.get(name)?.some((test) => test.status === status) ?? false);
    const [failures, passes] = [has('failed'), has('passed')];
    const bad = all.find(({ status }) => status === 'failed' || status === 'flaky');
    if (!bad && passes.includes(true)) passed.add(name);
    if (!bad) continue;
    const failed = failures.filter(Boolean).length;
    const isFlaky = all.some(({ status }) => status === 'flaky')
      ? failed < runs.length
      : runs.some(({ unnamedPasses }, run) => !failures[run] && (passes[run] || unnamedPasses));
    const outcome = !isFlaky
      ? 'fails'
      : failed > 0
        ? `is flaky, and failed ${failed} of ${runs.length} runs`
        : 'is flaky, and passed when it was tried again';
    findings.push({
      key: name,
      rule: isFlaky ? 'flaky' : 'broken',
      severity: isFlaky ? 'warning' : 'error',
      advisory: isFlaky || undefined,
      message: `${name} ${outcome}${bad.why ? `: ${bad.why}` : ''}`,
      places: [...placesIn(bad.evidence ?? ''), ...(bad.places ?? [])],
      evidence: bad.evidence,
    });
  }
  const count = (rule: string): number => findings.filter((finding) => finding.rule === rule).length;
  const counts = {
    stable: passed.size + Math.min(...runs.map(({ unnamedPasses = 0 }) => unnamedPasses)),
    flaky: count('flaky'),
    broken: count('broken'),
  };
  return {
    passed,
    findings,
    figures: Object.entries(counts).map(([name, value]) => ({ name, file: null, unit: 'count', value })),
    warnings: runs.flatMap(({ warnings = [] }) => warnings),
  };
}
