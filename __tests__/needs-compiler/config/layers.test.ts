import { readdirSync } from 'node:fs';
import Ajv from 'ajv';
import { marked } from 'marked';
import { parse, stringify } from 'yaml';
import { gatesOf } from '../../../src/config/gates.js';
import { configJsonSchema } from '../../../src/config/json-schema.js';
import { environmentOf } from '../../../src/config/overrides.js';
import { configFor } from '../../../src/config/schema.js';
import { expectRefusal, tailgate } from '../../support/cli.js';
import { loadFiles } from '../../support/configs.js';
import { PROJECT, folderWith, read, repositoryWith } from '../../support/files.js';

const TARGET = 'targets:\n  book:\n    run: ./book\n';
const load = (text, others = {}, request = {}) =>
  loadFiles({ 'tailgate.yml': text, ...others }, request).config;
const thresholdsOf = (config, name) =>
  gatesOf(configFor(config, name), name).thresholdsOf({ name: 'Order', segment: null, gatedByDefault: true });

test('YAML, TOML and JSON say the same', () => {
  const written = {
    targets: { book: { run: './book', env: { A: 1 }, artifacts: ['book'] } },
    budgets: { Order: { 'p99.9': '5 µs' } },
  };
  const toml =
    '[targets.book]\nrun = "./book"\nenv.A = 1\nartifacts = ["book"]\n[budgets]\nOrder = { "p99.9" = "5us" }\n';
  const expected = load(stringify(written));
  expect(expected.budgets).toEqual({ Order: { 'p99.9': 5000 } });
  expect(loadFiles({ 'tailgate.toml': `\ufeff${toml.replaceAll('\n', '\r\n')}` }).config).toEqual(expected);
  expect(
    loadFiles({ 'tailgate.json': JSON.stringify({ $schema: 'x', ...written }, null, '\t') }).config,
  ).toEqual(expected);
});

test('every mistake is told at once, with its file and line', () => {
  const files = {
    'tailgate.yml': `extends: ci/base.toml
workspaces: [apps/*]
targets:
  book: { run: ./book, neds: [lib] }
  feed: { run: ./feed, needs: [bok], artifacts: [../feed] }
thresholds:
  p50: 7
  p98: 5%
environments:
  nightly: { measure: { schedule: lockstp } }
`,
    'ci/base.toml': '[measure]\nalign = true\ntime = 30\n',
    'apps/a/tailgate.json': '{\n  "targets": { "a": { "run": "a" } },\n  "jobs": 2\n}',
  };
  expect(() => loadFiles(files)).toThrow(
    [
      `apps/a/tailgate.json:3: "jobs" holds for the whole run, so it belongs in the root's config.`,
      'ci/base.toml:3: "measure.time" is 30, which is ambiguous without a unit. Write it like 250ns, 5us, 2ms or 30s.',
      'tailgate.yml:4: unknown key "neds". Did you mean "needs"?',
      'tailgate.yml:5: "targets.feed.artifacts" names ../feed, which is not inside the repository. Give a relative path that stays in it.',
      'tailgate.yml:5: "targets.feed.needs" names "bok", which is no target. Did you mean "book"?',
      'tailgate.yml:7: "thresholds.p50.change" is 7, which is ambiguous without a unit. Write it like 3%.',
      'tailgate.yml:8: "thresholds.p98" is not a statistic or a counter. Did you mean "p90"?',
      'tailgate.yml:10: "measure.schedule" must be auto or lockstep or turns or slices or loads or alternate, not "lockstp". Did you mean "lockstep"?',
    ].join('\n'),
  );
});

const bomb = (use) =>
  Array.from(
    { length: 30 },
    (_value, level) =>
      `x-${level}: &a${level} ${
        level
          ? use(
              Array(9)
                .fill(`*a${level - 1}`)
                .join(),
            )
          : '{ a: 1 }'
      }\n`,
  ).join('');

test.each([
  [
    'an alias bomb',
    { 'tailgate.yml': bomb((aliases) => `[${aliases}]`) },
    /tailgate.yml:\d+: .*aliases expand/,
  ],
  ['one of merge keys', { 'tailgate.yml': bomb((aliases) => `{ <<: [${aliases}] }`) }, /aliases expand/],
  ['an alias of itself', { 'tailgate.yml': 'targets: &a { b: *a }' }, /aliases expand/],
  ['a pattern without quotes', { 'tailgate.yml': 'probes: [*Debug]' }, /:1: .*needs quotes/],
  [
    'an extends loop',
    { 'tailgate.yml': 'extends: a.yml', 'a.yml': '\nextends: tailgate.yml' },
    'a.yml:2: "extends" makes a loop: tailgate.yml → a.yml → tailgate.yml.',
  ],
  [
    'a missing parent',
    { 'tailgate.yml': 'extends: a.yml' },
    /a.yml, which tailgate.yml:1 extends: there is no such file/,
  ],
  ['deep nesting', { 'tailgate.json': '['.repeat(100_000) }, /nested too deeply/],
  ['broken TOML', { 'tailgate.toml': '[targets]\nrun = ./book' }, /tailgate.toml:2: invalid TOML/],
  ['broken JSON', { 'tailgate.json': '{\n"targets": nothing }' }, /tailgate.json:2: invalid JSON/],
  [
    'a cycle',
    {
      'tailgate.yml':
        'targets:\n  a: { run: a, needs: b }\n  b: { build: b, needs: c }\n  c: { build: c, needs: b }',
    },
    ':3: "targets.b.needs" makes a cycle: b → c → b.',
  ],
  [
    'a matrix that is not used',
    { 'tailgate.yml': `${TARGET}    matrix: { cc: [gcc, clang] }` },
    /:4: .*variants would be the same/,
  ],
  [
    'a slip in a placeholder',
    { 'tailgate.yml': `${TARGET}    build: \${{ matrix.c }}\n    matrix: { cc: gcc }` },
    /:4: .*Did you mean "cc"/,
  ],
  [
    'an output outside',
    { 'tailgate.yml': `${TARGET}    output: /tmp/results.json` },
    /:4: .*not inside the repository/,
  ],
])('%s is refused', (_case, files, message) => {
  expect(() => loadFiles(files)).toThrow(message);
});

test('500 targets may share an anchor, and need each other in a chain', () => {
  const targets = Array.from(
    { length: 500 },
    (_value, index) => `  t${index}: { <<: *usual, needs: [${index < 499 ? `t${index + 1}` : ''}] }\n`,
  );
  const config = load(`x-usual: &usual { run: ./app, timeout: 5s }\ntargets:\n${targets.join('')}`);
  expect(Object.keys(config.targets)).toEqual(
    Array.from({ length: 500 }, (_value, index) => `t${499 - index}`),
  );
  expect(config.targets.t7.timeout).toBe(5e9);
});

test('a matrix makes a variant of each combination, from a list or from labels', () => {
  const { targets } = load(`${TARGET}    matrix: { cc: [gcc, clang], alloc: { system: '', je: -ljemalloc } }
    build: \${{ matrix.cc }} book.c \${matrix.alloc}
    env: { CC: '\${{matrix.cc}}' }`);
  expect(Object.entries(targets).map(([name, { build, env }]) => [name, build, env.CC])).toEqual([
    ['book[gcc,system]', 'gcc book.c ', 'gcc'],
    ['book[gcc,je]', 'gcc book.c -ljemalloc', 'gcc'],
    ['book[clang,system]', 'clang book.c ', 'clang'],
    ['book[clang,je]', 'clang book.c -ljemalloc', 'clang'],
  ]);
});

test("a member inherits from the root, and the root's environment overrides both", () => {
  const root = `workspaces: [apps/*, tools/*]\nthresholds: { p50: 5%, p99: 20% }\nenvironments: { nightly: { thresholds: { p50: 1% } } }\n${TARGET}`;
  const members = {
    'apps/a/tailgate.yml': `${TARGET}thresholds: { p50: 9% }\nmeasure: { time: 1s }`,
    'apps/notes/README': '',
  };
  const { config, warnings } = loadFiles({ 'tailgate.yml': root, ...members });
  expect(Object.keys(config.targets)).toEqual(['book', 'apps/a/book']);
  expect(thresholdsOf(config, 'apps/a/book')).toEqual({ p50: { change: 0.09 }, p99: { change: 0.2 } });
  expect(thresholdsOf(config, 'book').p50).toEqual({ change: 0.05 });
  expect(['book', 'apps/a/book'].map((name) => configFor(config, name).measure.time)).toEqual([30e9, 1e9]);
  expect(warnings).toEqual(['tailgate.yml:1: the workspace "tools/*" matches no folder with a config.']);
  expect(thresholdsOf(load(root, members, { env: 'nightly' }), 'apps/a/book').p50).toEqual({ change: 0.01 });
  expect(() => load(root, members, { env: 'nighty' })).toThrow(
    'has no environment "nighty". Did you mean "nightly"?',
  );
});

test('a flag that changes one threshold leaves the other default gated', () => {
  expect(
    thresholdsOf(load(TARGET, {}, { set: ['thresholds.p99.9=50%', 'thresholds.p99=off'] }), 'book'),
  ).toEqual({
    p50: { change: 0.03 },
    p99: null,
    'p99.9': { change: 0.5 },
  });
});

test.each([
  [{ GITHUB_ACTIONS: 'true' }, 'ci'],
  [{ GITLAB_CI: 'true' }, 'ci'],
  [{ JENKINS_URL: 'http://jenkins.test/' }, 'ci'],
  [{ CIRCLECI: 'true' }, 'ci'],
  [{ TRAVIS: 'true' }, 'ci'],
  [{ CI: 'false' }, 'local'],
  [{ CI: 'true', TAILGATE_ENV: 'nightly' }, 'nightly'],
])('with %j the environment is %s', (variables, name) => {
  expect(environmentOf({}, variables)).toBe(name);
});

test.each([
  ['a repository', repositoryWith],
  ['no repository', folderWith],
])('config says where each value came from, from a subfolder, in %s', async (_case, make) => {
  const folder = make({
    'tailgate.yml': `extends: ci/base.yml\n${TARGET}measure: { clock: fast, time: 2s }\nenvironments:\n  ci: { measure: { missing: warn, time: 3s } }`,
    'ci/base.yml': 'perfmon: events.json\nmeasure: { align: false, clock: ordered }',
  });
  const env = { CI: 'true', TAILGATE_MEASURE_TIME: '4s', TAILGATE_JOBS: '2' };
  const { stdout } = await tailgate(`${folder}/ci`, ['config', '--format', 'json', '--set', 'jobs=3'], env);
  const values = Object.fromEntries(
    JSON.parse(stdout).values.map(({ key, value, source }) => [key, [value, source]]),
  );
  expect(values).toMatchObject({
    'measure.schedule': ['auto', 'default'],
    'targets.book.build-timeout': ['1h', 'default'],
    perfmon: ['ci/events.json', 'base.yml:1'],
    'measure.align': [false, 'base.yml:2'],
    'measure.clock': ['fast', '../tailgate.yml:5'],
    'measure.missing': ['warn', '../tailgate.yml:7'],
    'measure.time': ['4s', 'TAILGATE_MEASURE_TIME'],
    jobs: [3, '--set'],
  });
});

test('two configs at one level, or a variable that names no key, are refused', async () => {
  expectRefusal(
    await tailgate(folderWith({ 'tailgate.yml': TARGET, 'tailgate.toml': '' }), ['config']),
    /tailgate.yml and tailgate.toml. Keep one/,
  );
  expectRefusal(
    await tailgate(folderWith(), ['config'], { TAILGATE_MEASURE_TIM: '1s' }),
    /Did you mean "TAILGATE_MEASURE_TIME"/,
  );
});

describe('the JSON Schema', () => {
  const isValid = new Ajv({ strict: false }).compile(JSON.parse(JSON.stringify(configJsonSchema())));
  const inDocs = readdirSync(`${PROJECT}/docs`)
    .filter((file) => file.endsWith('.md'))
    .flatMap((file) => marked.lexer(read(PROJECT, `docs/${file}`)).map((token) => [file, token]))
    .filter(([, { lang, text }]) => lang === 'yaml' && !/\buses:/.test(text));

  test.each(inDocs.map(([file, { text }]) => [file, text]))(
    'and the loader both take a config in %s',
    (_file, text) => {
      expect(isValid(parse(text)) || isValid.errors).toBe(true);
      const parents = Object.fromEntries([parse(text).extends ?? []].flat().map((name) => [name, '']));
      expect(() => load(text, parents, { needsTargets: false })).not.toThrow();
    },
  );

  test.each([
    { treshold: {} },
    { thresholds: { p50: 7 } },
    { measure: { time: 30 } },
    { targets: { a: { rum: 'a' } } },
    { environments: { a: { jobs: 0 } } },
  ])('refuses %j', (written) => {
    expect(isValid(written)).toBe(false);
  });
});
