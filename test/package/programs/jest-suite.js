/* global test, expect */
/* eslint-disable @typescript-eslint/no-require-imports */
// Jest runs this in a realm of its own, whose RegExp, Error and Uint8Array are not Node's.
const { mkdtempSync, readFileSync, writeFileSync } = require('node:fs');
const { readFile } = require('node:fs/promises');
const { join } = require('node:path');
const { Readable, Writable } = require('node:stream');
const {
  createBuffer,
  createWorkspace,
  definePlugin,
  movement,
  openBytes,
  openFile,
  VipbufError,
} = require('vipbuf');
const { lineSpansAtCursors } = require('vipbuf/kit');
const { bufferFrom, checkPlugin } = require('vipbuf/testing');
require('vipbuf/testing/jest');

const folder = mkdtempSync(join(__dirname, 'files-'));
const patient = { timeoutMs: 60_000 };

test('the matchers pass and fail', () => {
  const buffer = bufferFrom('a «b»| c');
  buffer.Insert('x');
  expect(buffer).toRenderAs('a x| c');
  expect(buffer).toHavePosition(0, 3);
  expect(buffer).not.toHaveText('a');
  expect(() => expect(buffer).toHaveText('wanted')).toThrow(/wanted[^]*a x c/);
});

test('results are values of this realm', () => {
  const buffer = createBuffer({ text: 'a1 b2' });
  buffer.StartRecording();
  buffer.ReplaceAll(/\d/, '#');
  expect(buffer.StopRecording().toScript()).toContain('/\\d/');
  expect(buffer.GetTextAsArray()).toStrictEqual(['a# b#']);
  expect(() => buffer.Delete(-1)).toThrow(VipbufError);
  expect(() => buffer.FindAll('(', { regex: true })).toThrow('Unterminated group');
  expect(lineSpansAtCursors(buffer)).toHaveLength(1);
});

test('a plugin is checked', () => {
  const commands = { End: (buffer) => buffer.MoveToEndOfLine() };
  checkPlugin(definePlugin({ name: 'end', requires: [movement], commands }));
});

test.each(['process', 'inline'])('scripts run with isolation %s', async (isolation) => {
  const buffer = createBuffer({ text: 'a\nb' });
  const args = { pattern: /a/, when: new Date(5), map: new Map([[1, [2]]]) };
  const code =
    'buffer.ReplaceAll(args.pattern, "c"); for (let i = 0; i < 300; i++) buffer.GetText(); return args';
  expect(buffer.Do(code, { args, isolation, ...patient })).toStrictEqual({
    ok: true,
    value: args,
    output: '',
  });
  expect(buffer.Do('throw new Error("no")', { isolation, ...patient }).error).toBeInstanceOf(VipbufError);
  expect(buffer.Do('for (;;);', { isolation, timeoutMs: 200 }).error.code).toBe('TIMEOUT');
  expect((await buffer.DoAsync('return buffer.GetText()', patient)).value).toBe('c\nb');
});

test('files in old encodings are opened and saved', async () => {
  const path = join(folder, 'old.txt');
  const text = 'Le caf\xe9 co\xfbte 5 \x80, tr\xe8s cher \xe0 No\xebl.';
  writeFileSync(join(folder, '.editorconfig'), 'root = true\n[*]\ninsert_final_newline = true\n');
  writeFileSync(path, text, 'latin1');
  const buffer = openFile(path, {
    editorConfig: true,
    lazyAbove: 0,
    undoFile: true,
    stateFolder: join(folder, 'state'),
  });
  expect(await buffer.CountOccurrencesAsync('€')).toBe(1);
  buffer.Insert('é');
  buffer.Flush();
  await buffer.SaveAsync();
  buffer.Close();
  expect(readFileSync(path, 'latin1')).toBe(`\xe9${text}\n`);
  expect(() => openFile(join(path, 'below'))).toThrow(VipbufError);
});

test('a workspace saves', () => {
  const path = join(folder, 'member.txt');
  writeFileSync(path, 'a');
  const workspace = createWorkspace();
  workspace.open(path).Insert('b');
  workspace.saveAll();
  workspace.close();
  expect(readFileSync(path, 'utf8')).toBe('ba');
});

test('bytes and promises of either realm are accepted', async () => {
  const bytes = [Buffer.from('hi'), new Uint8Array([104, 105])];
  expect(bytes.map((each) => openBytes(each).GetText())).toEqual(['hi', 'hi']);
  const buffer = createBuffer({ clipboard: { read: () => readFile(__filename, 'utf8'), write() {} } });
  await buffer.AppendFromStream(Readable.from([...bytes, Buffer.alloc(1, '!').buffer]));
  let written = '';
  await buffer.WriteToStream(new Writable({ write: (chunk, _, done) => done(void (written += chunk)) }));
  expect(written).toBe('hihi!');
  expect(() => buffer.Paste()).toThrow('returned a promise');
});

test('the other entries load, and a binding shares its library with the test', () => {
  const Y = require('yjs');
  const text = new Y.Doc().getText();
  const buffer = require('vipbuf/browser').createBuffer({
    plugins: [require('vipbuf/browser/sandbox').sandbox],
  });
  require('vipbuf/yjs').bindYText(buffer, text);
  buffer.Insert('shared');
  expect(text.toString()).toBe('shared');
  const extensions = require('vipbuf/codemirror').vipbufExtension(buffer);
  expect(() => require('@codemirror/state').EditorState.create({ extensions })).not.toThrow();
  expect(Object.keys(require('vipbuf/monaco'))).not.toEqual([]);
  expect(Object.keys(require('vipbuf/macro'))).toEqual([]);
});
