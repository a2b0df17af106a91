// Samples are taken in runs of their own, so that they never disturb the timing.
import { randomUUID } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import path from 'node:path';
import type { Variant } from '../build/variant.js';
import { TailgateError } from '../common/errors.js';
import type { Harness } from '../common/harnesses.js';
import { Type } from '../counters/encoding.js';
import { reasonFor } from '../counters/tester.js';
import { placeKeyOf, type Place } from '../profile/series.js';
import { framesOf, type SampledRun } from '../profile/stacks.js';
import type { Placement, Runner } from '../runner/runner.js';
import { matchPasses, matchPeriod } from '../sampling/match.js';
import { readRecords, type Records, type StackSample } from '../sampling/records.js';
import { Stacks } from '../sampling/stacks.js';
import type { Environment } from '../system/environment.js';
import { readKernelFile } from '../system/kernel.js';
import type { Collector } from './collector.js';
import { counterSources } from './counters.js';
import { attemptRun, type Run, type RunOptions } from './run.js';
import { usesSeveralCpus } from './survey.js';

/**
 * The shortest sampling period. An interrupt can take over 10 µs on a virtual machine, so a shorter period would mostly
 * measure the interrupts.
 */
const SHORTEST_PERIOD_NS = 50e3;
/** The number of samples to aim for in a long run. It is limited because each sample holds a copy of the stack. */
const SAMPLES_PER_RUN = 15_000;
const MOST_ATTEMPTS = 5;

/**
 * Matches the function through which each harness calls a benchmark. Before the first sample in that function and after
 * the last, the harness is doing its own work.
 */
const MEASURING: Partial<Record<Harness, RegExp>> = {
  criterion: /\bBencher\b.*::iter|^iter(_\w+)?<|\bRoutine\b.*::(bench|warm_up)$/,
  libtest: /\bBencher::iter|\bbench::(ns_)?iter/,
  // Without an unwind table, a benchmark that calls nothing seems to be called by `launch`, which calls `runN`.
  go: /^testing\.\(\*B\)\.(runN|launch)$/,
  catch2: /^Catch::Benchmark::.*[mM]easure/,
};

export interface SamplingCollector extends Collector {
  /** Gives the frames of all the stacks so far their names. */
  resolve(): Promise<void>;
}

interface Subject {
  /** Returns the places to sample in one side, under that side's names, by the key that head has for each. */
  placesIn(side: Variant['side']): Map<string, Place>;
  /** The folder for the sampler's files. It must outlast the collector, because it keeps programs that a run deleted. */
  folder: string;
  /** The CPU time that a run is expected to take. */
  cpuNs: number;
}

/** Collects the samples of some places. Without probes, each place gets the samples of the whole run. */
export function samplingCollector(runner: Runner, subject: Subject): SamplingCollector {
  const samplers: Partial<Record<Variant['side'], Sampler>> = {};
  return {
    kind: 'stacks',
    async collect(variant, placement, options) {
      const sampler = (samplers[variant.side] ??= new Sampler(runner, variant, subject));
      const places = subject.placesIn(variant.side);
      const logged = options.driver?.hasProbes ? [...places.values()] : undefined;
      const taken = await sampler.sample(
        variant,
        { ...placement, hasPriority: true },
        { ...options, logged },
      );
      const { run, service, load, periodNs } = taken;
      const whole = logged ? undefined : await sampler.wholeOf(taken);
      const sampled = new Map<string, SampledRun>();
      for (const [key, place] of places) {
        const log = run.trace.passLogs.get(placeKeyOf(place));
        const own = log
          ? await matchPasses(log, run.trace.originTicks, service ?? load, sampler.stacks, periodNs)
          : whole;
        if (own) sampled.set(key, own);
      }
      return { ...run, profile: { ...run.profile, sampled } };
    },
    async resolve() {
      await Promise.all(Object.values(samplers).map(({ stacks }) => stacks.resolve()));
    },
  };
}

/** Makes the sampled runs of one side. */
class Sampler {
  readonly stacks: Stacks;
  private event: 'cycles' | 'clock' = 'cycles';
  private periodNs: number;

  constructor(
    private readonly runner: Runner,
    { workspace, locate }: Variant,
    private readonly subject: Subject,
  ) {
    this.stacks = new Stacks(workspace.root, locate);
    const allowedRate = Number(readKernelFile('/proc/sys/kernel/perf_event_max_sample_rate')) || Infinity;
    this.periodNs = Math.max(SHORTEST_PERIOD_NS, subject.cpuNs / SAMPLES_PER_RUN, 2e9 / allowedRate);
  }

  /** Returns the samples of a command or a harness, including its service if it has one. */
  async wholeOf({ run, service, load, periodNs }: Sampled): Promise<SampledRun> {
    const byTime = (a: { ns: number }, b: { ns: number }): number => a.ns - b.ns;
    const samples = [...load.samples, ...(service?.samples ?? [])].sort(byTime);
    const switches = [...load.switches, ...(service?.switches ?? [])].sort(byTime);
    const measuring = await this.samplesUnder(MEASURING[run.profile.format as Harness], load.samples);
    const events = measuring.length > 0 ? measuring : load.switches;
    const others = new Set(load.switches.map(({ process }) => process));
    for (const { process } of events) others.delete(process);
    const isMeasured = ({ process }: { process: number }): boolean => !others.has(process);
    const measured = { ...load, samples: samples.filter(isMeasured), switches: switches.filter(isMeasured) };
    const period: [number, number] = [events[0]?.ns ?? 0, events.at(-1)?.ns ?? 0];
    const { format, series } = run.profile;
    // A service or a second thread may busy-poll, and so keep its share of the samples however slow the rest is.
    const hasOtherWork =
      series.filter(({ main }) => main).length > 1 || service !== undefined || usesSeveralCpus(run);
    const hasSetUp = measuring.length === 0 && format !== 'command';
    const mixedWith = hasOtherWork ? 'other work' : hasSetUp ? 'set-up' : undefined;
    return { ...(await matchPeriod(period, measured, this.stacks, periodNs)), mixedWith };
  }

  private async samplesUnder(caller: RegExp | undefined, samples: StackSample[]): Promise<StackSample[]> {
    if (!caller) return [];
    const stacks = [];
    for (const sample of samples) stacks.push(await this.stacks.of(sample));
    await this.stacks.resolve();
    const under = new Set(
      [...new Set(stacks)].filter((stack) => framesOf(stack).some(({ name }) => caller.test(name))),
    );
    const isUnder = stacks.map((stack) => under.has(stack));
    return samples.filter((_sample, at) => isUnder[at]);
  }

  /** Makes one sampled run. If the kernel lost samples, the run is repeated at a lower sampling rate. */
  async sample(variant: Variant, placement: Placement, options: RunOptions): Promise<Sampled> {
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const files = path.join(this.subject.folder, randomUUID());
      // The period is randomised, because a fixed period could stay in step with a loop in the program.
      const periodNs = Math.round(this.periodNs * (1 + Math.random() / 10));
      const sampling = { files, event: this.event, periodNs };
      const run = await attemptRun(this.runner, variant, placement, {
        ...options,
        sampling,
        env: keepingGoSymbols(variant),
      });
      const [service, load] = [this.read(`${files}-service`), this.read(`${files}-run`)];
      if (run.fault || !load) throw run.fault ?? new TailgateError('The sampler wrote no file.');
      // Some hypervisors offer a PMU that never interrupts.
      if (this.event === 'cycles' && (service ?? load).samples.length === 0) this.event = 'clock';
      else if (load.hasGaps || service?.hasGaps) this.periodNs *= 3;
      else return { run, service, load, periodNs };
    }
    throw new TailgateError(
      'The kernel lost samples in every run. The machine may be too busy. Try again when it is quieter.',
    );
  }

  private read(file: string): Records | undefined {
    if (!existsSync(file)) return undefined;
    const records = readRecords(file);
    rmSync(file);
    if (records.error === 0) return records;
    const sources = counterSources(this.runner.core.cpu, undefined);
    throw new TailgateError(
      `Sampling is unavailable: ${reasonFor(records.error, { type: Type.software, config: 0n }, sources)}`,
    );
  }
}

interface Sampled {
  run: Run;
  service: Records | undefined;
  load: Records;
  periodNs: number;
}

/** Returns the GOFLAGS that stop `go test` and `go run` from stripping the symbols of the program that they link. */
function keepingGoSymbols({ env }: Variant): Environment {
  const flags = env.GOFLAGS ?? process.env.GOFLAGS ?? '';
  return flags.includes('ldflags') ? {} : { GOFLAGS: `${flags} '-ldflags=-s=false -w=false'` };
}
