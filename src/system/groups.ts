// Finds the processes of a command through /proc. Each command leads a session, which holds all of its process groups.
import { readFileSync, readdirSync } from 'node:fs';
import { orElse } from '../common/errors.js';
import { readProcessStat } from '../common/process-stat.js';

export function membersOf(leader: number): string[] {
  return readdirSync('/proc').filter((pid) => /^\d+$/.test(pid) && readProcessStat(pid)?.session === leader);
}

/**
 * Returns the bytes of anonymous memory, resident or swapped out, of all a command's processes except the leader.
 * Mapped files, including Tailgate's buffers, are left out.
 */
export function memoryOf(group: number): number {
  const kibOf = (pid: string): number => {
    const status = orElse(() => readFileSync(`/proc/${pid}/status`, 'utf8'), '');
    const field = (name: string): number =>
      Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(status)?.[1] ?? 0);
    return field(status.includes('RssAnon') ? 'RssAnon' : 'VmRSS') + field('VmSwap');
  };
  return membersOf(group).reduce((total, pid) => total + (pid === String(group) ? 0 : 1024 * kibOf(pid)), 0);
}
