// The readers to fuzz for a program's executable, and for the files that its runtime writes.
import { probesInFile } from '../../../src/trace/executable.js';
import { foreignProfile } from '../../../src/profile/profile.js';
import { parseProfile, profileText } from '../../../src/profile/file.js';
import { FIRST_SITE_ID, Marker } from '../../../src/decoder/shared.js';
import { Kind, OF_FUTURE } from '../../../src/trace/protocol.js';
import { decoded, eventsOf, executable, headerOf, journalOf } from '../events.js';
import { folderWith, write } from '../files.js';
import { times } from '../random.js';
import { mutateBytes, mutateJson, mutateText, pick } from './mutate.js';

const NAMES = {
  probe: 'A',
  data: 'Size',
  scopeEnter: 'Lookup',
  scopeLeave: 'Lookup',
  endAny: '',
  note: 'bench\tOrder\t4\t10',
};
const SITES = [
  ...Object.entries(Kind)
    .filter(([, kind]) => kind !== Kind.wait)
    .map(([word, kind]) => [kind, NAMES[word] ?? 'Order', word === 'data' ? 8 : 0]),
  [Kind.txnEnter, 'Future', OF_FUTURE],
  [Kind.resume, 'Future', OF_FUTURE],
  [Kind.note, 'category\tOrder\tHot\t1\tThe hot path'],
];
const WITH_VALUE = [Kind.data, Kind.suspend, Kind.resume];
const ROUTE =
  'begin probe scopeEnter data scopeLeave pause unpause suspend resume probe end txnEnter txnLeave';
const folder = folderWith();

/** Returns a recording of the steps. A step is an index into SITES, or a marker with its two values. */
function recordingOf(steps, settings) {
  const slots = steps.flatMap((step, at) =>
    Array.isArray(step)
      ? [[0, step[0]], step.slice(1)]
      : [[100 * at, FIRST_SITE_ID + step], ...(WITH_VALUE.includes(SITES[step][0]) ? [[1, 0]] : [])],
  );
  return { steps, settings, journal: journalOf(SITES), events: eventsOf(slots) };
}

const STEPS = [[Marker.thread, 7, 0], ...times(3, () => ROUTE.split(' ').map((word) => Kind[word])).flat()];
const samples = [
  {},
  { counting: { events: ['cycles'] } },
  { transactions: { Span: { from: 'A', to: 'Size' } } },
].map((settings) => recordingOf(STEPS, settings));

function read(recording) {
  const result = decoded(folder, recording);
  const { series, incidents } = result;
  const target = { name: 'app', run: '', build: null, runs: 1, clock: 'fast', clockStepNs: 1, probes: [] };
  try {
    parseProfile(profileText(foreignProfile({ ...target, series, incidents })), 'it');
  } catch (error) {
    throw new Error(`It gave a profile that cannot be opened: ${error.message}`, { cause: error });
  }
  if (series.some(({ readings: [{ values }] }) => Object.values(values).some((value) => value < 0)))
    throw new Error('It gave a negative figure');
  return result;
}

export const RECORDINGS = {
  'events in any order': {
    ...{ samples, read, count: 200 },
    change(random, { steps, settings }) {
      const value = () => pick(random, [0, 1, 50, 1000, -1, 2 ** 62]);
      const step = () =>
        random.below(4) ? random.below(SITES.length) : [1 + random.below(8), value(), value()];
      return recordingOf(
        steps.toSpliced(random.below(steps.length), random.below(3), ...times(random.below(5), step)),
        settings,
      );
    },
  },
  'the bytes of a ring': {
    ...{ samples, read, count: 300 },
    change: (random, old) =>
      random.below(4)
        ? { ...old, events: mutateBytes(random, old.events) }
        : { ...old, header: mutateBytes(random, old.header ?? headerOf(old.events.length)) },
  },
  'a journal': {
    ...{ samples, read, count: 200 },
    change(random, old) {
      const lines = old.journal.split('\n');
      const at = random.below(3) ? random.below(lines.length) : 0;
      const isWhole = journalOf(SITES).split('\n').slice(0, -1).includes(lines[at]);
      lines[at] = (isWhole && random.below(2) ? mutateJson : mutateText)(random, lines[at]);
      return { ...old, journal: lines.join('\n') };
    },
  },
  'an executable': {
    ...{ samples: [executable()], count: 500, change: mutateBytes },
    read(bytes) {
      write(folder, { app: bytes });
      return probesInFile(`${folder}/app`);
    },
  },
};
