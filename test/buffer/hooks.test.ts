import { execFileSync } from 'node:child_process';
import { expect, test, vi } from 'vitest';
import { TextBuffer } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { builtEntry, codeOf } from '../support/index.js';

function listen(buffer, hook) {
  const events = [];
  buffer.hooks[hook].tap('test', (event) => void events.push(event));
  return events;
}

test('afterChange fires once for each outermost command, group, undo and redo', () => {
  const buffer = bufferFrom('|«a»');
  const events = listen(buffer, 'afterChange');
  buffer.Insert('b');
  buffer.SelectAll();
  buffer.UndoGroup(() => [buffer.Replace(0, 0, 'c'), buffer.Replace(0, 0, 'd')]);
  expect(() => buffer.UndoGroup(() => [buffer.Insert('e'), buffer.Delete(-1)])).toThrow();
  buffer.Undo(2);
  buffer.Redo();
  buffer.Reset();
  expect(events.map(({ origin, changes }) => `${origin} ${changes.length}`)).toEqual([
    'edit 2',
    'edit 2',
    'undo 4',
    'redo 2',
    'reset 1',
  ]);
  expect(events[0].changes).toEqual([
    { from: 0, to: 1, insert: '' },
    { from: 0, to: 0, insert: 'b' },
  ]);
  expect(codeOf(() => events[0].spans())).toBe('INVALID_STATE');
});

test('a veto takes back the whole command', () => {
  const buffer = bufferFrom('|a«b»');
  buffer.hooks.beforeChange.tap('allow', () => true);
  buffer.hooks.beforeChange.tap(
    'no digits',
    ({ changes }) => !changes.some(({ insert }) => /\d/.test(insert)),
  );
  expect(codeOf(() => buffer.Insert('1'))).toBe('VETOED');
  expect(buffer).toRenderAs('|a«b»');
});

test('selectionChange tells of position and selection, when they changed', () => {
  const buffer = bufferFrom('a\n|b');
  const events = listen(buffer, 'selectionChange');
  buffer.SetModificationPosition(1, 0);
  buffer.Replace(0, 0, 'x');
  buffer.Replace(0, 1, '\n');
  buffer.SetSelectionBoundaries(1, 1, 0, 0);
  expect(events).toEqual([
    { position: [2, 0], selection: undefined },
    { position: [2, 0], selection: [0, 0, 1, 1] },
  ]);
});

test('command tells of outermost commands that succeeded, and reset of Reset', () => {
  const buffer = new TextBuffer();
  const [commands, resets] = [listen(buffer, 'command'), listen(buffer, 'reset')];
  buffer.InsertNewLine();
  buffer.GetText();
  expect(() => buffer.UndoGroup(() => [buffer.Reset(), buffer.Delete(-1)])).toThrow();
  buffer.UndoGroup(() => buffer.Undo(1));
  buffer.Reset();
  expect(commands.map(({ name }) => name)).toEqual([
    'InsertNewLine',
    'BeginUndoGroup',
    'Undo',
    'EndUndoGroup',
    'Reset',
  ]);
  expect([commands[2], resets.length]).toEqual([{ name: 'Undo', args: [1], result: true }, 1]);
});

test.each(['beforeChange', 'afterChange', 'selectionChange', 'command'])(
  'a %s listener that throws stops nothing',
  (hook) => {
    const buffer = new TextBuffer();
    const cause = new Error('boom');
    buffer.hooks[hook].tap('bad', () => {
      throw cause;
    });
    const [events, errors] = [listen(buffer, hook), listen(buffer, 'error')];
    buffer.Insert('a');
    expect([buffer.GetText(), events.length]).toEqual(['a', 1]);
    expect(errors).toMatchObject([{ code: 'PLUGIN', cause, message: expect.stringContaining('"bad"') }]);
  },
);

test('with no error listener, the error goes to the console', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  const buffer = new TextBuffer();
  buffer.hooks.afterChange.tap('bad', async () => JSON.parse(''));
  buffer.Insert('a');
  await vi.waitFor(() => expect(logged).toHaveBeenCalledOnce());
  logged.mockRestore();
});

test('an edit from afterChange is its own step, and every listener hears of both in order', () => {
  const buffer = new TextBuffer();
  buffer.hooks.afterChange.tap('close', ({ origin, changes }) => {
    if (origin === 'edit' && changes[0].insert === '(') buffer.Replace(0, 0, '\n');
  });
  const heard = [];
  buffer.hooks.afterChange.tap('test', (event) =>
    heard.push([event.changes[0].insert, event.spans()[0].newEnd]),
  );
  buffer.Insert('(');
  expect(heard).toEqual([
    ['(', [0, 1]],
    ['\n', [1, 0]],
  ]);
  buffer.Undo();
  expect(buffer).toHaveText('(');
});

test.each([1, 2])('a listener that always makes %i edits is stopped', (edits) => {
  const buffer = new TextBuffer();
  const errors = listen(buffer, 'error');
  buffer.hooks.afterChange.tap('endless', () => {
    for (let edit = 0; edit < edits; edit++) buffer.Insert('x');
  });
  buffer.Insert('x');
  expect(errors[0].code).toBe('TOO_LARGE');
});

test('an edit from beforeChange is refused', () => {
  const buffer = new TextBuffer();
  const errors = listen(buffer, 'error');
  buffer.hooks.beforeChange.tap('meddle', () => buffer.Insert('x'));
  buffer.Insert('a');
  expect([buffer.GetText(), errors.map(({ code }) => code)]).toEqual(['a', ['INVALID_STATE']]);
});

test("tapable's stages and interceptors work", () => {
  const buffer = new TextBuffer();
  const order = [];
  buffer.hooks.afterChange.intercept({
    call: () => order.push('call'),
    tap: ({ name }) => order.push(`tap ${name}`),
  });
  buffer.hooks.afterChange.tap('late', () => order.push('late'));
  buffer.hooks.afterChange.tap({ name: 'early', stage: -1 }, () => order.push('early'));
  buffer.Insert('a');
  expect(order).toEqual(['call', 'tap early', 'early', 'tap late', 'late']);
});

test('hooks run where code may not be made from strings', () => {
  const program = `import { createBuffer } from '${builtEntry}';
    const buffer = createBuffer();
    buffer.hooks.afterChange.tap('test', ({ changes }) => console.log(changes[0].insert));
    buffer.Insert('heard');`;
  const flags = ['--disallow-code-generation-from-strings', '--input-type=module', '-e', program];
  expect(execFileSync(process.execPath, flags, { encoding: 'utf8' })).toBe('heard\n');
});
