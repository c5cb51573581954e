import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { eventually, openPage } from './page.js';

describe('typing', () => {
  test('keys edit the text, which is highlighted as it changes', async () => {
    const { page, type, press, rows } = await openPage('', 'new.js');
    await type('  const n = 42;\n// notee');
    await press('Backspace');
    await eventually(rows).toEqual(['  const n = 42;', '  // note']);
    expect(await page.locator('.keyword, .number, .comment').allTextContents()).toEqual([
      'const',
      '42',
      '// note',
    ]);
    const colours = await page.$$eval('.keyword, .number', (runs) =>
      runs.map((run) => getComputedStyle(run).color),
    );
    expect(new Set(colours).size).toBe(2);
    expect(await page.textContent('.position')).toBe('Ln 2, Col 10');
  });

  test("an input method's text is shown at the cursor, and enters the buffer once it is final", async () => {
    const { page, press, rows, point, button } = await openPage('ab');
    const session = await page.context().newCDPSession(page);
    const compose = (text) =>
      session.send('Input.imeSetComposition', {
        text,
        selectionStart: text.length,
        selectionEnd: text.length,
      });
    await press('ArrowRight');
    await compose('に');
    await compose('にほん');
    const input = page.locator('textarea.composing');
    expect(await input.inputValue()).toBe('にほん');
    const [x] = await point(0, 1);
    expect(Math.abs((await input.boundingBox()).x - x)).toBeLessThan(2);
    expect([await rows(), await button('Undo').isEnabled()]).toEqual([['ab'], false]);

    await session.send('Input.insertText', { text: '日本' });
    await eventually(rows).toEqual(['a日本b']);
    await compose('ご');
    await compose('');
    await page.keyboard.insertText('👋');
    await eventually(rows).toEqual(['a日本👋b']);
  });

  test("cut, copy and paste use the system's clipboard", async () => {
    const { page, press, rows, button, click } = await openPage('one two');
    const system = () => page.evaluate(() => navigator.clipboard.readText());
    await click(0, 1, 2);
    await press('Control+c');
    await eventually(system).toBe('one');
    await click(0, 5, 2);
    await button('Cut').click();
    await eventually(system).toBe('two');
    await page.evaluate(() => navigator.clipboard.writeText('a\r\nb'));
    await press('Control+v');
    await eventually(rows).toEqual(['one a', 'b']);
    await button('Paste').first().click();
    await eventually(rows).toEqual(['one a', 'ba', 'b']);
  });
});

describe('the mouse', () => {
  const TEXT = 'alpha beta\ngamma delta\nend';

  test('selects by dragging, by words, by lines and with Shift', async () => {
    const { drag, click, holding, selected } = await openPage(TEXT);
    await drag([1, 5], [0, 6]);
    await eventually(selected).toEqual(['beta', 'gamma', '']);
    await click(1, 8, 2);
    await eventually(selected).toEqual(['', 'delta', '']);
    await click(0, 2, 3);
    await eventually(selected).toEqual(['alpha beta', '', '']);
    await click(1, 9);
    await eventually(selected).toEqual(['', '', '']);
    await holding('Shift', () => click(2, 1));
    await eventually(selected).toEqual(['', 'ta', 'e']);
  });

  test('adds cursors with Ctrl, and a plain click leaves one', async () => {
    const { page, click, holding, type, rows } = await openPage(TEXT);
    await click(0, 5);
    await holding('Control', async () => {
      await click(1, 8, 2);
      await click(2, 30);
    });
    await type('!');
    await eventually(rows).toEqual(['alpha! beta', 'gamma !', 'end!']);
    expect(await page.locator('.cursor').count()).toBe(3);
    await click(0, 0);
    await type('>');
    await eventually(rows).toEqual(['>alpha! beta', 'gamma !', 'end!']);
  });

  test('marks a block with Alt, and typing goes on each of its lines', async () => {
    const { page, drag, holding, type, rows, selected } = await openPage('a=11;\nb=22;\nc=33;');
    await holding('Alt', () => drag([0, 2], [2, 4]));
    await eventually(selected).toEqual(['11', '22', '33']);
    expect(await page.getByLabel('Vertical').isChecked()).toBe(true);
    await type('no');
    await eventually(rows).toEqual(['a=no;', 'b=no;', 'c=no;']);
    await drag([0, 2], [1, 1]);
    await eventually(selected).toEqual(['no;', 'b', '']);
    expect(await page.getByLabel('Stream').isChecked()).toBe(true);
  });

  test('a persistent block stays through a click, and is copied there', async () => {
    const { page, drag, click, press, rows } = await openPage('ab\ncd');
    await page.getByLabel('Persistent block').check();
    await page.getByLabel('Vertical').check();
    await drag([0, 0], [1, 1]);
    await click(0, 3);
    await press('Alt+c');
    await eventually(rows).toEqual(['ab a', 'cd c']);
  });

  test('held below the text, it scrolls', async () => {
    const { page, point, numbers, selected } = await openPage('line\n'.repeat(200));
    await page.mouse.move(...(await point(0, 0)));
    await page.mouse.down();
    await page.mouse.move(200, 595);
    await eventually(async () => Number((await numbers())[0])).toBeGreaterThan(10);
    await page.mouse.up();
    expect((await selected())[0]).toBe('line');
  });
});

describe('the toolbar', () => {
  test('buttons are enabled when their actions are', async () => {
    const { button, type, press, rows } = await openPage('text');
    const enabled = async () => {
      const names = ['Undo', 'Redo', 'Cut', 'Copy', 'Play'];
      const states = await Promise.all(names.map((name) => button(name).isEnabled()));
      return names.filter((_, index) => states[index]);
    };
    expect(await enabled()).toEqual([]);
    await type('my ');
    await eventually(enabled).toEqual(['Undo']);
    await button('Undo').click();
    await eventually(enabled).toEqual(['Redo']);
    await press('Control+a');
    await eventually(enabled).toEqual(['Redo', 'Cut', 'Copy']);
    await eventually(rows).toEqual(['text']);
  });

  test('check boxes and radio buttons set the buffer, and follow its keys', async () => {
    const { page, type, press, rows, selected } = await openPage('abc\ndef');
    const overtype = page.getByRole('checkbox', { name: 'Overtype' });
    await page.getByText('Overtype').click();
    await type('X');
    await eventually(rows).toEqual(['Xbc', 'def']);
    await press('Insert');
    expect(await overtype.isChecked()).toBe(false);

    await page.getByRole('radio', { name: 'Horizontal' }).check();
    await press('Shift+ArrowRight');
    await eventually(selected).toEqual(['Xbc', '']);
    await press('Alt+b');
    expect(await page.getByRole('radio', { checked: true }).locator('..').textContent()).toBe('Vertical');
  });

  test('each underlined letter is a hot key of its own', async () => {
    const { page, type, press, rows } = await openPage('word '.repeat(40));
    const letters = (await page.locator('header u, nav u').allTextContents()).map((each) =>
      each.toLowerCase(),
    );
    expect(letters).toHaveLength(await page.locator(':is(header, nav) :is(button, input)').count());
    expect(new Set(letters).size).toBe(letters.length);
    await type('x');
    await press('Alt+Shift+U', 'Alt+Shift+W');
    await eventually(rows).toHaveLength(2);
    expect((await rows()).join('')).toBe('word '.repeat(40));
    expect(await page.getByRole('checkbox', { name: 'Wrap' }).isChecked()).toBe(true);
  });
});

describe('find and replace', () => {
  test('counts, finds, and replaces one match or all', async () => {
    const { page, button, type, press, rows, selected } = await openPage('Cat cat\nconcat cat');
    const count = () => page.textContent('.count');
    await press('Control+f');
    expect(await button('Replace all').isEnabled()).toBe(false);
    await type('cat');
    await eventually(count).toBe('4 matches');
    await page.getByLabel('Whole word').check();
    await page.getByLabel('Match case').check();
    await eventually(count).toBe('2 matches');
    await button('Previous').click();
    await eventually(selected).toEqual(['', 'cat']);
    await page.getByLabel('Replace with').fill('dog');
    await press('Enter');
    await eventually(rows).toEqual(['Cat cat', 'concat dog']);
    expect(await selected()).toEqual(['cat', '']);

    await page.getByLabel('Regex').check();
    await page.getByLabel('Find', { exact: true }).fill('(\\w+');
    await eventually(count).toMatch(/group/i);
    await page.getByLabel('Find', { exact: true }).fill('(\\w+)at');
    await page.getByLabel('Replace with').fill('$1ow');
    await button('Replace all').click();
    await eventually(rows).toEqual(['Cow cow', 'concow dog']);
    expect(await page.textContent('.message')).toBe('Replaced 3 matches.');
    await press('Escape', 'Control+z');
    await eventually(rows).toEqual(['Cat cat', 'concat dog']);
  });
});

test('a recorded macro plays again, as one undo step', async () => {
  const { page, button, type, press, rows } = await openPage('one\ntwo\nthree\n');
  await page.getByLabel('Record macro').check();
  await type('- ');
  await press('End', ';', 'ArrowRight', 'F7');
  expect(await page.getByLabel('Record macro').isChecked()).toBe(false);
  await button('Play').click();
  await press('F8');
  await eventually(rows).toEqual(['- one;', '- two;', '- three;', '']);
  await press('Control+z');
  await eventually(rows).toEqual(['- one;', '- two;', 'three', '']);
});

test('a click in the undo tree goes to that text, on any branch', async () => {
  const { page, type, press, rows, button } = await openPage('!');
  await type('A');
  await press('Control+z');
  await type('B');
  await eventually(() => page.locator('.history button').allTextContents()).toEqual([
    'Insert B',
    'Insert A',
    'Opened ',
  ]);
  const dots = await page.$$eval('.history circle', (all) => all.map((dot) => dot.getAttribute('cx')));
  expect(new Set(dots).size).toBe(2);

  await button('Insert A').click();
  await eventually(rows).toEqual(['A!']);
  expect(await page.textContent('[aria-current=true]')).toBe('Insert A');
  const { x, y } = await page.locator('.history circle').first().boundingBox();
  await page.mouse.click(x + 4, y + 4);
  await eventually(rows).toEqual(['!']);
});

test('of a million lines, only those in sight are in the page', async () => {
  const { page, button, press, type, rows, numbers, point } = await openPage();
  const top = async () => Number((await numbers())[0]);
  await button('A million lines').click();
  await eventually(() => page.textContent('.size')).toBe('1,000,000 lines');
  await page.mouse.move(...(await point(3, 3)));
  await page.mouse.wheel(0, 2200);
  await eventually(top).toBe(101);
  expect((await rows())[0]).toContain('request 101 ');

  const bar = await page.locator('.scrollbar').boundingBox();
  await page.mouse.move(bar.x + bar.width / 2, bar.y + 25);
  await page.mouse.down();
  await page.mouse.move(bar.x + bar.width / 2, bar.y + bar.height / 2, { steps: 3 });
  await page.mouse.up();
  await eventually(async () => Math.round((await top()) / 100_000)).toBe(5);

  await press('Control+End');
  await type('!');
  await eventually(async () => (await rows()).at(-1)).toMatch(/request 1000000 .*!$/);
  expect(await page.$eval('.scrollbar', (each) => each.scrollTop / each.scrollHeight)).toBeGreaterThan(0.99);
  expect((await rows()).length).toBeLessThan(30);
});

test('a long line scrolls sideways, with the cursor and with the wheel', async () => {
  const { page, press, type, rows, point } = await openPage(`start ${'x'.repeat(1_000_000)} end`);
  await press('End');
  await type('!');
  await eventually(rows).toEqual([expect.stringMatching(/^x{50,200} end!$/)]);
  await press('Home');
  await page.mouse.move(...(await point(0, 3)));
  await page.mouse.wheel(200, 0);
  await eventually(rows).toEqual([expect.stringMatching(/^x{50,200}$/)]);
});

describe('files', () => {
  test('markup in a file, in its name and in what is typed is shown as text', async () => {
    const lines = ['<script>window.ran = true</script>', '<img src=x onerror="window.ran = true">'];
    const { page, response, rows } = await openPage(lines.join('\n'), '<img src=x>.html');
    await page.keyboard.insertText('<b>bold</b>');
    await eventually(rows).toEqual([`<b>bold</b>${lines[0]}`, lines[1]]);
    expect(await page.textContent('.history code')).toBe('<b>bold</b>');
    expect(await page.locator('body :is(script, b, img[src=x])').count()).toBe(0);
    expect(await page.evaluate(() => window.ran)).toBeUndefined();
    const policy = response.headers()['content-security-policy'];
    expect(policy).toContain("script-src 'self';");
    expect(policy).not.toContain('unsafe');
  });

  test.each(['\ufeffone\r\ntwo\r\n', 'mixed\r\nends\n'])(
    '%j is downloaded with only the edit changed',
    async (text) => {
      const { page, press, type } = await openPage(text);
      await press('Control+End');
      await type('é');
      const [download] = await Promise.all([page.waitForEvent('download'), press('Control+s')]);
      expect([download.suggestedFilename(), readFileSync(await download.path(), 'utf8')]).toEqual([
        'notes.txt',
        `${text}é`,
      ]);
    },
  );

  test('edits are not lost to a file that cannot be read, nor without a question', async () => {
    const { page, type, rows, choose, errors } = await openPage('text');
    await type('my ');
    await choose([0x63, 0xe9], 'latin.txt');
    await eventually(() => page.textContent('.message')).toMatch(
      /^latin.txt was not opened: it is not UTF-8/,
    );
    await eventually(() => errors.splice(0)).toHaveLength(1);
    const asked = new Promise((resolve) =>
      page.once('dialog', (dialog) => dialog.dismiss().then(() => resolve(dialog.message()))),
    );
    await choose('other', 'other.txt');
    expect(await asked).toBe('Discard the changes to notes.txt?');
    expect(await rows()).toEqual(['my text']);
  });
});
