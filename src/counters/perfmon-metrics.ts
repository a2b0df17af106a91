// Reads the metrics files of Intel's perfmon, which have the whole topdown tree and its formulas.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { z } from 'zod';
import { TailgateError } from '../common/errors.js';
import { readText } from '../common/files.js';
import { conform } from '../common/json.js';
import { parseJson } from '../common/sealed.js';
import { parseFormula, substitute, type Formula } from './formula.js';

const aliases = z.array(z.object({ Name: z.string(), Alias: z.string() })).default([]);
const metric = z.object({
  MetricName: z.string(),
  ParentCategory: z.string().optional(),
  BriefDescription: z.string().default(''),
  UnitOfMeasure: z.string().default(''),
  Events: aliases,
  Constants: aliases,
  Formula: z.string(),
});

export type PerfmonMetric = z.infer<typeof metric>;

const LONGEST_FORMULA = 100_000;

/**
 * Returns the paths of a CPU's event table and metrics file, given either one. They may be in one folder, or in the
 * `events` and `metrics` folders of Intel's repository.
 */
export function perfmonFiles(file: string): { events: string; metrics: string | undefined } {
  const [, stem, kind] = /^(.*)_(core|metrics)\.json$/i.exec(path.basename(file)) ?? [];
  const other = (folder: string, ending: string): string | undefined =>
    ['.', `../${folder}`]
      .map((each) => path.resolve(file, '..', each, `${stem ?? ''}_${ending}.json`))
      .find(existsSync);
  if (kind?.toLowerCase() !== 'metrics')
    return { events: file, metrics: stem && other('metrics', 'metrics') };
  const events = other('events', 'core');
  if (events) return { events, metrics: file };
  throw new TailgateError(
    `${file} has formulas, and needs the events of ${stem ?? ''}_core.json. Put that file beside it.`,
  );
}

export function readMetrics(file: string): PerfmonMetric[] {
  const refuse = (reason: string): TailgateError =>
    new TailgateError(
      `${file} is not a metrics file of perfmon: ${reason}. Copy it afresh from Intel's perfmon, or remove it.`,
    );
  const parsed = conform(z.object({ Metrics: z.array(metric) }), parseJson(readText(file), refuse));
  if ('issue' in parsed)
    throw refuse(`${parsed.issue.path.join('.') || 'its top'} is not as expected (${parsed.issue.message})`);
  return parsed.data.Metrics;
}

/** Returns a metric's formula over the names of its events, with each constant replaced by what `constantOf` gives. */
export function formulaOf(
  { Formula: text, Events, Constants }: PerfmonMetric,
  constantOf: (name: string) => number,
): Formula {
  return substitute(parseFormula(text, LONGEST_FORMULA), (alias) => {
    const event = Events.find(({ Alias }) => Alias === alias);
    if (event) return event.Name;
    const name = Constants.find(({ Alias }) => Alias === alias)?.Name ?? alias;
    return /^[\d.]+$/.test(name) ? Number(name) : constantOf(name);
  });
}
