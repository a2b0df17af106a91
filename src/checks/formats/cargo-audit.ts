// Reads the output of `cargo audit --json`.
import * as calculator from 'ae-cvss-calculator';
import { z } from 'zod';
import type { Severity } from '../../common/checks.js';
import { severityOfScore, type CheckFormat, type Found } from '../format.js';

/** The CVSS calculator. Node puts that package's exports under `default`, and the bundler does not. */
const cvss = (Reflect.get(calculator, 'default') as typeof calculator | undefined) ?? calculator;

const entry = z.object({
  kind: z.string().optional(),
  package: z.object({ name: z.string(), version: z.string() }),
  advisory: z
    .object({ id: z.string(), title: z.string(), cvss: z.string().nullish(), url: z.string().nullish() })
    .nullish(),
  versions: z.object({ patched: z.array(z.string()) }).nullish(),
});
const report = z.object({
  vulnerabilities: z.object({ list: z.array(entry) }),
  warnings: z.record(z.string(), z.array(entry)).default({}),
});

export const cargoAudit: CheckFormat = {
  base: 'fresh',
  read: (inputs) => ({
    findings: inputs
      .map((input) => input.json(report))
      .flatMap(({ vulnerabilities, warnings }) => [
        ...vulnerabilities.list,
        ...Object.values(warnings).flat(),
      ])
      .map(findingOf),
  }),
};

function findingOf({ kind, package: { name, version }, advisory, versions }: z.output<typeof entry>): Found {
  const rule = advisory?.id ?? kind ?? '';
  const patched = versions?.patched.length ? `Patched in ${versions.patched.join(', ')}.` : '';
  return {
    key: `${rule} ${name}`,
    rule,
    severity: kind === undefined ? severityOf(advisory?.cvss) : kind === 'notice' ? 'note' : 'warning',
    message: `${name} ${version}: ${advisory?.title ?? rule}`,
    places: [{ file: 'Cargo.lock', line: 0 }],
    evidence: [patched, advisory?.url].filter(Boolean).join('\n') || undefined,
  };
}

/** Returns the severity of a CVSS vector, since the report has no score. A missing or invalid vector is an error. */
function severityOf(vector: string | null | undefined): Severity {
  // The calculator is slow on a long vector, and prints complaints about a malformed one.
  if (!vector || !/^CVSS:\d\.\d(\/[A-Z]{1,3}:[A-Za-z]{1,5}){1,40}$/.test(vector)) return 'error';
  try {
    const parsed = cvss.fromVector(vector) as { calculateScores(): { overall?: number } } | null;
    const overall = parsed?.calculateScores().overall;
    return overall === undefined ? 'error' : severityOfScore(overall);
  } catch {
    return 'error';
  }
}
