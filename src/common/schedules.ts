/**
 * The ways in which base and head can share the machine. A schedule that `interleaves` changes the conditions of a run,
 * so its pairs are held against plain pairs, in which each side has the machine to itself.
 */
export const SCHEDULES = {
  lockstep: { words: 'in lockstep', interleaves: true },
  turns: { words: 'in turns', interleaves: true },
  slices: { words: 'in slices of one benchmark', interleaves: true },
  loads: { words: 'with loads by turns', interleaves: false },
  alternate: { words: 'in alternation', interleaves: false },
} as const;

export type PairedSchedule = keyof typeof SCHEDULES;
export const PAIRED_SCHEDULES = Object.keys(SCHEDULES) as PairedSchedule[];

/** The name of every schedule. `alone` runs head with no base. `stored` compares runs made at different times. */
export const SCHEDULE_NAMES = [...PAIRED_SCHEDULES, 'alone', 'stored'] as const;
export type ScheduleName = (typeof SCHEDULE_NAMES)[number];

export function isPaired(name: ScheduleName): name is PairedSchedule {
  return name in SCHEDULES;
}

export function interleaves(name: ScheduleName): boolean {
  return isPaired(name) && SCHEDULES[name].interleaves;
}
