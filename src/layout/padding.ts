// Adds unused sections to the end of an object file, which move whatever the linker places after it.
import { createHash } from 'node:crypto';
import {
  FileHeader,
  MANY_SECTIONS,
  SectionFlag,
  SectionHeader,
  SectionType,
  contentOf,
  isObject,
  sectionTableOf,
  sectionsOf,
  type Section,
} from '../system/elf.js';
import { isArchive, mapMembers } from './archive.js';

/** Address randomisation already moves a program by whole pages, so padding need only cover one. */
const PAGE_BYTES = 4096;
/** The ELF ABI number of GNU. Linkers honour the flag that keeps an unused section only in a file that is marked with it. */
const GNU_ABI = 3;

interface Family {
  prefix: string;
  type: number;
  flags: number;
}

const { alloc, execute, write } = SectionFlag;
const code = (prefix: string): Family => ({ prefix, type: SectionType.progbits, flags: alloc | execute });
/**
 * The families of sections that a linker gathers together, in the order of their files. A section belongs to the first
 * family whose prefix fits its name.
 */
const FAMILIES: Family[] = [
  ...['.text.unlikely', '.text.startup', '.text.hot', '.text'].map(code),
  { prefix: '.rodata', type: SectionType.progbits, flags: alloc },
  { prefix: '.data.rel.ro', type: SectionType.progbits, flags: alloc | write },
  { prefix: '.data', type: SectionType.progbits, flags: alloc | write },
  { prefix: '.bss', type: SectionType.nobits, flags: alloc | write },
];

function familyOf({ name }: Section): Family | undefined {
  return FAMILIES.find(({ prefix }) => name === prefix || name.startsWith(`${prefix}.`));
}

/**
 * Pads an object file, or each one in an archive, and returns any other file as it is. The sizes follow from `seed`.
 * A link's first object pads every family, since nothing else comes before the first file that has one.
 */
export function pad(bytes: Buffer, seed: string, isFirst = false): Buffer {
  if (isArchive(bytes))
    return mapMembers(bytes, (member, name) => pad(member, `${seed} ${stableName(name)}`));
  if (!isObject(bytes)) return bytes;
  const sections = sectionsOf(bytes);
  const used = new Set(sections.filter(({ size }) => size > 0).map(familyOf));
  const sizes = createHash('sha256').update(seed).digest();
  const pads = FAMILIES.map((family, index) => ({
    ...family,
    size: 1 + (sizes.readUInt16LE(2 * index) % PAGE_BYTES),
  })).filter((_pad, index) => isFirst || used.has(FAMILIES[index]));
  return pads.length > 0 ? withSections(bytes, sections, pads) : bytes;
}

/**
 * Returns a file's name without the parts that a compiler picks at random in each build, so that both sides pad it
 * alike.
 */
export function stableName(name: string): string {
  return name.replace(/^cc\w{6}\.|-[0-9a-f]{6,}(?=\.)|[0-9a-z]{13,}/g, '');
}

/**
 * Returns the object file with the padding sections added. Each starts a page, so the next file's offset in its page is
 * the section's size, however large this file is. Code that an edit did not touch then has the same offset on both
 * sides.
 */
function withSections(bytes: Buffer, sections: Section[], pads: (Family & { size: number })[]): Buffer {
  const table = sectionTableOf(bytes);
  const oldNames = sections[table.names];
  if (!oldNames) return bytes;
  const newNames = pads.map(({ prefix }) => `${prefix}.tailgate\0`);
  const names = Buffer.concat([contentOf(bytes, oldNames), Buffer.from(newNames.join(''))]);
  const count = table.count + pads.length;

  // After the file come a page of zeros for each new section, the names, and the section headers.
  const aligned = (offset: number): number => Math.ceil(offset / 8) * 8;
  const zerosAt = aligned(bytes.length);
  const namesAt = zerosAt + pads.length * PAGE_BYTES;
  const tableAt = aligned(namesAt + names.length);
  const padded = Buffer.alloc(tableAt + count * SectionHeader.bytes);
  bytes.copy(padded);
  names.copy(padded, namesAt);
  bytes.copy(padded, tableAt, table.offset, table.offset + table.count * SectionHeader.bytes);
  const set = (index: number, fields: Partial<Record<keyof typeof SectionHeader, number>>): void => {
    // Every value fits the low four bytes of its field.
    for (const [field, value] of Object.entries(fields) as [keyof typeof SectionHeader, number][])
      padded.writeUInt32LE(value, tableAt + index * SectionHeader.bytes + SectionHeader[field]);
  };

  set(table.names, { offset: namesAt, size: names.length });
  pads.forEach(({ type, flags, size }, index) => {
    const name = oldNames.size + newNames.slice(0, index).join('').length;
    const place = { offset: zerosAt + index * PAGE_BYTES, size, alignment: PAGE_BYTES };
    set(table.count + index, { name, type, flags: flags | SectionFlag.retain, ...place });
  });
  set(0, { size: count < MANY_SECTIONS ? 0 : count });
  padded.writeUInt16LE(count < MANY_SECTIONS ? count : 0, FileHeader.count);
  padded.writeBigUInt64LE(BigInt(tableAt), FileHeader.sections);
  padded[FileHeader.abi] = GNU_ABI;
  return padded;
}
