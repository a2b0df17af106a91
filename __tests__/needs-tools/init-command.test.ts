import { existsSync, readdirSync } from 'node:fs';
import { parse } from 'yaml';
import { CLI, expectRefusal, gate, resultOf, start, tailgate, until } from '../support/cli.js';
import { commit, folderWith, git, read, repositoryWith, write } from '../support/files.js';
import { BRIEF } from '../support/programs.js';

const NPM = {
  'package.json': JSON.stringify({ scripts: { bench: 'node a.js', 'bench:big': 'node b.js', test: 'x' } }),
};

test.each(['c', 'cpp'])(
  'the %s template names the next command, and its gate catches a slowdown',
  async (language) => {
    const folder = folderWith();
    expect((await tailgate(folder, ['init', '--yes', '--template', language])).stdout).toMatch(
      /git init .* tailgate run --base HEAD\n$/,
    );
    git(folder, 'init');
    commit(folder);
    write(folder, {
      [`main.${language}`]: read(folder, `main.${language}`).replace('ITEMS = 128', 'ITEMS = 384'),
    });
    expect(resultOf(await gate(folder, BRIEF), 'Request').verdict).toBe('regressed');
  },
);

test('the copy of the action is committed whole, whatever is ignored, and runs', async () => {
  const repository = repositoryWith({ '.gitignore': 'dist/\n*.js\napp\n' });
  await tailgate(repository, ['init', '--yes', '--template', 'c']);
  commit(repository);
  expect(readdirSync(`${repository}/.github/actions/tailgate`)).toHaveLength(3);
  const clone = folderWith();
  git(clone, 'clone', repository, '.');
  const { uses } = parse(read(clone, '.github/workflows/tailgate.yml')).jobs.latency.steps[1];
  const { main } = parse(read(clone, `${uses}/action.yml`)).runs;
  const runner = folderWith({ output: '', 'event.json': '{}' });
  const env = {
    GITHUB_EVENT_NAME: 'workflow_dispatch',
    GITHUB_EVENT_PATH: `${runner}/event.json`,
    GITHUB_OUTPUT: `${runner}/output`,
    RUNNER_TEMP: runner,
  };
  const { status, stdout } = await start([process.execPath, `${uses}/${main}`], clone, env).done;
  expect([status, stdout]).toEqual([0, expect.stringContaining('Request')]);
});

test('--print writes nothing, and --yes overwrites nothing', async () => {
  const folder = folderWith({ ...NPM, 'tailgate.yml': '# mine' });
  expect((await tailgate(folder, ['init', '--print'])).stdout).toMatch(
    /run: npm run --silent bench\n[^]*runs-on: \[self-hosted, linux\]/,
  );
  expectRefusal(await tailgate(folder, ['init']), /no terminal .* --yes/);
  expectRefusal(await tailgate(folder, ['init', '--yes', '--template', 'c']), /would overwrite tailgate.yml/);
  expect(readdirSync(folder)).toEqual(['package.json', 'tailgate.yml']);
  expect((await tailgate(folder, ['init', '--yes', '--action', 'org/tailgate@v1'])).stderr).toMatch(
    /Kept tailgate.yml/,
  );
  expect([read(folder, 'tailgate.yml'), existsSync(`${folder}/.github/actions`)]).toEqual(['# mine', false]);
  await tailgate(folder, ['init', '--yes', '--force', '--no-verify']);
  expect(Object.keys(parse(read(folder, 'tailgate.yml')).targets)).toEqual(['bench', 'bench:big']);
});

test('with nothing to measure, it says what it looked for', async () => {
  const folder = folderWith({ README: '' });
  expectRefusal(await tailgate(folder, ['init', '--yes']), /Found nothing to measure[^]*--template/);
  expect(readdirSync(folder)).toEqual(['README']);
});

test('on a terminal it asks', async () => {
  const folder = folderWith(NPM);
  const { child, seen, done } = start(
    [
      'script',
      '-qec',
      `'${process.execPath}' '${CLI}' init --no-verify --action org/tailgate@v1`,
      '/dev/null',
    ],
    folder,
  );
  for (const [question, answer] of [
    ['Measure bench?', ''],
    ['Measure bench:big?', 'n'],
    ['labels', 'metal, x64'],
  ]) {
    await until(() => seen.stdout.includes(question));
    child.stdin.write(`${answer}\n`);
  }
  expect((await done).status).toBe(0);
  expect(Object.keys(parse(read(folder, 'tailgate.yml')).targets)).toEqual(['bench']);
  expect(read(folder, '.github/workflows/tailgate.yml')).toContain('runs-on: [metal, x64]');
});

test('probes are found in a library that a Makefile in another folder compiles', async () => {
  const repository = repositoryWith({
    Makefile: 'all:\n\t$(MAKE) -C programs\n',
    'programs/Makefile': 'app: main.c ../lib/work.c\n\t$(CC) $^ -o $@\n',
    'programs/main.c': 'void work(void);\nint main(void) { work(); }\n',
    'lib/work.c': '#include <tailgate.h>\nvoid work(void) { TG_TXN_SCOPE(Work); }\n',
  });
  const { stdout } = await tailgate(repository, ['init', '--print']);
  expect(stdout).toMatch(/It has probes[^]*run: programs\/app\n/);
  expect(stdout).not.toContain('format: command');
});
