// The counter of system calls is exact, so these tests expect exact figures.
import { gate, recorded, tailgate } from '../../support/cli.js';
import { repositoryWith, write } from '../../support/files.js';
import { FEW_PAIRS, lineOf, program, project } from '../../support/programs.js';

const build = 'cc -O2 -g $TAILGATE_CFLAGS app.c $TAILGATE_LIBS -o app';
const loop = (inside, before = '', count = 2000) =>
  program(
    `REPEAT(${count}) { TG_TXN_BEGIN(Order); ${inside} TG_TXN_END(Order); if (i < 500) getppid(); }`,
    before,
  );

async function gated(source, target = {}) {
  const folder = repositoryWith(
    project(source, {
      target: { build, ...target },
      thresholds: { p50: 'off', p99: 'off' },
      budgets: { Order: { syscalls: 0 } },
      measure: { ...FEW_PAIRS, explain: '3s' },
    }),
  );
  const { stdout, status } = await tailgate(folder, ['run', '--base', 'HEAD', '--format', 'json']);
  const report = JSON.parse(stdout);
  return { folder, report, status, result: report.results.find((each) => each.budget !== undefined) };
}

test('each call is counted once, in its own segment, and none in a pause or between transactions', async () => {
  const source = loop(
    'getppid(); close(-1); TG_PROBE(Match); sched_yield(); TG_PAUSE(); getppid(); TG_UNPAUSE();',
  );
  const { row } = await recorded(project(source, { counters: ['syscalls'] }));
  expect(
    [row('Order', 'Order'), row('Order', 'Match'), row('Order')].map(({ counters }) => counters.syscalls),
  ).toEqual([2, 1, 3]);
});

test.each([
  ['dynamic', build],
  ['static', `${build} -static`],
])(
  'one call in 2,000 transactions of a %s program fails a budget of 0, with its name and stack',
  async (_link, own) => {
    const source = loop(
      'if (i == 1500) flush();',
      '__attribute__((noinline)) static void flush(void) { if (write(1, "", 0)) abort(); }\n',
    );
    const { folder, report, status, result } = await gated(source, { build: own });
    expect([status, result.verdict, result.syscalls.map(({ name, count }) => [name, count])]).toEqual([
      1,
      'over-budget',
      [['write', 1]],
    ]);
    expect(result.syscalls[0].frames).toContainEqual({
      name: 'flush',
      file: 'app.c',
      line: lineOf(source, 'void flush'),
    });
    write(folder, { 'report.json': JSON.stringify(report) });
    expect((await tailgate(folder, ['report', 'report.json', '--format', 'markdown'])).stdout).toMatch(
      /Order made the system call `write` here 1 time in one run[^]*- `flush` \(app\.c:\d+\)/,
    );
  },
);

test('two callers of one function at the same depth are told apart', async () => {
  const callers = ['often', 'rarely'].map(
    (name) => `__attribute__((noinline)) static void ${name}(void) { if (!getppid()) puts("${name}"); }\n`,
  );
  const { result } = await gated(loop('often(); if (i == 1900) rarely();', callers.join('')));
  const callerOf = ({ frames }) => frames.find(({ platform }) => !platform).name;
  expect(result.syscalls.map((each) => [callerOf(each), each.count])).toEqual([
    ['often', 1800],
    ['rarely', 1],
  ]);
});

test('a contended lock shows as its futex', async () => {
  const before = `static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; static volatile int held;
    static void *hold(void *none) { pthread_mutex_lock(&lock); held = 1; usleep(100000); pthread_mutex_unlock(&lock); return none; }
    static void contend(void) { pthread_t other; pthread_create(&other, 0, hold, 0); while (!held) sched_yield(); }\n`;
  const source = program(
    'REPEAT(2000) { if (i == 1500) contend(); TG_TXN_SCOPE(Order); pthread_mutex_lock(&lock); pthread_mutex_unlock(&lock); }',
    before,
  );
  const { status, result } = await gated(source);
  expect([status, new Set(result.syscalls.map(({ name }) => name))]).toEqual([1, new Set(['futex'])]);
});

test("the runtime's own calls are not counted, on any thread, even inside an outer transaction", async () => {
  const work =
    'static void *work(void *none) { REPEAT(3) { TG_TXN_SCOPE(Order); for (int k = 0; k < 30000; k++) { TG_TXN_SCOPE(Step); } } return none; }\n';
  const source = program(
    'pthread_t other; pthread_create(&other, 0, work, 0); work(0); pthread_join(other, 0);',
    work,
  );
  expect(await gated(source)).toMatchObject({ status: 0, result: { head: 0, verdict: 'unchanged' } });
});

test('a traced program keeps its signals, its children and its CPUs', async () => {
  const source = program(
    `cpu_set_t before, after; sched_getaffinity(0, sizeof before, &before); signal(SIGUSR1, note);
    REPEAT(20) { TG_TXN_SCOPE(Order); getppid(); }
    raise(SIGUSR1);
    const pid_t child = fork(); sched_getaffinity(0, sizeof after, &after);
    if (!child) { { TG_TXN_SCOPE(Order); getppid(); } execlp(CPU_EQUAL(&before, &after) ? "true" : "false", "child", NULL); }
    int status; waitpid(child, &status, 0);
    if (status || !noted || !CPU_EQUAL(&before, &after)) return 9;`,
    'static volatile int noted; static void note(int number) { noted = number; }\n',
  );
  const { row } = await recorded(project(source, { counters: ['syscalls'] }));
  expect(row('Order').counters.syscalls).toBe(1);
});

test('where they cannot be counted they are unavailable, and never 0', async () => {
  const { status, report } = await gated(loop(''), { run: 'env -u TAILGATE_TRACER ./app' });
  expect([status, report.results.filter(({ metric }) => metric === 'syscalls')]).toEqual([2, []]);
  expect(report.unavailable).toEqual([
    { name: 'syscalls', gated: true, reason: expect.stringMatching(/could not reach the tracer/) },
  ]);
});

test.each([
  ['spin(20000); free(kept = malloc(9));', 'It allocates more often: allocations went from 0 to 1.'],
  ['spin(20000); getppid(); getppid();', 'It makes more system calls: syscalls went from 0 to 2.'],
  ['spin(20000);', undefined],
])('a gate that fails for `%s` says what rose, without being asked', async (added, sentence) => {
  const source = (more) => loop(`spin(2000); ${more}`, 'static void *volatile kept;\n', 500);
  const folder = repositoryWith(project(source(''), { measure: { ...FEW_PAIRS, explain: '1s' } }));
  write(folder, { 'app.c': source(added) });
  const { status, results } = await gate(folder);
  expect([status, results.find(({ gated }) => gated).cause?.sentence]).toEqual([1, sentence]);
});
