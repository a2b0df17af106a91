import { expectRefusal, recorded, resultOf, statsOf, tailgate } from '../../support/cli.js';
import { PROJECT, folderWith, read, write } from '../../support/files.js';
import { config, orders, project } from '../../support/programs.js';

let folder;
beforeAll(async () => {
  const [fast, slow] = [
    await recorded(project(orders()), { runs: 8 }),
    await recorded(project(orders({ match: 10000 })), { runs: 8 }),
  ];
  folder = fast.folder;
  write(folder, {
    'fast.json': read(fast.folder, 'profile.json'),
    'slow.json': read(slow.folder, 'profile.json'),
  });
});

test('stats gives each transaction and segment, and counts the warm-up', async () => {
  const { rows } = await statsOf(folder, 'slow.json');
  expect(rows.map(({ name, segment, count }) => [name, segment, count])).toEqual([
    ['Order', null, 16000],
    ['Order', 'Order', 16000],
    ['Order', 'Match', 16000],
  ]);
  for (const row of rows) {
    const rising = [row.min, row.p50, row.p90, row.p95, row.p99, row['p99.9'], row.max];
    expect(rising).toEqual(rising.toSorted((a, b) => a - b));
    expect(row.stddev).toBeGreaterThan(0);
  }
  expect(rows[1].mean + rows[2].mean).toBeCloseTo(rows[0].mean, 3);
});

test('record takes a command, with no config or repository', async () => {
  const empty = folderWith();
  const result = await tailgate(empty, [
    'record',
    '--out',
    'out/profile.json',
    '--',
    `${folder}/app`,
    '--flag',
    'two words',
  ]);
  expect([result.status, result.stdout]).toEqual([0, '']);
  const { row } = await statsOf(empty, 'out/profile.json');
  expect(row('Order')).toMatchObject({ target: 'app', runs: 10, count: 20000 });
});

test('compare fails the slower profile, and passes the faster and the same', async () => {
  const compare = async (...files) => {
    const { status, stdout } = await tailgate(folder, ['compare', ...files, '--format', 'json']);
    return [status, resultOf(JSON.parse(stdout), 'Order').verdict];
  };
  expect(await compare('fast.json', 'slow.json')).toEqual([1, 'regressed']);
  expect(await compare('slow.json', 'fast.json')).toEqual([0, 'improved']);
  // A profile compared with itself may get either verdict, depending on how much its runs happened to vary.
  expect(await compare('fast.json', 'fast.json')).toEqual([
    0,
    expect.stringMatching(/^(unchanged|inconclusive)$/),
  ]);
});

test('compare obeys the named config, and writes to --out', async () => {
  write(folder, { 'loose.yml': config({ thresholds: { p50: '900%' } }) });
  const { status, stdout } = await tailgate(folder, [
    'compare',
    'fast.json',
    'slow.json',
    '--config',
    'loose.yml',
    '--out',
    'report.md',
  ]);
  expect([status, stdout]).toEqual([0, '']);
  expect(read(folder, 'report.md')).toMatch(
    /^### ⚠️ Worth a look. No gate failed, but Order is [\d,]+% slower at p9/,
  );
});

test("the example's baseline opens by its name", async () => {
  const { status, stdout } = await tailgate(PROJECT, ['stats', 'orderbook', '--format', 'json']);
  expect([status, JSON.parse(stdout)[0].name]).toEqual([0, 'Order']);
});

test('colour is off in a pipe, and NO_COLOR overrides everything', async () => {
  const coloured = async (env) =>
    (await tailgate(folder, ['compare', 'fast.json', 'slow.json'], env)).stdout.includes('\x1b[');
  expect([
    await coloured({ CI: 'true' }),
    await coloured({ FORCE_COLOR: '1' }),
    await coloured({ FORCE_COLOR: '1', NO_COLOR: '1' }),
  ]).toEqual([false, true, false]);
});

test.each([
  ['cut short', (text) => text.slice(0, 5000), /bad\.json is damaged.*cut short/],
  ['empty', () => '', /it is empty/],
  ['changed in one digit', (text) => text.replace('"count":2000', '"count":2001'), /checksum does not match/],
  ['something else', () => '[1, 2]', /is not a profile/],
  ['binary', () => Buffer.from([0x1f, 0x8b, 0xff, 0xff]), /not UTF-8 text/],
  ['from a newer version', (text) => text.replace('"version":1', '"version":2'), /Upgrade Tailgate/],
])('a profile that is %s is refused', async (_case, spoil, cause) => {
  write(folder, { 'bad.json': spoil(read(folder, 'fast.json')) });
  expectRefusal(await tailgate(folder, ['stats', 'bad.json']), cause);
  expectRefusal(await tailgate(folder, ['compare', 'fast.json', 'bad.json']), cause);
});

test('a profile reads the same indented, in UTF-16, with CRLF', async () => {
  const text = JSON.stringify(JSON.parse(read(folder, 'fast.json')), null, 2).replaceAll('\n', '\r\n');
  write(folder, { 'saved.json': Buffer.from(`\ufeff${text}`, 'utf16le') });
  const [saved, clean] = await Promise.all(
    ['saved.json', 'fast.json'].map((file) => tailgate(folder, ['stats', file])),
  );
  expect(saved).toEqual(clean);
});

test('a failed recording leaves the earlier profile alone', async () => {
  const before = read(folder, 'fast.json');
  expectRefusal(await tailgate(folder, ['record', '--out', 'fast.json', '--', 'true']), /hit no probe/);
  expect(read(folder, 'fast.json')).toBe(before);
});
