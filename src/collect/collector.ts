import type { Variant } from '../build/variant.js';
import type { Placement, Runner } from '../runner/runner.js';
import { attemptRun, type Run, type RunOptions } from './run.js';

/** Turns a variant into the figures of one run. It knows nothing of the other side. */
export interface Collector {
  /** A `timing` collector measures the program's times. Any other kind explains those times, in separate runs. */
  kind: 'timing' | 'counting' | 'stacks';
  /** The CPUs on which the collector can work. It is absent if any CPU will do. */
  cpus?: number[];
  collect(variant: Variant, placement: Placement, options: RunOptions): Promise<Run>;
}

/** Collects times from the probes, a harness's output or the whole command, whichever the target has. */
export function timingCollector(runner: Runner): Collector {
  return { kind: 'timing', collect: (...given) => attemptRun(runner, ...given) };
}
