// Compares what a check found in head with what it found in the base.
import { z } from 'zod';
import { GATED_FIGURES, SEVERITIES } from '../common/checks.js';
import { groupBy } from '../common/lists.js';
import { matches } from '../common/pattern.js';
import { ANY_FIGURE, type CheckRules } from '../config/check.js';
import {
  figureSchema,
  findingSchema,
  type CheckFigure,
  type CheckFinding,
  type Checked,
} from '../profile/check.js';
import { locationSchema } from '../profile/location.js';
import { READERS } from './read.js';

const judgedFinding = findingSchema.omit({ anchor: true, advisory: true }).extend({
  /**
   * `known` means that the base had the finding too. `gone` means a test that failed in the base and that head does not
   * run.
   */
  state: z.enum(['new', 'known', 'allowed', 'mended', 'gone']),
  fails: z.boolean(),
});

const judgedFigure = figureSchema.pick({ name: true, file: true, unit: true }).extend({
  base: z.number().nullable(),
  head: z.number().nullable(),
  threshold: z.number().optional(),
  floor: z.number().optional(),
  verdict: z.enum(['regressed', 'under-floor', 'missing', 'improved', 'unchanged', 'new']),
  fails: z.boolean(),
  /** The location of the probe that a soak's figure comes from. */
  location: locationSchema.optional(),
});

/** The result of one check, as it appears in a report. docs/reports.md describes its main fields. */
export const checkResultSchema = z.object({
  name: z.string(),
  format: z.string(),
  verdict: z.enum(['pass', 'fail', 'error']),
  error: z.string().optional(),
  base: z.enum(['made', 'stored']).nullable(),
  findings: z.array(judgedFinding),
  figures: z.array(judgedFigure),
});

export type CheckResult = z.infer<typeof checkResultSchema>;
export type JudgedFinding = z.infer<typeof judgedFinding>;
export type JudgedFigure = z.infer<typeof judgedFigure>;

type Sides = { base: Checked | undefined; head: Checked & { passed?: Set<string> } };

const DEFAULT_SIZE_THRESHOLD = 0.05;
const STATES = judgedFinding.shape.state.options;

export function judgeCheck(rules: CheckRules, sides: Sides, base: CheckResult['base']): CheckResult {
  return checkResult({
    name: sides.head.name,
    format: rules.format,
    base,
    findings: judgeFindings(rules, sides),
    figures: judgeFigures(rules, sides),
  });
}

export function checkResult(parts: Omit<CheckResult, 'verdict'>): CheckResult {
  const hasFailed = [...parts.findings, ...parts.figures].some(({ fails }) => fails);
  return { ...parts, verdict: hasFailed ? 'fail' : parts.error === undefined ? 'pass' : 'error' };
}

/**
 * Pairs the base's findings with head's, one to one, and returns those left over on each side. It tries the same line
 * of source in the same file, then that line in another file, then any line of the same file.
 */
function unmatched(
  base: CheckFinding[],
  head: CheckFinding[],
): { gone: CheckFinding[]; fresh: Set<CheckFinding> } {
  const fresh = new Set(head);
  const keys = [
    ({ key, location, anchor }: CheckFinding) => [key, location?.file, anchor, location?.line],
    ({ key, location, anchor }: CheckFinding) => [key, location?.file, anchor],
    ({ key, anchor }: CheckFinding) => [key, anchor],
    ({ key, location }: CheckFinding) => [key, location?.file],
  ];
  const gone = keys.reduce((left, keyOf) => {
    const waiting = groupBy(left, (finding) => keyOf(finding).join('\0'));
    for (const finding of fresh) if (waiting.get(keyOf(finding).join('\0'))?.pop()) fresh.delete(finding);
    return [...waiting.values()].flat();
  }, base);
  return { gone, fresh };
}

function judgeFindings({ format, level, allow }: CheckRules, { base, head }: Sides): JudgedFinding[] {
  const { gone, fresh } = unmatched(base?.findings ?? [], head.findings);
  const flakes = new Set(
    base?.findings.filter(({ rule, advisory }) => advisory && rule === 'flaky').map(({ key }) => key),
  );
  const least = SEVERITIES.indexOf(level ?? READERS[format].level ?? 'note');
  const isAllowed = ({ message, rule, location, reproducer }: CheckFinding): boolean =>
    allow.some((pattern) =>
      [message, rule, location?.file, reproducer?.file].some((text) => text && matches(`*${pattern}*`, text)),
    );
  const judged = (finding: CheckFinding, state: JudgedFinding['state']): JudgedFinding =>
    judgedFinding.parse({
      ...finding,
      state,
      fails: state === 'new' && !finding.advisory && SEVERITIES.indexOf(finding.severity) >= least,
    });
  const rank = ({ fails, state, severity }: JudgedFinding): number =>
    (fails ? 0 : 10 * (1 + STATES.indexOf(state))) - SEVERITIES.indexOf(severity);
  return [
    ...head.findings.map((finding) =>
      // A test that was flaky in the base can fail every run by chance, so it is reported but does not fail the check.
      flakes.has(finding.key) && finding.rule === 'broken'
        ? judged({ ...finding, advisory: true }, 'new')
        : judged(finding, !fresh.has(finding) ? 'known' : isAllowed(finding) ? 'allowed' : 'new'),
    ),
    // A finding that only the base has loses its line number, which would mean nothing in head.
    ...gone.map((finding) =>
      judged(
        { ...finding, evidence: undefined, location: finding.location && { ...finding.location, line: 0 } },
        head.passed?.has(finding.key) === false ? 'gone' : 'mended',
      ),
    ),
  ].sort((a, b) => rank(a) - rank(b));
}

/** Returns the verdicts on the totals, and on the figures of those files that changed. */
function judgeFigures(rules: CheckRules, { base, head }: Sides): JudgedFigure[] {
  const byKey = (figures: CheckFigure[] = []): Map<string, CheckFigure> =>
    new Map(figures.map((figure) => [`${figure.name}\0${figure.file ?? ''}`, figure]));
  const [before, after] = [byKey(base?.figures), byKey(head.figures)];
  const distance = ({ file, base, head }: JudgedFigure): number =>
    file === null ? Number.MAX_VALUE : Math.abs((head ?? 0) - (base ?? 0));
  return Array.from(new Map([...before, ...after]), ([key, figure]) =>
    judgeFigure(rules, figure, before.get(key), after.get(key)),
  )
    .filter((figure) => figure.file === null || (figure.head !== null && figure.head !== figure.base))
    .sort((a, b) => Number(b.fails) - Number(a.fails) || distance(b) - distance(a));
}

/** Returns the threshold and the floor of a figure. Each is undefined if it does not apply. */
export function limitsOf(
  { format, threshold, floor }: CheckRules,
  name: string,
): { threshold?: number; floor?: number } {
  const place = GATED_FIGURES[format]?.indexOf(name) ?? -1;
  if (place < 0) return {};
  const stated = (limits: CheckRules['floor'], mayBeAny: boolean): number | null | undefined =>
    name in limits || !mayBeAny ? limits[name] : limits[ANY_FIGURE];
  // Each side is built only once, so build time is too noisy to gate unless the config names it.
  const [own, usual] = [
    stated(threshold, name !== 'build-time'),
    name === 'bytes' ? DEFAULT_SIZE_THRESHOLD : name === 'build-time' ? null : 0,
  ];
  return {
    threshold: (own === undefined ? usual : own) ?? undefined,
    floor: stated(floor, place === 0) ?? undefined,
  };
}

function judgeFigure(
  rules: CheckRules,
  { name, file, unit }: CheckFigure,
  base?: CheckFigure,
  head?: CheckFigure,
): JudgedFigure {
  const { threshold, floor } = unit === 'share' && file !== null ? {} : limitsOf(rules, name);
  const verdictOf = (): JudgedFigure['verdict'] => {
    if (!head) return 'missing';
    if (head.value < (floor ?? 0) - 1e-12) return 'under-floor';
    if (!base) return 'new';
    if (unit === 'count' || (unit === 'ns' && threshold === undefined) || head.value === base.value)
      return 'unchanged';
    const worsening = unit === 'share' ? base.value - head.value : head.value / base.value - 1;
    // Removing covered code lowers the coverage, but is no regression unless more code is left untested.
    const isReal = unit !== 'share' || (head.missed ?? 0) > (base.missed ?? 0);
    if (worsening > (threshold ?? 0) + 1e-12 && isReal) return 'regressed';
    return -worsening > (threshold ?? 0) ? 'improved' : 'unchanged';
  };
  const verdict = verdictOf();
  // A missing total fails only if it has a floor or is the format's main figure. Code may lose its last branch, but a
  // coverage report with no lines measures nothing.
  const isLost =
    verdict === 'missing' &&
    file === null &&
    (floor !== undefined || (threshold !== undefined && name === GATED_FIGURES[rules.format]?.[0]));
  const fails = verdict === 'under-floor' || isLost || (verdict === 'regressed' && threshold !== undefined);
  return {
    name,
    file,
    unit,
    base: base?.value ?? null,
    head: head?.value ?? null,
    threshold,
    floor,
    verdict,
    fails,
  };
}
