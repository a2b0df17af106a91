import { readSync } from 'node:fs';
import type { Decoder } from './decoder.js';
import type { Turns } from './settings.js';

/** The size of struct stop, in native/turns/conductor.c. */
const STOP_BYTES = 40;
const STOPS_AT_ONCE = 512;

/** Tells the decoder when a side that takes turns was stopped. */
export class StopsReader {
  private position = 0;

  constructor(
    private readonly turns: Turns,
    private readonly decoder: Decoder,
  ) {}

  /** Reads the stops that have ended since the last call. The conductor writes each stop before it continues the side. */
  read(): void {
    const most = STOPS_AT_ONCE * STOP_BYTES;
    for (let bytes = most; bytes === most;) {
      bytes = readSync(this.turns.stops, this.decoder.batch(), 0, most, this.position);
      for (let at = 0; at + STOP_BYTES <= bytes; at += STOP_BYTES) {
        this.decoder.exports.addStop(at);
        this.position += STOP_BYTES;
      }
    }
  }
}
