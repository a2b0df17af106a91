// Tests Tailgate as a runner's user, with the limits and privileges that only root can arrange.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { allowedCpus } from '../../src/runner/cpus.js';
import { expectCaught, gateSlowdown } from '../support/changes.js';
import { CLI, expectRefusal, gate, resultOf, start } from '../support/cli.js';
import { PROJECT, commit, folderWith, lines, repositoryWith, sh, write } from '../support/files.js';
import { BUILD, FEW_PAIRS, orders, program, project } from '../support/programs.js';
import { echoServer, serviceProject } from '../support/servers.js';

const AS_RUNNER = `${PROJECT}.ci/as-runner`;
const works = (...argv) => spawnSync(argv[0], argv.slice(1)).status === 0;
const isRoot = process.getuid() === 0 && works(AS_RUNNER, 'true');
const testIf = (condition) => (isRoot && condition ? test : test.skip);

/** Runs Tailgate in a folder, which becomes the runner's. `prepare` is a command that root runs before. */
function asRunner(options, folder, words, prepare = '') {
  sh(folder, `chown -R nobody .; ${prepare}`);
  return start([AS_RUNNER, ...options, 'node', CLI, ...words], folder).done;
}

async function gateAsRunner(options, repository, words = []) {
  const { status, stdout, stderr } = await asRunner(options, repository, [
    'run',
    '--base',
    'HEAD',
    '--format',
    'json',
    ...words,
  ]);
  if (status > 1) throw new Error(stderr);
  return { ...JSON.parse(stdout), status, stderr };
}

/** Returns a folder with an empty file `log` that anyone may write. */
function logFolder() {
  const folder = folderWith({ log: '' });
  sh(folder, 'chmod 777 . log');
  return folder;
}

describe('file capabilities', () => {
  testIf(true)(
    'are named as the reason why nothing was recorded, with the line that replaces them',
    async () => {
      const folder = folderWith(project(orders(), { target: { build: 'true' } }));
      const build = `cc -I${PROJECT}native/include app.c ${PROJECT}native/tailgate.c -pthread -o app`;
      const result = await asRunner(
        [],
        folder,
        ['record', '--out', 'profile.json'],
        `${build}; setcap cap_net_raw,cap_ipc_lock+ep app`,
      );
      expectRefusal(result, /app has file capabilities/, /AmbientCapabilities=CAP_NET_RAW CAP_IPC_LOCK"/);
    },
  );

  testIf(true)('are not lost to a baseline: the base is built again', async () => {
    const store = folderWith();
    const target = { build: `${BUILD}; setcap cap_net_raw+ep app` };
    const repository = repositoryWith(
      project(orders(), { target, baselines: { store }, measure: FEW_PAIRS }),
    );
    await gate(repository, {}, ['--save']);
    expect(readdirSync(`${store}/commits`)).toEqual([expect.stringMatching(/\.json$/)]);
    commit(repository);
    expect((await gate(repository, {}, ['--base', 'HEAD~1'])).targets[0].base).toBe('built');
  });
});

describe('with an isolated core', () => {
  const CPUS = `static int cpus(void) { cpu_set_t set; sched_getaffinity(0, sizeof set, &set); return CPU_COUNT(&set); }
    static void *idle(void *none) { return none; }`;
  const suite = (log, body) =>
    program(
      `dprintf(open("${log}/log", O_WRONLY | O_APPEND), "%d\\n", cpus());
      long began = now(); spin(30000000); ${body}
      printf("[{\\"name\\": \\"suite\\", \\"unit\\": \\"ns\\", \\"value\\": %ld}]\\n", now() - began);`,
      CPUS,
    );
  const cpusOf = async (body) => {
    const log = logFolder();
    const settings = { target: { format: 'custom' }, measure: FEW_PAIRS, thresholds: { p50: '500%' } };
    await gateAsRunner(['--isolated'], repositoryWith(project(suite(log, body), settings)));
    return new Set(lines(log, 'log').map(Number));
  };

  testIf(availableParallelism() > 1)('a suite gets it only if it starts no thread or process', async () => {
    expect(await cpusOf('')).toContain(1);
    const thread = 'pthread_t other; pthread_create(&other, 0, idle, 0); pthread_join(other, 0);';
    for (const other of [thread, 'if (!fork()) _exit(0);'])
      expect(await cpusOf(other)).toEqual(new Set([availableParallelism()]));
  });
});

testIf(existsSync('/proc/self/autogroup') && works(AS_RUNNER, '--may-raise-priority', 'true'))(
  'every run of both sides gets the same priority',
  async () => {
    const log = logFolder();
    const run = `echo $(nice) $(cut -d' ' -f3 /proc/self/autogroup) >> ${log}/log; ./app`;
    const settings = {
      target: { run },
      measure: { ...FEW_PAIRS, schedule: 'turns' },
      thresholds: { p50: '500%' },
    };
    await gateAsRunner(['--may-raise-priority'], repositoryWith(project(orders(), settings)));
    const raised = lines(log, 'log').filter((line) => line.startsWith('-20 '));
    expect(raised.length).toBeGreaterThanOrEqual(8);
    expect(new Set(raised).size).toBe(1);
  },
);

const maySample =
  Number(sh('/', 'cat /proc/sys/kernel/perf_event_paranoid || echo 4')) <= 2 &&
  works('perf', 'stat', '-e', 'cpu-clock', 'true');

testIf(maySample)("a service's two samplers share 64 KiB of locked memory", async () => {
  const server = (body) =>
    echoServer({ each: 'audit();' }).replace(
      'int main(',
      `__attribute__((noinline)) static void audit(void) { for (int n = 0; n < ${body}; n++) __asm__ volatile(""); }\nint main(`,
    );
  const repository = repositoryWith(serviceProject(server(1)));
  write(repository, { 'app.c': server(400_000) });
  const report = await gateAsRunner(['--memlock=65536'], repository, ['--set', 'measure.explain=20s']);
  expect(resultOf(report, 'Request').functions?.[0].name ?? report.warnings).toMatch(/^audit/);
});

describe('a real-time program on one CPU', () => {
  const gateAt = (priority) =>
    gateSlowdown(
      {
        count: 12_000,
        setup: `if (sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){${priority}})) return 3;`,
      },
      { measure: { ...FEW_PAIRS, schedule: 'turns', cpus: [allowedCpus().at(-1)] } },
    );
  const mayBeRealTime = works('chrt', '--fifo', '99', 'true');

  testIf(mayBeRealTime)('takes turns', async () => expectCaught(await gateAt(80), 'turns'));

  testIf(mayBeRealTime)('is said not to have, if its priority is the highest', async () =>
    expectCaught(await gateAt(99), 'alternate', /kept its CPU when its turn was over/),
  );
});
