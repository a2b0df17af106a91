// The size check, which measures the size of files instead of parsing a tool's output.
import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { sum } from '../../common/lists.js';
import type { CheckFigure } from '../../profile/check.js';
import type { CheckReading } from '../format.js';

export function weigh(files: string[], buildNs: number, locate: (file: string) => string): CheckReading {
  const own = files.map((file): CheckFigure => ({
    name: 'bytes',
    file: locate(file),
    unit: 'bytes',
    value: bytesOf(file),
  }));
  const total: CheckFigure = {
    name: 'bytes',
    file: null,
    unit: 'bytes',
    value: sum(own.map(({ value }) => value)),
  };
  const time: CheckFigure[] =
    buildNs > 0 ? [{ name: 'build-time', file: null, unit: 'ns', value: buildNs }] : [];
  return { figures: [total, ...(own.length > 1 ? own : []), ...time] };
}

function bytesOf(file: string): number {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.size ?? 0;
  const entries = readdirSync(file, { withFileTypes: true }).filter((entry) => !entry.isSymbolicLink());
  return sum(entries.map(({ name }) => bytesOf(path.join(file, name))));
}
