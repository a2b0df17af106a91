// Collects samples from the profiler of Python, Node or Java. The kernel's samples would show only the runtime's insides.
import path from 'node:path';
import { isInside, isInstalled } from '../common/files.js';
import { readRecordings, recordingJava } from '../sampling/flight-recorder.js';
import { foldedSchema, sampledRunOf, type Folded } from '../sampling/runtimes.js';
import type { Runner } from '../runner/runner.js';
import { withScratch } from '../system/scratch.js';
import { attemptRun, type Run } from './run.js';
import type { SamplingCollector } from './samples.js';
import type { Survey } from './survey.js';

/** The number of samples to aim for in a long run of Java. */
const SAMPLES_PER_RUN = 15_000;

/** Returns a collector that gives each of these places the samples of the whole run, if the target's runtime has one. */
export function runtimeCollector(
  runner: Runner,
  { variant, driver, observed, profile, cpuNs }: Survey,
  keys: string[],
): SamplingCollector | undefined {
  const java =
    profile.format === 'jmh' ? observed.files.findLast((file) => path.basename(file) === 'java') : undefined;
  const { root } = variant.workspace;
  // A project's own native code, such as an extension module, is better explained by the kernel's samples.
  const hasNativeCode = observed.files.some(
    (file) => /\.(so|node)$/.test(file) && isInside(root, file) && !isInstalled(path.relative(root, file)),
  );
  if (!java && (!driver.adapter?.suite.hasProfiler || hasNativeCode)) return undefined;

  const periodMs = Math.max(2, Math.round(cpuNs / SAMPLES_PER_RUN / 1e6));
  return {
    kind: 'stacks',
    resolve: () => Promise.resolve(),
    collect: (own, placement, options) =>
      withScratch(async (folder): Promise<Run> => {
        const env = java ? recordingJava(folder, periodMs, own.env) : { TAILGATE_STACKS: '1' };
        const run = await attemptRun(runner, own, placement, { ...options, env });
        if (run.fault) return run;
        const folded: Folded = java
          ? await readRecordings(folder, periodMs, java)
          : (run.heard?.benchmarks ?? []).flatMap(({ stacks = '[]' }) =>
              foldedSchema.parse(JSON.parse(stacks)),
            );
        const whole = sampledRunOf(folded, own.workspace.root, own.locate, runner.toolchain.folder);
        return { ...run, profile: { ...run.profile, sampled: new Map(keys.map((key) => [key, whole])) } };
      }),
  };
}
