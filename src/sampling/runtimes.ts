// Turns the call stacks that a language's own profiler took into a sampled run.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { orElse } from '../common/errors.js';
import { isInstalled } from '../common/files.js';
import { PSEUDO_FRAMES, type Frame, type SampledRun, type Stack } from '../profile/stacks.js';
import { mask } from '../system/secrets.js';

/** Each stack, innermost frame first, with its time in nanoseconds. A frame is a function, a file and a line. */
export const foldedSchema = z.array(
  z.tuple([z.array(z.tuple([z.string(), z.string(), z.number()])), z.number()]),
);
export type Folded = z.infer<typeof foldedSchema>;

/** The runtimes' own functions, whose time counts for their caller. */
const BUILT_IN = /^$|^node:|^<frozen/;
/** The files of the harnesses. What called them is not a part of the benchmark. */
const HARNESS = /\/(node_modules\/(tinybench|mitata|benchmark|@?vitest)|pytest_benchmark)\//;
const PERIOD_NS = 1e6;

/** `locate` maps a file to its path in the repository at `root`, and leaves any other file absolute. */
export function sampledRunOf(
  folded: Folded,
  root: string,
  locate: (file: string) => string,
  adapters: string,
): SampledRun {
  const frameOf = ([name, url, line]: Folded[number][0][number]): Frame[] => {
    const written = url.startsWith('file:') ? fileURLToPath(url) : url;
    const file = locate(written);
    const isPlatform = path.isAbsolute(file) || isInstalled(file);
    if (BUILT_IN.test(written)) return [];
    const location = {
      file: mask(file),
      line: isPlatform || isTransformed(root, file, name, line) ? 0 : line,
    };
    return [{ name: mask(name || `(anonymous in ${path.basename(file)})`), location, isPlatform }];
  };
  const samples: SampledRun['samples'] = [];
  let totalNs = 0;
  for (const [written, ns] of folded) {
    const outer = written.findIndex(([, file]) => HARNESS.test(file) || file.includes(adapters));
    const frames = written.slice(0, outer < 0 ? undefined : outer).flatMap(frameOf);
    const stack: Stack = [{ frames: frames.length > 0 ? frames : [{ name: PSEUDO_FRAMES.interpreter }] }];
    for (totalNs += ns; samples.length < totalNs / PERIOD_NS - 1 / 2;) samples.push({ pass: 0, stack });
  }
  const [runningNs, none] = [Float32Array.of(totalNs), Float32Array.of(0)];
  return {
    periodNs: PERIOD_NS,
    seesKernel: true,
    mixedWith: 'set-up',
    passes: { runningNs, blockedNs: none, suspendedNs: none },
    samples,
  };
}

/** Says whether a JavaScript function's line is that of a transformed source, as it is under vitest or for TypeScript. */
function isTransformed(root: string, file: string, name: string, line: number): boolean {
  if (!/\.[cm]?[jt]sx?$/.test(file)) return false;
  const text = orElse(() => readFileSync(path.join(root, file), 'utf8'), '').split('\n')[line - 1] ?? '';
  return !name || !text.includes(name);
}
