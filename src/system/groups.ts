// Finds the processes of a command through /proc. Each command leads a session, which holds all of its process groups.
import { readFileSync, readdirSync } from 'node:fs';
import { orElse } from '../common/errors.js';

export function membersOf(leader: number): string[] {
  // The process name, in parentheses, may hold spaces. After it come the state, the parent, the group and the session.
  const sessionOf = (pid: string): number =>
    Number(
      readFileSync(`/proc/${pid}/stat`, 'utf8')
        .replace(/^.*\) /s, '')
        .split(' ')[3],
    );
  return readdirSync('/proc').filter(
    (pid) => /^\d+$/.test(pid) && orElse(() => sessionOf(pid), 0) === leader,
  );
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
