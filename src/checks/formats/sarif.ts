// Reads SARIF 2.1.0. Section numbers in the comments refer to that standard.
import { z } from 'zod';
import { SEVERITY_OF } from '../../common/checks.js';
import type { Input } from '../../harness/input.js';
import { firstLine, severityOfScore, withoutNumbers, type CheckFormat, type Found } from '../format.js';

const level = z.enum(['none', 'note', 'warning', 'error']).optional();
const artifactLocation = z.object({
  uri: z.string().optional(),
  uriBaseId: z.string().optional(),
  index: z.int().optional(),
});
const texts = z.record(z.string(), z.object({ text: z.string() })).optional();
const component = z.object({
  globalMessageStrings: texts,
  rules: z
    .array(
      z.object({
        id: z.string(),
        defaultConfiguration: z.object({ level }).optional(),
        messageStrings: texts,
        properties: z
          .object({ 'security-severity': z.union([z.string(), z.number()]).optional().catch(undefined) })
          .optional(),
      }),
    )
    .default([]),
});
const region = z.object({
  startLine: z.int().nonnegative().optional(),
  snippet: z.object({ text: z.string().optional() }).optional(),
});
const result = z.object({
  ruleId: z.string().optional(),
  ruleIndex: z.int().optional(),
  rule: z
    .object({
      id: z.string().optional(),
      index: z.int().optional(),
      toolComponent: z.object({ index: z.int().optional() }).optional(),
    })
    .optional(),
  kind: z.string().default('fail'),
  level,
  baselineState: z.string().optional(),
  suppressions: z.array(z.object({ status: z.string().default('accepted') })).nullish(),
  message: z.object({
    text: z.string().optional(),
    id: z.string().optional(),
    arguments: z.array(z.string()).optional(),
  }),
  locations: z
    .array(
      z.object({
        physicalLocation: z
          .object({ artifactLocation: artifactLocation.optional(), region: region.optional() })
          .optional(),
      }),
    )
    .nullish(),
});
const notifications = z.array(z.object({ level })).default([]);
const invocation = z.object({
  executionSuccessful: z.boolean().optional(),
  toolExecutionNotifications: notifications,
  toolConfigurationNotifications: notifications,
});
const run = z.object({
  tool: z.object({ driver: component, extensions: z.array(component).default([]) }),
  invocations: z.array(invocation).default([]),
  originalUriBaseIds: z.record(z.string(), artifactLocation).default({}),
  artifacts: z.array(z.object({ location: artifactLocation.optional() })).default([]),
  results: z.array(result).nullish(),
});
const log = z.object({ runs: z.array(run).min(1) });

type Run = z.output<typeof run>;

export const sarif: CheckFormat = {
  level: 'warning',
  followsLines: true,
  read: (inputs) => ({
    findings: inputs.flatMap((input) => input.json(log).runs.flatMap((each) => findingsOf(each, input))),
  }),
};

const isError = (each: { level?: string }): boolean => each.level === 'error';

function findingsOf(run: Run, input: Input): Found[] {
  const { tool, invocations, results } = run;
  // A compiler may mark a run as unsuccessful because it found an error, although it did finish.
  const isBroken = (each: z.output<typeof invocation>): boolean =>
    each.executionSuccessful === false &&
    ([...each.toolExecutionNotifications, ...each.toolConfigurationNotifications].some(isError) ||
      !results?.some(isError));
  // A tool that found nothing must give an empty list of results (section 3.14.23), so no list means a failure.
  if (!results || invocations.some(isBroken))
    throw input.fault(undefined, 'it says that the tool did not finish');
  const rules = new Map(
    [tool.driver, ...tool.extensions].flatMap((each) => each.rules.map((rule) => [rule.id, rule])),
  );
  return results
    .filter(
      ({ kind, baselineState }) => !['pass', 'notApplicable'].includes(kind) && baselineState !== 'absent',
    )
    .filter(({ suppressions }) => !suppressions?.some(({ status }) => status === 'accepted'))
    .map(({ ruleId, ruleIndex = -1, rule: reference, kind, level, message, locations }) => {
      const owner = tool.extensions[reference?.toolComponent?.index ?? -1] ?? tool.driver;
      const rule = rules.get(ruleId ?? reference?.id ?? '') ?? owner.rules[reference?.index ?? ruleIndex];
      const template =
        message.text ??
        (rule?.messageStrings?.[message.id ?? ''] ?? tool.driver.globalMessageStrings?.[message.id ?? ''])
          ?.text ??
        '';
      const text = template.replace(
        /\{(\d+)\}/g,
        (all, index: string) => message.arguments?.[Number(index)] ?? all,
      );
      // The level follows section 3.27.10. The security score that GitHub's scanners add can raise it to critical.
      const stated =
        SEVERITY_OF[level ?? (kind === 'fail' ? (rule?.defaultConfiguration?.level ?? 'warning') : 'none')] ??
        'warning';
      const isCritical = severityOfScore(Number(rule?.properties?.['security-severity'])) === 'critical';
      const physical = (locations ?? []).flatMap(({ physicalLocation }) => physicalLocation ?? []);
      const name = ruleId ?? rule?.id ?? '';
      return {
        key: `${name} ${withoutNumbers(text)}`,
        rule: name,
        severity: isCritical ? 'critical' : stated,
        message: firstLine(text) ?? name,
        places: physical.flatMap((each) =>
          each.artifactLocation
            ? [{ file: fileOf(each.artifactLocation, run), line: each.region?.startLine ?? 0 }]
            : [],
        ),
        evidence:
          [text.includes('\n') && text, physical[0]?.region?.snippet?.text].filter(Boolean).join('\n') ||
          undefined,
      };
    });
}

/** Returns the file path of an artifact location, resolving its `uriBaseId` as section 3.4.4 describes. */
function fileOf(named: z.output<typeof artifactLocation>, { artifacts, originalUriBaseIds }: Run): string {
  let { uri = '', uriBaseId } =
    named.uri === undefined ? (artifacts[named.index ?? -1]?.location ?? named) : named;
  for (let depth = 0; uriBaseId !== undefined && depth < 8 && !/^(\w+:|\/)/.test(uri); depth++) {
    const base = originalUriBaseIds[uriBaseId];
    [uri, uriBaseId] = [(base?.uri ?? '') + uri, base?.uriBaseId];
  }
  const file = uri.replace(/^file:(\/\/(localhost)?)?/, '');
  try {
    return decodeURIComponent(file);
  } catch {
    // Some tools write a path without percent-encoding it.
    return file;
  }
}
