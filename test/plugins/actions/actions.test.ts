import { actions, createBuffer, TextBuffer } from 'vipbuf';
import { bufferFrom, checkDoUndo } from 'vipbuf/testing';
import { describe, expect, it } from 'vitest';
import { codeOf } from '../../support/index.js';

function press(buffer, keys, view?) {
  for (const key of keys.split(' ')) buffer.HandleKey(key, view);
  return buffer;
}

function changesOf(buffer) {
  const told = [];
  buffer.hooks.actionChange.tap('test', (changed) => {
    told.push(
      ...changed.map(({ id, enabled, checked }) => `${enabled ? '' : '!'}${id}${checked ? '*' : ''}`),
    );
  });
  return () => told.splice(0);
}

describe('keys', () => {
  it.each([
    ['|', 'a B Shift+c Space + 👍🏽 Enter Tab', 'aBC +👍🏽\n\t|'],
    ['one two|', 'Ctrl+Backspace Backspace Home Delete', '|ne'],
    ['|one two', 'ctrl+shift+ArrowRight Ctrl+X End Ctrl+V', ' twoone|'],
    ['|ab', 'Shift+Right Ctrl+Insert Escape Shift+Insert', 'aa|b'],
    ['|', 'a b Ctrl+Z Ctrl+z Ctrl+Shift+Z Meta+Z Ctrl+Y', 'a|'],
    ['a\n|b', 'Ctrl+A x', 'x|'],
    ['|abc', 'Insert x Insert y', 'xy|bc'],
    ['a|b\ncd', 'Ctrl+E Alt+Down Ctrl+Home Ctrl+Shift+K', '|a'],
    ['«a\nb»|', 'Tab Tab Shift+Tab Escape', '\ta\n\tb|'],
    ['|a\nb\nc', 'Ctrl+F2 Ctrl+End F2', '|a\nb\nc'],
    ['|ab a ab', 'Ctrl+Shift+L x Escape', 'x| a x'],
    ['|(a)', 'Ctrl+M', '(a|)'],
  ])('%j, %s', (before, keys, after) => expect(press(bufferFrom(before), keys)).toRenderAs(after));

  it('says which keys it did not handle', () => {
    const buffer = bufferFrom('|a');
    const keys = [
      'F13',
      'Ctrl+Q',
      'Alt+x',
      'Escape',
      'Ctrl+Z',
      '\x1b',
      'constructor',
      { key: 'Shift' },
      { key: 'Dead' },
      { key: 'a', isComposing: true },
    ];
    expect(keys.filter((key) => buffer.HandleKey(key))).toEqual([]);
    expect(buffer).toRenderAs('|a');
    expect(buffer.HandleKey('Left')).toBe(true);
  });

  it('reads keyboard events on any layout', () => {
    const buffer = createBuffer();
    const altGraph = (name) => name === 'AltGraph';
    for (const event of [
      { key: 'Я', shiftKey: true },
      { key: '@', code: 'KeyQ', ctrlKey: true, altKey: true, getModifierState: altGraph },
      { key: ' ' },
      { key: 'x' },
      { key: 'я', code: 'KeyZ', ctrlKey: true },
      Object.create({ key: 'ArrowLeft', shiftKey: true }),
    ]) {
      expect(buffer.HandleKey(event)).toBe(true);
    }
    expect(buffer).toRenderAs('Я@|» «');
    expect(['ł', 'д'].map((key) => buffer.HandleKey({ key, code: 'KeyL', altKey: true }))).toEqual([
      false,
      true,
    ]);
  });

  it('can be changed on one buffer', () => {
    const buffer = bufferFrom('|a\nb\nc');
    buffer.BindKey('control+y', 'deleteLines');
    buffer.BindKey('Ctrl+Shift+K', undefined);
    buffer.BindKey('Ctrl+?', 'moveDown');
    buffer.BindKey('J', 'moveRight');
    press(buffer, 'Ctrl+Y Ctrl+Shift+K J j').HandleKey({ key: '?', ctrlKey: true, shiftKey: true });
    expect(buffer).toRenderAs('bj\nc·|');
    expect(['redo', 'deleteLines'].map((id) => buffer.GetAction(id).keys)).toEqual([
      ['Ctrl+Shift+Z'],
      ['Ctrl+Y'],
    ]);
    expect(createBuffer().GetAction('redo').keys).toContain('Ctrl+Y');
  });

  it('refuses what is not a key or an action', () => {
    const buffer = createBuffer();
    const calls = [
      ...['', 'Hyper+a', 'Ctrl+', 'a b', 7, null, {}].map((key) => () => buffer.HandleKey(key)),
      () => buffer.HandleKey('a', {}),
      () => buffer.HandleText(),
      () => buffer.RunAction('missing'),
      () => buffer.BindKey('Ctrl+Z', 'missing'),
      () => buffer.AddAction({ id: 'a', label: 'a' }),
      () => buffer.AddAction({ id: 'a', label: 'a', kind: 'radio', run() {} }),
      () => buffer.AddAction({ id: 'undo', label: 'a', keys: ['Ctrl+'], run() {} }),
      () => buffer.RunOnSelectedLines('Reset'),
    ];
    expect(calls.map(codeOf)).toEqual(calls.map(() => 'INVALID_ARGUMENT'));
    expect(buffer.GetAction('undo')).toMatchObject({ label: '~Undo', keys: ['Ctrl+Z'] });
  });

  it('moves but does not edit a read-only buffer', () => {
    const buffer = bufferFrom('|ab', { readOnly: true });
    const handled = ['x', 'Delete', 'Enter', 'Shift+Right', 'Ctrl+X', 'Ctrl+C'].filter((key) =>
      buffer.HandleKey(key),
    );
    expect([handled, buffer.HandleText('x'), buffer.GetText()]).toEqual([
      ['Shift+Right', 'Ctrl+C'],
      false,
      'ab',
    ]);
  });

  it('finds the last search again, both ways', () => {
    const buffer = bufferFrom('|x1 x2 x3');
    expect(buffer.HandleKey('F3')).toBe(false);
    buffer.SelectNextOccurrence(/x\d/);
    expect(['F3', 'Shift+F3', 'Shift+F3', 'F3'].map((key) => press(buffer, key).GetSelectionText())).toEqual([
      'x2',
      'x1',
      'x3',
      'x1',
    ]);
  });
});

describe("Prima's block keys", () => {
  it.each([
    ['a|bc\ndef', 'Alt+B Down Right Alt+D', 'ac\ndf'],
    ['a|bc\ndef', 'Alt+B Down x y Backspace', 'axbc\ndxef'],
    ['a|b\ncd\nef', 'Alt+L Down Alt+D', 'ef'],
    ['|ab\ncd', 'Alt+B Down Right Alt+B Up End Alt+C', 'aba\ncdc'],
    ['|ab\ncd', 'Alt+B Down Right Alt+B Up End Alt+M', 'ba\ndc'],
    ['|ab\ncd', 'Alt+B Down Right Alt+B Up Alt+O', 'aa\ncc'],
    ['|ab\ncd', 'Alt+L Alt+L Down Alt+C', 'ab\nab\ncd'],
    ['|ab', 'Shift+Right End x Alt+C Alt+U Alt+C', 'abxa'],
  ])('%j, %s', (before, keys, after) => {
    expect(press(bufferFrom(before, { persistentBlock: true }), keys)).toHaveText(after);
  });

  it('drops an ended block on a move unless blocks persist', () => {
    const buffer = press(bufferFrom('|abc'), 'Alt+B Right Alt+B Right');
    expect(buffer.IsSelectionEmpty()).toBe(true);
    buffer.RunAction('persistentBlock');
    expect(press(buffer, 'Shift+Right Home').GetSelectionText()).toBe('b');
  });

  it('goes back to the chosen type when a marked block is gone', () => {
    const buffer = press(bufferFrom('|ab\ncd'), 'Alt+L Alt+B Alt+U');
    expect(buffer.GetBlockType()).toBe('stream');
    press(buffer, 'Alt+L').RunAction('verticalBlock');
    expect(press(buffer, 'Alt+U').GetBlockType()).toBe('vertical');
  });
});

describe('many cursors', () => {
  it('all take keys and composed text, one undo step each', () => {
    const buffer = press(
      bufferFrom('a|b\ncd\nef'),
      'Ctrl+Alt+Down Ctrl+Alt+Down Ctrl+Alt+Down Backspace End',
    );
    checkDoUndo(buffer, () => buffer.HandleText('日本'));
    expect(press(buffer, 'Shift+Left ! Escape ?')).toHaveText('b日!\nd日!\nf日!?');
    expect(press(buffer, 'Ctrl+Z Ctrl+Z')).toHaveText('b日本\nd日本\nf日本');
  });

  it.each([
    ['Ctrl+Shift+K', 'c\ne'],
    ['Alt+Down x', 'c\nxaxa\nxb\ne\nxd'],
    ['Alt+Down Alt+Up x', 'xaxa\nxb\nc\nxd\ne'],
    ['Ctrl+Shift+D', 'aa\nb\naa\nb\nc\nd\nd\ne'],
  ])('%s takes a line that two share once', (keys, text) => {
    const buffer = createBuffer({ text: 'aa\nb\nc\nd\ne' });
    buffer.SetSelections([
      [0, 0],
      [0, 1],
      [1, 0],
      [3, 0],
    ]);
    expect(press(buffer, keys)).toHaveText(text);
  });
});

describe('with a view', () => {
  it('goes by its rows and pages, and keeps the cursor in sight', () => {
    const buffer = createBuffer({ text: 'aa bb\n'.repeat(20) });
    const view = buffer.CreateView({ columns: 3, rows: 4, wordWrap: true });
    const after = (keys) => `${press(buffer, keys, view).GetModificationPosition()} ${view.getCell()}`;
    expect(['Down', 'PageDown', 'Ctrl+End', 'PageUp', 'Ctrl+Home'].map(after)).toEqual([
      '0,3 1,0',
      '2,3 1,0',
      '20,0 3,0',
      '18,0 3,0',
      '0,0 0,0',
    ]);
    view.topLine = 9;
    press(buffer, 'Insert Ctrl+Q', view);
    expect(view.topLine).toBe(9);
    press(buffer, 'Ctrl+Home', view);
    expect(view.topLine).toBe(0);
  });
});

describe('recording', () => {
  it('stores keys as commands, which replay without the keymap', () => {
    const text = 'one two\nthree four\nfive';
    const buffer = createBuffer({ text });
    const view = buffer.CreateView({ columns: 6, wordWrap: true });
    buffer.StartRecording();
    press(buffer, 'x Ctrl+Right', view);
    press(buffer, 'Down Ctrl+Alt+Down y Alt+Up Escape Alt+L Alt+D', view);
    const macro = JSON.parse(JSON.stringify(buffer.StopRecording()));
    expect(JSON.stringify(macro)).toMatch(/"Insert".*"MoveGroupRight".*"MoveByRows".*"RunAtEachSelection"/);
    const other = createBuffer({ text });
    expect(other.PlayMacro(macro)).toEqual({ rounds: 1 });
    expect(other).toHaveText(buffer.GetText());
    expect(other).toHavePosition(...buffer.GetModificationPosition());
  });
});

describe('actions', () => {
  it('have labels, hot keys, keys and kinds', () => {
    const buffer = createBuffer();
    expect(buffer.GetAction('cut')).toEqual({
      id: 'cut',
      label: 'Cu~t',
      text: 'Cut',
      hotKey: 't',
      hotKeyIndex: 2,
      kind: 'push',
      group: 'edit',
      keys: ['Ctrl+X', 'Shift+Delete'],
      enabled: false,
      checked: false,
    });
    buffer.AddAction({ id: 'home', label: '~~ is ~Home', run() {} });
    expect(buffer.GetAction('home')).toMatchObject({ text: '~ is Home', hotKey: 'h', hotKeyIndex: 5 });
  });

  it('have hot keys that differ within a group', () => {
    const hotKeys = createBuffer()
      .GetActions()
      .map(({ group, hotKey }) => `${group} ${hotKey.length} ${hotKey}`);
    expect(hotKeys).toEqual([...new Set(hotKeys)]);
  });

  it.each(['|', 'a «b\nc»| d', '👍🏽··|'])('can all be run and undone on %j', (drawing) => {
    for (const { id, enabled } of bufferFrom(drawing).GetActions()) {
      const buffer = bufferFrom(drawing);
      const text = buffer.GetText();
      expect(buffer.RunAction(id, buffer.CreateView()), id).toBe(enabled);
      buffer.Undo();
      expect(buffer.GetText(), id).toBe(text);
    }
  });

  it('tell of each change of state once, whoever caused it', () => {
    const buffer = createBuffer();
    const told = changesOf(buffer);
    buffer.Insert('a');
    buffer.Insert('b');
    expect(told()).toEqual(['undo']);
    buffer.Undo(2);
    expect(told()).toEqual(['!undo', 'redo']);
    buffer.SetBlockType('vertical');
    buffer.RunAction('overtype');
    expect(told()).toEqual(['streamBlock', 'verticalBlock*', 'overtype*']);
    codeOf(() => buffer.UndoGroup(() => (buffer.HandleKey('x'), buffer.GetLineText(9))));
    expect(told()).toEqual([]);
    buffer.SetReadOnly(true);
    expect(told()).toEqual(expect.arrayContaining(['!redo', '!paste']));
  });

  it("can be the host's own, of each kind", () => {
    const buffer = createBuffer();
    const told = changesOf(buffer);
    let online = false;
    const ran = [];
    const add = (id, more) => buffer.AddAction({ id, label: id, run: () => ran.push(id), ...more });
    add('save', { keys: ['Ctrl+S'], enabled: () => online });
    add('wrap', { kind: 'check' });
    add('light', { kind: 'radio', group: 'theme' });
    add('dark', { kind: 'radio', group: 'theme' });
    expect(told()).toEqual(['!save', 'wrap', 'light*', 'dark']);
    expect(buffer.HandleKey('Ctrl+S')).toBe(false);
    online = true;
    buffer.RefreshActions();
    press(buffer, 'Ctrl+S').RunAction('wrap');
    buffer.RunAction('dark');
    expect(told()).toEqual(['save', 'wrap*', 'light', 'dark*']);
    add('paste');
    expect([buffer.RemoveAction('save'), buffer.RemoveAction('save')]).toEqual([true, false]);
    press(buffer, 'Ctrl+S Ctrl+V');
    expect(ran).toEqual(['save', 'wrap', 'dark', 'paste']);
  });

  it('report a faulty state or a failed promise, and go on', async () => {
    const buffer = createBuffer();
    const errors = [];
    buffer.hooks.error.tap('test', (error) => errors.push(error.cause.message));
    const fail = (message) => {
      throw new Error(message);
    };
    buffer.AddAction({ id: 'a', label: 'a', run() {}, enabled: () => fail('state') });
    buffer.AddAction({ id: 'b', label: 'b', run: async () => fail('later') });
    expect([buffer.RunAction('a'), buffer.RunAction('b')]).toEqual([false, true]);
    await new Promise(setImmediate);
    expect(errors).toEqual(['state', 'later']);
  });

  it('watch nothing until asked, and leave no tap when unloaded', () => {
    const buffer = new TextBuffer().LoadAndExpandWith(actions);
    expect(press(buffer, 'a').hooks.command.taps).toHaveLength(0);
    changesOf(buffer);
    expect(buffer.hooks.command.taps).toHaveLength(1);
    buffer.UnloadPlugin('actions');
    expect(buffer.hooks.command.taps).toHaveLength(0);
  });
});

it.each([
  ['\t\ta| b|', 'Shift+Tab', '\ta| b|'],
  ['\t«a»|\nb\n\tc|', 'Shift+Tab', '«a»|\nb\nc|'],
  ['a«b»|\nb\nc|', 'Tab', '\ta«b»|\nb\n\tc|'],
  ['a|a|a\nb\nc', 'Ctrl+J', 'a|a|a b\nc'],
  ['|a\n|b\nc\nd', 'Ctrl+J', '|a |b c\nd'],
  ['|a\nb\n|c\nd\n|e', 'Ctrl+J', '|a b\n|c d\n|e'],
])('a key for lines takes the line of each cursor once: %j, %s', (before, keys, after) => {
  expect(press(bufferFrom(before), keys)).toRenderAs(after);
});

it.each(['RunOnSelectedLines', 'RunAtEachSelection'])('%s runs only what a macro is allowed', (runner) => {
  const buffer = bufferFrom('|a\nb\n|c');
  const run = (allow) => buffer.Do(`buffer.${runner}('DeleteLines')`, { allow });
  expect(run([runner]).error.message).toMatch(/DeleteLines/);
  expect(buffer).toHaveText('a\nb\nc');
  expect(run([runner, 'DeleteLines']).ok).toBe(true);
  expect(buffer).toHaveText('b');
});

it('finding the next match leaves one cursor', () => {
  const buffer = bufferFrom('|ab ab ab');
  buffer.FindOccurrence('ab');
  expect(press(buffer, 'Ctrl+Shift+L F3 x')).toRenderAs('ab x| ab');
});

it('takes keys as other editors write them', () => {
  const buffer = bufferFrom('|');
  buffer.BindKey('Mod--', 'selectAll');
  expect(buffer.GetAction('selectAll').keys).toContain('Ctrl+-');
  expect(press(buffer, 'a - b Mod-z Ctrl-Shift-Z Mod+Z')).toRenderAs('a-|');
});

it("has no hot key twice in a group, or among a toolbar's groups", () => {
  const toolbar = ['edit', 'blockType', 'options'];
  const hotKeys = createBuffer()
    .GetActions()
    .map(({ group, hotKey }) => `${toolbar.includes(group) ? 'toolbar' : group} ${hotKey}`);
  expect(hotKeys.filter((each, index) => hotKeys.indexOf(each) !== index)).toEqual([]);
});
