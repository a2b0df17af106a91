// Reads what libFuzzer and its sanitizers print, whether run directly or by cargo-fuzz.
import { sum } from '../../common/lists.js';
import { placesIn, withoutNumbers, type CheckFormat, type Found } from '../format.js';

const START = /^INFO: Seed: /m;
/** Matches the first line of a crash report. A panic or an alarm is printed before libFuzzer's own error line. */
const REPORT =
  /^(?:thread .* panicked at |ALARM: working on|.*: runtime error: |.*Assertion .{0,500} failed|==\d+== ?(?:ERROR|WARNING): (?:\w+Sanitizer|libFuzzer))/m;
const PRELUDE = /^(?!==|.*: runtime error: )./;
const WRITTEN = /Test unit written to (.+)/g;
const KINDS: [string, RegExp][] = [
  [
    'out-of-memory',
    /libFuzzer: out-of-memory|Sanitizer: (out of memory|allocation-size-too-big|requested allocation size)/,
  ],
  ['timeout', /libFuzzer: timeout/],
  ['leak', /LeakSanitizer: detected/],
];

export const libfuzzer: CheckFormat = {
  readsStandardError: true,
  base: 'none',
  read(inputs) {
    const runs = inputs.flatMap((input) => {
      const [, ...own] = input.text.split(START);
      if (own.length === 0)
        throw input.fault(undefined, 'it has no line "INFO: Seed:", so the fuzzer did not start');
      return own;
    });
    const findings = runs.flatMap(findingsIn);
    const executions = sum(runs.map(executionsOf));
    if (findings.length === 0 && executions === 0 && inputs[0])
      throw inputs[0].fault(undefined, 'the fuzzer ran no input');
    return {
      findings: [
        ...new Map(findings.toReversed().map((finding) => [finding.key, finding])).values(),
      ].reverse(),
      figures: [{ name: 'executions', file: null, unit: 'count', value: executions }],
    };
  },
};

function executionsOf(run: string): number {
  const counts = Array.from(
    run.matchAll(/^(?:stat::number_of_executed_units:\s*|Done |#)(\d{1,15})(?!\d)/gm),
    (match) => Number(match[1]),
  );
  return counts.reduce(
    (most, count) => Math.max(most, count),
    run.match(/^Executed .* in \d+ ms$/gm)?.length ?? 0,
  );
}

function writtenIn(text: string): string[] {
  return Array.from(text.matchAll(WRITTEN), (match) => match[1]?.trim() ?? '').filter(
    (file) => !file.includes('slow-unit-'),
  );
}

function findingsIn(run: string): Found[] {
  const start = run.search(REPORT);
  if (start < 0) return writtenIn(run).map((file) => findingOf(`ERROR: libFuzzer: it wrote ${file}`, file));
  // UndefinedBehaviorSanitizer continues after a report, so one run may have several reports.
  const reports: string[] = [];
  for (const piece of run.slice(start).split(new RegExp(`^(?=${REPORT.source})`, 'm'))) {
    const isSequel =
      piece.startsWith('==') && PRELUDE.test(reports.at(-1) ?? '') && !/^==\d+==/m.test(reports.at(-1) ?? '');
    reports.push((isSequel ? (reports.pop() ?? '') : '') + piece);
  }
  // When the fuzzer replays a saved input, that input file is the reproducer.
  const replayed = Array.from(run.slice(0, start).matchAll(/^Running: (.+)$/gm), (match) => match[1]).at(-1);
  return reports.map((report) => findingOf(report, writtenIn(report)[0] ?? replayed));
}

function findingOf(report: string, file: string | undefined): Found {
  const [kind = 'crash'] = KINDS.find(([, sign]) => sign.test(report)) ?? [];
  const [, what = kind] =
    [
      /panicked at .{0,500}:\n(.*)/,
      /: (runtime error: .*)/,
      /(Assertion .{0,500} failed)/,
      /(?:ERROR|WARNING): (\w+: .*?)(?: on (?:unknown )?address.*| on 0x.*| \(pc .*)?$/m,
    ]
      .map((pattern) => pattern.exec(report))
      .find(Boolean) ?? [];
  const isOwn = (frame: string): boolean =>
    !/^(__|fuzzer::|operator |(m|c|re)alloc$|free$|mem\w+$|abort$|g?raise$|pthread_kill|<?(std|core|alloc|libfuzzer_sys)::)/.test(
      frame,
    );
  const frame = Array.from(
    report.matchAll(/^[ \t]*#\d+ 0x\w+ in ([^\s(]+)/gm),
    (match) => match[1] ?? '',
  ).find(isOwn);
  const message = `${kind}: ${what}${frame ? ` in ${frame}` : ''}`;
  return {
    key: withoutNumbers(message),
    rule: kind,
    severity: 'error',
    message,
    places: placesIn(report),
    evidence: report.split(/^(?:Shadow bytes around|MS: \d|#\d+\t)/m)[0],
    reproducer: file === undefined ? undefined : { file },
  };
}
