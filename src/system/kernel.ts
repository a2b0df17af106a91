import { readFileSync, readdirSync } from 'node:fs';

/** What the kernel shows of a machine, as seen from one of its CPUs. */
export interface Host {
  /** Returns the trimmed text of a file in /proc or /sys, or undefined if it cannot be read. */
  read(file: string): string | undefined;
  list(folder: string): string[];
  /** The CPU that targets would run on. */
  cpu: number;
}

export function thisHost(cpu: number): Host {
  return { read: readKernelFile, list, cpu };
}

/** Returns the trimmed text of a file in /proc or /sys, or undefined if this kernel or container lacks it. */
export function readKernelFile(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8').trim();
  } catch {
    return undefined;
  }
}

function list(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** Parses a CPU list in the kernel's format, such as `2,4-6`. Returns undefined if it is malformed. */
export function parseCpuList(text: string): number[] | undefined {
  const cpus = new Set<number>();
  for (const part of text.split(',')) {
    const [, first, last = first] = /^\s*(\d{1,4})(?:\s*-\s*(\d{1,4}))?\s*$/.exec(part) ?? [];
    if (first === undefined || Number(last) < Number(first)) return undefined;
    for (let cpu = Number(first); cpu <= Number(last); cpu++) cpus.add(cpu);
  }
  return [...cpus].sort((a, b) => a - b);
}

export function cpusIn(text: string | undefined): number[] {
  return parseCpuList(text ?? '') ?? [];
}
