import { readdirSync } from 'node:fs';
import path from 'node:path';
import { sum } from '../common/lists.js';
import type { Catalogue } from './catalogue.js';
import { Decoder } from './decoder.js';
import { readJournal } from './journal.js';
import { Lane } from './lane.js';
import { FIRST_SITE_ID, SLOT_BYTES, corrupt } from './protocol.js';
import { RingFile, type RingState, type Usage } from './ring.js';
import type { Standing } from './standing.js';
import { Suspended } from './suspended.js';
import type { BoundSite } from './subject.js';

/**
 * `eager` reads a ring once it is a quarter full. `sparing` waits until its writer must, for when the
 * reader would take a CPU from the program. `final` reads all that a stopped program wrote.
 */
export type Pace = 'eager' | 'sparing' | 'final';

export interface ProcessTotals {
  /** Threads that completed a transaction. */
  threads: number;
  usages: Usage[];
  dropped: number;
  bufferBytes: number;
  recordedBytes: number;
  standings: Standing[];
}

interface Ring {
  file: RingFile;
  decoder: Decoder;
  state: RingState;
}

const firstBatch = new Uint32Array((2 << 20) / 4);
/** Later ones stay in the reader's cache. */
const batch = firstBatch.subarray(0, (256 << 10) / 4);

/** Reads the folder of one process: its journal and its rings. */
export class ProcessReader {
  private readonly rings = new Map<string, Ring>();
  private readonly sites = new Array<BoundSite | undefined>(FIRST_SITE_ID).fill(undefined);
  private readonly lane = new Lane(this.sites);
  private readonly suspended: Suspended;
  private entries = 0;
  private dropped = 0;

  constructor(
    private readonly folder: string,
    private readonly catalogue: Catalogue,
  ) {
    this.suspended = new Suspended(catalogue);
  }

  /** Returns whether there was anything to read. */
  drain(pace: Pace): boolean {
    for (const name of readdirSync(this.folder)) {
      if (!name.endsWith('.ring') || this.rings.has(name)) continue;
      const { counting, soak, logged } = this.catalogue.settings;
      const lane = (counting ?? soak ?? logged) ? undefined : this.lane;
      const decoder = new Decoder(this.catalogue, this.sites, this.suspended, lane);
      const file = new RingFile(path.join(this.folder, name));
      this.rings.set(name, { file, decoder, state: file.state(false) });
    }
    const rings = [...this.rings.values()];
    for (const ring of rings) ring.state = ring.file.state(pace === 'final');
    const isDue = (ring: Ring): boolean => needsReading(ring, pace);
    if (pace !== 'final' && !rings.some(isDue)) return false;

    // After the rings' states, so that it has every site that their events name, and every stop before them.
    this.readJournal();
    const { settings, stops, executables } = this.catalogue;
    // The clock is known from the first journal that has been read.
    if (settings.turns && executables.size > 0) stops.read(settings.turns, this.catalogue);
    // Rings that have been started are read together, so that no piece of a suspended transaction waits long.
    const { suspended } = this;
    const isChosen = (ring: Ring): boolean =>
      ring.file.position < ring.state.end &&
      (pace === 'final' || isDue(ring) || ring.file.position > 0 || suspended.isCrowded);
    // The thread that is furthest behind is read next, so that the pieces of one transaction come close together.
    for (let chosen = rings.filter(isChosen); chosen.length > 0; chosen = rings.filter(isChosen)) {
      readBatch(chosen.reduce((first, ring) => (ring.decoder.ticks < first.decoder.ticks ? ring : first)));
      suspended.settleIfDue();
    }
    return true;
  }

  private readJournal(): void {
    for (const entry of readJournal(path.join(this.folder, 'journal'), this.entries)) {
      this.entries++;
      if (entry.type === 'process') this.catalogue.addProcess(entry);
      else if (entry.type === 'dropped') this.dropped += entry.count;
      else if (this.entries === 1 || entry.id !== this.sites.length)
        throw corrupt('its journal has lost a line');
      else this.sites.push(this.catalogue.addSite(entry));
    }
    this.catalogue.startSampling();
  }

  /** Call after a final drain. */
  finish(): ProcessTotals {
    const rings = [...this.rings.values()];
    const standings = rings.flatMap(({ decoder }) => decoder.standing() ?? []);
    const threads = sum(rings.map(({ decoder }) => decoder.finish()));
    this.suspended.finish();
    const states = rings.map(({ state }) => state);
    return {
      threads,
      standings,
      usages: states.map(({ usage }) => usage),
      dropped: this.dropped + sum(states.map(({ dropped }) => dropped)),
      recordedBytes: sum(states.map(({ end }) => end)),
      bufferBytes: sum(states.map(({ size }) => size)),
    };
  }

  close(): void {
    for (const { file } of this.rings.values()) file.close();
  }
}

function needsReading({ file, state }: Ring, pace: Pace): boolean {
  if (state.end <= file.position) return false;
  // The first batch must not depend on when the reader happened to look, since warm-up is found in it.
  const enough = file.position === 0 ? Math.min(firstBatch.byteLength, (2 * state.size) / 3) : state.size / 4;
  return state.waiting || (pace === 'eager' && state.end - file.position >= enough);
}

function readBatch({ file, decoder, state }: Ring): void {
  const words = file.position === 0 ? firstBatch : batch;
  const { slots, wrapped } = decoder.decode(words, file.read(words, state));
  if (slots === 0) throw corrupt('an event is cut short');
  const next = file.position + slots * SLOT_BYTES;
  file.release(wrapped ? Math.ceil(next / state.size) * state.size : next);
}
