import { sampleSizes } from '../profile/merge.js';
import { BRANCH_MARK } from '../profile/series.js';
import type { ProcessEntry, SiteEntry } from './journal.js';
import { Namesakes, splitOwner, type Naming } from './namesakes.js';
import { Notes } from './notes.js';
import { PassLog } from './pass-log.js';
import { Kind, OF_FUTURE, isPoll } from './protocol.js';
import { Sampler, type SampleContext } from './sampler.js';
import type { Settings } from './settings.js';
import { SCOPE_LABEL } from './site.js';
import { Stops } from './stops.js';
import { Subject, type BoundSite } from './subject.js';
import { Tally } from './tally.js';

const TRANSACTION_KINDS: number[] = [Kind.begin, Kind.end, Kind.txnEnter, Kind.txnLeave, Kind.cancel];
const SCOPE_KINDS: number[] = [Kind.scopeEnter, Kind.scopeLeave];
const ENDING_KINDS: number[] = [Kind.end, Kind.txnLeave, Kind.endAny, Kind.cancel];
const KINDS_WITH_VALUE: number[] = [Kind.data, Kind.suspend, Kind.resume];

/** What all the processes and threads of one run share: the clock, the sites, and the subjects they add to. */
export class Catalogue implements SampleContext {
  /** The sites that the user wrote. */
  readonly entries: SiteEntry[] = [];
  readonly notes = new Notes();
  readonly executables = new Set<string>();
  readonly sites: BoundSite[] = [];
  /** Each is at its own index. */
  readonly subjects: Subject[] = [];
  /** The name for each label. */
  readonly labels: Naming[] = [{ given: '', owner: '', shown: '' }];
  private readonly namesakes = new Namesakes();
  private readonly labelByNaming = new Map<Naming, number>();
  private readonly subjectByNaming = new Map<Naming, Subject>();

  nsPerTick = 1;
  stepTicks = 1;
  /** The upper half of the clock when recording started. */
  epoch = 0;
  origin = NaN;
  /** When the first process started, on the events' clock. */
  private startTicks = 0;

  /** The time between one transaction's end and the next one's begin. */
  readonly gaps = new Tally();
  /** Suspends, turns of lockstep, transactions that a hand-over fell into, and ends that fit nothing. */
  readonly counts = { suspends: 0, turns: 0, interrupted: 0, unmatched: 0 };

  readonly stops = new Stops();

  private readonly startedMs = Date.now();

  readonly events: string[];
  /** How many totals a hit has: one for reads that failed, and one for each event. */
  readonly width: number;
  /** The errno of a thread that could not open its counters. */
  countingError = 0;

  constructor(readonly settings: Settings) {
    this.events = settings.counting?.events ?? [];
    this.width = settings.counting ? this.events.length + 1 : 0;
  }

  /** Whether the clock could have read this while the run lasted. */
  isPlausible(ticks: number): boolean {
    const slackMs = 60_000;
    return Math.abs(ticks) < 2 ** 32 + ((Date.now() - this.startedMs + slackMs) * 1e6) / this.nsPerTick;
  }

  addProcess({ ticks, ns, stepTicks, epoch, startTicks = 0, executable }: ProcessEntry): void {
    if (this.executables.size === 0)
      Object.assign(this, { nsPerTick: ns / ticks, stepTicks, epoch, startTicks });
    this.executables.add(executable);
  }

  addSite(entry: SiteEntry): BoundSite {
    const { kind, name, format } = entry;
    const { file, owner } = splitOwner(entry.file);
    const isScope = SCOPE_KINDS.includes(kind);
    // An end with no name ends any transaction, but what begins one always names it.
    const isNamed = name !== '' || kind === Kind.begin || kind === Kind.txnEnter;
    const names = isScope || (isNamed && TRANSACTION_KINDS.includes(kind));
    const family = !names ? 'probe' : isScope ? 'scope' : 'transaction';
    const naming = this.namesakes.naming(
      isPoll(entry) || kind === Kind.note ? 'unseen' : family,
      name,
      owner,
    );
    const site: BoundSite = {
      index: this.sites.length,
      kind,
      naming,
      // Inside another transaction, both ends of this one open a segment.
      label:
        isScope || isPoll(entry) || kind === Kind.note
          ? SCOPE_LABEL
          : this.label(ENDING_KINDS.includes(kind) ? `after ${name}` : name, owner),
      location: { file, line: entry.line },
      format,
      // A program of release 1.0 has one value, and gives its format here. Later ones give a note for each.
      valueFormats: kind === Kind.data && format !== 0 ? [format] : [],
      hasValue: KINDS_WITH_VALUE.includes(kind),
      subject: family === 'probe' ? undefined : this.subject(family, naming),
      roles: kind === Kind.probe || kind === Kind.data ? this.rolesOf(name) : undefined,
    };
    if (site.subject && kind === Kind.txnEnter && format & OF_FUTURE) site.subject.busy ??= new Tally();
    if (kind === Kind.note && format !== 0)
      this.sites.findLast((each) => each.kind === Kind.data)?.valueFormats.push(format);
    else if (kind === Kind.note) this.notes.add(name, owner);
    else if (!isPoll(entry) && kind !== Kind.cancel) this.entries.push({ ...entry, file });
    this.sites.push(site);
    return site;
  }

  /** Call when a batch of sites has been added, because the size of a sample depends on the number of names. */
  startSampling(): void {
    if (!this.settings.detail) return;
    const sizes = sampleSizes(this.subjects.length, this.width > 0);
    for (const subject of this.subjects) {
      if (subject.kind === 'transaction') subject.sampler ??= new Sampler(sizes, this);
    }
  }

  /** Returns the subject of those branches of a transaction that start at this resume probe. */
  branchOf(parent: Subject, resume: BoundSite): Subject {
    const name = `${parent.name}${BRANCH_MARK}${resume.naming.shown}`;
    const branch = this.subject('transaction', this.namesakes.naming('transaction', name, ''));
    if (branch.parent) return branch;
    branch.parent = parent;
    branch.location = resume.location;
    this.startSampling();
    return branch;
  }

  private rolesOf(name: string): BoundSite['roles'] {
    const withRole = (role: 'from' | 'to'): Subject[] =>
      Object.entries(this.settings.transactions)
        .filter(([, probes]) => probes[role] === name)
        .map(([transaction]) =>
          this.subject('transaction', this.namesakes.naming('transaction', transaction, '')),
        );
    const roles = { begins: withRole('from'), ends: withRole('to') };
    return roles.begins.length + roles.ends.length > 0 ? roles : undefined;
  }

  private label(name: string, owner: string): number {
    const naming = this.namesakes.naming('label', name, owner);
    if (!this.labelByNaming.has(naming)) this.labelByNaming.set(naming, this.labels.push(naming) - 1);
    return this.labelByNaming.get(naming)!;
  }

  private subject(kind: Subject['kind'], naming: Naming): Subject {
    if (!this.subjectByNaming.has(naming)) {
      const { detail, soak, logged = [] } = this.settings;
      const windowOf =
        soak && ((ticks: number) => Math.floor(((ticks - this.startTicks) * this.nsPerTick) / soak.windowNs));
      const subject = new Subject(this.subjects.length, kind, naming, this.sites, detail, windowOf);
      // Its namesake may be found only later, so a place is logged under either form of its name.
      const places = logged.filter(({ name }) => name === naming.given || name.includes(`::${naming.given}`));
      if (places.some((place) => place.kind === kind)) subject.log = new PassLog();
      subject.logsSegments = places.some((place) => place.kind === 'segment');
      this.subjects.push(subject);
      this.subjectByNaming.set(naming, subject);
    }
    return this.subjectByNaming.get(naming)!;
  }
}
