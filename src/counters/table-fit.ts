// Checks that an event table is for this CPU. On another CPU, the same codes count different events.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { parse } from 'csv-parse/sync';
import { TailgateError, messageOf } from '../common/errors.js';
import { readText } from '../common/files.js';
import type { Host } from '../system/kernel.js';
import { ONLY_EFFICIENCY_CORES, TABLE_FAMILIES } from './cpus/intel-tables.js';
import { cpuField, cpuIdOf } from './models.js';

type CoreKind = 'performance' | 'efficiency';

/** The evidence of which CPUs an event table is for. */
export interface TableIdentity {
  isIntel: boolean;
  /** The "Info" field of the table's header, in which the vendor names the CPUs. */
  info: string;
  fileName: string;
  /** The CPUs that a mapfile.csv near the table lists it for, such as `GenuineIntel-6-55-[01234]`. */
  mapped: string[];
  kind: CoreKind | undefined;
}

export function identityOf(
  file: string,
  info: string,
  isIntel: boolean,
  eventNames: string[],
): TableIdentity {
  const fileName = path.basename(file).toLowerCase();
  // The two tables of a hybrid CPU have the same header, so their events and file names must tell them apart.
  const isEfficiency =
    eventNames.some((name) => name.startsWith('TOPDOWN_FE_BOUND.')) || /mont_core\b/.test(fileName);
  const isPerformance = eventNames.includes('TOPDOWN.SLOTS') || /cove_core\b/.test(fileName);
  const kind = isEfficiency === isPerformance ? undefined : isEfficiency ? 'efficiency' : 'performance';
  return { isIntel, info, fileName, mapped: mappedCpus(file, fileName), kind };
}

/** Returns the CPUs that a nearby mapfile.csv lists for a table. In Intel's repository, it is two folders up. */
function mappedCpus(file: string, fileName: string): string[] {
  const mapfile = ['..', '../..', '../../..']
    .map((up) => path.resolve(file, up, 'mapfile.csv'))
    .find(existsSync);
  if (!mapfile) return [];
  const text = readText(mapfile);
  try {
    const rows: string[][] = parse(text, {
      delimiter: [',', ';', '\t'],
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      trim: true,
    });
    return rows.flatMap(([cpus = '', , table = '']) =>
      path.basename(table).toLowerCase() === fileName ? cpus : [],
    );
  } catch (error) {
    throw new TailgateError(
      `${mapfile} cannot be read: ${messageOf(error)}. Copy it afresh from Intel's perfmon, or remove it.`,
    );
  }
}

/** Returns why a table does not fit the measured CPU, if it does not. The text follows "is unavailable:". */
export function misfitOf(table: TableIdentity, host: Host, pmuName = 'cpu'): string | undefined {
  const [vendor, family, hex = ''] = (cpuIdOf(host).split(' ')[0] ?? '').split('-');
  if (vendor !== 'GenuineIntel')
    return table.isIntel ? "its table is for Intel's CPUs, and this CPU is not one of them." : undefined;
  const stepping = Number.parseInt(cpuField(host, 'stepping'));
  const model = Number.isNaN(stepping) ? hex : `${hex}-${stepping.toString(16).toUpperCase()}`;
  const own = family === '6' ? TABLE_FAMILIES.find(({ models }) => models.test(model)) : undefined;
  const cpu = `GenuineIntel-${family ?? ''}-${model}`;
  const refusal = (what: string): string =>
    `its table is for ${what}, and this CPU is ${own ? `${own.name} (${cpu})` : cpu}, where the same numbers count other events. ` +
    `Name the table that mapfile.csv lists for this CPU at https://github.com/intel/perfmon.`;

  const byHeader = TABLE_FAMILIES.filter(({ header }) => header?.test(table.info));
  const families =
    byHeader.length > 0
      ? byHeader
      : TABLE_FAMILIES.filter(({ file }) => table.fileName.startsWith(`${file}_`));
  const isMapped = table.mapped.some((cpus) => isListed(cpus, cpu));
  const fitsFamily = family === '6' && families.some(({ models }) => models.test(model));
  // A mapfile can be newer than TABLE_FAMILIES, so it is trusted for a CPU that is not in that list.
  if (families[0] && !fitsFamily && (own ?? !isMapped)) return refusal(families[0].name);
  if (!fitsFamily && !isMapped) {
    if (table.mapped.length > 0) return refusal(table.mapped.join(' and '));
    const [, product] = /^Performance Monitoring Events for (.+?)( - V[\d.]+)?$/.exec(table.info) ?? [];
    if (product && own?.header) return refusal(`"${product}"`);
  }

  const isEfficiency =
    /^cpu_(atom|lowpower)$/.test(pmuName) || (family === '6' && ONLY_EFFICIENCY_CORES.test(model));
  const kind = isEfficiency ? 'efficiency' : 'performance';
  const isKnown = pmuName !== 'cpu' || own?.header !== undefined;
  if (!isKnown || table.kind === undefined || table.kind === kind) return undefined;
  return `its table is for ${table.kind} cores, and CPU ${host.cpu} is one of the ${kind} cores, where the same numbers count other events. Name the table of those, or other CPUs in measure.cpus.`;
}

/** Returns whether `cpu` matches `cpus`, the first field of a mapfile.csv row, which may end in a set of steppings. */
function isListed(cpus: string, cpu: string): boolean {
  const [listed = '', steppings] = cpus.toUpperCase().split('-[');
  const [vendor, family, model, stepping] = cpu.toUpperCase().split('-');
  return (
    listed === [vendor, family, model].join('-') && (!steppings || !stepping || steppings.includes(stepping))
  );
}
