// Reads the probes out of an executable or a library, without running it.
import { TailgateError } from '../common/errors.js';
import { readBytes } from '../common/files.js';
import type { Probe } from '../profile/profile.js';
import { isProgram, sectionsOf, stringAt } from '../system/elf.js';
import { splitOwner } from './namesakes.js';
import { isPoll } from './protocol.js';
import { probesOf } from './results.js';

/** The byte offsets of the fields of struct tg_site, and its size. */
const Site = { name: 48, file: 52, line: 56, kind: 60, format: 61, bytes: 64 } as const;
/** The largest file that Node can read at once. */
const MOST_BYTES = 2047 << 20;

export function probesInFile(file: string): Probe[] {
  const bytes = readBytes(file, file, MOST_BYTES);
  if (!isProgram(bytes)) {
    throw new TailgateError(
      `${file} is not a 64-bit Linux executable or shared library. For a script, use: tailgate probes -- COMMAND`,
    );
  }
  try {
    return readSites(bytes);
  } catch (error) {
    throw (error as Error).name === 'RangeError'
      ? new TailgateError(`${file} is damaged or cut short. Build it again.`)
      : error;
  }
}

function readSites(bytes: Buffer): Probe[] {
  const sections = sectionsOf(bytes);
  const sites = sections.find(({ name }) => name === 'tailgate_sites');
  if (!sites) return [];
  if (sites.offset + sites.size > bytes.length) throw new RangeError();

  /** Returns the string that a field points to. The field holds the string's offset from the field itself. */
  const follow = (field: number): string => {
    const target = sites.address + field + bytes.readInt32LE(sites.offset + field);
    const home = sections.findLast(
      ({ address, size }) => address > 0 && target >= address && target < address + size,
    );
    if (!home) throw new RangeError();
    return stringAt(bytes, home.offset + target - home.address);
  };
  return probesOf(
    Array.from({ length: sites.size / Site.bytes }, (_site, index) => {
      const at = index * Site.bytes;
      const [line, kind] = [
        bytes.readUInt32LE(sites.offset + at + Site.line),
        bytes.readUInt8(sites.offset + at + Site.kind),
      ];
      return {
        name: follow(at + Site.name),
        file: splitOwner(follow(at + Site.file)).file,
        line,
        kind,
        format: bytes.readUInt8(sites.offset + at + Site.format),
      };
    }).filter((site) => !isPoll(site)),
  );
}
