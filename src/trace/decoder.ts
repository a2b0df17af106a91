// Loads the decoder, which is compiled from src/decoder, and makes JavaScript values of what it writes.
import { TailgateError } from '../common/errors.js';
import { BATCH_BYTES, type Action } from '../decoder/shared.js';
import { COMPILED_DECODER } from './compiled-decoder.js';
import type { DecodedPass, DecodedRun, DecodedPosition } from './decoded.js';
import { corrupt } from './protocol.js';

/** Handles are the addresses of objects in the decoder's memory. */
export type ProcessHandle = number;
export type RingHandle = number;

/** src/decoder/index.ts describes these functions. WebAssembly returns 0 or 1 for a boolean. */
interface Exports {
  memory: WebAssembly.Memory;
  batch: { value: number };
  configure(
    width: number,
    keepsRoutes: boolean,
    isLogged: boolean,
    isLive: boolean,
    windowNs: number,
    turnNs: number,
    warmUpShare: number,
  ): void;
  setClock(nsPerTick: number, epoch: number, startTicks: number): void;
  addSubject(isScope: boolean, isLogged: boolean, logsSegments: boolean): void;
  keepBusyTime(subject: number): void;
  countWait(subject: number, site: number): void;
  setSampling(subject: number, skips: number, bar: number, warmUpBar: number): void;
  addProcess(): ProcessHandle;
  addSite(process: ProcessHandle, action: Action, label: number, subject: number, isPoll: boolean): void;
  addRole(site: number, subject: number, begins: boolean): void;
  addStop(offset: number): void;
  addRing(process: ProcessHandle, hasLane: boolean): RingHandle;
  decode(ring: RingHandle, slots: number): number;
  hasWrapped(ring: RingHandle): number;
  lastTicks(ring: RingHandle): number;
  takenByLane(process: ProcessHandle): number;
  isCrowded(process: ProcessHandle): number;
  writePosition(ring: RingHandle): void;
  finishRing(ring: RingHandle): number;
  finishProcess(process: ProcessHandle): void;
  writeRun(): void;
}

/** The functions that the decoder calls on its owner. src/decoder/host.ts describes them. */
export interface Host {
  isPlausible(ticks: number): boolean;
  misdated(subject: number, lateNs: number): never;
  branchOf(subject: number, site: number): number;
  sample(subject: number, pass: DecodedPass, isDrawn: boolean): void;
}

type Container = unknown[] | Record<string, unknown>;

let compiled: WebAssembly.Module | undefined;

/** An instance of the decoder, which serves one run. */
export class Decoder {
  readonly exports: Exports;
  /** A stack of the objects and lists that the decoder is still writing. Its first item collects the finished values. */
  private readonly open: [unknown[], ...Container[]] = [[]];
  private readonly strings = new Map<number, string>();

  constructor(host: Host) {
    const imports = {
      corrupt: (reason: number): never => {
        throw corrupt(this.stringAt(reason));
      },
      isPlausible: (ticks: number) => host.isPlausible(ticks),
      misdated: (subject: number, lateNs: number) => host.misdated(subject, lateNs),
      branchOf: (subject: number, site: number) => host.branchOf(subject, site),
      sample: (subject: number, isDrawn: number) =>
        host.sample(subject, this.take() as DecodedPass, isDrawn !== 0),
      openObject: (key: number) => this.open.push(this.put(key, {})),
      openList: (key: number) => this.open.push(this.put(key, [])),
      close: () => this.open.pop(),
      putNumber: (key: number, value: number) => this.put(key, value),
      putFlag: (key: number, value: number) => this.put(key, value !== 0),
    };
    const abort = (reason: number): never => {
      throw new Error(`The decoder failed: ${this.stringAt(reason)}`);
    };
    compiled ??= new WebAssembly.Module(Buffer.from(COMPILED_DECODER, 'base64'));
    try {
      this.exports = new WebAssembly.Instance(compiled, { host: imports, env: { abort } })
        .exports as unknown as Exports;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new TailgateError(
        'Node could not reserve the address space in which Tailgate reads events. Remove the limit on virtual memory (ulimit -v), or set NODE_OPTIONS=--disable-wasm-trap-handler.',
      );
    }
  }

  /** Returns the memory from which the decoder reads events and stops. The view is valid until the next decoder call. */
  batch(bytes = BATCH_BYTES): Uint8Array {
    return new Uint8Array(this.exports.memory.buffer, this.exports.batch.value, bytes);
  }

  /** Returns where a ring's thread is in the program, or undefined if the thread has hit no probe. */
  positionOf(ring: RingHandle): DecodedPosition | undefined {
    this.exports.writePosition(ring);
    return this.take() as DecodedPosition | undefined;
  }

  results(): DecodedRun {
    this.exports.writeRun();
    return this.take() as DecodedRun;
  }

  private take(): unknown {
    return this.open[0].pop();
  }

  private put<T>(key: number, value: T): T {
    const container = this.open.at(-1) ?? [];
    if (Array.isArray(container)) container.push(value);
    else container[this.stringAt(key)] = value;
    return value;
  }

  /**
   * Reads a string from the decoder's memory. AssemblyScript stores a string as UTF-16, after its length in bytes. The
   * decoder's strings are all constants, so they can be cached.
   */
  private stringAt(address: number): string {
    let text = this.strings.get(address);
    if (text === undefined) {
      const memory = Buffer.from(this.exports.memory.buffer);
      text = memory.toString('utf16le', address, address + memory.readUInt32LE(address - 4));
      this.strings.set(address, text);
    }
    return text;
  }
}
