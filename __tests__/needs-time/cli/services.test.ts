// Tests how the sides of a service share the machine, and how their loads are cut short.
import { cpSync } from 'node:fs';
import path from 'node:path';
import { gate, resultOf, tailgate } from '../../support/cli.js';
import { PROJECT, commit, folderWith, git, lines, repositoryWith, write } from '../../support/files.js';
import { FEW_PAIRS, config } from '../../support/programs.js';
import { REQUESTS, echoServer, serviceProject } from '../../support/servers.js';

test('the example gates a server from its probes to its red comment', async () => {
  const repository = repositoryWith({});
  cpSync(path.join(PROJECT, 'examples/server'), repository, { recursive: true });
  commit(repository);
  git(repository, 'apply', 'slower.patch');
  const brief = ['time=1ms', 'max-time=60s', 'layouts=1', 'explain=1s'].flatMap((each) => [
    '--set',
    `measure.${each}`,
  ]);
  const { status, stdout } = await tailgate(repository, [
    'run',
    '--base',
    'HEAD',
    '--format',
    'markdown',
    ...brief,
  ]);
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^### ❌ Action needed. Quote is .* slower at p50, nearly all of it in Reply \(server\.c:\d+\)/,
  );
  expect(stdout).toMatch(/Quote\/Reply: It makes more system calls: syscalls went from 0 to 1\./);
});

async function gateOfProbed(target, requests) {
  const files = serviceProject(echoServer(), target);
  files['load.c'] = files['load.c'].replace(`REPEAT(${REQUESTS})`, `REPEAT(${requests})`);
  const repository = repositoryWith(files);
  write(repository, { 'app.c': echoServer({ work: 60_000 }) });
  return gate(repository, { TAILGATE_MEASURE_TIME: '1ms', TAILGATE_MEASURE_MAX_TIME: '60s' });
}

const countsOf = ({ details: [{ base }] }) => base[0].count / base[0].runs;

test('a probed server hands over at its probes, and its load is cut short', async () => {
  const report = await gateOfProbed({}, 12_000);
  expect([report.status, report.targets[0].schedule, report.caveats]).toEqual([1, 'lockstep', []]);
  expect(resultOf(report, 'Request').change).toBeGreaterThan(1);
  expect(countsOf(report)).toBeLessThan(10_000);
});

test('with `shorten: false` every load runs whole', async () => {
  expect(countsOf(await gateOfProbed({ service: { start: './app', shorten: false } }, 6000))).toBe(6000);
});

/** Gates a server with no probes. Its load prints the server's own number as a latency, and both note when they ran. */
async function gateOfUnprobed({ start, load, measure = FEW_PAIRS }) {
  const notes = folderWith({ log: '' });
  const target = {
    ...{ build: undefined, artifacts: undefined, format: 'csv' },
    service: { start: `echo start $TAILGATE_SIDE >> ${notes}/log; ${start}`, ready: { output: 'up' } },
    run: `echo load $TAILGATE_SIDE >> ${notes}/log; ${load}; printf 'name,time (ms)\\nget,%s\\n' $(cat latency)`,
  };
  const repository = repositoryWith({ latency: '1.000', 'tailgate.yml': config({ target, measure }) });
  write(repository, { latency: '3.000' });
  const report = await gate(repository);
  return { report, log: lines(notes, 'log') };
}

test('a server that is slow to start stays up for several loads, which go to base and head by turns', async () => {
  const { report, log } = await gateOfUnprobed({
    start: 'sleep 0.5; echo up; exec sleep 60',
    load: 'sleep 0.02',
  });
  const [{ schedule, runs }] = report.targets;
  expect([report.status, schedule, resultOf(report, 'get').change]).toEqual([1, 'loads', expect.closeTo(2)]);
  expect(log.filter((line) => line === 'start head')).toHaveLength(runs.head + 1);
  const sides = log.slice(4).filter((line) => line.startsWith('load'));
  expect(sides.length).toBeGreaterThan(4 * runs.head);
  for (let at = 0; at < sides.length; at += 4)
    expect(sides.slice(at, at + 4)).toEqual([sides[at], sides[at + 1], sides[at + 1], sides[at]]);
});

test('a server that spins while it has no load is not kept up beside the other', async () => {
  const { report } = await gateOfUnprobed({
    start: 'sleep 0.3; echo up; for i in 1 2 3; do (while :; do :; done) & done; wait',
    load: 'sleep 0.1',
    measure: { ...FEW_PAIRS, schedule: 'loads' },
  });
  expect([report.status, report.targets[0].schedule, report.targets[0].reason]).toEqual([
    1,
    'alternate',
    'a server stays busy while it has no load',
  ]);
});
