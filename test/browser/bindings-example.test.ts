// The page where CodeMirror, Monaco and a view edit one buffer. SCREENSHOT=path saves a picture of it.
import { expect, test } from 'vitest';
import { eventually, openPage } from './page.js';

test('each of the three editors shows what is done in the others', async () => {
  const { page, type, press, button } = await openPage();
  await page.goto(new URL('/editors/', page.url()).href);
  const LINES = ['#codemirror .cm-line', '#monaco .view-line', '#own .rows .row'];
  const linesOf = async (selector) =>
    (await page.locator(selector).allTextContents()).map((line) => line.replaceAll('\u00a0', ' '));
  async function allShow(...lines) {
    for (const selector of LINES)
      await eventually(() => linesOf(selector)).toEqual(expect.arrayContaining(lines));
  }
  const enter = (id) => page.locator(id).click({ position: { x: 200, y: 400 } });

  await allShow('apples 3');
  await enter('#codemirror');
  await press('Control+End', 'ArrowUp', 'ArrowUp', 'ArrowUp');
  await button('Record').click();
  await press('Home');
  await type('const ');
  await press('Control+ArrowRight');
  await type(' =');
  await press('End');
  await type(';');
  await press('ArrowDown');
  await button('Stop').click();
  await button('Play').click();
  await allShow('const apples = 3;', 'const pears = 12;', 'plums 7');

  await enter('#monaco');
  await press('Control+End', 'ArrowUp');
  await button('Play').click();
  await type('// TODO');
  await allShow('const plums = 7;');
  for (const id of ['#codemirror', '#monaco', '#own']) {
    await eventually(() => page.locator(`${id} .todo`, { hasText: 'TODO' }).count()).toBe(2);
  }

  await enter('#own');
  await press('Control+Home', 'Shift+End');
  await type('// Typed in the view.');
  await allShow('// Typed in the view.');
  await press('Shift+Home');
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });

  await enter('#codemirror');
  await button('Read-only').click();
  await type('refused');
  await button('Read-only').click();
  while (await button('Undo').isEnabled()) await press('Control+z');
  await allShow('// Type in any of the three editors.', 'apples 3', 'plums 7');
});
