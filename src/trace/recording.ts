import { readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setImmediate as yieldTurn, setTimeout as sleep } from 'node:timers/promises';
import { sum } from '../common/lists.js';
import type { Reading, TargetProfile } from '../profile/profile.js';
import { makeScratch, type Scratch } from '../system/scratch.js';
import { bufferFolder, requireUnremoved } from './buffer-folder.js';
import { Catalogue } from './catalogue.js';
import type { DecodedRun, PassLog } from './decoded.js';
import type { Plan } from './notes.js';
import { ProcessReader, type Pace } from './process.js';
import { Kind, isDated } from './protocol.js';
import { incidentsOf, passLogsOf, probesOf, resultsOf, seriesOf, timelinesOf } from './results.js';
import type { Usage } from './ring.js';
import { settingsText, type ProbeId, type Settings } from './settings.js';
import type { ThreadPosition } from './thread-position.js';
import { summarise } from './tally.js';
import type { Timeline } from './timeline.js';

/** What one run recorded. */
export interface Trace {
  measured: Pick<TargetProfile, 'clock' | 'clockStepNs' | 'probes' | 'series' | 'incidents'>;
  /** Every probe in the program, on or off, hit or not. */
  probeIds: ProbeId[];
  plans: Plan[];
  executables: string[];
  /** The number of threads that completed a transaction, in all processes. */
  threads: number;
  usages: Usage[];
  /** The most that Tailgate's own buffers added to one process's memory. */
  bufferBytes: number;
  recordedBytes: number;
  /** The time between transactions. */
  gaps: Reading;
  counts: DecodedRun['counts'];
  /** The errno of a thread that could not open its counters, or 0. */
  countingError: number;
  threadPositions: ThreadPosition[];
  /** The durations in each window of a soak. It is empty in any other run. */
  timelines: Timeline[];
  /** The pass log of each place in `Settings.logged`, keyed by the place. Its times count from `originTicks`. */
  passLogs: Map<string, PassLog>;
  originTicks: number;
}

const POLL_MS = { eager: 2, sparing: 15 };

/** Owns the private folder into which the processes of one run record, and reads what they write. */
export class Recording {
  private readonly scratch: Scratch = makeScratch(bufferFolder());
  private readonly catalogue: Catalogue;
  private readonly processes = new Map<string, ProcessReader>();
  /** When the first process was seen. */
  private startedMs: number | undefined;

  constructor(settings: Settings) {
    this.catalogue = new Catalogue(settings);
    writeFileSync(path.join(this.folder, 'settings'), settingsText(settings));
  }

  get folder(): string {
    return this.scratch.folder;
  }

  /** Keeps reading the rings until `ended` settles, so that the program need not wait for room in them. */
  async follow(ended: Promise<unknown>, pace: Exclude<Pace, 'final'>): Promise<void> {
    const over = new AbortController();
    const end = (): void => over.abort();
    void ended.then(end, end);
    while (!over.signal.aborted) {
      if (this.drain(pace)) await yieldTurn();
      else await sleep(POLL_MS[pace], undefined, { signal: over.signal }).catch(() => undefined);
    }
  }

  private drain(pace: Pace): boolean {
    for (const name of readdirSync(this.folder)) {
      if (!name.startsWith('process-') || this.processes.has(name)) continue;
      this.startedMs ??= performance.now();
      this.processes.set(name, new ProcessReader(path.join(this.folder, name), this.catalogue));
    }
    return [...this.processes.values()].filter((reader) => reader.drain(pace)).length > 0;
  }

  /** Reads the remaining events, and returns the trace. Call it once no process is writing any more. */
  finish(): Trace {
    const spanNs = (performance.now() - (this.startedMs ?? 0)) * 1e6;
    this.drain('final');
    const { catalogue } = this;
    const totals = [...this.processes.values()].map((reader) => reader.finish());
    const results = resultsOf(catalogue);
    return {
      measured: {
        clock: catalogue.settings.clock,
        clockStepNs: catalogue.stepTicks * catalogue.nsPerTick,
        probes: probesOf(catalogue.entries.filter(({ on }) => on)),
        series: seriesOf(results),
        incidents: incidentsOf(results, sum(totals.map(({ dropped }) => dropped))),
      },
      probeIds: catalogue.entries.flatMap(({ kind, name, format }) => [
        { kind, name },
        ...(isDated({ kind, format }) ? [{ kind: Kind.wait, name }] : []),
      ]),
      plans: [...catalogue.notes.plans.values()],
      executables: [...catalogue.executables],
      threads: sum(totals.map(({ threads }) => threads)),
      usages: totals.flatMap(({ usages }) => usages),
      bufferBytes: Math.max(0, ...totals.map(({ bufferBytes }) => bufferBytes)),
      recordedBytes: sum(totals.map(({ recordedBytes }) => recordedBytes)),
      gaps: summarise(results.gaps, catalogue).reading,
      counts: results.counts,
      countingError: results.countingError,
      threadPositions: totals.flatMap(({ threadPositions }) => threadPositions),
      timelines: timelinesOf(results, spanNs),
      passLogs: passLogsOf(results),
      originTicks: catalogue.epoch * 2 ** 32,
    };
  }

  /** Removes the folder. Throws if something else has begun to, since events may then have been lost. */
  close(): void {
    try {
      for (const reader of this.processes.values()) reader.close();
      requireUnremoved(path.join(this.folder, 'settings'));
    } finally {
      this.scratch.remove();
    }
  }
}
