// Tests the dashboard, and the explorer's page for a suite, in headless Chromium.
import { folderHistory } from '../../src/history/store.js';
import { cellsOf, cutOffIn, useBrowser } from '../support/browser.js';
import { tailgate } from '../support/cli.js';
import { HOSTILE } from '../support/explored.js';
import { git, repositoryWith, write } from '../support/files.js';
import { idOf, simulate } from '../support/histories.js';
import { orders, project } from '../support/programs.js';
import { times } from '../support/random.js';

const browser = useBrowser();
const PHONE = { viewport: { width: 390, height: 700 }, colorScheme: 'dark' };
let folder;
beforeAll(() => {
  folder = repositoryWith(project(orders()));
  git(folder, 'remote', 'add', 'origin', 'https://me:secret@host/acme/book.git');
});

describe('the dashboard', () => {
  /** Each result's target, and its one step, at commit 50 of 60. */
  const STEPS = {
    Order: ['app', 0],
    Cancel: ['app', 0.1],
    [`Quote${HOSTILE}`]: ['feed', 0.3],
    Gain: ['app', -0.2],
  };
  const open = (address = '', options = {}) => browser.open(`${folder}/history.html#${address}`, options);

  beforeAll(async () => {
    const each = Object.entries(STEPS).map(([name, [target, step]], seed) =>
      simulate(
        times(60, (at) => (at === 50 ? step : 0)),
        seed,
      ).map((record) => ({ ...record, results: [{ ...record.results[0], name, target }] })),
    );
    const records = each[0].map((record, at) => ({
      ...record,
      results: each.flatMap((own) => own[at].results),
    }));
    const store = folderHistory(`${folder}/baselines/history`);
    await store.put({ name: 'default', branch: 'main' }, records.toSpliced(20, 1));
    await store.put({ name: 'default', branch: 'next' }, each[0].slice(40));
    await tailgate(folder, ['baseline', 'save', 'v1']);
    const { stderr } = await tailgate(folder, [
      'history',
      '--branch',
      'main',
      '--beside',
      'next',
      'v1',
      '--out',
      'history.html',
    ]);
    expect(stderr).not.toMatch(/error/);
  }, 120_000);

  test('groups the results by target, worst first, and searches them', async () => {
    const page = await open('beside=-');
    expect(await page.locator('h2, h3').allInnerTexts()).toEqual([
      'feed',
      expect.stringContaining('</script><img'),
      'app',
      'Cancel p50',
      'Order p50',
      'Gain p50',
    ]);
    expect(await page.locator('img').count()).toBe(0);
    await page.getByLabel('Search').fill('app canc');
    await page.reload();
    await page.waitForSelector('canvas');
    expect(await page.locator('article').allInnerTexts()).toEqual([
      expect.stringMatching(/Cancel p50[^]*1 step/),
    ]);
  });

  test('a point links to its commit and pull request, without the credentials of origin', async () => {
    const page = await open('beside=-');
    const chart = page.locator('.u-over').first();
    await chart.click({ position: { x: (await chart.boundingBox()).width - 1, y: 20 } });
    await page.waitForSelector('[role=status] a');
    expect(await page.$$eval('[role=status] a', (links) => links.map(({ href }) => href))).toEqual([
      `https://host/acme/book/commit/${idOf(59)}`,
      `https://host/acme/book/pulls?q=is%3Amerged+${idOf(59)}`,
    ]);
  });

  test('a result opens on its change points, and its chart marks the gap', async () => {
    const page = await open();
    await page.getByRole('link', { name: 'Cancel p50' }).press('Enter');
    await page.waitForSelector('table[aria-label="Change points"]');
    expect(await cellsOf(page, 'Change points')).toEqual([
      expect.arrayContaining([
        `${idOf(50).slice(0, 7)} pull request`,
        'step',
        expect.stringContaining('tailgate bisect'),
      ]),
    ]);
    const { width } = await page.locator('.u-over').boundingBox();
    const gapAt = async (position) => {
      await page.locator('.u-over').hover({ position: { x: (width * position) / 58, y: 20 } });
      await cellsOf(page, 'Change points');
      return page.locator('.u-series:has-text("Gap") .u-value').innerText();
    };
    expect([await gapAt(20), await gapAt(30)]).toEqual([expect.stringMatching(/%$/), '–']);
  });

  test('another branch and a named baseline are laid beside it, also on a phone', async () => {
    const page = await open('search=order', PHONE);
    await page.waitForSelector('[aria-label="Trend of app: Order p50 on next"] canvas');
    expect(await page.innerText('article')).toMatch(/v1 \(stored figure\) at [-+\d]/);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
    const { status, stderr } = await tailgate(folder, [
      'history',
      '--branch',
      'main',
      '--beside',
      'v2',
      '--format',
      'html',
    ]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('no history or named baseline of v2')]);
  });
});

describe("a suite's page", () => {
  const FACTORS = { Same: 1, Faster: 0.5, Slow: 1.3, Slowest: 2 };
  const open = (options) => browser.open(`${folder}/suite.html`, options);

  beforeAll(async () => {
    const fileOf = (isHead) =>
      Object.entries(FACTORS)
        .flatMap(([name, factor]) =>
          times(10, (run) => (isHead ? factor : 1) * (100 + run / 10)).map(
            (ns) =>
              `Benchmark${name}/${'long_'.repeat(16)} 1000 ${ns.toFixed(2)} ns/op ${(1e5 / ns).toFixed(2)} MB/s`,
          ),
        )
        .join('\n');
    write(folder, { 'old.txt': fileOf(false), 'new.txt': fileOf(true) });
    await tailgate(folder, ['compare', 'old.txt', 'new.txt', '--out', 'suite.html']);
  });
  const namesIn = async (page) =>
    (await cellsOf(page, 'Results')).map(([name]) => /^Benchmark(\w+)/.exec(name)[1]);

  test('opens on every change with its interval, worst first, also when sorted', async () => {
    const page = await open({ viewport: { width: 1280, height: 800 } });
    expect((await namesIn(page)).slice(0, 4)).toEqual(['Slowest', 'Slow', 'Same', 'Faster']);
    const dots = await page.$$eval('.interval .dot', (all) =>
      all.slice(0, 4).map((dot) => dot.getBoundingClientRect().x),
    );
    expect([dots, await cutOffIn(page)]).toEqual([dots.toSorted((a, b) => b - a), []]);
    await page.getByRole('button', { name: 'Change' }).click();
    const sorted = await namesIn(page);
    expect([sorted.slice(0, 2), sorted.slice(-2)]).toEqual([
      ['Slowest', 'Slowest'],
      ['Faster', 'Faster'],
    ]);
  });

  test("a click draws a benchmark's runs, and a phone shows names and figures together", async () => {
    const page = await open(PHONE);
    expect(await cutOffIn(page)).toEqual([]);
    await page.getByRole('link', { name: 'BenchmarkSlow/' }).first().click();
    await page.waitForSelector('[aria-label^="Runs of BenchmarkSlow/"] canvas');
    const runs = await cellsOf(page, 'Runs');
    expect([runs.length, runs[0]]).toEqual([10, ['1', '100 ns', '130 ns']]);
  });
});
