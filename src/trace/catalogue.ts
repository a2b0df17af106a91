import { TailgateError } from '../common/errors.js';
import { formatDuration } from '../common/units.js';
import { NO_LABEL } from '../decoder/shared.js';
import { sampleSizes } from '../profile/merge.js';
import type { Location } from '../profile/profile.js';
import { BRANCH_MARK } from '../profile/series.js';
import type { DecodedPass } from './decoded.js';
import { Decoder, type Host, type ProcessHandle } from './decoder.js';
import type { ProcessEntry, SiteEntry } from './journal.js';
import { Namesakes, splitOwner, type Naming } from './namesakes.js';
import { Notes } from './notes.js';
import { Kind, OF_FUTURE, actionOf, isDated, isPoll } from './protocol.js';
import { Sampler, type SampleContext } from './sampler.js';
import type { Settings } from './settings.js';
import type { Site } from './site.js';
import { StopsReader } from './stops.js';

/** Counters leave out this share by default, so that filling a pool at the start does not break a budget of 0. */
const COUNTING_WARM_UP = 0.1;

const TRANSACTION_KINDS: number[] = [Kind.begin, Kind.end, Kind.txnEnter, Kind.txnLeave, Kind.cancel];
const SCOPE_KINDS: number[] = [Kind.scopeEnter, Kind.scopeLeave];
const ENDING_KINDS: number[] = [Kind.end, Kind.txnLeave, Kind.endAny, Kind.cancel];

/** All the transactions, or all the scopes, of one name. The decoder keeps their figures under the same index. */
export interface Subject {
  index: number;
  kind: 'transaction' | 'scope';
  naming: Naming;
  /** Set if the subject is a branch: the transaction that it is part of, and the location of its resume probe. */
  branch?: { parent: Subject; location: Location };
  sampler?: Sampler;
}

/** Holds the clock, the sites and the subjects that all processes of one run share, and passes them to the decoder. */
export class Catalogue implements SampleContext, Host {
  readonly decoder = new Decoder(this);
  readonly stops: StopsReader | undefined;
  /** The sites that the user wrote. */
  readonly entries: SiteEntry[] = [];
  readonly notes = new Notes();
  readonly executables = new Set<string>();
  /** Every subject of the run, stored at its `index`. */
  readonly subjects: Subject[] = [];
  /** The name of each label. A label is the number by which the decoder knows a probe's name at a segment's end. */
  readonly labels: Naming[] = [{ given: '', owner: '', shown: '' }];
  readonly events: string[];

  nsPerTick = 1;
  stepTicks = 1;
  /** The upper 32 bits of the clock when recording started. */
  epoch = 0;

  private readonly sites: Site[] = [];
  private readonly namesakes = new Namesakes();
  private readonly labelByNaming = new Map<Naming, number>();
  private readonly subjectByNaming = new Map<Naming, Subject>();
  private readonly startedMs = Date.now();

  constructor(readonly settings: Settings) {
    const { counting, detail, logged, live = false, soak, seat, turns } = settings;
    this.events = counting?.events ?? [];
    this.stops = turns && new StopsReader(turns, this.decoder);
    const width = counting ? this.events.length + 1 : 0;
    const turnNs = (turns ?? seat)?.turnNs ?? 0;
    const warmUp = settings.warmUp ?? (counting ? COUNTING_WARM_UP : 0);
    this.decoder.exports.configure(
      width,
      detail,
      logged !== undefined,
      live,
      soak?.windowNs ?? 0,
      turnNs,
      warmUp,
    );
  }

  readonly siteAt = (index: number): Site => itemAt(this.sites, index);

  subjectAt(index: number): Subject {
    return itemAt(this.subjects, index);
  }

  /** Returns whether the clock could have shown this time during the run. */
  isPlausible(ticks: number): boolean {
    const slackMs = 60_000;
    return Math.abs(ticks) < 2 ** 32 + ((Date.now() - this.startedMs + slackMs) * 1e6) / this.nsPerTick;
  }

  misdated(subject: number, lateNs: number): never {
    const when = `${formatDuration(Math.abs(lateNs))} ${lateNs < 0 ? 'after' : 'before'}`;
    throw new TailgateError(
      `The transaction ${this.subjectAt(subject).naming.shown} says that it was due ${when} it began. Give its begin probe a time in nanoseconds on CLOCK_MONOTONIC.`,
    );
  }

  addProcess({ ticks, ns, stepTicks, epoch, startTicks = 0, executable }: ProcessEntry): void {
    if (this.executables.size === 0) {
      Object.assign(this, { nsPerTick: ns / ticks, stepTicks, epoch });
      this.decoder.exports.setClock(this.nsPerTick, epoch, startTicks);
    }
    this.executables.add(executable);
  }

  /** Adds a process's next site. Sites must be added in the order of their ids. */
  addSite(process: ProcessHandle, entry: SiteEntry): void {
    const { exports } = this.decoder;
    const { kind, name, format } = entry;
    const { file, owner } = splitOwner(entry.file);
    const isScope = SCOPE_KINDS.includes(kind);
    // An end probe with no name ends any transaction, but a begin probe always names one, even with an empty name.
    const isNamed = name !== '' || kind === Kind.begin || kind === Kind.txnEnter;
    const names = isScope || (isNamed && TRANSACTION_KINDS.includes(kind));
    const family = !names ? 'probe' : isScope ? 'scope' : 'transaction';
    const naming = this.namesakes.naming(
      isPoll(entry) || kind === Kind.note ? 'unseen' : family,
      name,
      owner,
    );
    // When a transaction is nested in another, its begin and its end each open a segment of the outer one.
    const label =
      isScope || isPoll(entry) || kind === Kind.note
        ? NO_LABEL
        : this.label(ENDING_KINDS.includes(kind) ? `after ${name}` : name, owner);
    const subject = family === 'probe' ? -1 : this.subject(family, naming).index;
    exports.addSite(process, actionOf(entry), label, subject, isPoll(entry));
    if (kind === Kind.probe || kind === Kind.data) this.addRoles(this.sites.length, name);
    if (kind === Kind.txnEnter && format & OF_FUTURE) exports.keepBusyTime(subject);
    const isWait = (probe: { kind: number; name: string }): boolean =>
      probe.kind === Kind.wait && probe.name === name;
    if (isDated(entry) && !this.settings.off.some(isWait)) exports.countWait(subject, this.sites.length);
    if (kind === Kind.note && format !== 0)
      this.sites.findLast((each) => each.kind === Kind.data)?.valueFormats.push(format);
    else if (kind === Kind.note) this.notes.add(name, owner);
    else if (!isPoll(entry) && kind !== Kind.cancel) this.entries.push({ ...entry, file });
    // A program of release 1.0 has one value, and gives its format here. Later ones give a note for each.
    const valueFormats = kind === Kind.data && format !== 0 ? [format] : [];
    this.sites.push({ kind, naming, location: { file, line: entry.line }, valueFormats });
  }

  /**
   * Gives each new transaction a sampler. Call it after adding a batch of sites, because the size of a sample depends
   * on the number of names.
   */
  startSampling(): void {
    if (!this.settings.detail) return;
    const sizes = sampleSizes(this.subjects.length, this.settings.counting !== undefined);
    for (const subject of this.subjects) {
      if (subject.kind !== 'transaction' || subject.sampler) continue;
      subject.sampler = new Sampler(sizes);
      this.decoder.exports.setSampling(subject.index, 0, ...subject.sampler.bars);
    }
  }

  /**
   * Passes a transaction from the decoder to its sampler. The number of transactions to skip is memoryless (geometric),
   * so it can be drawn afresh each time.
   */
  sample(subject: number, pass: DecodedPass, isDrawn: boolean): void {
    const { sampler } = this.subjectAt(subject);
    if (!sampler) return;
    sampler.take(pass, isDrawn);
    this.decoder.exports.setSampling(subject, sampler.drawSkips(), ...sampler.bars);
  }

  /** Returns the index of the subject for the branches of a transaction that start at the resume probe `site`. */
  branchOf(subject: number, site: number): number {
    const [parent, { naming, location }] = [this.subjectAt(subject), this.siteAt(site)];
    const name = `${parent.naming.shown}${BRANCH_MARK}${naming.shown}`;
    const branch = this.subject('transaction', this.namesakes.naming('transaction', name, ''));
    branch.branch ??= { parent, location };
    this.startSampling();
    return branch.index;
  }

  /** Makes a probe begin or end the transactions whose `from` or `to` names it in the config. */
  private addRoles(site: number, name: string): void {
    for (const role of ['from', 'to'] as const) {
      for (const [transaction, probes] of Object.entries(this.settings.transactions)) {
        if (probes[role] !== name) continue;
        const { index } = this.subject('transaction', this.namesakes.naming('transaction', transaction, ''));
        this.decoder.exports.addRole(site, index, role === 'from');
      }
    }
  }

  private label(name: string, owner: string): number {
    const naming = this.namesakes.naming('label', name, owner);
    const label = this.labelByNaming.get(naming) ?? this.labels.push(naming) - 1;
    this.labelByNaming.set(naming, label);
    return label;
  }

  private subject(kind: Subject['kind'], naming: Naming): Subject {
    const known = this.subjectByNaming.get(naming);
    if (known) return known;
    // The name gains a prefix if a clashing name is found later, so a place is logged under either form of its name.
    const isLogged = (wanted: string): boolean =>
      (this.settings.logged ?? []).some(
        (place) =>
          place.kind === wanted && (place.name === naming.given || place.name.includes(`::${naming.given}`)),
      );
    this.decoder.exports.addSubject(kind === 'scope', isLogged(kind), isLogged('segment'));
    const subject = { index: this.subjects.length, kind, naming };
    this.subjects.push(subject);
    this.subjectByNaming.set(naming, subject);
    return subject;
  }
}

function itemAt<T>(items: T[], index: number): T {
  const item = items[index];
  if (item === undefined)
    throw new RangeError(`The decoder gave the index ${index}, which stands for nothing.`);
  return item;
}
