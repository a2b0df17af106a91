// Tests the explorer page in headless Chromium, with the network off.
import { formatCount, formatDuration } from '../../src/common/units.js';
import { cellsOf, cutOffIn, useBrowser } from '../support/browser.js';
import { gate, tailgate, until } from '../support/cli.js';
import { HOSTILE, exchange } from '../support/explored.js';
import { commit, git, read, repositoryWith, write } from '../support/files.js';
import { BRIEF, BUILD, project } from '../support/programs.js';

const source = (match) => exchange({ match, count: 3000, threads: 1 });
const browser = useBrowser();
let folder, page;

beforeAll(async () => {
  const settings = {
    target: { build: `${BUILD} -g` },
    counters: ['page-faults'],
    thresholds: { p50: '25%', p90: '500%' },
    measure: { time: '8s', explain: '1s' },
  };
  folder = repositoryWith({ ...project(source(500), settings), '.gitignore': 'app\nbaselines\n' });
  git(folder, 'tag', 'v1');
  await gate(folder, BRIEF, ['--save']);
  commit(folder, { 'app.c': source(4000) });
  await gate(folder, BRIEF, ['--save']);
  write(folder, { 'app.c': source(16_000) });
  await tailgate(folder, ['run', '--base', 'HEAD', '--beside', 'v1', '--out', 'report.json']);
  await tailgate(folder, ['report', 'report.json', '--out', 'report.html']);
}, 300_000);

async function open(address = '', options = {}, file = 'report.html') {
  page = await browser.open(`${folder}/${file}#${address}`, options);
}
const table = (label) => cellsOf(page, label);

const cli = async (command, ...words) =>
  JSON.parse((await tailgate(folder, [command, 'report.json', ...words, '--format', 'json'])).stdout);

async function expectFiguresOf(where) {
  const expected = [];
  for (const side of ['base', 'head']) {
    const [order] = await cli('stats', '--side', side, ...(where ? ['--where', where] : []));
    const times = ['min', 'mean', 'stddev', 'p50', 'p90', 'p95', 'p99', 'p99.9', 'max'].map(
      (key) =>
        formatDuration(order[key]) +
        (order.margins?.[key] ? ` ${order.margins[key].map(formatDuration).join(' to ')}` : ''),
    );
    expected.push([formatCount(order.count), ...times]);
  }
  expect((await table('Statistics')).map((row) => row.slice(1))).toEqual(expected);
}

test('the summary reads without JavaScript', async () => {
  await open('', { javaScriptEnabled: false });
  expect(await page.innerText('body')).toMatch(
    /^FAIL Order is [\d,]+% slower at p50[^]*↳ Match[^]*Beside v1/,
  );
});

test('it opens on pictures of the worst result, whatever filter another view has', async () => {
  await open('where=duration+>+1s', { viewport: { width: 1280, height: 800 } });
  for (const name of ['Histogram of Order', 'Percentiles of Order']) {
    const { y, height } = await page.getByRole('img', { name }).boundingBox();
    expect(y + height).toBeLessThan(800);
  }
  const culprit = page.locator('.culprit');
  expect(await culprit.innerText()).toMatch(/^Where Order gained its time .*\(app\.c:\d+\)/);
  expect((await culprit.boundingBox()).y).toBeLessThan(200);
  expect((await table('Segments'))[0][0]).toMatch(/^Match/);
});

test('the table is sorted and searched, and leads to its transaction, by keyboard alone', async () => {
  await open();
  const statistics = async () =>
    (await table('Results')).filter(([name]) => !/^[↳·]/.test(name)).map((row) => row[1]);
  await page.getByRole('button', { name: 'Statistic' }).press('Enter');
  expect(await statistics()).toEqual((await statistics()).toSorted());
  await page.keyboard.press('Enter');
  expect(await statistics()).toEqual((await statistics()).toSorted().reverse());
  await page.getByLabel('Search').pressSequentially('order p90');
  expect(await statistics()).toEqual(['p90']);
  await page.getByRole('link', { name: 'Order' }).press('Enter');
  await page.waitForSelector('table[aria-label=Statistics]');
  await expectFiguresOf();
  expect((await table('Routes')).map((row) => row[4])).toEqual(['90%', '90%', '10%', '10%']);
});

test('the figures follow the filter as those of the command line do, and the address keeps it', async () => {
  await open('view=latency');
  expect(await page.getByRole('status').innerText()).toContain('of every transaction');
  const where = 'duration > 10us and route has Fill';
  await page.getByLabel('Filter').fill(where);
  await page.keyboard.press('Enter');
  await expectFiguresOf(where);
  expect(await page.getByRole('status').innerText()).toContain('Estimates from a sample');

  await page.reload();
  expect(await page.getByLabel('Filter').inputValue()).toBe(where);
  await expectFiguresOf(where);
  await page.getByLabel('Filter').fill('duration > 10');
  await page.keyboard.press('Enter');
  expect(await page.getByRole('alert').innerText()).toContain('a time with its unit');
});

test('dragging zooms, and a transaction is drawn as the command line has it', async () => {
  await open('view=transactions');
  await page.locator('.u-over').first().scrollIntoViewIfNeeded();
  const { x, y, width } = await page.locator('.u-over').first().boundingBox();
  await page.mouse.move(x + width / 2, y + 5);
  await page.mouse.down();
  await page.mouse.move(x + 0.75 * width, y + 5, { steps: 4 });
  await page.mouse.up();
  await page.waitForURL(/zoom=/);
  const [from, to] = new URLSearchParams(page.url().split('#')[1]).get('zoom').split('_').map(Number);
  expect([from / 3000, to / 3000]).toEqual([expect.closeTo(0.5, 1), expect.closeTo(0.75, 1)]);
  const where = `name = Order and position >= ${from} and position <= ${to}`;
  await expectFiguresOf(where);

  const listed = await cli('txns', '--where', where, '--limit', '25');
  expect((await table('Transactions')).map(([id]) => Number(id))).toEqual(listed.map(({ id }) => id));
  await page.getByRole('link', { name: String(listed[0].id), exact: true }).click();
  await page.waitForSelector('table[aria-label=Waterfall]');
  const { duration, spans, typical } = await cli('txns', '--id', String(listed[0].id));
  const rows = await table('Waterfall');
  expect(rows[0].slice(0, 3)).toEqual(['Order', formatDuration(duration), formatDuration(typical.duration)]);
  expect(rows.slice(1, spans.length + 1).map((row) => row[1])).toEqual(
    spans.map(({ durationNs }) => formatDuration(durationNs)),
  );
});

test("durations are plotted against a data probe's value", async () => {
  await open('view=transactions');
  await page.waitForSelector('[aria-label^="Durations of Order against data."] canvas');
  expect(await page.getByLabel('Value').inputValue()).toMatch(/^data\./);
});

test('a click on a point picks its transaction', async () => {
  const [{ id, position }] = await cli('txns', '--where', 'name = Order', '--limit', '1');
  await open(`view=transactions&where=id=${id}&zoom=${position - 1}_${position + 1}`);
  await page.locator('.u-over').first().click();
  await page.waitForSelector(`h2:has-text("Order ${id}")`);
});

test('a filter that drops nothing changes no figure, and a mistaken one gets a hint', async () => {
  await open('view=latency');
  const whole = [await table('Statistics'), await table('Segments')];
  const apply = async (where) => {
    await page.getByLabel('Filter').fill(where);
    await page.keyboard.press('Enter');
    return [await table('Statistics'), await table('Segments')];
  };
  expect(await apply('duration > 0ns')).toEqual(whole);
  for (const [where, hint] of [
    ['route = Mach', '"Match"'],
    ['name = Ordr', '"Order"'],
    ['duration => 1us', '">="'],
  ]) {
    await apply(where);
    expect(await page.getByRole('alert').innerText()).toContain(`Did you mean ${hint}?`);
  }
});

test("Functions has the summary's culprit, with its line", async () => {
  await open('view=functions');
  const { results } = JSON.parse(read(folder, 'report.json'));
  const [{ name, line, base, head }] = results.find(
    ({ name: own, segment, statistic, functions }) =>
      own === 'Order' && !segment && statistic === 'p50' && functions,
  ).functions;
  await page.getByLabel('Result').selectOption('Order p50');
  expect((await table('Functions'))[0].slice(0, 2)).toEqual([
    `${name} app.c:${line}`,
    `+${formatDuration(head - base)}`,
  ]);
});

test('the open transaction and the number of rows outlast other views and a reload', async () => {
  await open('view=transactions');
  await page.locator('table[aria-label=Transactions] a').first().click();
  await page.getByRole('button', { name: 'Show more' }).click();
  const before = await table('Waterfall');
  await page.getByRole('link', { name: 'Functions' }).click();
  await page.getByLabel('Widths').selectOption('base');
  await page.getByRole('link', { name: 'Transactions' }).click();
  await page.reload();
  await page.waitForSelector('table[aria-label=Waterfall]');
  expect([await table('Waterfall'), (await table('Transactions')).length]).toEqual([before, 100]);
});

test.each([
  ['id=1&where=id != 1', 'does not fit the filter'],
  ['id=999999', 'No transaction 999999 was kept'],
  ['zoom=9000_9100', 'past the end'],
])('%s gets a message', async (address, words) => {
  await open(`view=transactions&${address}`);
  expect([await page.getByRole('alert').innerText(), await table('Waterfall')]).toEqual([
    expect.stringContaining(words),
    [],
  ]);
});

test('panning stops at the end of the run', async () => {
  await open('view=transactions&zoom=1900_2900');
  const later = page.getByRole('button', { name: 'Later' });
  await later.click();
  expect([(await table('Transactions')).length, await later.isDisabled()]).toEqual([25, true]);
});

test('another reference changes the table and the base', async () => {
  await open('view=latency');
  const report = JSON.parse(read(folder, 'report.json'));
  await page.getByLabel('Reference').selectOption('v1');
  const { p50 } = report.details
    .find(({ reference }) => reference === 'v1')
    .base.find(({ name }) => name === 'Order');
  expect((await table('Statistics'))[0]).toEqual(expect.arrayContaining(['v1', formatDuration(p50)]));
  await page.getByRole('link', { name: 'Summary' }).click();
  await page.waitForSelector('table[aria-label=Results]');
  expect((await table('Results'))[0][2]).toBe(
    formatDuration(report.references[0].results.find(({ statistic }) => statistic === 'p50').base),
  );
});

test('counters, topdown and the history are shown', async () => {
  const report = JSON.parse(read(folder, 'report.json'));
  Object.assign(report.details[0].head.find(({ name }) => name === 'Order').counters, {
    retiring: 0.25,
    'backend-bound': 0.75,
  });
  write(folder, { 'topdown.json': JSON.stringify(report) });
  await tailgate(folder, ['report', 'topdown.json', '--out', 'topdown.html']);
  await open('view=counters', {}, 'topdown.html');
  expect((await table('Counters'))[1]).toEqual(['', 'Head', '0 (0)']);
  const widths = await page.$$eval('[aria-label^="retiring 25%"] .node', (nodes) =>
    nodes.map((node) => node.getBoundingClientRect().width),
  );
  expect(widths[1] / widths[0]).toBeCloseTo(3, 1);
  await page.getByRole('link', { name: 'History' }).click();
  await page.waitForSelector('canvas');
  expect((await table('Change points')).map((row) => [row[0], row[4]])).toEqual([
    [git(folder, 'rev-parse', '--short=7', 'HEAD'), 'step'],
  ]);
});

test('the flame graph is as wide as each side took, shows what gained, and can be downloaded', async () => {
  const report = JSON.parse(read(folder, 'report.json'));
  expect(report.details[0].flames[0].stacks.length).toBeGreaterThan(1);
  const stacks = [
    { frames: ['main', 'parse'], base: 300, head: 100 },
    { frames: ['main', 'match'], base: 100, head: 100 },
    { frames: ['main', 'match', 'rehash'], base: 0, head: 600 },
  ];
  report.results = report.results.map((result) => ({ ...result, functions: undefined }));
  report.details[0].flames = [{ name: 'Order', segment: null, until: null, statistic: 'p99', stacks }];
  write(folder, { 'flame.json': JSON.stringify(report) });
  await tailgate(folder, ['report', 'flame.json', '--out', 'flame.html']);
  await open('', {}, 'flame.html');
  await page.getByRole('link', { name: 'Functions' }).click();
  const frame = (name) => page.locator(`.flame g[name="${name}"] rect`);
  const share = async (name) =>
    (await frame(name).boundingBox()).width / (await frame('main').boundingBox()).width;
  const isSettled = (name, wanted) => until(async () => Math.abs((await share(name)) - wanted) < 0.01);
  await isSettled('rehash', 0.75);
  const warmth = async (name) => {
    const [red, , blue] = (await frame(name).evaluate((rect) => getComputedStyle(rect).fill)).match(/\d+/g);
    return Math.sign(red - blue);
  };
  expect([await warmth('rehash'), await warmth('match'), await warmth('parse')]).toEqual([1, 0, -1]);
  await page.locator('.flame g[name="match"]').hover();
  expect(await page.innerText('.pointed')).toBe(
    'match: 100 ns in the base, 700 ns in head, +600 ns with callees, +0 ns self',
  );
  expect((await table('Functions')).slice(0, 2)).toEqual([
    ['rehash', '', '0 ns', '600 ns', '+600 ns', '0 ns', '600 ns', '+600 ns'],
    ['main', '', '0 ns', '0 ns', '+0 ns', '400 ns', '800 ns', '+400 ns'],
  ]);
  await page.locator('.flame g[name="rehash"]').click();
  await isSettled('rehash', 1);
  await page.reload();
  await isSettled('rehash', 1);
  await page.getByLabel('Widths').selectOption('base');
  await isSettled('parse', 0.75);

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByText('Download the').click(),
  ]);
  expect(read('/', await download.path())).toContain('Order p99;main;match;rehash 0 600000\n');
});

test.each(['summary', 'functions', 'latency', 'transactions&id=1', 'counters', 'history'])(
  '%s fits a phone, in the dark',
  async (view) => {
    await open(`view=${view}`, { viewport: { width: 360, height: 700 }, colorScheme: 'dark' });
    const { wide, back } = await page.evaluate(() => ({
      wide: document.documentElement.scrollWidth,
      back: getComputedStyle(document.body).backgroundColor,
    }));
    expect([wide, back, await cutOffIn(page)]).toEqual([360, 'rgb(17, 20, 24)', []]);
  },
);

test('a profile has a page, and a hostile name or address is only text in every view', async () => {
  await tailgate(folder, ['record', '--runs', '1', '--out', 'profile.json']);
  await tailgate(folder, ['stats', 'profile.json', '--out', 'profile.html']);
  write(folder, {
    'hostile.json': read(folder, 'report.json').replace(
      /"(Order|Match|v1|page-faults|main)"/g,
      (_all, name) => JSON.stringify(name + HOSTILE),
    ),
  });
  await tailgate(folder, ['report', 'hostile.json', '--out', 'hostile.html']);
  await open('view=latency&zoom=x&sort=__proto__&id=-1&reference=', {}, 'profile.html');
  expect((await table('Statistics'))[0].slice(0, 2)).toEqual(['Order', '3,000']);
  for (const view of ['summary', 'functions', 'latency', 'transactions&id=1', 'counters', 'history']) {
    await page.goto(`file://${folder}/hostile.html#view=${view}`);
    await page.waitForSelector(`nav [aria-current][href*="${view.split('&')[0]}"]`);
    expect([await page.locator('img').count(), await page.innerText('main')]).toEqual([
      0,
      expect.stringContaining('</script><img'),
    ]);
  }
});
