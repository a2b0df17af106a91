// Tells whether two trees' files would behave the same, although each records where and when it was built.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { unzipSync } from 'fflate';
import { orElse } from '../common/errors.js';
import { SectionHeader, contentOf, isProgram, sectionTableOf, sectionsOf } from '../system/elf.js';

/** A file, and the root of the tree that it belongs to. */
export interface Owned {
  file: string;
  root: string;
}

/** The sections of a program that only debuggers and linkers read. */
const FOR_TOOLS =
  /^\.(z?debug_|gdb_index|gnu_debuglink|symtab|strtab|shstrtab|note\.(gnu\.build-id|go\.buildid))/;
/** Maven writes the time of the build into this file of a jar. */
const BUILD_RECORD = /^META-INF\/maven\/.*\/pom\.properties$/;

/** Says whether two files are the same, apart from their trees' paths, debug information, build ids and time stamps. */
export function hasSameContent(a: Owned, b: Owned): boolean {
  return orElse(() => {
    const [first, second] = [readFileSync(a.file), readFileSync(b.file)];
    if (first.equals(second)) return true;
    const [own, others] = [partsOf(a, first), partsOf(b, second)];
    return own.length === others.length && own.every((part, at) => part === others[at]);
  }, false);
}

function partsOf({ file, root }: Owned, bytes: Buffer): string[] {
  const [text, place] = [
    (part: Uint8Array): string => Buffer.from(part).toString('latin1'),
    Buffer.from(root),
  ];
  const neutral = (part: Uint8Array): string => text(part).replaceAll(text(place), '\0ROOT\0');
  if (path.extname(file) === '.jar')
    return Object.entries(unzipSync(bytes, { filter: ({ name }) => !BUILD_RECORD.test(name) }))
      .sort(([one], [other]) => (one < other ? -1 : 1))
      .flatMap(([name, content]) => [name, neutral(content)]);
  if (!isProgram(bytes) || hasPayload(bytes)) return [neutral(bytes)];
  return sectionsOf(bytes)
    .filter(({ name }) => !FOR_TOOLS.test(name))
    .flatMap((section) => [
      `${section.name} ${section.address} ${section.size}`,
      neutral(contentOf(bytes, section)),
    ]);
}

/** Says whether a program carries data outside its sections, as one that unpacks itself does. */
function hasPayload(bytes: Buffer): boolean {
  const table = sectionTableOf(bytes);
  const ends = sectionsOf(bytes).map((section) => section.offset + contentOf(bytes, section).length);
  return bytes.length > Math.max(table.offset + table.count * SectionHeader.bytes, ...ends);
}
