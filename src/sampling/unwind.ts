// Unwinds a copy of a thread's stack. Optimised code keeps no frame pointer, so the unwind table that `readelf` prints
// says where each stack frame ends.
import { lastAtOrBefore } from '../common/lists.js';
import { outputOf } from './binutils.js';
import type { StackSample } from './records.js';

type Registers = StackSample['registers'];

/**
 * How to unwind the stack frame at one address. The caller's stack pointer is `register` + `offset`, and `returnAt` and
 * `fpAt` are relative to that pointer.
 */
export interface Rule {
  register: 'sp' | 'fp';
  offset: number;
  /** Where the return address and the frame pointer are saved. Each is undefined if it has not been saved. */
  returnAt?: number;
  fpAt?: number;
}

/** The rule for code that has no unwind table. It skips the caller of a function that keeps no frame pointer. */
export const BY_FRAME_POINTER: Rule = { register: 'fp', offset: 16, returnAt: -8, fpAt: -16 };
const AT_ENTRY: Rule =
  process.arch === 'arm64' ? { register: 'sp', offset: 0 } : { register: 'sp', offset: 8, returnAt: -8 };
const REGISTER_OF: Partial<Record<string, Rule['register']>> = { rsp: 'sp', sp: 'sp', rbp: 'fp', x29: 'fp' };

/** Gives the rule at an address of the file, or undefined where the table has none that can be followed. */
export type UnwindTable = (address: number) => Rule | undefined;

export async function readUnwindTable(file: string): Promise<UnwindTable> {
  return parseUnwindTable(await outputOf(['readelf', '--debug-dump=frames-interp', file]));
}

/**
 * Parses the unwind table that `readelf` prints. Each function has a paragraph: its range, a line that names the
 * columns, and a row for each address at which the rule changes.
 */
export function parseUnwindTable(text: string): UnwindTable {
  const functions = Array.from(text.matchAll(/ FDE cie=\w+ pc=(\w+)\.\.(\w+)\n((?:.+\n)*)/g), (match) => ({
    start: parseInt(match[1] ?? '', 16),
    end: parseInt(match[2] ?? '', 16),
    rows: match[3] ?? '',
  })).sort((a, b) => a.start - b.start);
  const starts = functions.map(({ start }) => start);
  return (address) => {
    const found = functions[lastAtOrBefore(starts, address)];
    if (!found || address >= found.end) return undefined;
    // A value that is kept in another register is written as "r3 (rbx)".
    const [columns = [], ...rows] = found.rows.split('\n').map((line) => line.trim().split(/ +(?!\()/));
    const row = rows.findLast(([start = '']) => parseInt(start, 16) <= address);
    // The PLT stubs that lead into a shared library have an expression for a rule, and have usually pushed nothing.
    if (!row || row[1] === 'exp') return AT_ENTRY;
    const [name = '', offset] = row[1]?.split('+') ?? [];
    const savedAt = (column: number): number | undefined =>
      row[column]?.startsWith('c') ? Number(row[column].slice(1)) : undefined;
    const register = REGISTER_OF[name];
    return (
      register && {
        register,
        offset: Number(offset),
        returnAt: savedAt(columns.indexOf('ra')),
        fpAt: savedAt(columns.findIndex((column) => REGISTER_OF[column] === 'fp')),
      }
    );
  };
}

/** Returns the caller's registers. Its `pc` is NaN if the copy of the stack ends before it. */
export function callerOf(
  registers: Registers,
  rule: Rule,
  { stack, registers: first }: Pick<StackSample, 'stack' | 'registers'>,
): Registers {
  const sp = registers[rule.register] + rule.offset;
  const saved = (offset: number): number => {
    const at = sp + offset - first.sp;
    // arm64 may sign a return address in its top bits.
    return at >= 0 && at + 8 <= stack.length ? stack.readUIntLE(at, 6) : NaN;
  };
  const pc = rule.returnAt === undefined ? registers.link : saved(rule.returnAt);
  // After a function has restored the frame pointer, the table still says where it was.
  const fp = rule.fpAt === undefined || sp + rule.fpAt < first.sp ? registers.fp : saved(rule.fpAt);
  return { pc: sp >= registers.sp ? pc : NaN, sp, fp, link: NaN };
}
