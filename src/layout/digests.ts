// Digests for three ways in which two linked files can be the same, from the strictest to the loosest.
import { createHash } from 'node:crypto';
import { SectionFlag, contentOf, sectionsOf, type Section } from '../system/elf.js';

/** The sections that hold build ids. Go writes them after the link, and a linker may pick them at random. */
const BUILD_IDS = ['.note.go.buildid', '.note.gnu.build-id'];

/** Returns a digest that is the same for two files that differ only in their build ids. */
export function fileDigest(bytes: Buffer): string {
  const ids = sectionsOf(bytes).filter(({ name }) => BUILD_IDS.includes(name));
  const hash = createHash('sha256');
  let from = 0;
  for (const { offset, size } of ids.sort((a, b) => a.offset - b.offset)) {
    hash.update(bytes.subarray(from, offset));
    from = offset + size;
  }
  return hash.update(bytes.subarray(from)).digest('hex');
}

/** Returns a digest that is the same for two files that load the same bytes at the same addresses. */
export function imageDigest(bytes: Buffer): string {
  return digestLoaded(bytes, ({ name }) => !BUILD_IDS.includes(name));
}

/**
 * Returns a digest that is the same for two files with the same code and the same addresses for their data. The data
 * itself may differ, as when it names other folders.
 */
export function placementDigest(bytes: Buffer): string {
  return digestLoaded(bytes, ({ flags }) => (flags & SectionFlag.execute) !== 0);
}

function digestLoaded(bytes: Buffer, hasContent: (section: Section) => boolean): string {
  const loaded = sectionsOf(bytes).filter(({ flags }) => flags & SectionFlag.alloc);
  const hash = createHash('sha256');
  for (const section of loaded) {
    hash.update(`${section.name} ${section.address} ${section.size}\n`);
    if (hasContent(section)) hash.update(contentOf(bytes, section));
  }
  // A file that was stripped of its section headers can only be compared whole.
  return hash.update(loaded.length === 0 ? bytes : '').digest('hex');
}
