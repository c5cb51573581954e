// Folds, matches, the split pane, and what the page does for screen readers, menus and input methods.
import { describe, expect, test } from 'vitest';
import { eventually, openPage } from './page.js';

const CODE = 'one {\n  two\n  three\n}\nend';

test('folds close and open by mouse and by key, and keys skip them', async () => {
  const { page, press, type, rows, numbers, click } = await openPage(CODE);
  await click(1, 3);
  await page.locator('.arrow').click();
  await eventually(numbers).toEqual(['1', '4', '5']);
  await press('ArrowRight');
  await type('!');
  await eventually(rows).toEqual(['one {', '!}', 'end']);
  await page.getByText('2 lines').click();
  await eventually(rows).toHaveLength(5);
  await press('ArrowUp', 'Control+[');
  await eventually(numbers).toEqual(['1', '4', '5']);
  await press('Control+]');
  await eventually(rows).toHaveLength(5);
});

test('a step of the scroll bar passes a fold', async () => {
  const { page, press, numbers } = await openPage(`top\n${'  in\n'.repeat(100)}${'out\n'.repeat(100)}`);
  await press('Control+[');
  await eventually(async () => (await numbers())[1]).toBe('102');
  await page.$eval('.scrollbar', (bar) => (bar.scrollTop += 40));
  await eventually(async () => (await numbers())[0]).toBe('102');
});

test('matches are marked while the find bar is open, and finding one opens its fold', async () => {
  const { page, press, type, rows, selected } = await openPage(CODE);
  const marked = () => page.locator('.match').allTextContents();
  await press('Control+[', 'Control+f');
  await type('e');
  await eventually(marked).toEqual(['e', 'e']);
  await type('e');
  await press('Enter');
  await eventually(selected).toEqual(['', '', 'ee', '', '']);
  await eventually(marked).toEqual(['ee']);
  await press('Escape');
  await eventually(marked).toEqual([]);
  expect(await rows()).toHaveLength(5);
});

test('each pane has its own cursor and folds, and shows what is typed in the other', async () => {
  const { page, press, type, rows, click } = await openPage(CODE);
  await page.getByLabel('Split pane').click();
  await press('Control+[', 'Control+End');
  await type('B');
  await click(0, 0);
  await type('A');
  await press('F6');
  await type('C');
  const first = ['Aone {', '  two', '  three', '}', 'endBC'];
  await eventually(rows).toEqual([...first, 'Aone {', '}', 'endBC']);
  await press('Alt+Shift+A');
  await type('D');
  await eventually(rows).toEqual(first.with(0, 'ADone {'));
  expect(await page.getByLabel('Split pane').isChecked()).toBe(false);
});

test('a screen reader finds the text and the cursor, and can move it', async () => {
  const { page, press, type, rows } = await openPage(`${'filler\n'.repeat(5000)}last line`);
  await press('Control+End', 'Shift+ArrowLeft');
  const session = await page.context().newCDPSession(page);
  const { nodes } = await session.send('Accessibility.getFullAXTree');
  const box = nodes.find(({ role, name }) => role?.value === 'textbox' && name.value === 'Text');
  expect(box.value.value).toMatch(/filler\nlast line$/);
  expect(box.value.value.length).toBeLessThan(10_000);
  const input = page.getByRole('textbox', { name: 'Text' });
  expect(await input.evaluate((each) => each.value.slice(each.selectionStart, each.selectionEnd))).toBe('e');
  await input.evaluate((each) => each.setSelectionRange(each.value.length - 4, each.value.length - 4));
  await eventually(() => page.textContent('.position')).toBe('Ln 5001, Col 6');
  await type('long ');
  await eventually(async () => (await rows()).at(-1)).toBe('last long line');
});

test('a right click opens the menu of a text field, whose commands work', async () => {
  const { page, point, click, rows, selected } = await openPage('one two\nthree');
  await page.evaluate(() =>
    addEventListener('contextmenu', (event) => {
      const { localName, value, selectionStart, selectionEnd } = event.target;
      window.menu = `${localName} ${value?.slice(selectionStart, selectionEnd)}`;
      event.preventDefault();
    }),
  );
  const menuAt = async (...cell) => {
    await page.mouse.click(...(await point(...cell)), { button: 'right' });
    await eventually(() => page.locator('.under-pointer').count()).toBe(0);
    return page.evaluate(() => window.menu);
  };
  const choose = (command) => page.evaluate((command) => document.execCommand(command), command);
  await click(0, 5, 2);
  expect(await menuAt(0, 5)).toBe('textarea two');
  await choose('cut');
  await eventually(rows).toEqual(['one ', 'three']);
  await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toBe('two');
  expect([await menuAt(1, 2), await page.textContent('.position')]).toEqual(['textarea ', 'Ln 2, Col 3']);
  await choose('selectAll');
  await eventually(selected).toEqual(['one ', 'three']);
});

test('composing pushes the text after the cursor aside', async () => {
  const { page, press, rows } = await openPage('ab');
  const session = await page.context().newCDPSession(page);
  await press('ArrowRight');
  await session.send('Input.imeSetComposition', { text: 'にほん', selectionStart: 3, selectionEnd: 3 });
  await eventually(() => page.locator('.composition').allTextContents()).toEqual(['にほん']);
  const [composed, after] = await page.$$eval('.composition, .composition + .run', (all) =>
    all.map((each) => each.getBoundingClientRect().toJSON()),
  );
  expect([composed.width > 20, Math.round(after.left - composed.right)]).toEqual([true, 0]);
  await session.send('Input.insertText', { text: '日本' });
  await eventually(rows).toEqual(['a日本b']);
  expect(await page.locator('.composition').count()).toBe(0);
});

describe('a smaller window', () => {
  const TEXT = `${'line\n'.repeat(15)}${'x'.repeat(100)}`;

  test('keeps the cursor in sight', async () => {
    const { page, press, numbers } = await openPage(TEXT);
    await press('Control+End');
    await page.setViewportSize({ width: 500, height: 400 });
    await eventually(async () => (await numbers())[0]).not.toBe('1');
    expect(await page.locator('.cursor').count()).toBe(1);
  });

  test('does not go back to a cursor that was scrolled away from', async () => {
    const { page, point, numbers } = await openPage(TEXT);
    await page.mouse.move(...(await point(0, 0)));
    await page.mouse.wheel(0, 44);
    await eventually(async () => (await numbers())[0]).toBe('3');
    await page.setViewportSize({ width: 500, height: 400 });
    await eventually(async () => (await numbers()).length).toBeLessThan(14);
    expect((await numbers())[0]).toBe('3');
  });
});
