import { createBuffer, definePlugin, VipbufError } from 'vipbuf';
import { describe, expect, test } from 'vitest';
import { setups, stateOf, valueOf } from './support.js';

describe.each(setups)('Do %s', (_, setup) => {
  const run = (code, options = {}, buffer = createBuffer({ text: 'one\ntwo' })) =>
    buffer.Do(code, { ...setup, ...options });

  test('gets args, edits, prints and returns', () => {
    const buffer = createBuffer({ text: 'world' });
    const code = 'buffer.Insert(args.word); console.log("n =", 1, [2]); console.error("%s!", "x"); return 7';
    expect(run(code, { args: { word: 'hello ' } }, buffer)).toEqual({
      ok: true,
      value: 7,
      output: 'n = 1 [ 2 ]\nx!\n',
    });
    expect(buffer).toHaveText('hello world');
    expect(valueOf(run('return args'))).toEqual({});
  });

  test('is one undo step and one event, and its commands are announced', () => {
    const buffer = createBuffer({ text: 'x' });
    const seen = [];
    buffer.hooks.afterChange.tap('test', () => seen.push('change'));
    buffer.hooks.command.tap('test', ({ name }) => seen.push(name));
    valueOf(run('buffer.Insert("a"); buffer.Insert("b"); buffer.Undo(); buffer.Insert("c")', {}, buffer));
    expect(buffer).toHaveText('acx');
    expect(seen.join(' ')).toBe('change BeginUndoGroup Insert Insert Undo Insert EndUndoGroup');
    buffer.Undo();
    expect(buffer).toHaveText('x');
    expect(buffer.CanUndo()).toBe(false);
  });

  test.each([
    'buffer.Insert("x"); buffer.SelectAll()',
    'buffer.Reset(); buffer.Insert("x")',
    'buffer.Undo(2); buffer.Insert("x")',
    'buffer.BeginUndoGroup(); buffer.Insert("x")',
    'buffer.MarkBufferAsUnedited(); buffer.SetLineAttribute(0, "a", 2); buffer.DeleteLine(0)',
  ])('leaves no trace when it fails after %s', (code) => {
    const buffer = createBuffer({ text: 'one\ntwo' });
    buffer.Insert('a');
    buffer.Insert('b');
    buffer.SetLineAttribute(0, 'a', 1);
    const before = stateOf(buffer);
    const result = run(`${code}; console.log("so far"); throw new Error("no")`, {}, buffer);
    expect(result).toMatchObject({
      ok: false,
      error: { code: 'MACRO_FAILED', message: 'no' },
      output: 'so far\n',
    });
    expect(stateOf(buffer)).toEqual(before);
    expect(buffer.GetLineAttribute(0, 'a')).toBe(1);
    buffer.Insert('c');
    buffer.Undo();
    expect(buffer).toHaveText('abone\ntwo');
  });

  test('closes the groups that it leaves open', () => {
    const buffer = createBuffer();
    valueOf(run('buffer.BeginUndoGroup(); buffer.Insert("a")', {}, buffer));
    buffer.Insert('b');
    buffer.Undo();
    expect(buffer).toHaveText('a');
  });

  test.each([
    ['throw new Error("x")', 'MACRO_FAILED', 1, 7, /^x$/],
    ['let a;\n  a.b', 'MACRO_FAILED', 2, 5, /^TypeError/],
    ['let a;\r\nlet b = ;', 'MACRO_FAILED', 2, 9, /^SyntaxError/],
    ['let = = 1', 'MACRO_FAILED', 1, 7, /^SyntaxError/],
    ['await 1;\nlet b = ;', 'MACRO_FAILED', 2, 9, /^SyntaxError/],
    ['if (1) {\n  f(', 'MACRO_FAILED', 2, 5, /^SyntaxError/],
    ['\n\n buffer.GetLineText(99)', 'OUT_OF_RANGE', 3, 9, /99/],
    ['buffer.Nothing()', 'MACRO_FAILED', 1, 8, /Nothing is not a function/],
    ['buffer.UndoGroup(() => {\n  buffer.Delete(-1);\n})', 'INVALID_ARGUMENT', 2, 10, /-1/],
    ['await null;\nnull.x', 'MACRO_FAILED', 2, 6, /^TypeError/],
    ['(async () => {\nnull.x })(); return 1', 'MACRO_FAILED', 2, 6, /null/],
    ['#!/usr/bin/env vipbuf\nnull.x', 'MACRO_FAILED', 2, 6, /^TypeError/],
    ['function f() { f() }\nf()', 'MACRO_FAILED', 1, expect.any(Number), /stack/],
    ['throw Object.assign(new Error("x"), { code: "SAVE_FAILED" })', 'MACRO_FAILED', 1, 21, /x/],
    ['throw "text"', 'MACRO_FAILED', undefined, undefined, /^text$/],
    ['throw null', 'MACRO_FAILED', undefined, undefined, /^null$/],
    ['throw { get a() { throw 1 } }', 'MACRO_FAILED', undefined, undefined, /cannot be shown/],
  ])('reports %j', (source, code, line, column, message) => {
    const { error } = run(source);
    expect(error).toBeInstanceOf(VipbufError);
    // QuickJS points at another part of the same expression.
    if (setup.engine === 'quickjs' && column) column = expect.any(Number);
    expect(error).toMatchObject({ code, line, column, message: expect.stringMatching(message) });
  });

  test.each([
    ['buffer.insert("x")', {}, /buffer.insert is not a function; did you mean Insert\?/],
    ['let a = buffer.GetLength() +\n buffer.getLineTxt(0)', {}, /did you mean GetLineText\?/],
    ['buffer.Frobnicate()', {}, /Frobnicate is not a function\.$/],
    ['buffer.SetReadOnly(false)', {}, /Only the host may call SetReadOnly/],
    ['buffer.Insert("x")', { allow: [] }, /allow does not list it/],
    ['const fs = require("fs")', {}, /require.*has buffer, args, console/],
    ['import fs from "fs"', {}, /SyntaxError.*has buffer, args, console/],
    ['await import("fs")', {}, /has buffer, args, console/],
    ['await new Promise(() => {})', {}, /no timers.*timeoutMs/],
    ['for (;;);', { timeoutMs: 20 }, /Raise timeoutMs/],
  ])('helps the author of %j', (code, options, advice) => {
    expect(run(code, options).error.message).toMatch(advice);
  });

  test.each([
    'return buffer["Get" + "Length"]()',
    'const { GetLength } = buffer; return GetLength()',
    'return globalThis["buf" + "fer"].GetLength()',
    'return buffer.valueOf().GetLength()',
    'return buffer.Self().GetLength()',
  ])('finds a function that it does not name plainly: %s', (code) => {
    const buffer = createBuffer({ text: 'four' }).ExpandWith('Self', (self) => self);
    expect(valueOf(run(code, {}, buffer))).toBe(4);
  });

  test('code that closes its own function is a syntax error', () => {
    expect(run('}); buffer.Insert("x"); (function () {').error.message).toMatch(/^SyntaxError/);
  });

  test('can catch the error of a command, which PrintError never sees', () => {
    const printed = [];
    const buffer = createBuffer().ExpandWith('PrintError', (_, error) => printed.push(error));
    const code = 'try { buffer.DeleteLine(5) } catch (e) { return [e.code, e instanceof Error] }';
    expect(valueOf(run(code, {}, buffer))).toEqual(['OUT_OF_RANGE', true]);
    expect(run('buffer.DeleteLine(5)', {}, buffer).ok).toBe(false);
    expect(run('', { timeoutMs: -1 }, buffer).ok).toBe(false);
    expect(printed).toEqual([]);
  });

  test('waits for promises, and sees that one can never settle', () => {
    const buffer = createBuffer();
    expect(valueOf(run('await 0; buffer.Insert("a"); return Promise.resolve(3)', {}, buffer))).toBe(3);
    valueOf(run('Promise.resolve().then(() => buffer.Insert("b"))', {}, buffer));
    const never = 'buffer.Insert("c"); return new Promise(() => {})';
    expect(run(never, { timeoutMs: Infinity }, buffer).error.code).toBe('TIMEOUT');
    expect(buffer).toHaveText('ab');
    expect(valueOf(run('try { await Promise.reject(1) } catch { return 2 }'))).toBe(2);
    expect(run('return Promise.reject(new Error("late"))').error.message).toBe('late');
  });

  test('may name its own variables buffer and args, and has the indentation constants', () => {
    expect(valueOf(run('const args = 1, buffer = 2; return args + buffer // end'))).toBe(3);
    const buffer = createBuffer().ExpandWith('IndentNewLine', (self) => self.Insert('>'));
    const code = 'buffer.InsertNewLine(SMART_INDENTATION); buffer.InsertNewLine(NO_SMART_INDENTATION)';
    valueOf(run(code, {}, buffer));
    expect(buffer).toHaveText('\n>\n');
  });

  test("reaches a plugin's commands and queries, and rolls back its state", () => {
    const counter = definePlugin({
      name: 'counter',
      state: () => ({ count: 0 }),
      commands: {
        Count() {
          this.setState({ count: this.state.count + 1 });
        },
        Secret() {},
      },
      queries: {
        GetCount() {
          return this.state.count;
        },
      },
      methods: { Flush() {} },
      hostOnly: ['Secret'],
    });
    const buffer = createBuffer({ plugins: [counter] });
    const code = 'buffer.Count(); return [buffer.GetCount(), typeof buffer.Secret, typeof buffer.Flush]';
    expect(valueOf(run(code, {}, buffer))).toEqual([1, 'undefined', 'undefined']);
    run('buffer.Count(); throw 1', {}, buffer);
    expect(buffer.GetCount()).toBe(1);
  });

  test('allow and readOnly narrow it, through handles too', () => {
    const allow = ['GetText', 'GetLine', 'SetReadOnly'];
    expect(valueOf(run('return Object.keys(buffer).sort()', { allow }))).toEqual(['GetLine', 'GetText']);
    expect(run('buffer.GetLine(0).set("x")', { allow }).error.message).toMatch(/SetLineText/);
    for (const code of ['Insert("x")', 'Reset()', 'GetLine(0).setInfo(1)', 'MarkBufferAsUnedited()']) {
      expect(run(`buffer.${code}`, { readOnly: true }).error.code).toBe('READ_ONLY');
    }
    const buffer = createBuffer({ text: 'a' });
    expect(
      valueOf(run('buffer.SelectAll(); return buffer.GetSelectionText()', { readOnly: true }, buffer)),
    ).toBe('a');
    expect(buffer.IsReadOnly()).toBe(false);
  });

  test('can run inside a command of another macro, up to a limit', () => {
    const buffer = createBuffer().ExpandWith('Run', (self, code) => {
      const { value, error } = self.Do(code, { ...setup, timeoutMs: 60_000 });
      if (error) throw error;
      return value;
    });
    const inner = 'buffer.Insert("b"); return 5';
    expect(valueOf(run('buffer.Insert("a"); return buffer.Run(args)', { args: inner }, buffer))).toBe(5);
    expect(buffer).toHaveText('ab');
    buffer.ExpandWith('Again', (self) => self.Run('buffer.Again()'));
    expect(run('buffer.Again()', { timeoutMs: 60_000 }, buffer).error.code).toBe('TOO_LARGE');
  });

  test('can run from a listener of its own change', () => {
    const buffer = createBuffer();
    const lengths = [];
    buffer.hooks.afterChange.tap('test', () =>
      lengths.push(run('return buffer.GetLength()', {}, buffer).value),
    );
    valueOf(run('buffer.Insert("abc")', {}, buffer));
    expect(lengths).toEqual([3]);
  });
});

test.each([
  [5, undefined],
  ['', null],
  ['', { timeout: 5 }],
  ['', { timeoutMs: NaN }],
  ['', { timeoutMs: '5' }],
  ['', { memoryMb: 0 }],
  ['', { hostMemoryMb: -1 }],
  ['', { allow: 'Insert' }],
  ['', { allow: [1] }],
  ['', { readOnly: 1 }],
  ['', { isolation: 'none' }],
  ['', { engine: 'v8' }],
  ['', { execPath: 5 }],
  ['', { signal: AbortSignal.abort() }],
  ['', { args: { run() {} } }],
])('Do(%j, %j) returns INVALID_ARGUMENT', (code, options) => {
  expect(createBuffer().Do(code, options)).toMatchObject({
    ok: false,
    error: { code: 'INVALID_ARGUMENT' },
    output: '',
  });
});
