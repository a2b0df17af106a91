// Tests the schedule of slices with a harness whose adapter is a shell script, and whose figures are given.
import { expectSchedule } from '../../support/changes.js';
import { gate, recorded } from '../../support/cli.js';
import { folderWith, read, repositoryWith, write } from '../../support/files.js';
import { config } from '../../support/programs.js';

/** Each line of the file `suite` has a benchmark's name, and its time in batches, in the harness's own loop and in a long run. */
const HARNESS = String.raw`
[ -n "$TAILGATE_ADAPTER" ] && exec 3>"$TAILGATE_ADAPTER/requests" 4<"$TAILGATE_ADAPTER/replies"
ask() { echo "$1" >&3; read iterations batch left <&4; }
while read name batched own long; do
  ns=$own
  if [ -n "$TAILGATE_ADAPTER" ] && [ $batched != none ]; then
    [ $batched = crashes ] && ask "benchmark $$ $name" && exit 3
    ask "benchmark $$ $name"
    [ $left -gt 300000000 ] && ns=${'$'}{long:-$own}
    [ $left = 0 ] && ns=1 && echo skipped $name >>$LOG
    while [ $iterations -gt 0 ] && [ $left -gt 0 ]; do
      ns=$batched
      echo begin $TAILGATE_SIDE $name $iterations >>$LOG; sleep 0.002; echo end >>$LOG
      ask "ran $iterations 2000000"
    done
    ask done
  fi
  printf '%s 100 %s ns/op\n' $name $ns
done <suite`;

async function gateSuites(base, head, measure = {}, settings = {}) {
  const folder = folderWith({ log: '' });
  const target = { build: undefined, artifacts: [], run: 'sh harness.sh', env: { LOG: `${folder}/log` } };
  const suiteOf = (lines) => lines.map((line) => `Benchmark${line}\n`).join('');
  const repository = repositoryWith({
    'harness.sh': HARNESS,
    suite: suiteOf(base),
    'tailgate.yml': config({
      target,
      thresholds: { p50: '1%' },
      measure: { time: '6s', 'max-time': '20s', ...measure },
      ...settings,
    }),
  });
  write(repository, { suite: suiteOf(head) });
  const report = await gate(repository);
  const results = Object.fromEntries(
    report.results.map((result) => [result.name.replace('Benchmark', ''), result]),
  );
  return { report, results, log: read(folder, 'log').trim().split('\n') };
}

test('the sides run equal batches, never at once, and lead by turns', async () => {
  const { report, results, log } = await gateSuites(['A 1000 1000'], ['A 2000 2000']);
  expectSchedule(report, 'slices', null);
  expect(results.A).toMatchObject({
    verdict: 'regressed',
    decidedBy: 'interleaved',
    change: expect.closeTo(1),
  });
  expect(log.every((line, at) => line.startsWith(at % 2 === 0 ? 'begin' : 'end'))).toBe(true);
  const batches = log.filter((line) => line !== 'end').map((line) => line.split(' '));
  const rounds = batches.flatMap((first, at) => (at % 2 === 0 ? [[first, batches[at + 1]]] : []));
  expect(rounds.every(([first, second]) => first[1] !== second[1] && first[3] === second[3])).toBe(true);
  // The leader can stay the same only from the last round of one pair of runs to the first round of the next.
  const kept = rounds.filter(([first], at) => first[1] === rounds[at - 1]?.[0][1]);
  expect(kept.length).toBeLessThan(report.targets[0].runs.head);
  expect(rounds.length).toBeGreaterThan(2 * report.targets[0].runs.head);
});

test("a slowdown that only the harness's own loop shows fails", async () => {
  const { results } = await gateSuites(['A 1000 1000'], ['A 1000 1500']);
  expect(results.A).toMatchObject({ verdict: 'regressed', decidedBy: 'plain', change: expect.closeTo(0.5) });
});

test.each([
  [
    'a slowdown that only long runs show fails',
    '1000 1000 1000',
    '1000 1000 2000',
    { verdict: 'regressed', base: 1000 },
  ],
  [
    'one that only short runs show passes',
    '1000 1000 1000',
    '3000 3000 1000',
    { verdict: 'unchanged', base: 1000 },
  ],
  [
    'a fixed cost that fills short runs hides nothing',
    '9000 9000 100',
    '9000 9000 105',
    { verdict: 'regressed', base: 100 },
  ],
])('%s', async (_case, base, head, expected) => {
  const { results } = await gateSuites([`A ${base}`], [`A ${head}`]);
  expect(results.A).toMatchObject({
    ...expected,
    decidedBy: 'plain',
    plainReason: expect.stringMatching(/long ones/),
  });
});

test('`record` keeps only long runs', async () => {
  const target = { build: undefined, artifacts: [], run: 'sh harness.sh' };
  const files = {
    'harness.sh': HARNESS,
    suite: 'BenchmarkA 9000 9000 100\n',
    'tailgate.yml': config({ target }),
  };
  const { profile } = await recorded(files, { runs: 2 });
  expect(profile.series[0].readings.map(({ values }) => values.p50)).toEqual([100, 100]);
});

test('a budget is judged on runs that are not shortened', async () => {
  const { report } = await gateSuites(
    ['A 9000 9000 100'],
    ['A 9000 9000 100'],
    {},
    { budgets: { BenchmarkA: { p50: '1us' } } },
  );
  expect(report.results.find(({ budget }) => budget)).toMatchObject({
    verdict: 'unchanged',
    head: expect.closeTo(100),
  });
});

test('a benchmark that is not wanted is skipped, and what is printed for it is not read', async () => {
  const { results, log } = await gateSuites(
    ['Slower 1000 1000', 'Same 1000 1000'],
    ['Slower 2000 2000', 'Same 1000 1000'],
  );
  // The last pair, which is long, is only of what fails.
  expect(log.slice(-2)).toEqual(['skipped BenchmarkSame', 'skipped BenchmarkSame']);
  expect(results.Same).toMatchObject({ base: 1000, head: expect.closeTo(1000) });
  expect(results.Slower).toMatchObject({ base: 1000, head: expect.closeTo(2000), verdict: 'regressed' });
});

test('benchmarks that are new, removed or without an adapter leave the others in step', async () => {
  const { report, results } = await gateSuites(
    ['Old 5 5', 'A 1000 1000', 'Bare none 1000', 'B 2000 2000'],
    ['A 1000 1000', 'New 5 5', 'Bare none 3000', 'B 2000 2000'],
    // A gate that has failed gets no overtime, so this time must do for every result on a busy machine.
    { time: '60s', 'max-time': '60s' },
  );
  expect(results).toMatchObject({
    Old: { verdict: 'missing' },
    New: { verdict: 'new' },
    A: { verdict: 'unchanged', decidedBy: 'interleaved' },
    B: { verdict: 'unchanged', decidedBy: 'interleaved', base: 2000 },
    Bare: { verdict: 'regressed', decidedBy: 'plain' },
  });
  expect(report.warnings).toContainEqual(
    expect.stringMatching(/BenchmarkBare p50 was decided by the plain pairs/),
  );
});

test.each([
  ['breaks the run', 'crashes'],
  ['is absent from the base', 'none'],
])('an adapter that %s is used on neither side, and the report says so', async (_case, batched) => {
  const { report, results, log } = await gateSuites([`A ${batched} 1000`], ['A 1000 2000']);
  expectSchedule(report, 'alternate', /no adapter drives its harness/);
  expect([results.A.verdict, log]).toEqual(['regressed', ['']]);
});

test('a Go benchmark has one row, though its name ends in fewer CPUs than in its first run', async () => {
  const repository = repositoryWith({
    'harness.sh': 'echo "BenchmarkGet-$(cat cpus || echo 8) 1000 500 ns/op"; echo 4 >cpus',
    'tailgate.yml': config({
      target: { build: undefined, artifacts: [], run: 'sh harness.sh' },
      measure: { time: '3s' },
    }),
  });
  const { results } = await gate(repository);
  expect(results).toMatchObject([{ name: 'BenchmarkGet-8', verdict: 'unchanged' }]);
});
