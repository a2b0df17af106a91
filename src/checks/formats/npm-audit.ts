// Reads the output of `npm audit --json`, from npm 7 or later.
import { z } from 'zod';
import { SEVERITY_OF } from '../../common/checks.js';
import type { Input } from '../../harness/input.js';
import type { CheckFormat, Found } from '../format.js';

const advisory = z.object({
  source: z.union([z.string(), z.number()]).nullish(),
  name: z.string(),
  title: z.string(),
  url: z.string().nullish(),
  severity: z.string(),
  range: z.string(),
});
const report = z.object({
  /** npm's error message, if the audit request failed. */
  message: z.string().optional(),
  error: z.object({ summary: z.string().optional() }).optional(),
  vulnerabilities: z
    .record(z.string(), z.object({ via: z.array(z.union([z.string(), advisory])) }))
    .optional(),
});

export const npmAudit: CheckFormat = {
  base: 'fresh',
  read: (inputs) => ({ findings: inputs.flatMap(findingsIn) }),
};

function findingsIn(input: Input): Found[] {
  const { message, error, vulnerabilities } = input.json(report);
  if (!vulnerabilities)
    throw input.fault(
      undefined,
      `it has no "vulnerabilities" (${message || error?.summary || 'npm 7 or later writes them'})`,
    );
  // A string under `via` only names a vulnerable dependency, whose advisories are listed in its own entry.
  const advisories = Object.values(vulnerabilities).flatMap(({ via }) =>
    via.filter((each) => typeof each !== 'string'),
  );
  const findings = advisories.map(({ source, name, title, url, severity, range }): Found => {
    const rule = url?.split('/').at(-1) ?? String(source);
    return {
      key: `${rule} ${name}`,
      rule,
      severity: (Object.hasOwn(SEVERITY_OF, severity) && SEVERITY_OF[severity]) || 'error',
      message: `${name} ${range}: ${title}`,
      places: [{ file: 'package-lock.json', line: 0 }],
      evidence: url ?? undefined,
    };
  });
  return [...new Map(findings.map((finding) => [finding.key, finding])).values()];
}
