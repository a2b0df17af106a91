// Helpers that fake the files that the runtime writes, and decode them.
import { FIRST_SITE_ID } from '../../src/decoder/shared.js';
import { Catalogue } from '../../src/trace/catalogue.js';
import { ProcessReader } from '../../src/trace/process.js';
import { HEADER_BYTES, Header, RING_MAGIC } from '../../src/trace/protocol.js';
import { incidentsOf, resultsOf, seriesOf } from '../../src/trace/results.js';
import { write } from './files.js';

/** Returns a journal that declares the probe sites, each given as [kind, name]. A clock tick is 1 ns. */
export function journalOf(sites) {
  const entries = [
    { type: 'process', ticks: 1, ns: 1, stepTicks: 1, epoch: 0, executable: 'app' },
    ...sites.map(([kind, name, format = 0], index) => ({
      ...{ type: 'site', id: FIRST_SITE_ID + index, kind, format, on: true, name, file: 'a.c', line: 1 },
    })),
  ];
  return entries.map((entry) => `${JSON.stringify(entry)}\n`).join('');
}

/** Returns the bytes of ring slots. Each slot is two numbers: ticks and an id, or the previous event's values. */
export function eventsOf(slots) {
  return Buffer.from(BigInt64Array.from(slots.flat(), BigInt).buffer);
}

export function headerOf(bytes) {
  const header = Buffer.alloc(Header.consumed);
  header.writeBigUInt64LE(RING_MAGIC, Header.magic);
  for (const field of [Header.size, Header.committed]) header.writeBigUInt64LE(BigInt(bytes), field);
  return header;
}

function ringOf(events, header = headerOf(events.length)) {
  return Buffer.concat([Buffer.concat([header], HEADER_BYTES), events]);
}

/** Writes a process's journal and rings, and decodes them. `otherEvents` are the events of a second thread. */
export function decoded(folder, { journal, events, header, otherEvents, settings = {} }) {
  write(folder, {
    journal,
    '0.ring': ringOf(events, header),
    ...(otherEvents && { '1.ring': ringOf(otherEvents) }),
  });
  const catalogue = new Catalogue({ transactions: {}, detail: true, ...settings });
  const reader = new ProcessReader(folder, catalogue);
  try {
    reader.drain('final');
    const { dropped } = reader.finish();
    const plans = [...catalogue.notes.plans.values()];
    const results = resultsOf(catalogue);
    return { series: seriesOf(results), incidents: incidentsOf(results, dropped), plans };
  } finally {
    reader.close();
  }
}

/** Returns a minimal ELF file that has one probe, Match at a.c:7. */
export function executable() {
  const bytes = Buffer.alloc(320);
  bytes.write('\x7fELF\x02\x01', 'latin1');
  bytes.writeUInt16LE(2, 16); // ET_EXEC
  bytes.writeBigUInt64LE(64n, 40);
  [64, 2, 0].forEach((value, index) => bytes.writeUInt16LE(value, 58 + 2 * index));
  // The strings are the first section, and the sites the second.
  for (const [at, name, offset] of [
    [64, 0, 256],
    [128, 1, 192],
  ]) {
    bytes.writeUInt32LE(name, at);
    [offset, offset, 64].forEach((value, index) =>
      bytes.writeBigUInt64LE(BigInt(value), at + 16 + 8 * index),
    );
  }
  bytes.write('\0tailgate_sites\0Match\0a.c\0', 256);
  [272 - 240, 278 - 244, 7].forEach((value, index) => bytes.writeInt32LE(value, 240 + 4 * index));
  return bytes;
}
