// Starts the demo's server and Chromium, and reads the page as its user sees it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { root } from '../support/index.js';

let server;
let address;
let browser;

beforeAll(async () => {
  server = spawn(process.execPath, [join(root, 'examples/web/serve.js')], {
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [printed] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
  address = /http:\S+/.exec(printed)?.[0];
  if (!address) throw new Error(`The server gave no address, but: ${printed}`);
  browser = await launchChromium();
});

afterAll(async () => {
  server?.kill();
  await browser?.close();
});

export const eventually = (read) => expect.poll(read, { timeout: 20_000, interval: 25 });

/** The page, with a file that holds `content`. An error or a refusal by the security policy fails the test. */
export async function openPage(content, name = 'notes.txt') {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 600 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const page = await context.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  onTestFinished(async () => {
    await context.close();
    expect(errors).toEqual([]);
  });
  const response = await page.goto(address);

  const button = (name) => page.getByRole('button', { name, exact: true });
  const drawn = () => page.evaluate(() => new Promise((resolve) => requestAnimationFrame(resolve)));
  const textsOf = (selector) => () =>
    page.$$eval(
      '.rows .row',
      (rows, selector) =>
        rows.map((row) => Array.from(row.querySelectorAll(selector), (run) => run.textContent).join('')),
      selector,
    );

  async function choose(content, name) {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button('Open').click()]);
    await chooser.setFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(content) });
  }

  /** The point just inside the left edge of a cell. */
  async function point(row, column) {
    await drawn();
    return page.evaluate(
      ([row, column]) => {
        const area = document.querySelector('.rows');
        const { fontSize, fontFamily, lineHeight } = getComputedStyle(area);
        const canvas = document.createElement('canvas').getContext('2d');
        canvas.font = `${fontSize} ${fontFamily}`;
        const { left, top } = area.getBoundingClientRect();
        return [
          left + column * canvas.measureText('x').width + 1,
          top + (row + 0.5) * parseFloat(lineHeight),
        ];
      },
      [row, column],
    );
  }

  async function holding(key, work) {
    await page.keyboard.down(key);
    await work();
    await page.keyboard.up(key);
  }

  if (content !== undefined) {
    await choose(content, name);
    await eventually(() => page.textContent('.name')).toBe(name);
  }
  await drawn();
  return {
    page,
    response,
    errors,
    button,
    choose,
    point,
    holding,
    rows: textsOf('.run:not([data-kind=padding])'),
    selected: textsOf('.selected:not([data-kind=padding])'),
    numbers: () => page.locator('.gutter .row').allTextContents(),
    type: (text) => page.keyboard.type(text),
    async press(...keys) {
      for (const key of keys) await page.keyboard.press(key);
    },
    async click(row, column, clickCount = 1) {
      await page.mouse.click(...(await point(row, column)), { clickCount });
    },
    async drag(from, to) {
      await page.mouse.move(...(await point(...from)));
      await page.mouse.down();
      await page.mouse.move(...(await point(...to)), { steps: 3 });
      await page.mouse.up();
    },
  };
}
