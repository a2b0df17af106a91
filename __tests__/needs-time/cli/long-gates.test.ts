// Tests the limit on a gate's time, and what the user sees of a gate while it runs or when it is stopped.
import { stringify } from 'yaml';
import { CLI, gate, start, startTailgate, tailgate, until } from '../../support/cli.js';
import { repositoryWith, write } from '../../support/files.js';
import { GitHub, branch } from '../../support/github.js';
import { BUILD, FEW_PAIRS, orders, program, project } from '../../support/programs.js';

/** No gate can rule out a change of 0%, so this target is measured until its time is up. */
const ENDLESS = { build: BUILD, run: './app', thresholds: { max: '0.001%' } };

function projectOf(targets, measure) {
  const settings = {
    targets,
    thresholds: { p50: '25%' },
    measure: { layouts: 1, explain: '0s', ...measure },
  };
  return repositoryWith({ 'app.c': orders(), 'tailgate.yml': stringify(settings), '.gitignore': 'app\n' });
}

test.each(['SIGINT', 'SIGTERM'])(
  '%s gives the report so far, which is partial and no pass',
  async (signal) => {
    const targets = {
      first: { build: BUILD, run: './app' },
      second: { ...ENDLESS, run: './app; sleep 0.1' },
      third: ENDLESS,
    };
    const { child, seen, done } = startTailgate(projectOf(targets, { time: '10m' }), [
      'run',
      '--base',
      'HEAD',
      '--format',
      'json',
    ]);
    await until(() => seen.stderr.includes('Measuring second'));
    child.kill(signal);
    const { status, stdout } = await done;
    const report = JSON.parse(stdout);
    expect([status, report.partial, report.verdict]).toEqual([signal === 'SIGINT' ? 130 : 143, true, 'fail']);
    expect(report.errors).toEqual([expect.stringMatching(/partial. It had not finished second and third/)]);
    expect(report.targets.map(({ name }) => name)).toEqual(['first', 'second']);
    expect(report.results.find(({ target, gated }) => target === 'first' && gated).verdict).toBe('unchanged');
  },
);

test('a cancelled job comments with the report so far', async () => {
  const [origin, github] = [
    projectOf({ app: ENDLESS }, { time: '10m' }),
    await GitHub.start('v2', { upload: 'false' }),
  ];
  branch(origin, { 'app.c': orders({ count: 1999 }) });
  const meanwhile = ({ child, seen }) =>
    until(() => seen.stdout.includes('Measuring app')).then(() => child.kill('SIGINT'));
  const { status, report } = await github
    .pullRequest(origin, 'change', { meanwhile })
    .finally(() => github.stop());
  expect([status, report.partial, report.verdict]).toEqual([130, true, 'fail']);
  expect(github.comments[0].body).toMatch(/^### [^✅]+ Partial report/);
});

test('a terminal shows a bar, the results that are decided, and the time left', async () => {
  const folder = projectOf({ app: ENDLESS }, { time: '10m' });
  const { child, seen, done } = start(
    ['script', '-qec', `stty cols 200; '${process.execPath}' '${CLI}' run --base HEAD`, '/dev/null'],
    folder,
    { TERM: 'xterm' },
  );
  await until(() =>
    /░ app: \d+ runs a side.* \d of \d results decided; at most \d+ s left/.test(seen.stdout),
  );
  child.stdin.write('\x03');
  expect((await done).stdout).toMatch(/Partial report, as the gate was interrupted/);
});

test('a target whose fewest runs do not fit in measure.total is not measured, and is no pass', async () => {
  const folder = projectOf({ slow: { build: BUILD, run: './app; sleep 0.5' } }, { total: '3s' });
  const { status, stdout, stderr } = await tailgate(folder, ['run', '--base', 'HEAD', '--format', 'json']);
  expect([status, JSON.parse(stdout).verdict]).toEqual([2, 'fail']);
  expect(stderr).toMatch(/slow was not measured, because .*Raise "measure.total"/);
});

test("a program's output is cut to a few lines, and is whole if the program fails", async () => {
  const printing = (after) => orders({ count: 100, setup: 'REPEAT(500) printf("line %ld\\n", i);', after });
  const repository = repositoryWith(project(printing(''), { measure: FEW_PAIRS }));
  const { stderr } = await gate(repository);
  expect(stderr).toMatch(/\| line 4\n(.*printed.*\n)* {2}\| \(and 495 more lines\)/);
  expect(stderr).not.toContain('line 5');
  write(repository, { 'app.c': printing('return 3;') });
  const failed = await tailgate(repository, ['run', '--base', 'HEAD']);
  expect(new Set(failed.stderr.match(/line \d+/g)).size).toBe(500);
});

describe('a command that is timed whole', () => {
  const whole = (main) =>
    repositoryWith(
      project(program(main), { target: { format: 'command' }, measure: { time: '1ms', 'max-time': '1ms' } }),
    );

  const GOOGLE = JSON.stringify({
    context: {},
    benchmarks: [{ name: 'A', iterations: 9, real_time: 1, cpu_time: 1, time_unit: 'ns' }],
  });

  test.each([
    ['runs for a fixed time', 'spin(400e6);'],
    ['prints the results of a harness that runs for a fixed CPU time', `puts(${JSON.stringify(GOOGLE)});`],
  ])('cannot pass if it %s', async (_case, main) => {
    const { status, stdout, stderr } = await tailgate(whole(main), ['run', '--base', 'HEAD']);
    expect([status, stdout]).toEqual([2, expect.stringMatching(/^FAIL/)]);
    expect(stderr).toMatch(/runs for a fixed time.*remove "format: command"/);
  });

  test.each([
    ['does a fixed amount of work', 'REPEAT(4000) spin(20000);'],
    ['waits', 'usleep(60000);'],
  ])('is measured if it %s', async (_case, main) => {
    expect((await gate(whole(main))).targets).toHaveLength(1);
  });
});
