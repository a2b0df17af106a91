import { readdirSync } from 'node:fs';
import path from 'node:path';
import { sum } from '../common/lists.js';
import { BATCH_BYTES, FIRST_SITE_ID, SLOT_BYTES } from '../decoder/shared.js';
import type { Catalogue } from './catalogue.js';
import type { ProcessHandle, RingHandle } from './decoder.js';
import { readJournal } from './journal.js';
import { corrupt } from './protocol.js';
import { RingFile, type RingState, type Usage } from './ring.js';
import type { ThreadPosition } from './thread-position.js';

/**
 * How soon a ring is read. `eager` reads it once it is a quarter full. `sparing` waits until the writer is out of room,
 * and suits a reader that shares a CPU with the program. `final` reads all that a stopped program wrote.
 */
export type Pace = 'eager' | 'sparing' | 'final';

export interface ProcessTotals {
  /** The number of threads that completed a transaction. */
  threads: number;
  usages: Usage[];
  dropped: number;
  bufferBytes: number;
  recordedBytes: number;
  threadPositions: ThreadPosition[];
}

interface Ring {
  file: RingFile;
  handle: RingHandle;
  state: RingState;
}

/**
 * The size of every batch after a ring's first, which is as large as possible. It is small enough to stay in the CPU
 * cache.
 */
const LATER_BATCH_BYTES = 256 << 10;

/** Reads the folder of one process: its journal and its rings. */
export class ProcessReader {
  private readonly rings = new Map<string, Ring>();
  private readonly handle: ProcessHandle;
  private nextSiteId = FIRST_SITE_ID;
  private entries = 0;
  private dropped = 0;

  constructor(
    private readonly folder: string,
    private readonly catalogue: Catalogue,
  ) {
    this.handle = catalogue.decoder.exports.addProcess();
  }

  /** Reads the rings that are due at this pace. Returns whether any was due, which is always so at the final pace. */
  drain(pace: Pace): boolean {
    const { decoder, settings, stops, executables } = this.catalogue;
    for (const name of readdirSync(this.folder)) {
      if (!name.endsWith('.ring') || this.rings.has(name)) continue;
      const file = new RingFile(path.join(this.folder, name));
      // The decoder's fast lane cannot keep counts, windows or logs, so runs that need them do without it.
      const handle = decoder.exports.addRing(
        this.handle,
        !(settings.counting ?? settings.soak ?? settings.logged),
      );
      this.rings.set(name, { file, handle, state: file.state(false) });
    }
    const rings = [...this.rings.values()];
    for (const ring of rings) ring.state = ring.file.state(pace === 'final');
    const isDue = (ring: Ring): boolean => needsReading(ring, pace);
    if (pace !== 'final' && !rings.some(isDue)) return false;

    // The journal is read after the rings' states, so that it has every site that their events name. For the same
    // reason, so are the stops.
    this.readJournal();
    // Stops can be read only once the clock is known, which comes from the first journal.
    if (executables.size > 0) stops?.read();
    // All rings that have been started are read together, so that no piece of a suspended transaction waits long.
    const isChosen = (ring: Ring): boolean =>
      ring.file.position < ring.state.end &&
      (pace === 'final' ||
        isDue(ring) ||
        ring.file.position > 0 ||
        decoder.exports.isCrowded(this.handle) !== 0);
    // The thread that is furthest behind is read next, so that the pieces of one transaction come close together.
    const ticksOf = ({ handle }: Ring): number => decoder.exports.lastTicks(handle);
    for (let chosen = rings.filter(isChosen); chosen.length > 0; chosen = rings.filter(isChosen))
      this.readBatch(chosen.reduce((first, ring) => (ticksOf(ring) < ticksOf(first) ? ring : first)));
    return true;
  }

  private readBatch({ file, handle, state }: Ring): void {
    const { decoder } = this.catalogue;
    const batch = decoder.batch(file.position === 0 ? BATCH_BYTES : LATER_BATCH_BYTES);
    const slots = decoder.exports.decode(handle, file.read(batch, state));
    if (slots === 0) throw corrupt('an event is cut short');
    const next = file.position + slots * SLOT_BYTES;
    file.release(decoder.exports.hasWrapped(handle) ? Math.ceil(next / state.size) * state.size : next);
  }

  private readJournal(): void {
    for (const entry of readJournal(path.join(this.folder, 'journal'), this.entries)) {
      this.entries++;
      if (entry.type === 'process') this.catalogue.addProcess(entry);
      else if (entry.type === 'dropped') this.dropped += entry.count;
      else if (this.entries === 1 || entry.id !== this.nextSiteId++)
        throw corrupt('its journal has lost a line');
      else this.catalogue.addSite(this.handle, entry);
    }
    this.catalogue.startSampling();
  }

  /** Finishes decoding the process, and returns its totals. Call it after a final drain. */
  finish(): ProcessTotals {
    const rings = [...this.rings.values()];
    const { exports } = this.catalogue.decoder;
    const threadPositions = rings.flatMap((ring) => this.positionOf(ring) ?? []);
    const threads = sum(rings.map(({ handle }) => exports.finishRing(handle)));
    exports.finishProcess(this.handle);
    const states = rings.map(({ state }) => state);
    return {
      threads,
      threadPositions,
      usages: states.map(({ usage }) => usage),
      dropped: this.dropped + sum(states.map(({ dropped }) => dropped)),
      recordedBytes: sum(states.map(({ end }) => end)),
      bufferBytes: sum(states.map(({ size }) => size)),
    };
  }

  private positionOf({ handle }: Ring): ThreadPosition | undefined {
    const { catalogue } = this;
    const decoded = catalogue.decoder.positionOf(handle);
    if (!decoded) return undefined;
    const { naming, location } = catalogue.siteAt(decoded.site);
    return {
      thread: decoded.thread,
      open: decoded.open.map((index) => catalogue.subjects[index]?.naming.shown ?? 'a resumed transaction'),
      last: { name: naming.shown, location },
    };
  }

  close(): void {
    for (const { file } of this.rings.values()) file.close();
  }
}

function needsReading({ file, state }: Ring, pace: Pace): boolean {
  if (state.end <= file.position) return false;
  // The first batch must not depend on when the reader happened to look, because it decides the length of the warm-up.
  const enough = file.position === 0 ? Math.min(BATCH_BYTES, (2 * state.size) / 3) : state.size / 4;
  return state.waiting || (pace === 'eager' && state.end - file.position >= enough);
}
