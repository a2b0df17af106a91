// The decoder turns the events of one run into histograms. It handles every event, so it is written in AssemblyScript
// and runs as WebAssembly. src/trace/decoder.ts loads it, and is the only caller of these functions.
import { BoundSite, Roles } from './bound-site';
import { close, openList, openObject } from './host';
import { put } from './output';
import { PassLog } from './pass-log';
import { Process } from './process';
import { Ring } from './ring';
import { Run } from './run';
import { Sampling } from './sampling';
import { Action, BATCH_BYTES, EDGE_LABEL, NO_LABEL } from './shared';
import { stops } from './stops';
import { Segment, Subject, subjects } from './subject';
import { Tally } from './tally';

/** The caller reads events and stops into the memory at this address. */
export const batch = heap.alloc(BATCH_BYTES);
/** The sites of all processes, each stored at its `index`. */
const sites: BoundSite[] = [];

export function configure(
  width: i32,
  keepsRoutes: bool,
  isLogged: bool,
  isLive: bool,
  windowNs: f64,
  turnNs: f64,
  warmUpShare: f64,
): void {
  Run.width = width;
  Run.keepsRoutes = keepsRoutes;
  Run.isLogged = isLogged;
  Run.isLive = isLive;
  Run.windowNs = windowNs;
  Run.turnNs = turnNs;
  Run.warmUpShare = warmUpShare;
}

export function setClock(nsPerTick: f64, epoch: u32, startTicks: f64): void {
  Run.nsPerTick = nsPerTick;
  Run.epochTicks = i64(epoch) << 32;
  Run.startTicks = i64(startTicks);
}

export function addSubject(isScope: bool, isLogged: bool, logsSegments: bool): void {
  const subject = new Subject(subjects.length, isScope);
  if (isLogged) subject.log = new PassLog();
  subject.logsSegments = logsSegments;
  subjects.push(subject);
}

export function keepBusyTime(subject: i32): void {
  if (!subjects[subject].busy) subjects[subject].busy = new Tally();
}

/** Makes a transaction count from when it was due. `site` is a probe that says so. */
export function countWait(subject: i32, site: i32): void {
  if (!subjects[subject].waiting) subjects[subject].waiting = new Segment(NO_LABEL, EDGE_LABEL, site);
}

/**
 * Tells the decoder which of a subject's transactions to sample next: the one after `skips` more, and any that is
 * longer than its bar. A bar is minus infinity while the sample of the slowest has room.
 */
export function setSampling(subject: i32, skips: i32, bar: f64, warmUpBar: f64): void {
  let sampling = subjects[subject].sampling;
  if (!sampling) subjects[subject].sampling = sampling = new Sampling(subject);
  sampling.skips = skips;
  sampling.bar = i64(bar);
  sampling.warmUpBar = i64(warmUpBar);
}

export function addProcess(): Process {
  return new Process();
}

/** Adds a site, which gets the process's next id. `subject` is -1 if the site begins and ends nothing. */
export function addSite(process: Process, action: Action, label: i32, subject: i32, isPoll: bool): void {
  const site = new BoundSite(sites.length, action, label, isPoll);
  if (subject >= 0) site.subject = subjects[subject];
  sites.push(site);
  process.sites.add(site);
}

/** Makes a probe begin or end a transaction, as the config asks. */
export function addRole(site: i32, subject: i32, begins: bool): void {
  let roles = sites[site].roles;
  if (!roles) sites[site].roles = roles = new Roles();
  (begins ? roles.begins : roles.ends).push(subjects[subject]);
}

/** Adds the stop at this offset in the batch. */
export function addStop(offset: usize): void {
  stops.add(batch + offset);
}

export function addRing(process: Process, hasLane: bool): Ring {
  return new Ring(process, hasLane ? process.lane : null);
}

/** Decodes the events in the batch, and returns how many slots it consumed. */
export function decode(ring: Ring, slots: i32): i32 {
  const taken = ring.decode(batch, slots);
  ring.process.suspended.settleIfDue();
  return taken;
}

export function hasWrapped(ring: Ring): bool {
  return ring.hasWrapped;
}

/** Returns the time of the last event that was read from a ring. */
export function lastTicks(ring: Ring): f64 {
  return f64(ring.thread.ticks);
}

/** Returns how many bytes of a process's events went through the fast lane. */
export function takenByLane(process: Process): f64 {
  return f64(process.lane.taken);
}

export function isCrowded(process: Process): bool {
  return process.suspended.isCrowded;
}

export function writePosition(ring: Ring): void {
  ring.writePosition();
}

export function finishRing(ring: Ring): i32 {
  return ring.finish();
}

export function finishProcess(process: Process): void {
  process.suspended.finish();
}

export function writeRun(): void {
  openObject('');
  openList('subjects');
  for (let index = 0; index < subjects.length; index++) subjects[index].write();
  close();
  Run.gaps.write('gaps');
  openObject('counts');
  put('suspends', Run.suspends);
  put('turns', Run.turns);
  put('interrupted', Run.interrupted);
  put('unmatched', Run.unmatched);
  close();
  put('countingError', Run.countingError);
  close();
}
