// Reads and rewrites static libraries in the GNU ar format, which Rust's .rlib files use too.

const [MAGIC, THIN_MAGIC] = ['!<arch>\n', '!<thin>\n'];
const Header = { name: 0, nameBytes: 16, size: 48, sizeBytes: 10, bytes: 60 } as const;
/** The names of the members that index each symbol by its member's offset, and the width in bytes of their numbers. */
const INDEXES: Record<string, number | undefined> = { '/': 4, '/SYM64/': 8 };
const LONG_NAMES = '//';

interface Member {
  name: string;
  offset: number;
  header: Buffer;
  content: Buffer;
}

export function isArchive(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, MAGIC.length) === MAGIC;
}

/** Says whether the bytes are a thin archive, which holds only the paths of its members. */
export function isThinArchive(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, MAGIC.length) === THIN_MAGIC;
}

function isTable(name: string): boolean {
  return name === LONG_NAMES || INDEXES[name] !== undefined;
}

function membersOf(bytes: Buffer): Member[] {
  const members: Member[] = [];
  let longNames = '';
  for (let offset = MAGIC.length; offset + Header.bytes <= bytes.length;) {
    const header = bytes.subarray(offset, offset + Header.bytes);
    const field = header.toString('latin1', Header.name, Header.nameBytes).trimEnd();
    const stated = Number(header.toString('latin1', Header.size, Header.size + Header.sizeBytes));
    if (!(stated >= 0)) throw new RangeError('An archive is damaged');
    const size = isThinArchive(bytes) && !isTable(field) ? 0 : stated;
    const content = bytes.subarray(offset + Header.bytes, offset + Header.bytes + size);
    if (field === LONG_NAMES) longNames = content.toString('latin1');
    const start = Number(/^\/(\d+)/.exec(field)?.[1]);
    const name = start >= 0 ? longNames.slice(start, longNames.indexOf('\n', start)) : field;
    const plain = isTable(name) ? name : Buffer.from(name.replace(/\/$/, ''), 'latin1').toString();
    members.push({ name: plain, offset, header, content });
    offset += Header.bytes + size + (size % 2);
  }
  return members;
}

export function memberNames(bytes: Buffer): string[] {
  return membersOf(bytes).flatMap(({ name }) => (isTable(name) ? [] : name));
}

/** Returns the archive with each member changed. `change` may drop one that has no symbols, by returning undefined. */
export function mapMembers(
  bytes: Buffer,
  change: (content: Buffer, name: string) => Buffer | undefined,
): Buffer {
  const moved = new Map<number, number>();
  let end = MAGIC.length;
  const members = membersOf(bytes).flatMap((member) => {
    const content = isTable(member.name) ? Buffer.from(member.content) : change(member.content, member.name);
    if (!content) return [];
    const header = Buffer.from(member.header);
    header.write(String(content.length).padEnd(Header.sizeBytes), Header.size, 'latin1');
    moved.set(member.offset, end);
    end += Header.bytes + content.length + (content.length % 2);
    return { ...member, header, content };
  });
  for (const { name, content } of members) {
    const width = INDEXES[name];
    if (width === undefined) continue;
    // The numbers are big-endian, and no archive that Node can read needs more than their low four bytes.
    const low = (position: number): number => (position + 1) * width - 4;
    for (let position = content.readUInt32BE(low(0)); position > 0; position--)
      content.writeUInt32BE(moved.get(content.readUInt32BE(low(position))) ?? 0, low(position));
  }
  const parts = members.flatMap(({ header, content }) => [
    header,
    content,
    Buffer.alloc(content.length % 2, '\n'),
  ]);
  return Buffer.concat([Buffer.from(MAGIC), ...parts]);
}
