// A killed process cannot clean up. So each Tailgate process lists its temporary paths in a file, its ledger, and a
// later process removes them.
import { randomBytes } from 'node:crypto';
import {
  appendFileSync,
  lstatSync,
  openSync,
  readFileSync,
  readdirSync,
  readlinkSync,
  rmSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { orElse } from './errors.js';
import { readProcessStat } from './process-stat.js';

const NAME = /^tailgate-(?<space>\w+)-(?<pid>\d+)-(?<start>\d+)-\w+\.ledger$/;
/**
 * The age at which a ledger from another container or boot counts as abandoned. Its owner may be alive but invisible
 * from here.
 */
const FOREIGN_MS = 7 * 24 * 3600e3;

let own: { file: string; fd?: number } | undefined;
let isBroken = false;

/** Returns an id of the current boot and pid namespace. Pids are comparable only where this id is the same. */
function pidSpace(): string {
  const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').slice(0, 8);
  return boot + readlinkSync('/proc/self/ns/pid').replace(/\D/g, '');
}

/** Returns a process's start time, which tells it from others that reuse its pid, or undefined if it has ended. */
function startOf(pid: string): string | undefined {
  const stat = readProcessStat(pid);
  return stat?.state === 'Z' ? undefined : stat?.startTicks;
}

/**
 * Starts this process's ledger, and returns a function that removes it. No path is listed before this call, or on a
 * system without /proc.
 */
export function openLedger(): () => void {
  own = orElse(() => {
    const owner = [pidSpace(), process.pid, startOf('self'), randomBytes(4).toString('hex')];
    return { file: path.resolve(tmpdir(), `tailgate-${owner.join('-')}.ledger`) };
  }, undefined);
  return () => {
    if (own?.fd !== undefined) rmSync(own.file, { force: true });
  };
}

/** Adds a temporary path to the ledger. Call it before creating the path. */
export function listTemporary(file: string): void {
  try {
    if (own && !isBroken)
      appendFileSync((own.fd ??= openSync(own.file, 'ax', 0o600)), `${path.resolve(file)}\0`);
  } catch {
    // A full disk is reported by whatever needed the space. Listing stops, because the next path would be joined to a
    // partly written one.
    isBroken = true;
  }
}

/**
 * Returns the paths listed by this user's dead Tailgate processes. Each ledger's paths come newest first, followed by
 * the ledger file itself.
 */
export function abandonedPaths(): string[] {
  const pathsOf = (name: string): string[] => {
    const { space, pid = '', start } = NAME.exec(name)?.groups ?? {};
    if (space === undefined) return [];
    const file = path.join(tmpdir(), name);
    const stats = lstatSync(file);
    if (!stats.isFile() || stats.uid !== process.getuid?.()) return [];
    const isDead = space === pidSpace() ? startOf(pid) !== start : Date.now() - stats.mtimeMs > FOREIGN_MS;
    // The last item is dropped: a partly written path has no closing NUL, and could name a parent folder.
    return isDead ? [...readFileSync(file, 'utf8').split('\0').slice(0, -1).reverse(), file] : [];
  };
  return orElse(() => readdirSync(tmpdir()), []).flatMap((name) => orElse(() => pathsOf(name), []));
}
