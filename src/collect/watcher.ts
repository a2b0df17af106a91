// A watcher counts calls that no PMU sees, such as allocations, and can log the call stack of each.
import type { Variant } from '../build/variant.js';
import type { NamedEvent } from '../counters/generic.js';
import type { Stack } from '../profile/stacks.js';
import type { Runner } from '../runner/runner.js';
import type { Stacks } from '../sampling/stacks.js';
import type { Environment } from '../system/environment.js';

/** One logged call. `ticks` is a reading of the CPU's clock. */
export interface Call {
  thread: number;
  ticks: number;
  /** The name of a system call. */
  name?: string;
  stack(): Stack | Promise<Stack>;
}

export interface Watcher {
  event: NamedEvent;
  /** Calls `run` with the variables that make a run count the calls. If `log` names a file, they are logged there. */
  during<T>(
    runner: Runner,
    variant: Variant,
    run: (env: Environment) => Promise<T>,
    log?: string,
  ): Promise<T>;
  read(log: string, stacks: Stacks, runner: Runner, variant: Variant): Call[];
}
