// Imports the history that github-action-benchmark keeps in data.js.
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { TailgateError } from '../common/errors.js';
import { harnessNamed } from '../common/harnesses.js';
import { parseObject, validate } from '../common/sealed.js';
import { FILE_TARGET } from '../harness/file.js';
import { customEntry, figureOfEntry } from '../harness/formats/custom.js';
import { rowsOfRuns } from '../harness/formats/google-benchmark.js';
import { jmhName } from '../harness/formats/jmh.js';
import { targetOf } from '../harness/profile.js';
import type { Row } from '../harness/row.js';
import { commitId, foreignProfile, type Series } from '../profile/profile.js';
import { traitsOf } from '../profile/series.js';
import { entryKeyOf, stemKeys, type CommitRecord, type Entry, type RecordSubject } from './record.js';

const run = z.object({
  commit: z.object({ id: z.string() }),
  date: z.number().min(0).max(1e14),
  tool: z.string(),
  benches: z.array(customEntry.extend({ extra: z.string().catch('') })),
});
type Run = z.infer<typeof run>;

/** Returns the records of each suite, oldest first. The file is parsed as JSON, and never run. */
export function importHistory(text: string, label: string): Map<string, CommitRecord[]> {
  const damaged = (reason: string): TailgateError =>
    new TailgateError(`${label} is damaged or is not github-action-benchmark's data: ${reason}.`);
  const json = text.replace(/^\s*window\.BENCHMARK_DATA\s*=/, '').replace(/;\s*$/, '');
  const { entries } = validate(
    z.object({ entries: z.record(z.string(), z.array(run)) }),
    parseObject(json, damaged),
    damaged,
  );
  return new Map(Object.entries(entries).map(([suite, runs]) => [suite, recordsOf(runs)]));
}

/** Converts an imported benchmark to a row, with the name and unit that Tailgate would read from the harness itself. */
function rowOf(bench: Run['benches'][number], tool: string): Row {
  const format = harnessNamed(tool);
  const better =
    format === 'custom-bigger-is-better'
      ? 'higher'
      : format === 'custom-smaller-is-better'
        ? 'lower'
        : undefined;
  const figure = figureOfEntry(bench, better);
  if (format === 'pytest-benchmark')
    return { name: bench.name, figures: [{ unit: 's', values: [1 / bench.value] }] };
  if (format === 'jmh') {
    const at = bench.name.endsWith('} )') ? bench.name.indexOf(' ( {') : -1;
    const [name, params] = at < 0 ? [bench.name, ''] : [bench.name.slice(0, at), bench.name.slice(at)];
    const pairs = Array.from(
      params.matchAll(/"([^"]*)":"([^"]*)"/g),
      ([, key = '', value]) => [key, value] as const,
    );
    return { name: jmhName(name, Object.fromEntries(pairs)), figures: [figure] };
  }
  // github-action-benchmark leaves digits of a Luau figure in its unit.
  if (format === 'luau')
    return { name: bench.name, figures: [{ ...figure, unit: figure.unit.replace(/^[\d.]+/, '') }] };
  if (format !== 'go') return { name: bench.name, figures: [figure] };
  // A Go line with several metrics is stored once whole, with the rest of the line as its unit, and then once per metric.
  const [ending = '', metric] = / - (\S+)$/.exec(bench.name) ?? [];
  const whole = bench.name.slice(0, bench.name.length - ending.length);
  const at = whole.endsWith(')') ? whole.indexOf(' (') : -1;
  const [name, group] = at < 0 ? [whole] : [whole.slice(0, at), whole.slice(at + 2, -1)];
  const [unit = ''] = bench.unit.split(/\s/);
  const procs = /^(\d+) procs$/m.exec(bench.extra)?.[1];
  return {
    name: procs ? `${name}-${procs}` : name,
    group,
    repeats: '',
    figures: [{ ...figure, unit, metric: metric === 'ns/op' ? undefined : metric }],
  };
}

function rowsOf(benches: Run['benches'], tool: string): Row[] {
  if (harnessNamed(tool) !== 'google-benchmark') return benches.map((bench) => rowOf(bench, tool));
  return rowsOfRuns(benches.map(({ name, value, unit }) => ({ name, real_time: value, time_unit: unit })));
}

function recordsOf(runs: Run[]): CommitRecord[] {
  // If a commit was run more than once, only its last run is kept.
  const latest = new Map(runs.toSorted((a, b) => a.date - b.date).map((each) => [each.commit.id, each]));
  const records: CommitRecord[] = [];
  for (const { commit, date, tool, benches } of latest.values()) {
    const target = targetOf(FILE_TARGET, tool, rowsOf(benches, tool));
    const mains = target.series.filter(({ main }) => main);
    const subjectOf = ({ name, metric }: Series): RecordSubject => ({
      target: FILE_TARGET,
      name,
      segment: null,
      until: null,
      metric,
      statistic: 'p50',
    });
    const earlier = records.at(-1)?.results ?? [];
    const [earlierKeyOf, keyOf] = [stemKeys(earlier), stemKeys(mains.map(subjectOf))];
    const before = new Map(
      earlier.flatMap((entry) =>
        [earlierKeyOf(entry), entryKeyOf(entry)].map((key) => [key, entry.head] as const),
      ),
    );
    const results = mains.map((series): Entry => {
      const subject = subjectOf(series);
      const base = before.get(entryKeyOf(subject)) ?? before.get(keyOf(subject)) ?? null;
      const head = series.readings[0]?.values.p50 ?? null;
      const change = base && head ? head / base - 1 : null;
      return {
        ...subject,
        ...traitsOf(series),
        base,
        head,
        change,
        verdict: base === null ? 'new' : 'inconclusive',
        gated: false,
      };
    });
    records.push({
      commit: commitId.safeParse(commit.id).data ?? createHash('sha1').update(commit.id).digest('hex'),
      parent: records.at(-1)?.commit ?? null,
      recordedAt: new Date(date).toISOString(),
      machine: foreignProfile(target).machine,
      ...{ alarm: null, alarmed: [], anchored: [], results },
    });
  }
  return records;
}
