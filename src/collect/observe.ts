// Finds the files that a run opens or executes. No one way sees them all without privilege, so there are three: a
// preloaded library sees what any dynamic program opens, the loader lists its libraries, and inotify sees even a static
// program open a file that is known beforehand.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { realOrSame, type Variant } from '../build/variant.js';
import { unique } from '../common/lists.js';
import { watchOpened } from '../layout/programs.js';
import { withPlacement, type Runner } from '../runner/runner.js';
import { isProgram, startOf } from '../system/elf.js';
import { preloading } from '../system/environment.js';
import { withScratch } from '../system/scratch.js';
import { timingCollector } from './collector.js';
import type { Run, RunOptions } from './run.js';

/** These programs fork only to start others. */
const NOT_MEASURED = /\/(launcher|bash|dash|sh|busybox)$/;

export interface Observed {
  /** The real path of each file that the run read, loaded or executed, and did not write. */
  files: string[];
  /** A program ran whose own opens could not be seen, as a static one's cannot. */
  isPartial: boolean;
  /** A program started a thread or a copy of itself, or could have done so unseen. */
  mayHaveThreads: boolean;
  /** The real path of each file that the run executed, and of each that it wrote. */
  executed: string[];
  written: string[];
  /** The written files whose earlier contents the run could read, as a database's. */
  updated: string[];
  /** Those of the watched files that were opened, or undefined if they could not be watched. */
  opened: string[] | undefined;
  startedMs: number;
  endedMs: number;
}

/** Makes one run, and returns what its processes opened. The use of the `watched` files is seen in any program. */
export function observeRun(
  runner: Runner,
  variant: Variant,
  watched: string[],
  options: RunOptions,
): Promise<Run & { observed: Observed }> {
  const { toolchain } = runner;
  return withScratch(async (folder) => {
    const list = path.join(folder, 'opens');
    writeFileSync(list, '');
    const observer = {
      ...preloading(`${toolchain.folder}/opens.so`, variant.env),
      TAILGATE_OPENS: list,
      LD_DEBUG: 'files',
      LD_DEBUG_OUTPUT: path.join(folder, 'loader'),
    };
    const startedMs = Date.now();
    const { result, opened } = await watchOpened(toolchain.launcher, watched, () =>
      withPlacement(runner, (placement) =>
        timingCollector(runner).collect(variant, placement, { ...options, observer }),
      ),
    );

    const entries = unique(readFileSync(list, 'utf8').split('\0'));
    const used = (letters: string): string[] =>
      entries
        .filter((entry) => entry[1] === '/' && letters.includes(entry.charAt(0)))
        .map((entry) => entry.slice(1));
    const libraries = readdirSync(folder)
      .filter((name) => name.startsWith('loader'))
      .flatMap((name) => [...readFileSync(path.join(folder, name), 'utf8').matchAll(/calling init: (.+)/g)])
      .map(([, file = '']) => path.resolve(variant.cwd, file));
    const written = new Set(used('wu'));
    const processes = used('p');
    const files = unique([
      ...used('rep'),
      ...unique([...libraries, ...result.trace.executables]).map(realOrSame),
      ...(opened ?? []),
    ]).filter((file) => !written.has(file) && !/^\/(proc|sys|dev)\//.test(file));
    const isPartial =
      processes.length === 0 ||
      used('e').some((file) => !processes.includes(file) && isProgram(startOf(file)));
    const mayHaveThreads = isPartial || used('t').some((program) => !NOT_MEASURED.test(program));
    return {
      ...result,
      observed: {
        files,
        isPartial,
        mayHaveThreads,
        executed: used('e'),
        written: [...written],
        updated: used('u'),
        opened,
        startedMs,
        endedMs: Date.now(),
      },
    };
  });
}
