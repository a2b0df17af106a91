import { readFileSync } from 'node:fs';
import { orElse } from './errors.js';

export interface ProcessStat {
  /** The letter of the process's state, such as `R` for running or `Z` for a zombie. */
  state: string;
  parent: number;
  /** The time at which the process started, in clock ticks since the machine booted. */
  startTicks: string;
  /** The CPU on which the process last ran. */
  cpu: number;
  /** The CPU time of all its threads so far. It moves in steps of 10 ms. */
  cpuNs: number;
}

/** Reads /proc/PID/stat. It returns undefined if the process is gone, or if the system has no /proc. */
export function readProcessStat(pid: number | string): ProcessStat | undefined {
  const text = orElse(() => readFileSync(`/proc/${pid}/stat`, 'utf8'), '');
  if (text === '') return undefined;
  // The second field is the process's name in parentheses, and may itself hold spaces and parentheses.
  const afterName = text.replace(/^.*\) /s, '').split(' ');
  // proc_pid_stat(5) numbers the fields from 1.
  const field = (number: number): string => afterName[number - 3] ?? '';
  return {
    state: field(3),
    parent: Number(field(4)),
    startTicks: field(22),
    cpu: Number(field(39)),
    cpuNs: (Number(field(14)) + Number(field(15))) * 10e6,
  };
}
