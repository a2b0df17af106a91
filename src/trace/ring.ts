import { closeSync, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { SLOT_BYTES } from '../decoder/shared.js';
import { HEADER_BYTES, Header, MOST_DROPPED, RING_MAGIC, corrupt } from './protocol.js';

/** How a thread used the machine while it recorded. */
export interface Usage {
  wallNs: number;
  threadNs: number;
  processNs: number;
  sleeps: number;
  /** The CPU to which the thread was pinned, or undefined if it could use several. */
  pinnedTo: number | undefined;
}

export interface RingState {
  size: number;
  /** The position up to which events can be read. Positions count bytes, and never wrap. */
  end: number;
  /** Whether the writer is waiting for room in the ring. */
  waiting: boolean;
  dropped: number;
  usage: Usage;
}

/** The reader's end of one ring buffer. native/src/ring.c is the writer's end. */
export class RingFile {
  position = 0;
  private readonly fd: number;

  constructor(file: string) {
    this.fd = openSync(file, 'r+');
  }

  /** Reads and checks the ring's header. If the writer has `stopped`, uncommitted events can be read too. */
  state(stopped: boolean): RingState {
    const header = this.header(stopped);
    const field = (offset: number): number => Number(header.readBigUInt64LE(offset));
    const [size, committed] = [field(Header.size), field(Header.committed)];
    if (fstatSync(this.fd).size < HEADER_BYTES + size) throw corrupt('a buffer is truncated');
    if (
      header.readBigUInt64LE(Header.magic) !== RING_MAGIC ||
      size === 0 ||
      field(Header.dropped) > MOST_DROPPED
    )
      throw corrupt("a buffer's header is damaged");
    const cursor = header.readBigUInt64LE(Header.cursor);
    const offset = Number(cursor - header.readBigUInt64LE(Header.start));
    const end = stopped && cursor !== 0n ? committed - (committed % size) + offset : committed;
    // The reader moves to the next lap on a wrap marker, which it can see before the writer has moved.
    const behind = end < this.position && this.position % size !== 0;
    if (behind || end < committed || end > this.position + size || end % SLOT_BYTES !== 0) {
      throw corrupt("a buffer's cursor is out of range");
    }
    const [wallNs = 0, threadNs = 0, processNs = 0, sleeps = 0, pinned = 0] = [0, 1, 2, 3, 4].map((index) =>
      field(Header.usage + 8 * index),
    );
    const usage = { wallNs, threadNs, processNs, sleeps, pinnedTo: pinned ? pinned - 1 : undefined };
    return { size, end, waiting: field(Header.waiting) !== 0, dropped: field(Header.dropped), usage };
  }

  private header(stopped: boolean): Buffer {
    // While the writer runs, its cache line is not read, so as not to slow it. Reading twice rules out a torn read.
    const from = stopped ? 0 : Header.magic;
    const read = (): Buffer => {
      const bytes = Buffer.alloc(Header.consumed);
      readSync(this.fd, bytes, from, Header.consumed - from, from);
      return bytes;
    };
    for (let header = read(); ;) {
      const again = read();
      if (again.subarray(0, Header.waiting).equals(header.subarray(0, Header.waiting))) return again;
      header = again;
    }
  }

  /** Reads the next events, no further than the end of this lap of the ring. Returns the number of slots read. */
  read(into: Uint8Array, { size, end }: RingState): number {
    const offset = this.position % size;
    const bytes = Math.min(into.byteLength, end - this.position, size - offset);
    if (readSync(this.fd, into, 0, bytes, HEADER_BYTES + offset) < bytes)
      throw corrupt('a buffer is truncated');
    return (bytes / SLOT_BYTES) | 0;
  }

  /** Lets the writer reuse the space before `position`. */
  release(position: number): void {
    this.position = position;
    writeSync(this.fd, new BigUint64Array([BigInt(position)]), 0, 8, Header.consumed);
  }

  close(): void {
    closeSync(this.fd);
  }
}
