// Tests a target's surroundings: its folder, variables, fixtures, secrets and service.
import { existsSync, readFileSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { stringify } from 'yaml';
import { expectSchedule } from '../../support/changes.js';
import {
  expectRefusal,
  gate,
  recorded,
  resultOf,
  startTailgate,
  tailgate,
  until,
} from '../../support/cli.js';
import { folderWith, lines, read, repositoryWith, write } from '../../support/files.js';
import { BUILD, orders, project } from '../../support/programs.js';
import { REQUESTS, echoServer, serviceProject } from '../../support/servers.js';

const record = (folder, env = {}) =>
  tailgate(folder, ['record', '--runs', '1', '--out', 'profile.json'], env);
const command = (target) => ({
  'tailgate.yml': stringify({ targets: { app: { format: 'command', ...target } } }),
});

test('each side is set up once in its own folder, with its variables, and torn down', async () => {
  const log = folderWith();
  const note = (step) => `echo ${step} $TAILGATE_SIDE $DEPTH $(basename $PWD) >> ${log}/log`;
  const target = {
    cwd: 'engine',
    env: { DEPTH: 5 },
    artifacts: ['engine/app'],
    setup: `touch data; ${note('setup')}`,
    run: 'test -e data; ./app',
    teardown: note('teardown'),
  };
  const { 'app.c': source, ...rest } = project(orders(), { target });
  const report = await gate(repositoryWith({ ...rest, 'engine/app.c': source }));
  expect(resultOf(report, 'Order').location.file).toBe('engine/app.c');
  expect(lines(log, 'log')).toEqual(
    ['setup head', 'setup base', 'teardown base', 'teardown head'].map((line) => `${line} 5 engine`),
  );
});

test.each([
  ['a run that fails', { run: 'exit 3' }, /run of app .* exited with code 3/],
  ['a setup that fails', { setup: 'exit 4', run: 'true' }, /setup of app .* exited with code 4/],
])('the teardown follows %s', async (_case, target, cause) => {
  const folder = folderWith(command({ ...target, teardown: 'touch gone' }));
  expectRefusal(await record(folder), cause);
  expect(existsSync(`${folder}/gone`)).toBe(true);
});

test('the teardown follows Ctrl-C', async () => {
  const folder = folderWith(command({ run: 'touch running; sleep 100', teardown: 'touch gone' }));
  const { child, done } = startTailgate(folder, ['record', '--out', 'profile.json']);
  await until(() => existsSync(`${folder}/running`));
  child.kill('SIGINT');
  expect((await done).status).toBe(130);
  expect(existsSync(`${folder}/gone`)).toBe(true);
});

test('a link cannot lead an artifact out of the tree', async () => {
  const folder = folderWith(command({ run: 'true', artifacts: 'out/app' }));
  symlinkSync(folderWith({ app: '' }), `${folder}/out`);
  expectRefusal(await record(folder), /"out\/app" is not inside the repository/);
});

describe('a secret', () => {
  const [KEY, TOKEN] = ['k3y/with"odd&parts-0123456789', 'first-line-of-a-token\nsecond-line-of-it'];
  const leak = 'echo "$KEY $TOKEN"; printf %s "$KEY" | base64; printf "%03990d%s" 0 "$KEY" >&2';
  const targets = {
    app: {
      secrets: ['KEY', 'TOKEN'],
      build: `${leak}; ${BUILD}; echo "$KEY" >> app`,
      run: `${leak}; ./app`,
      artifacts: 'app',
    },
    named: {
      secrets: 'KEY',
      run: `printf 'test %s ... bench: 5 ns/iter (+/- 1)\\n' "$KEY"`,
      format: 'libtest',
    },
    other: { run: 'test -z "$KEY$TOKEN$COPY"', format: 'command' },
  };
  const files = {
    'app.c': orders({ count: 200 }),
    'tailgate.yml': stringify({ targets, thresholds: { p50: '500%' } }),
    '.gitignore': 'app\n.env\n',
  };
  const expectClean = (text) => expect(text).not.toMatch(/k3y\/|0123456789|-line-of-|azN5L3dpdGgi/);

  test('reaches only its target, and is in no output or stored file', async () => {
    const [repository, store] = [repositoryWith(files), folderWith()];
    write(repository, { '.env': `\ufeffexport TOKEN="${TOKEN}"\r\n` });
    const commands = [
      ['baseline', 'save', 'named', '--runs', '1', '--store', store],
      ['run', '--save', '--base', 'HEAD', '--store', store, '--out', `${store}/report.json`],
      ['report', `${store}/report.json`, '--out', `${store}/report.html`],
      ['config'],
    ];
    for (const words of commands) {
      const { status, stdout, stderr } = await tailgate(repository, words, { KEY, COPY: `url://${KEY}` });
      expect([status, stderr]).toEqual([
        0,
        expect.stringContaining(words.includes('--store') ? '| *** ***' : ''),
      ]);
      expectClean(stdout + stderr);
    }
    const stored = readdirSync(store, { recursive: true })
      .map((name) => `${store}/${name}`)
      .filter((file) => statSync(file).isFile());
    expect(stored.length).toBeGreaterThan(4);
    for (const file of stored)
      expectClean(String(file.endsWith('.gz') ? gunzipSync(readFileSync(file)) : readFileSync(file)));
    expect(read(store, 'report.json')).toContain('"***"');
  });

  test('is masked in an error, and must exist before anything is built', async () => {
    const repository = repositoryWith({ ...files, 'app.c': '#error broken' });
    const failed = await tailgate(repository, ['run', '--base', 'HEAD'], { KEY, TOKEN, TAILGATE_DEBUG: '1' });
    expect(failed.stderr).toMatch(/build of app \(head\) exited/);
    expectClean(failed.stderr);
    const lacking = await tailgate(repository, ['run', '--base', 'HEAD'], { KEY, TOKEN: '' });
    expectRefusal(lacking, /app needs the secret TOKEN, which neither the environment nor .env has/);
    expect(lacking.stderr).not.toMatch(/Building/);
  });
});

describe('a service', () => {
  test('on loopback is gated by its own probes, and not by those of its load', async () => {
    const repository = repositoryWith(serviceProject(echoServer()));
    write(repository, { 'app.c': echoServer({ work: 60_000 }) });
    const report = await gate(repository);
    expect(report.status).toBe(1);
    expectSchedule(report, 'lockstep');
    expect(resultOf(report, 'Request', 'p50', 'Work').verdict).toBe('regressed');
    expect(resultOf(report, 'OfTheLoad')).toBeUndefined();
  });

  test.each([[{ output: 'listening now' }], [{ run: 'grep -q listening log' }]])(
    'is waited for until %j',
    async (ready) => {
      const { row } = await recorded(
        serviceProject(echoServer(), { service: { start: './app | tee log', ready } }),
      );
      expect(row('Request').count).toBe(REQUESTS);
    },
  );

  test('is given time to shut down', async () => {
    const source = echoServer({ setup: 'signal(SIGTERM, stop);' }).replace(
      'int main',
      'static void stop(int n) { sleep(1); creat("stopped", 0600); _exit(0); }\nint main',
    );
    expect(existsSync(`${(await recorded(serviceProject(source))).folder}/stopped`)).toBe(true);
  });

  test.each([
    [
      'ends before it is ready',
      { setup: 'puts("no licence"); return 0;' },
      '30s',
      /ended before it was ready/,
      /no licence/,
    ],
    [
      'never gets ready',
      { setup: 'pause();' },
      '1s',
      /start of the service .* did not finish within 1.00 s/,
      /listen on a port/,
    ],
    [
      'crashes under load',
      { each: 'if (served == 9) abort();' },
      '30s',
      /service of app .* killed by SIGABRT/,
      /.\/app/,
    ],
    ['will not stop', { setup: 'signal(SIGTERM, SIG_IGN);' }, '3s', /shutdown of the service/, /SIGTERM/],
  ])('that %s is an error', async (_case, shape, timeout, ...causes) => {
    expectRefusal(
      await record(folderWith(serviceProject(echoServer(shape), { service: { start: './app', timeout } }))),
      ...causes,
    );
  });
});
