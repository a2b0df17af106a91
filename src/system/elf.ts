// The parts of a 64-bit, little-endian ELF file that Tailgate reads. A damaged file throws a RangeError.
import { closeSync, openSync, readSync } from 'node:fs';

export interface Section {
  name: string;
  type: number;
  flags: number;
  address: number;
  offset: number;
  size: number;
}

/** The byte offsets of the fields in the ELF file header and in a section header. `bytes` is the header's size. */
export const FileHeader = { abi: 7, type: 16, sections: 40, count: 60, names: 62, bytes: 64 } as const;
export const SectionHeader = {
  name: 0,
  type: 4,
  flags: 8,
  address: 16,
  offset: 24,
  size: 32,
  link: 40,
  alignment: 48,
  bytes: 64,
} as const;
export const SectionType = { progbits: 1, note: 7, nobits: 8 } as const;
export const SectionFlag = { write: 1, alloc: 2, execute: 4, retain: 0x200000 } as const;
/** A section count or index this large does not fit in the file header, and is stored in the first section header. */
export const MANY_SECTIONS = 0xff00;

const MAGIC = Buffer.from('\x7fELF\x02\x01', 'latin1');
const [RELOCATABLE, EXECUTABLE, SHARED] = [1, 2, 3];

function typeOf(bytes: Buffer): number | undefined {
  const isElf = bytes.length > FileHeader.type && bytes.subarray(0, MAGIC.length).equals(MAGIC);
  return isElf ? bytes[FileHeader.type] : undefined;
}

export function isObject(bytes: Buffer): boolean {
  return typeOf(bytes) === RELOCATABLE;
}

/** Returns whether the bytes are those of an executable or a shared library. */
export function isProgram(bytes: Buffer): boolean {
  return typeOf(bytes) === EXECUTABLE || typeOf(bytes) === SHARED;
}

/** Returns enough of a file's first bytes to tell its kind, or an empty buffer if it cannot be read. */
export function startOf(file: string): Buffer {
  const bytes = Buffer.alloc(FileHeader.bytes);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    return bytes.subarray(0, readSync(descriptor, bytes));
  } catch {
    return Buffer.alloc(0);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Returns where the section headers lie, how many there are, and which section holds their names. */
export function sectionTableOf(bytes: Buffer): { offset: number; count: number; names: number } {
  const offset = Number(bytes.readBigUInt64LE(FileHeader.sections));
  if (offset === 0) return { offset, count: 0, names: 0 };
  const names = bytes.readUInt16LE(FileHeader.names);
  return {
    offset,
    count: bytes.readUInt16LE(FileHeader.count) || bytes.readUInt32LE(offset + SectionHeader.size),
    names: names < MANY_SECTIONS ? names : bytes.readUInt32LE(offset + SectionHeader.link),
  };
}

export function sectionsOf(bytes: Buffer): Section[] {
  const table = sectionTableOf(bytes);
  if (table.count === 0) return [];
  if (table.offset + table.count * SectionHeader.bytes > bytes.length)
    throw new RangeError('It is cut short');
  const word = (at: number): number => Number(bytes.readBigUInt64LE(at));
  const names = word(table.offset + table.names * SectionHeader.bytes + SectionHeader.offset);
  return Array.from({ length: table.count }, (_section, index) => {
    const at = table.offset + index * SectionHeader.bytes;
    return {
      name: stringAt(bytes, names + bytes.readUInt32LE(at + SectionHeader.name)),
      type: bytes.readUInt32LE(at + SectionHeader.type),
      flags: bytes.readUInt32LE(at + SectionHeader.flags),
      address: word(at + SectionHeader.address),
      offset: word(at + SectionHeader.offset),
      size: word(at + SectionHeader.size),
    };
  });
}

export function contentOf(bytes: Buffer, { type, offset, size }: Section): Buffer {
  return bytes.subarray(offset, type === SectionType.nobits ? offset : offset + size);
}

export function stringAt(bytes: Buffer, at: number): string {
  return bytes.toString('utf8', at, bytes.indexOf(0, at));
}
