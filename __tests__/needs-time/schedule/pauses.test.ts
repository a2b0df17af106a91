import { readFileSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { orElse } from '../../../src/common/errors.js';
import { expectSchedule, gateChange } from '../../support/changes.js';
import { resultOf, startTailgate, until } from '../../support/cli.js';
import { folderWith, read, repositoryWith, write } from '../../support/files.js';
import { countingRuns, orders, project } from '../../support/programs.js';

/** Returns the ids of a process and all its descendants, parents first. */
function treeOf(pid) {
  const parentOf = (child) =>
    orElse(() => readFileSync(`/proc/${child}/stat`, 'utf8').split(') ')[1].split(' ')[1]);
  const children = readdirSync('/proc').filter(
    (child) => /^\d+$/.test(child) && parentOf(child) === String(pid),
  );
  return [Number(pid), ...children.flatMap(treeOf)];
}

test.each([
  ['lockstep', [expect.stringMatching(/One pair of runs stalled, and was made again/)]],
  ['alternate', []],
])(
  'a pause of the machine that outlasts the timeout does not stop a gate under %s',
  async (schedule, warnings) => {
    const notes = folderWith({ paused: '' });
    // The eighth run is the first after the pilot. It says that it is half way, and waits there until the pause is over.
    const between = `if (run == 8 && i == 900) {
    int fd = open("${notes}/paused", O_RDWR | O_APPEND);
    if (write(fd, "1", 1)) while (lseek(fd, 0, SEEK_END) < 2) {}
  }`;
    const source = orders({ setup: countingRuns(`${notes}/runs`), between });
    const repository = repositoryWith(
      project(source, { target: { timeout: '3s' }, measure: { schedule, time: '60s' } }),
    );
    const { child, done } = startTailgate(repository, ['run', '--base', 'HEAD', '--format', 'json']);
    await until(() => read(notes, 'paused') !== '');
    const tree = treeOf(child.pid);
    for (const pid of tree) orElse(() => process.kill(pid, 'SIGSTOP'));
    await sleep(7000);
    write(notes, { paused: '12' });
    for (const pid of tree) orElse(() => process.kill(pid, 'SIGCONT'));

    const { status, stdout } = await done;
    const report = JSON.parse(stdout);
    expect([status, report.targets[0].schedule, resultOf(report, 'Order').verdict]).toEqual([
      0,
      schedule,
      'unchanged',
    ]);
    expect(report.warnings.filter((warning) => /stalled/.test(warning))).toEqual(warnings);
  },
);

const stalling = (condition, seconds) =>
  orders({
    setup: countingRuns(`${folderWith()}/runs`),
    between: `if (i == 900 && ${condition}) sleep(${seconds});`,
  });

test("the pilot's pair is made again if it stalls, and the gate then takes twice the pairs", async () => {
  // Head's first three runs are its survey, the run that shows whose code it uses, and a plain one.
  const report = await gateChange(orders(), stalling('run == 4', 30), { measure: { time: '100s' } });
  expect(report.status).toBe(0);
  expectSchedule(report, 'lockstep');
  expect(report.targets[0].runs.head).toBeGreaterThanOrEqual(40);
  expect(report.warnings).toContainEqual(expect.stringMatching(/One pair of runs stalled/));
});

test('stalls that recur are not thrown away, but measured in alternation', async () => {
  // Head's fifth run is interleaved, and so is its seventh or its eighth.
  const report = await gateChange(orders(), stalling('(run % 5 == 0 || run == 7 || run == 8)', 2), {
    thresholds: { throughput: '25%' },
    measure: { time: '12s', 'max-time': '12s' },
  });
  expect(report.targets[0]).toMatchObject({
    schedule: 'alternate',
    reason: expect.stringMatching(/stall now and then/),
  });
  expect(report.results.find(({ metric }) => metric === 'throughput').verdict).toMatch(
    /inconclusive|regressed/,
  );
});
