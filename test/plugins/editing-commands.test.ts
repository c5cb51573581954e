import { describe, expect, test } from 'vitest';
import {
  block,
  clipboard,
  createBuffer,
  cursors,
  display,
  movement,
  selections,
  TextBuffer,
  words,
} from 'vipbuf';
import { bufferFrom, checkDoUndo, render } from 'vipbuf/testing';
import { codeOf } from '../support/index.js';

const PLUGINS = [display, words, selections, movement, block, cursors, clipboard];
const PLACES = ['|', '|ab\ncd', 'ab\ncd|', 'ab···|\ncd', 'a«b\n\ncd»|e', '|»a\nb··«', '👍🏽|«👩‍👩‍👧\n語»e\u0301'];

/** Good arguments, for the commands that need some. */
const ARGUMENTS = {
  SetTabSize: [3],
  GetCharacterDisplayPosition: [0, 1],
  GetCharacterPositionInText: [0, 1],
  SetCursorWrap: [true],
  SetPageSize: [2],
  SetBlockType: ['vertical'],
  SetPersistentBlock: [true],
  FillBlock: ['語-'],
  InsertInBlock: ['x'],
  AddSelection: [0, 1],
  RemoveSelection: [0],
  SetSelections: [[[0, 1]]],
  ForEachSelection: [() => {}],
  RunAtEachSelection: ['Insert', 'x'],
  SetClipboardContents: ['a', 'x'],
  AppendToClipboardContents: ['a', 'x'],
};
const TAKE_NOTHING =
  /Home$|OfLine$|OfBuffer$|^(Move|ExtendSelection)ToBeginningOfWord|Bracket$|^(Copy|Cut|SelectWord|ClearSecondarySelections|(Update|End|Copy|Move|Overtype)Block)$|^(Is|Has)|^Get(SelectionMode|Primary|TabSize|Cursor|Page|Goal|Block|WordDelimiters|Current|Previous)/;

const commands = [...createBuffer().GetCommands().values()]
  .filter(({ plugin }) => PLUGINS.some(({ name }) => name === plugin))
  .map(({ name }) => name);

describe.each(['stream', 'vertical', 'horizontal'])('with %s blocks', (blockType) => {
  test.each([...commands, 'Insert', 'Delete', 'Backspace', 'DeleteSelection'])(
    '%s can be undone anywhere',
    (name) => {
      for (const place of PLACES) {
        const buffer = bufferFrom(place, { blockType, nodeSize: 2 });
        buffer.SetClipboardContents('default', 'p\nq');
        checkDoUndo(buffer, () => buffer[name](...(name === 'Insert' ? ['x'] : (ARGUMENTS[name] ?? []))));
        expect(buffer.GetText().isWellFormed()).toBe(true);
      }
    },
  );
});

test.each(commands.filter((name) => !TAKE_NOTHING.test(name)))('%s refuses bad arguments', (name) => {
  const good = ARGUMENTS[name] ?? [undefined];
  for (const bad of [NaN, 1.5, {}, null]) {
    for (const index of good.keys()) {
      const buffer = bufferFrom('a«b\nc»|d');
      expect(codeOf(() => buffer[name](...good.with(index, bad)))).toBe('INVALID_ARGUMENT');
      expect(render(buffer)).toBe('a«b\nc»|d');
    }
  }
});

test.each(PLUGINS)('$name loads alone and unloads', (plugin) => {
  const buffer = new TextBuffer({ plugins: [plugin] });
  expect(buffer.GetPlugins().at(-1)).toBe(plugin.name);
  buffer.UnloadPlugin(plugin.name);
  expect([...buffer.GetCommands().values()].filter((each) => each.plugin === plugin.name)).toEqual([]);
});
