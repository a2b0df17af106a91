// Detects the format of a harness's output, and reads it into rows.
import { statSync } from 'node:fs';
import { TailgateError, orElse } from '../common/errors.js';
import { readBytes, readText } from '../common/files.js';
import { HARNESS_NAMES, type Harness } from '../common/harnesses.js';
import { sum } from '../common/lists.js';
import { describeForeign, describeGarbledUnit } from './foreign.js';
import { bencher } from './formats/bencher.js';
import { benchmarkJs } from './formats/benchmark-js.js';
import { benchmarkDotNetCsv } from './formats/benchmarkdotnet-csv.js';
import { benchmarkDotNet } from './formats/benchmarkdotnet.js';
import { cargoCriterion } from './formats/cargo-criterion.js';
import { catch2Xml } from './formats/catch2-xml.js';
import { catch2 } from './formats/catch2.js';
import { criterion } from './formats/criterion.js';
import { csv } from './formats/csv.js';
import { custom } from './formats/custom.js';
import { divan } from './formats/divan.js';
import { fio } from './formats/fio.js';
import { ghz } from './formats/ghz.js';
import { goJson } from './formats/go-json.js';
import { go } from './formats/go.js';
import { googleBenchmark } from './formats/google-benchmark.js';
import { gungraun } from './formats/gungraun.js';
import { hdrHistogram } from './formats/hdrhistogram.js';
import { hyperfine } from './formats/hyperfine.js';
import { jmeter } from './formats/jmeter.js';
import { jmhText } from './formats/jmh-text.js';
import { jmh } from './formats/jmh.js';
import { julia } from './formats/julia.js';
import { k6 } from './formats/k6.js';
import { latencies } from './formats/latencies.js';
import { libtest } from './formats/libtest.js';
import { locust } from './formats/locust.js';
import { luau } from './formats/luau.js';
import { memtier } from './formats/memtier.js';
import { mitata } from './formats/mitata.js';
import { nanobench } from './formats/nanobench.js';
import { oha } from './formats/oha.js';
import { perfStat } from './formats/perf-stat.js';
import { pgbench, pgbenchLog } from './formats/pgbench.js';
import { pyperf } from './formats/pyperf.js';
import { pytestBenchmark } from './formats/pytest-benchmark.js';
import { pytestText } from './formats/pytest-text.js';
import { redisBenchmark } from './formats/redis-benchmark.js';
import { tinybench } from './formats/tinybench.js';
import { vegeta } from './formats/vegeta.js';
import { vitestReport } from './formats/vitest-report.js';
import { vitest } from './formats/vitest.js';
import { wrk } from './formats/wrk.js';
import { Input, NoResults } from './input.js';
import type { HarnessFormat, Row } from './row.js';
import { MOST_BYTES, MOST_FIGURES, MOST_JSON_VALUES, MOST_LINES, SIZE_ADVICE } from './size.js';
import { unitOf } from './units.js';
import { refuseCrash, reportUnread } from './unread.js';

/**
 * The output formats of each harness. The first that fits is used, or the last if the user named the harness and none
 * fits.
 */
const FORMATS: Record<Harness, HarnessFormat[]> = {
  'google-benchmark': [googleBenchmark],
  'pytest-benchmark': [pytestText, pytestBenchmark],
  jmh: [jmhText, jmh],
  benchmarkdotnet: [benchmarkDotNetCsv, benchmarkDotNet],
  julia: [julia],
  nanobench: [nanobench],
  pyperf: [pyperf],
  hyperfine: [hyperfine],
  vitest: [vitestReport, vitest],
  tinybench: [tinybench],
  mitata: [mitata],
  k6: [k6],
  vegeta: [vegeta],
  oha: [oha],
  ghz: [ghz],
  memtier: [memtier],
  fio: [fio],
  locust: [locust],
  jmeter: [jmeter],
  pgbench: [pgbenchLog, pgbench],
  wrk: [wrk],
  hdrhistogram: [hdrHistogram],
  'redis-benchmark': [redisBenchmark],
  catch2: [catch2Xml, catch2],
  libtest: [libtest],
  criterion: [cargoCriterion, criterion],
  divan: [divan],
  gungraun: [gungraun],
  go: [goJson, go],
  'benchmark.js': [benchmarkJs],
  luau: [luau],
  'perf-stat': [perfStat],
  bencher: [bencher],
  custom: [custom()],
  'custom-smaller-is-better': [custom('lower')],
  'custom-bigger-is-better': [custom('higher')],
  csv: [csv()],
  'csv-smaller-is-better': [csv('lower')],
  'csv-bigger-is-better': [csv('higher')],
  latencies: [latencies],
};

/** The Rust harnesses. One `cargo bench` may run suites of all of them, so naming any one selects them all. */
const CARGO: Harness[] = ['libtest', 'criterion', 'divan', 'gungraun'];
/** These formats fit files of many origins, so none of them may take the output of a tool that Tailgate knows. */
const GENERAL = /^(bencher|custom|csv|latencies|perf-stat)/;
/** These tools' tables have a column of names, as a plain table does. */
const OWN_CSV: Harness[] = ['locust', 'jmeter', 'redis-benchmark'];
/** These harnesses can write a table that the plain CSV format reads. */
const WRITE_CSV: Harness[] = ['google-benchmark', 'hyperfine', 'jmh'];

export interface Results {
  format: Harness;
  rows: Row[];
  /** Warnings about the output. */
  notes: string[];
}

export function readResults(text: string, label: string, named?: Harness): Results {
  requireSmall(text, label);
  const input = new Input(text, label, named !== undefined);
  input.mostValues = MOST_JSON_VALUES;
  input.mostLines = MOST_LINES;
  const garbled = describeGarbledUnit(input.text);
  if (garbled) throw new NoResults(`${label} ${garbled}`);
  const readers = readersOf(input, named);
  const rows = readers.flatMap(({ name, form }) => {
    input.format = name;
    try {
      const own = /\S/.test(input.text) ? form.read(input) : [];
      if (form.givesMeans) for (const { figures } of own) if (figures?.[0]) figures[0].isMean ??= true;
      return own;
    } catch (error) {
      // Output that a crash has cut short is best explained by the crash.
      if (error instanceof TailgateError && form.resultLine) refuseCrash(input, [{ name }]);
      const foreign = error instanceof TailgateError && !form.detect(input) && describeForeign(input.text);
      throw foreign ? new NoResults(`${label} ${foreign}`) : error;
    }
  });
  refuseCrash(input, rows);
  for (const { form } of readers) reportUnread(input, form, rows);

  const format = readers[0]?.name;
  if (!format || rows.length === 0) throw nothingIn(input, format);
  input.requireFew(rows);
  if (sum(rows.map(({ figures = [] }) => figures.length)) > MOST_FIGURES)
    throw input.tooLarge(MOST_FIGURES, 'figure');
  requireDirections(input, format, rows);
  const undecoded = rows.find(({ name }) => name.includes('\ufffd'));
  if (undecoded)
    input.notes.add(
      `${label}: the name "${undecoded.name}" is not UTF-8 text, so a letter of it is lost. Save it as UTF-8.`,
    );
  return { format, rows, notes: [...input.notes] };
}

function tooLarge(label: string): TailgateError {
  const mib = MOST_BYTES / 2 ** 20;
  return new TailgateError(
    `Cannot read ${label}: a harness's output may be at most ${mib} MiB, or ${mib / 2} MiB if it has characters beyond Latin-1. ${SIZE_ADVICE}.`,
  );
}

/**
 * Returns the text of a harness's output file or of a profile. Harness output that is too large is refused before it is
 * decoded.
 */
export function readOutput(file: string): string {
  const size = orElse(() => statSync(file).size, 0);
  if (size > MOST_BYTES && !readBytes(file).subarray(0, 1000).includes('"tailgate-')) throw tooLarge(file);
  return readText(file);
}

/** Refuses an output that would not fit in memory, before any of it is copied. */
function requireSmall(text: string, label: string): void {
  // One character beyond Latin-1 makes every character of a string take two bytes.
  if (text.length > MOST_BYTES / 2 && (text.length > MOST_BYTES || /[\u0100-\uffff]/.test(text)))
    throw tooLarge(label);
}

interface Reader {
  name: Harness;
  form: HarnessFormat;
}

function readersOf(input: Input, named: Harness | undefined): Reader[] {
  const fitting = (name: Harness): Reader[] => {
    const form = FORMATS[name].find((each) => each.detect(input));
    return form ? [{ name, form }] : [];
  };
  const candidates = !named
    ? HARNESS_NAMES
    : CARGO.includes(named)
      ? CARGO
      : WRITE_CSV.includes(named)
        ? [named, 'csv' as const]
        : [...(named.startsWith('csv') ? OWN_CSV : []), named];
  const found = candidates.find((name) => fitting(name).length > 0);
  if (GENERAL.test(found ?? named ?? '') && describeForeign(input.text)) return [];
  if (found) return (CARGO.includes(found) ? CARGO : [found]).flatMap(fitting);
  return named ? FORMATS[named].slice(-1).map((form) => ({ name: named, form })) : [];
}

function nothingIn({ label, lines, text }: Input, format: Harness | undefined): NoResults {
  const foreign = describeForeign(text);
  if (foreign) return new NoResults(`${label} ${foreign}`);
  const first = lines.findIndex((line) => line.trim() !== '');
  const start =
    first < 0 ? 'It is empty' : `Line ${first + 1} is "${lines[first]?.trim().slice(0, 80) ?? ''}"`;
  if (format) return new NoResults(`${label}: read as ${format}, it has no benchmark result. ${start}.`);
  const tried = HARNESS_NAMES.filter((name) => !name.endsWith('is-better')).join(', ');
  const what = /^\s*[[{]\s*($|["[{])/.test(lines[first] ?? '')
    ? 'is JSON of an unknown format. It has'
    : 'has';
  return new NoResults(
    `${label} ${what} no benchmark result in any format that Tailgate knows: ${tried}. ${start}.`,
  );
}

function requireDirections(input: Input, format: Harness, rows: Row[]): void {
  for (const { name, figures = [] } of rows) {
    const main = figures.find(({ metric }) => metric === undefined);
    if (!main || (main.better ?? unitOf(main.unit).better)) continue;
    const names =
      format === 'custom' || format === 'csv'
        ? `${format}-smaller-is-better or ${format}-bigger-is-better`
        : format;
    const what = main.unit
      ? `the unit "${main.unit}" of "${name}" does not say`
      : `"${name}" has no unit to say`;
    throw input.fault(undefined, `${what} which way is better. Name the format: ${names}`);
  }
}
