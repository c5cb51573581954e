// What holds for both CodeMirror and Monaco. Functions given to `run` run in the page.
/* global buffer, editor, add, definePlugin */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openEditor } from './bindings/page.js';
import { eventually } from './page.js';

describe.each(['codemirror', 'monaco'])('%s', (kind) => {
  const open = (text, options) => openEditor(kind, { text, ...options });

  test('keys edit the buffer, commands act at the cursor, and a word is one step', async () => {
    const { type, press, run, shows } = await open('one\ntwo');
    await run(() => (Date.now = () => 1));
    await press('End');
    await type('self');
    await shows('oneself\ntwo', [[7, 7]]);
    await press('ArrowDown', 'Backspace', 'Backspace', 'Shift+Home');
    await shows('oneself\nt', [[9, 8]]);
    await run(() => buffer.Insert('from a command'));
    await shows('oneself\nfrom a command', [[22, 22]]);
    await press('Control+z');
    await shows('oneself\nt', [[9, 8]]);
    await press('Control+z');
    await shows('oneself\ntwo');
    await press('Control+z');
    await shows('one\ntwo', [[3, 3]]);
    await press('Control+y', 'Control+Shift+Z');
    await shows('oneself\nt');
  });

  test('a composed word is one step, however long it takes and whatever a peer does', async () => {
    const { press, compose, commit, run, shows } = await open('[]');
    await press('ArrowRight');
    for (const text of ['に', 'にほ', 'にほん', 'ニほん', 'ニほんご']) {
      await compose(text);
      await shows(`[${text}]`);
      await run(
        () =>
          (Date.now = (
            (later) => () =>
              later
          )(Date.now() + 5000)),
      );
    }
    await run(() => buffer.Transact({ history: false }, () => buffer.Replace(0, 0, 'peer\n')));
    await compose('日本ご');
    await commit('日本語');
    await shows('peer\n[日本語]', [[9, 9]]);
    await press('Control+z');
    await shows('peer\n[]', [[6, 6]]);
  });

  test('an input method and a paste work at many cursors', async () => {
    const { press, compose, commit, paste, run, shows } = await open('a\nb');
    await run(() =>
      buffer.SetSelections([
        [0, 1],
        [1, 1],
      ]),
    );
    await compose('に');
    await compose('にほ');
    await commit('日本');
    await paste('1\n2');
    await shows('a日本1\nb日本2', [
      [4, 4],
      [9, 9],
    ]);
    await press('Control+z', 'Control+z');
    await shows('a\nb', [
      [1, 1],
      [3, 3],
    ]);
  });

  test('a paste gets plain line breaks, and is a step of its own', async () => {
    const { type, paste, press, shows } = await open('');
    await type('a');
    await paste('one\r\ntwo');
    await shows('aone\ntwo', [[8, 8]]);
    await press('Control+z');
    await shows('a');
  });

  test('many cursors go both ways, and a vertical block shows as many', async () => {
    const { type, press, run, shows } = await open('ab\ncd\nef');
    await run(() => (Date.now = () => 1));
    await run(() =>
      buffer.SetSelections([
        [0, 1],
        [1, 1],
        [2, 1],
      ]),
    );
    await type('xy');
    await press('Shift+ArrowRight');
    await shows('axyb\ncxyd\nexyf', [
      [3, 4],
      [8, 9],
      [13, 14],
    ]);
    await run(() => buffer.RunAtEachSelection('Insert', '!'));
    await shows('axy!\ncxy!\nexy!');
    await press('Control+z', 'Control+z');
    await shows('ab\ncd\nef', [
      [1, 1],
      [4, 4],
      [7, 7],
    ]);
    await run(() => {
      buffer.ClearSecondarySelections();
      buffer.SetBlockType('vertical');
      buffer.SetSelectionBoundaries(0, 0, 1, 1);
    });
    expect(await run(() => editor.selections())).toEqual([
      [0, 1],
      [3, 4],
    ]);
    await type('-');
    await shows('-b\n-d\nef', [
      [1, 1],
      [4, 4],
    ]);
  });

  test("undo follows the buffer's tree across a branch, from the editor's own commands too", async () => {
    const { type, press, run, shows } = await open('');
    await run(() => (Date.now = () => 1));
    await type('first');
    const branch = await run(() => buffer.GetRevision());
    await run(() => editor.menuUndo());
    await shows('');
    await run(() => editor.menuRedo());
    await shows('first');
    await press('Control+z');
    await type('second');
    await run((branch) => buffer.GotoRevision(branch), branch);
    await shows('first');
    await run(() => buffer.Transact({ history: false }, () => buffer.Replace(0, 0, 'peer ')));
    await run(() => editor.menuUndo());
    await shows('peer ');
    await press('Control+y');
    await shows('peer first');
    expect(await run(() => buffer.GetUndoTree().length)).toBe(3);
  });

  test('a recorded macro holds no offsets, and replays at another place', async () => {
    const { type, press, compose, commit, run, shows } = await open(
      'ab cd\nsecond, longer line\nx yz\nlast one',
    );
    await run(() => buffer.StartRecording());
    await press('Home', 'Delete');
    await type('- ');
    await press('End', 'Control+Backspace');
    await type('(é');
    await compose('に');
    await commit('日');
    await press('End', 'Shift+ArrowLeft');
    await type(';');
    await press('Backspace', 'ArrowDown');
    const line = await run(() => buffer.GetLineText(0));
    const macro = await run(() => JSON.stringify((window.macro = buffer.StopRecording())));
    expect(macro).toContain('Insert');
    expect(macro).not.toMatch(/ApplyChanges|Replace|ClearSec|SetModification|SetSelection/);
    await run(() => buffer.PlayMacro(window.macro, { times: 2 }));
    // The editor closes the bracket, and the macro erases that one.
    const end = '(é日';
    expect(line).toBe(`- b ${end}`);
    await shows(`- b ${end}\n- econd, longer ${end}\n-  ${end}\nlast one`);
  });

  test('a macro of any keys gives the same text and cursors when it is replayed', async () => {
    const text = 'one two\n  😀 é́ x\n\nlast, long line';
    const keys = [
      'a',
      '(',
      ')',
      ' ',
      'Enter',
      'Tab',
      'Backspace',
      'Delete',
      'Home',
      'End',
      'Control+End',
      'Alt+ArrowUp',
    ];
    for (const arrow of ['Left', 'Right', 'Up', 'Down']) keys.push(`Arrow${arrow}`, `Shift+Arrow${arrow}`);
    keys.push(
      'Control+ArrowLeft',
      'Control+Shift+ArrowRight',
      'Control+Backspace',
      'Control+Delete',
      'Escape',
    );
    keys.push(kind === 'monaco' ? 'Shift+Alt+ArrowDown' : 'Control+Alt+ArrowDown');
    const { press, run, both, shows } = await open(text);
    await run(() => buffer.StartRecording());
    for (const key of fc.sample(fc.constantFrom(...keys), { seed: 3, numRuns: 150 })) {
      await run(() => editor.focus());
      await press(key);
    }
    const [, expected] = await both();
    await run((text) => {
      const macro = buffer.StopRecording();
      buffer.ClearSecondarySelections();
      buffer.SetText(text);
      buffer.PlayMacro(macro);
    }, text);
    await shows(...expected);
  });

  test('a veto and a read-only buffer hold', async () => {
    const { type, press, compose, commit, paste, run, shows } = await open('ab');
    await run(() =>
      buffer.hooks.beforeChange.tap('test', ({ changes }) => !/[0-9に]/.test(changes[0].insert)),
    );
    await press('End');
    await type('1c2');
    await shows('abc', [[3, 3]]);
    await compose('に');
    await commit('日');
    await shows('abc日');
    await run(() => buffer.SetReadOnly(true));
    await type('x');
    await press('Backspace', 'Control+z');
    await paste('pasted');
    await compose('ほ');
    await commit('本');
    await run(() => (editor.edit([{ from: 0, insert: 'api' }]), editor.menuUndo()));
    await shows('abc日', [[4, 4]]);
    await run(() => (buffer.SetReadOnly(false), editor.focus()));
    await type('d');
    await shows('abc日d');
  });

  test('listeners and plugins on either side may edit in answer to an edit', async () => {
    const { type, run, shows } = await open('');
    await run(() => {
      const commands = {
        Insert(_buffer, text) {
          this.replaced.Insert(text === '&' ? 'and' : text);
        },
      };
      buffer.LoadAndExpandWith(definePlugin({ name: 'expand', commands }));
      buffer.hooks.afterChange.tap({ name: 'early', stage: -1 }, () => {
        if (buffer.GetText() === 'teh') buffer.Replace(0, 3, 'the');
        if (buffer.GetText() === '<<the and!>') editor.edit([{ from: editor.text().length, insert: '>' }]);
      });
      editor.onEdit(() => /^the.*!$/.test(buffer.GetText()) && buffer.Replace(0, 0, '"'));
    });
    await type('teh &!');
    await shows('"the and!', [[9, 9]]);
    await run(() =>
      buffer.UndoGroup(() => (buffer.Replace(0, 1, '<<'), editor.edit([{ from: 9, insert: '>' }]))),
    );
    await shows('<<the and!>>');
  });

  test('a listener may keep the cursor out of a prompt, and a vetoed Backspace leaves it in place', async () => {
    const { press, run, shows } = await open('> ab');
    await run(() => {
      buffer.SetModificationPosition(0, 2);
      buffer.hooks.selectionChange.tap(
        'prompt',
        ({ position }) => position[1] < 2 && buffer.SetModificationPosition(0, 2),
      );
      buffer.hooks.beforeChange.tap('no', () => false);
    });
    await press('ArrowLeft');
    await shows('> ab', [[2, 2]]);
    await press('End', 'Backspace');
    await shows('> ab', [[4, 4]]);
  });

  test("Tab goes through a snippet's fields, whose mirrors follow the typing", async () => {
    const { type, press, run, shows } = await open('');
    await run(() => buffer.InsertSnippet('<${1:tag}>${2:text}</$1>$0'));
    await type('em');
    await press('Tab');
    await shows('<em>text</em>', [[4, 8]]);
    await press('Shift+Tab');
    await type('b');
    await shows('<b>text</b>', [[2, 2]]);
    await press('Escape');
    await type('r');
    await shows('<br>text</b>');
  });

  test('what is typed while the buffer is busy is kept', async () => {
    const { type, press, run, shows } = await open('text');
    await press('End');
    await run(() => {
      const apply = function () {
        window.context = this;
      };
      buffer.LoadAndExpandWith(definePlugin({ name: 'slow', apply }));
      window.open = window.context.openTransaction();
      window.open.run(() => buffer.Replace(0, 0, 'macro '));
    });
    await type('ual');
    await run(() => window.open.commit());
    await shows('macro textual', [[13, 13]]);
  });

  test("the buffer's text replaces the editor's, with its carriage returns, and Reset empties both", async () => {
    const { type, press, run, shows } = await openEditor(
      kind,
      { text: '\ufeffa\r\nb\rc\r\nd' },
      'other\r\ntext',
    );
    await shows('\ufeffa\r\nb\rc\r\nd', [[0, 0]]);
    expect(await run(() => [buffer.CanUndo(), buffer.IsBufferMarkedAsEdited()])).toEqual([false, false]);
    await run(() => buffer.SetModificationPosition(1, 3));
    await type('x');
    await press('Alt+ArrowDown');
    await shows('\ufeffa\r\nd\nb\rcx\r');
    await run(() => buffer.Reset());
    await type('new');
    await shows('new', [[3, 3]]);
    expect(await run(() => buffer.GetCursorWrap())).toBe(true);
  });

  test('ranges in sight show as decorations, and added text stays text', async () => {
    const { page, type, press, run } = await open(`one two\n${'line\n'.repeat(5000)}last`);
    const texts = (selector) => async () => (await page.locator(selector).allTextContents()).join('');
    await run(() => {
      buffer.AddRange(4, 7, { style: 'wrong', before: '<b>', after: { text: 'hint', style: 'ghost' } });
      buffer.AddRange(1, 1, { style: 'caret' });
      buffer.AddRange(0, 3, { layer: '.private', style: 'hidden' });
      buffer.AddRange(buffer.GetLength() - 4, buffer.GetLength(), {
        layer: 'far',
        style: 'far',
        grow: 'end',
      });
    });
    await type('x');
    await eventually(texts('.vipbuf-range.wrong:not(.vipbuf-added)')).toBe('two');
    await eventually(texts('.vipbuf-added')).toBe('<b>hint');
    expect(await page.locator('.vipbuf-point.caret').count()).toBe(1);
    expect(await page.locator('.hidden.vipbuf-range, .far, b').count()).toBe(0);
    await press('Control+End');
    await type('ing');
    await eventually(texts('.far')).toBe('lasting');
    await run(() => (buffer.ClearRanges('far'), buffer.MoveToTopOfBuffer()));
    await eventually(texts('.ghost')).toBe('hint');
    await run(() => buffer.ClearRanges());
    await eventually(() => page.locator('.vipbuf-range, .vipbuf-added, .vipbuf-point').count()).toBe(0);
  });

  test('two editors have their own cursors, and commands use the one that last had the keyboard', async () => {
    const { type, press, run, shows } = await open('one two');
    await run(() => void (window.second = add()));
    await run(() => window.second.focus());
    await press('End');
    await type('!');
    await run(() => buffer.Insert('?'));
    await run(() => editor.focus());
    await run(() => buffer.Insert('>'));
    await shows('>one two!?', [[1, 1]]);
    expect(await run(() => [window.second.text(), window.second.selections()])).toEqual([
      '>one two!?',
      [[10, 10]],
    ]);
    await run(() => window.second.destroy());
    await type('>');
    await shows('>>one two!?', [[2, 2]]);
  });

  test.for(['unbind', 'destroy'])('%s leaves nothing behind, and the cursor where it was', async (end) => {
    const { type, run } = await open('');
    await type('ab');
    const state = await run((end) => {
      editor[end]();
      const used = Object.keys(buffer.hooks).filter((name) => buffer.hooks[name].isUsed());
      buffer.Insert('c');
      const fresh = window.createBuffer();
      return [
        buffer.GetText(),
        buffer.GetCursorWrap(),
        used.filter((name) => !fresh.hooks[name].isUsed()),
        buffer.GetPlugins().length - fresh.GetPlugins().length,
        end === 'unbind' ? editor.text() : 'ab',
      ];
    }, end);
    expect(state).toEqual(['abc', false, [], 0, 'ab']);
  });

  test('1,000 random actions from both sides leave them equal', { timeout: 300_000 }, async () => {
    const { page, press, compose, commit, paste, run, both } = await open('one two\n😀 three\r\n\tfour');
    const keys = [
      'a',
      'b',
      '(',
      ' ',
      'Enter',
      'Backspace',
      'Delete',
      'Control+Backspace',
      'Home',
      'End',
      'Alt+ArrowUp',
    ];
    keys.push(
      'ArrowLeft',
      'ArrowDown',
      'Shift+ArrowRight',
      'Shift+ArrowUp',
      'Control+z',
      'Control+y',
      'Escape',
    );
    const texts = ['x', 'two\nlines', '😀', '', 'é', '\r'];
    const inPage = [
      'edit',
      'select',
      'menuUndo',
      'Insert',
      'Backspace',
      'MoveDown',
      'ExtendSelectionLeft',
      'Undo',
      'Redo',
    ];
    inPage.push('AddSelection', 'outside', 'ReplaceAll', 'GotoRevision', 'AddRange', 'failing');
    const action = fc.record({
      name: fc.oneof(
        { weight: 8, arbitrary: fc.constant('key') },
        { weight: 1, arbitrary: fc.constantFrom('compose', 'paste', 'click') },
        { weight: 10, arbitrary: fc.constantFrom(...inPage) },
      ),
      key: fc.constantFrom(...keys),
      text: fc.constantFrom(...texts),
      at: fc.noBias(fc.nat(9999)),
      size: fc.nat(4),
    });
    function act({ name, text, at, size }) {
      const from = at % (buffer.GetLength() + 1);
      const to = buffer.ClampOffset(from + size);
      const actions = {
        edit: () => editor.edit([{ from, to, insert: text }]),
        select: () => editor.select([[to, from], ...(size === 0 && from > 0 ? [[0, 0]] : [])]),
        menuUndo: () => editor.menuUndo(),
        Insert: () => buffer.RunAtEachSelection('Insert', text),
        AddSelection: () => buffer.AddSelection(...buffer.GetPosition(from)),
        outside: () => buffer.Transact({ history: false }, () => buffer.Replace(from, to, text)),
        ReplaceAll: () => buffer.ReplaceAll('a', text),
        GotoRevision: () =>
          buffer.GotoRevision(
            buffer.GetUndoTree().at(-1 - (at % Math.min(9, buffer.GetUndoTree().length))).revision,
          ),
        AddRange: () => buffer.SetRanges(String(size), [{ from, to, style: 'mark', after: text }]),
        failing() {
          try {
            buffer.UndoGroup(() => (buffer.Insert(text), buffer.Replace(-1, 0, '')));
          } catch {
            // It is rolled back.
          }
        },
      };
      if (actions[name]) actions[name]();
      else buffer[name](size);
    }
    const seen = new Set();
    for (const [index, each] of fc.sample(action, { seed: 12, numRuns: 1000 }).entries()) {
      // CodeMirror's own command throws if one of several cursors is on the first line.
      if (each.name === 'key' && each.key === 'Alt+ArrowUp')
        await run(() => buffer.ClearSecondarySelections());
      if (each.name === 'key') await press(each.key);
      else if (each.name === 'paste') await paste(each.text || 'pasted');
      else if (each.name === 'click') await page.mouse.click(90 + (each.at % 100), 15 + each.size * 19);
      else if (each.name === 'compose') await compose('に').then(() => commit('日'));
      else await run(act, each);
      const [ours, theirs] = await both();
      expect(theirs, `action ${index}: ${JSON.stringify(each)}`).toEqual(ours);
      seen.add(ours[0]);
    }
    expect(seen.size).toBeGreaterThan(300);
  });
});
