import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { commitStagedSaves, openFile } from 'vipbuf';
import { filesBeside, fileWith, folderWith, MODES, numberedLines, textOf } from './support.js';

const BIG = numberedLines(30_000);

function edit(path, options, saveOptions) {
  const buffer = openFile(path, options);
  buffer.Insert('new\n');
  buffer.Save(saveOptions);
  buffer.Close();
}

for (const [mode, options] of MODES) {
  test(`${mode}: three saves all hold, and undo reaches back past them`, () => {
    const path = fileWith(BIG);
    const buffer = openFile(path, options);
    buffer.DeleteLine();
    let added = '';
    for (const word of ['one', 'two', 'three']) {
      buffer.Insert(`${word}\n`);
      buffer.Save();
      added += `${word}\r\n`;
      assert.ok(textOf(path) === BIG.replace('line 0\r\n', added));
    }
    for (let step = 0; step < 4; step++) buffer.Undo();
    buffer.Save();
    buffer.Close();
    assert.ok(textOf(path) === BIG);
    assert.deepEqual(filesBeside(path), ['text.txt']);
  });

  test(`${mode}: a file with a hard link is saved in place`, () => {
    const path = fileWith(BIG);
    fs.linkSync(path, `${path}.link`);
    edit(path, options);
    assert.ok(textOf(`${path}.link`) === `new\r\n${BIG}`);
    assert.deepEqual(filesBeside(path), ['text.txt', 'text.txt.link']);
  });

  test(`${mode}: a file that another program has open is saved`, () => {
    const path = fileWith(BIG);
    const fd = fs.openSync(path, 'r');
    edit(path, options);
    fs.closeSync(fd);
    assert.ok(textOf(path) === `new\r\n${BIG}`);
  });

  test(`${mode}: a save in the background, while typing goes on`, async () => {
    const path = fileWith(BIG);
    const buffer = openFile(path, options);
    buffer.Insert('a');
    const saving = buffer.SaveAsync();
    buffer.Insert('b');
    await saving;
    buffer.Close();
    assert.ok(textOf(path) === `a${BIG}`);
    const again = openFile(path, options);
    assert.equal(again.GetLineText(0), 'abline 0');
    again.Close({ discard: true });
  });

  test(`${mode}: another program's change stops a save`, () => {
    const path = fileWith(BIG);
    const buffer = openFile(path, options);
    buffer.Insert('mine');
    fs.writeFileSync(path, 'theirs');
    assert.throws(() => buffer.Save(), { code: 'FILE_CHANGED' });
    buffer.Close({ discard: true });
    assert.equal(textOf(path), 'theirs');
  });

  test(`${mode}: staged saves change two files`, () => {
    const paths = [fileWith('a'), fileWith(BIG)];
    const buffers = paths.map((path) => openFile(path, options));
    for (const buffer of buffers) buffer.Insert('x');
    const staged = buffers.map((buffer) => buffer.StageSave());
    for (const buffer of buffers) buffer.Close({ discard: true });
    commitStagedSaves(staged);
    assert.ok(textOf(paths[0]) === 'xa' && textOf(paths[1]) === `x${BIG}`);
    for (const path of paths) assert.deepEqual(filesBeside(path), ['text.txt']);
  });
}

test('the read-only attribute stops a save, and outlasts a forced one', () => {
  const path = fileWith('old');
  fs.chmodSync(path, 0o444);
  const buffer = openFile(path);
  buffer.Insert('new ');
  assert.throws(() => buffer.Save(), { code: 'READ_ONLY' });
  buffer.Save({ force: true });
  buffer.Close();
  assert.deepEqual([textOf(path), fs.statSync(path).mode & 0o200], ['new old', 0]);
  assert.deepEqual(filesBeside(path), ['text.txt']);
});

test('SaveAs makes a file, and create makes its folders', () => {
  const folder = folderWith();
  const buffer = openFile(join(folder, 'a', 'b', 'new.txt'), { create: true });
  buffer.Insert('text');
  buffer.SaveAs(join(folder, 'other.txt'));
  buffer.Close();
  assert.equal(textOf(folder, 'other.txt'), 'text');
});

for (const [kind, name, spell] of [
  ['forward slashes', 'text.txt', (path) => path.replaceAll('\\', '/')],
  ['other capitals', 'text.txt', (path) => path.toUpperCase()],
  ['the long-path prefix', 'text.txt', (path) => `\\\\?\\${path}`],
  ['a file: URL', 'a #1.txt', pathToFileURL],
  ['letters beyond ASCII', 'řeč 日本語.txt', (path) => path],
  ['over 260 characters', join('d'.repeat(150), `${'f'.repeat(240)}.txt`), (path) => path],
]) {
  test(`a path with ${kind}`, () => {
    const path = fileWith('old', name);
    const before = fs.readdirSync(dirname(path));
    const buffer = openFile(spell(path));
    buffer.Insert('new ');
    buffer.Flush();
    assert.throws(() => openFile(path), { code: 'OCCUPIED' });
    buffer.Save();
    buffer.Close();
    assert.deepEqual([textOf(path), filesBeside(path)], ['new old', before]);
  });
}

test('a code page is guessed and written back', () => {
  const path = fileWith(Buffer.from('Le café est fermé.\r\n', 'latin1'));
  const buffer = openFile(path);
  buffer.Insert('Désolé\n');
  buffer.Save();
  buffer.Close();
  assert.equal(fs.readFileSync(path, 'latin1'), 'Désolé\r\nLe café est fermé.\r\n');
});

test('text that spills to disk is saved, and leaves no temporary file', () => {
  const [path, spillFolder] = [fileWith(''), folderWith()];
  const buffer = openFile(path, { spillAbove: 0, spillFolder });
  buffer.InsertFile(fileWith(BIG));
  buffer.Save();
  buffer.Close();
  assert.ok(textOf(path) === BIG.replaceAll('\r', ''));
  assert.deepEqual(fs.readdirSync(spillFolder), []);
});
