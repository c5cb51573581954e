import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { openFile } from 'vipbuf';
import {
  filesBeside,
  fileWith,
  folderWith,
  MODES,
  numberedLines,
  runUntilPause,
  textOf,
  vipbuf,
} from './support.js';

const BIG = numberedLines(200_000);
const FLUSH = `const buffer = openFile(...args); buffer.Insert('flushed\\n'); buffer.Flush();`;

function recoverAndSave(path, options) {
  const buffer = openFile(path, options);
  const { recovered, warnings } = buffer.GetFileInfo();
  buffer.Save();
  buffer.Close();
  assert.ok(recovered);
  assert.ok(textOf(path) === `flushed\r\n${BIG}`);
  return warnings;
}

for (const [mode, options] of MODES) {
  test(`${mode}: a live writer's lock holds, and its flushed work outlasts a kill`, async () => {
    const path = fileWith(BIG);
    const writer = await runUntilPause(`${FLUSH} pause();`, path, options);
    assert.throws(() => openFile(path), { code: 'OCCUPIED' });
    openFile(path, { readOnly: true }).Close();
    await writer.kill();
    assert.deepEqual(recoverAndSave(path, options), []);
    assert.deepEqual(filesBeside(path), ['text.txt']);
  });

  test(`${mode}: a kill in the middle of a save in place loses nothing`, async () => {
    const path = fileWith(BIG);
    fs.linkSync(path, `${path}.link`);
    const pauseOnceWritten = `const write = fs.writeSync;
      fs.writeSync = (fd, ...rest) => {
        const count = write(fd, ...rest);
        if (fd > 2 && fs.readFileSync(args[0], 'latin1').startsWith('flushed')) pause();
        return count;
      };`;
    await (await runUntilPause(`${FLUSH} ${pauseOnceWritten} buffer.Save();`, path, options)).kill();
    assert.ok(textOf(path) !== BIG && textOf(path) !== `flushed\r\n${BIG}`);
    assert.match(recoverAndSave(path, options).join(), /restored/);
    assert.deepEqual(filesBeside(path), ['text.txt', 'text.txt.link']);
  });

  test(`${mode}: work that follows a save outlasts a kill`, async () => {
    const path = fileWith(`${BIG}last`);
    const code = `const buffer = openFile(...args);
      buffer.SetLineText(200_000, ''); buffer.Flush(); buffer.Save();
      buffer.Replace(0, 0, 'flushed\\n'); buffer.Flush(); pause();`;
    await (await runUntilPause(code, path, options)).kill();
    recoverAndSave(path, options);
    assert.deepEqual(filesBeside(path), ['text.txt']);
  });
}

test('a kill before the new file takes its place leaves the old one and the journal', async () => {
  const path = fileWith(BIG);
  await (await runUntilPause(`${FLUSH} buffer.StageSave(); pause();`, path)).kill();
  assert.ok(textOf(path) === BIG);
  recoverAndSave(path);
});

test('a journal is found when the name is typed in other capitals', () => {
  const path = fileWith(BIG);
  const buffer = openFile(path);
  buffer.Insert('flushed\n');
  buffer.Close();
  fs.renameSync(path, `${path}.tmp`);
  fs.renameSync(`${path}.tmp`, join(dirname(path), 'TEXT.txt'));
  recoverAndSave(path);
});

test('stateFolder: nothing lies beside the file, the lock holds, and the command recovers', async () => {
  const [path, stateFolder] = [fileWith('old'), join(folderWith(), 'state')];
  const writer = await runUntilPause(`${FLUSH} pause();`, path, { stateFolder });
  assert.deepEqual(filesBeside(path), ['text.txt']);
  assert.throws(() => openFile(path), { code: 'OCCUPIED' });
  assert.throws(() => openFile(path.toUpperCase(), { stateFolder }), { code: 'OCCUPIED' });
  await writer.kill();
  const { status, stderr } = vipbuf(dirname(path), [
    'recover',
    '--apply',
    '--state-folder',
    stateFolder,
    path,
  ]);
  assert.equal(status, 0, stderr);
  assert.deepEqual([textOf(path), fs.readdirSync(stateFolder)], ['flushed\nold', []]);
});

test('stateFolder: true means a folder under LOCALAPPDATA', () => {
  const buffer = openFile(fileWith(''), { stateFolder: true });
  buffer.Insert('a');
  buffer.Flush();
  const { journal } = buffer.GetFileInfo();
  buffer.Close({ discard: true });
  assert.ok(journal.startsWith(join(process.env.LOCALAPPDATA, 'vipbuf')), journal);
});
