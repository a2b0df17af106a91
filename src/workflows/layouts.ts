// Decides in how many layouts to measure the two sides. If they cannot be linked again, they are measured as built.
import { randomBytes } from 'node:crypto';
import type { Outcome } from '../analysis/outcome.js';
import { fails, worseBy, type Result } from '../analysis/result.js';
import { sum } from '../common/lists.js';
import { formatChange, formatDuration } from '../common/units.js';
import { gateKeyOf } from '../config/gates.js';
import type { Survey } from '../collect/survey.js';
import { goLayouts } from '../layout/go-test.js';
import { Layouts } from '../layout/layouts.js';
import { LayoutError } from '../layout/link.js';
import { labelOf, placeKeyOf } from '../profile/series.js';
import type { Runner } from '../runner/runner.js';
import type { LayoutSource } from '../schedule/trials.js';
import type { ReadyBase } from './checkout.js';
import { linksOf, movedFiles, recordAgain } from './links.js';

/**
 * The fewest layouts when linking is quick. A gate needs at least 20 pairs to pass, and each should have its own
 * layout.
 */
const FEWEST_QUICK = 20;
const MOST_QUICK = 128;
/** Linking counts as quick if 20 links fit in this time, in measure.time, or in the time of 20 runs. */
const QUICK_NS = 10e9;
/** More than 20 layouts are linked only if all of them fit in this share of measure.time, and in this many bytes. */
const [MORE_SHARE, MORE_BYTES] = [1 / 10, 1 << 30];
/** When linking is slow, `FEW` layouts are used, and only if linking them takes no longer than `FEW_NS`. */
const [FEW, FEW_NS] = [6, 600e9];
/** A cached base with no recorded linker commands is rebuilt at once if head's build took no longer than this. */
const QUICK_BUILD_NS = 60e9;
/**
 * The largest slowdown that layout alone is assumed to cause. Where linking is slow, a significantly larger slowdown
 * is not measured again in other layouts.
 */
const LARGEST_LUCK = 0.2;

export interface LaidOut extends Outcome {
  /** The base that was measured. It may have been built again. */
  base: ReadyBase;
  /** Why the sides were measured only as built. */
  oneLayout?: string;
}

interface Sides {
  head: Survey;
  base: ReadyBase;
  /** How long head's build took. */
  buildNs: number;
  /** Whether both sides are the same program. Each then gets different layouts, to show the effect of layout alone. */
  isCalibration?: boolean;
}

type Measure = (base: Survey, layouts?: LayoutSource) => Promise<Outcome>;

export async function withLayouts(runner: Runner, given: Sides, measure: Measure): Promise<LaidOut> {
  const sides = { ...given };
  const { layouts: asked, time } = runner.config.measure;
  let asBuilt: Outcome | undefined;
  const inOneLayout = async (oneLayout?: string): Promise<LaidOut> => {
    asBuilt ??= await measure(sides.base.survey);
    return { ...asBuilt, base: sides.base, oneLayout };
  };
  if (asked === 1) return inOneLayout();
  const { variant, driver, programs: files } = sides.head;
  const shuffled =
    files.length === 0 && driver.linksItself
      ? await goLayouts(variant.target.run, variant, asked === 'auto' ? undefined : asked)
      : undefined;
  if (files.length === 0 && !shuffled)
    return inOneLayout(variant.target.build && 'it runs no program of its own tree');
  const moved = movedFiles(sides.head, sides.base.survey, sides.isCalibration);
  if (moved.head.length + moved.base.length === 0 && !shuffled)
    return inOneLayout('both sides have the same code');

  try {
    if (shuffled)
      return {
        ...(await measure(sides.base.survey, shuffled).finally(() => shuffled.close())),
        base: sides.base,
      };
    await recordAgain(runner, sides.head.variant, moved.head);
    const programs = linksOf(runner, sides.head.variant, moved.head);
    const needsBuild =
      sides.base.source === 'cached' && moved.base.some((file) => !runner.links?.linkOf(file));
    const linkNs = sum(programs.map(({ link }) => link.wallNs));
    const isQuick = linkNs <= Math.max(Math.max(QUICK_NS, time) / FEWEST_QUICK, sides.head.wallNs);
    const cost = isQuick
      ? needsBuild && sides.buildNs > QUICK_BUILD_NS && 'the cached base would have to be built again'
      : `a link takes ${formatDuration(linkNs)}`;
    const isSparing = asked === 'auto' && cost && !sides.isCalibration;
    if (isSparing && !mayBeLuck((await inOneLayout()).results))
      return await inOneLayout(`${cost}, and the verdict did not need more`);
    if (asked === 'auto' && (FEW + 1) * linkNs > FEW_NS)
      throw new LayoutError(`a link takes ${formatDuration(linkNs)}, which is too slow to repeat`);

    const layouts = await openLayouts(runner, sides, asked === 'auto' ? (isQuick ? undefined : FEW) : asked);
    try {
      return { ...weighLayouts(asBuilt, await measure(sides.base.survey, layouts)), base: sides.base };
    } finally {
      layouts.close();
    }
  } catch (error) {
    if (!(error instanceof LayoutError)) throw error;
    const { name } = sides.head.variant;
    runner.log.step(`${name} is measured as built, because ${error.message}`);
    const outcome = await inOneLayout(error.message);
    const warning = `One layout of ${name} was measured, because ${error.message}. So a change of a few percent may come only from where the linker placed the code. To accept that, set "measure.layouts: 1".`;
    return { ...outcome, warnings: [...outcome.warnings, warning] };
  }
}

/** Returns the outcome in layouts. A failure as built stands, unless the layouts rule the slowdown out. */
export function weighLayouts(asBuilt: Outcome | undefined, inLayouts: Outcome): Outcome {
  const keyOf = (result: Result): string =>
    `${placeKeyOf(result)} ${gateKeyOf(result)} ${result.budget ?? ''}`;
  const failures = new Map(
    asBuilt?.results.filter((result) => fails(result, 'pass')).map((result) => [keyOf(result), result]),
  );
  const warnings = [...inLayouts.warnings];
  const results = inLayouts.results.map((result) => {
    const failure = failures.get(keyOf(result));
    if (!failure || fails(result, 'pass')) return result;
    const what = `As built, ${labelOf(failure)} ${gateKeyOf(failure)} changed by ${formatChange(failure.change ?? 0)}.`;
    const stands = result.verdict === 'inconclusive';
    warnings.push(
      stands
        ? `${what} Other layouts did not rule that out, so it stands.`
        : `${what} Other layouts ruled that out, so it is put down to the linker's luck.`,
    );
    return stands ? failure : result;
  });
  return { ...inLayouts, results, warnings };
}

/** Returns whether the gate fails, or is likely to, by so little that other layouts could change the verdict. */
function mayBeLuck(results: Result[]): boolean {
  const isSmall = (result: Result): boolean =>
    !result.slowRuns &&
    (result.interval?.some((end) => worseBy({ ...result, change: end }) <= LARGEST_LUCK) ?? false);
  const failures = results.filter((result) => fails(result, 'pass'));
  const isLikely = (result: Result): boolean =>
    result.gated && worseBy(result) > (result.threshold ?? Infinity);
  return failures.length > 0 ? failures.every(isSmall) : results.some(isLikely);
}

/**
 * Returns a source of layouts for both sides. It first links each side once, to check that linking works and to time
 * it. `sides.base` is replaced if a cached base has to be rebuilt.
 */
async function openLayouts(
  runner: Runner,
  sides: Sides,
  fixed?: number,
): Promise<LayoutSource & { close(): void }> {
  const { config, log, toolchain, allowedCpus } = runner;
  const [{ name }, seed] = [sides.head.variant, randomBytes(8).toString('hex')];
  const moved = movedFiles(sides.head, sides.base.survey, sides.isCalibration);
  const opened: Layouts[] = [];
  const close = (): void => opened.forEach((layouts) => layouts.close());
  const open = async (
    survey: Survey,
    side: 'base' | 'head',
  ): Promise<{ layouts: Layouts; linkNs: number }> => {
    const programs = linksOf(runner, survey.variant, moved[side]);
    const layouts = new Layouts(
      programs,
      sides.isCalibration ? seed + side : seed,
      toolchain.launcher,
      allowedCpus,
    );
    opened.push(layouts);
    await layouts.verify();
    const startedMs = performance.now();
    await layouts.link(1);
    return { layouts, linkNs: (performance.now() - startedMs) * 1e6 };
  };

  log.step(`Linking ${name} again, in other layouts`);
  const [head, base] = await Promise.allSettled([open(sides.head, 'head'), open(sides.base.survey, 'base')]);
  if (head.status === 'rejected' || base.status === 'rejected') {
    close();
    if (head.status === 'rejected') throw head.reason;
    if (!sides.base.rebuild) throw (base as PromiseRejectedResult).reason;
    const { fault, ...rebuilt } = await sides.base.rebuild();
    sides.base = rebuilt;
    if (fault) throw new LayoutError(`the cached base could not be built again (${fault})`);
    return openLayouts(runner, sides, fixed);
  }

  const both = { base: base.value.layouts, head: head.value.layouts };
  const linkNs = Math.max(head.value.linkNs, base.value.linkNs);
  const affordable = Math.min((MORE_SHARE * config.measure.time) / linkNs, MORE_BYTES / both.head.bytes);
  const count = fixed ?? Math.max(FEWEST_QUICK, Math.min(MOST_QUICK, Math.floor(affordable)));
  return {
    count,
    close,
    async use(wanted) {
      if (wanted && !(both.base.has(wanted) && both.head.has(wanted))) {
        // Only a slow link is logged. A quick one is covered by the progress line that each run writes.
        if (linkNs > 1e9) log.step(`Linking layout ${wanted} of ${count} of ${name}`);
        const links = [both.base.link(wanted), both.head.link(wanted)];
        await Promise.allSettled(links);
        await Promise.all(links);
      }
      await both.base.use(wanted);
      await both.head.use(wanted);
    },
  };
}
