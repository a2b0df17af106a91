// Reads the Report and MultiReport JSON of the dev-report crate.
import { z } from 'zod';
import { SEVERITY_OF } from '../../common/checks.js';
import { firstLine, type CheckFormat, type Found } from '../format.js';

const data = z.object({
  numeric: z.number().nullish(),
  key_value: z.record(z.string(), z.string()).optional(),
  snippet: z.string().optional(),
  file_ref: z.object({ path: z.string(), line_start: z.int().nonnegative().nullish() }).optional(),
});
const result = z.object({
  name: z.string(),
  verdict: z.enum(['pass', 'fail', 'warn', 'skip']),
  severity: z.enum(['info', 'warning', 'error', 'critical']).nullish(),
  detail: z.string().nullish(),
  evidence: z.array(z.object({ label: z.string(), data })).default([]),
});
const report = z.object({
  schema_version: z.literal(1),
  producer: z.string().nullish(),
  checks: z.array(result),
});
const multiReport = z.object({ schema_version: z.literal(1), reports: z.array(report) });

export const devReport: CheckFormat = {
  read: (inputs) => ({
    findings: inputs
      .flatMap((input) =>
        input.json(z.object({ reports: z.unknown().optional() })).reports
          ? input.json(multiReport).reports
          : [input.json(report)],
      )
      .flatMap(({ producer, checks }) =>
        checks
          .filter(({ verdict }) => verdict === 'fail' || verdict === 'warn')
          .map((each) => findingOf(each, producer ?? 'dev-report')),
      ),
  }),
};

function findingOf(
  { name, verdict, severity, detail, evidence }: z.output<typeof result>,
  producer: string,
): Found {
  const lines = evidence.flatMap(({ label, data: { numeric, key_value, snippet } }) => {
    const value = numeric ?? snippet ?? (key_value && JSON.stringify(key_value));
    return value === undefined ? [] : [`${label}: ${value}`];
  });
  return {
    key: `${verdict} ${producer} ${name}`,
    rule: producer,
    severity: SEVERITY_OF[severity ?? (verdict === 'fail' ? 'error' : 'warning')] ?? 'error',
    advisory: verdict === 'warn' || undefined,
    message: [name, firstLine(detail ?? undefined)].filter(Boolean).join(': '),
    places: evidence.flatMap(({ data: { file_ref } }) =>
      file_ref ? [{ file: file_ref.path, line: file_ref.line_start ?? 0 }] : [],
    ),
    evidence: lines.join('\n') || undefined,
  };
}
