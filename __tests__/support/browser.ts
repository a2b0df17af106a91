// Opens pages in headless Chromium, with the network off. A test fails if its page logs, throws or asks for anything.
import { chromium } from 'playwright-core';

export function useBrowser() {
  let browser;
  let [contexts, problems] = [[], []];
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
  });
  afterAll(() => browser?.close());
  afterEach(async () => {
    for (const context of contexts) await context.close();
    const seen = problems;
    [contexts, problems] = [[], []];
    expect(seen).toEqual([]);
  });
  return {
    async open(file, options = {}) {
      contexts.push(await browser.newContext({ offline: true, ...options }));
      const page = await contexts.at(-1).newPage();
      page.on('console', (message) => problems.push(message.text()));
      page.on('pageerror', (error) => problems.push(error.message));
      page.on(
        'request',
        (request) => /^(file|data|blob):/.test(request.url()) || problems.push(request.url()),
      );
      await page.goto(`file://${file}`);
      if (options.javaScriptEnabled !== false) await page.waitForSelector('nav');
      return page;
    },
  };
}

/** Waits for the page to redraw, and returns the cells of the table with this label. */
export async function cellsOf(page, label) {
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  return page.$$eval(`table[aria-label="${label}"] tbody tr`, (rows) =>
    rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim())),
  );
}

/** Returns the text of the cells that reach past the window's right edge. */
export function cutOffIn(page) {
  return page.$$eval('.scroll td', (cells) =>
    cells.filter((cell) => cell.getBoundingClientRect().right > innerWidth).map((cell) => cell.textContent),
  );
}
