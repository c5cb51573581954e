import { rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openFile } from 'vipbuf';
import { builtEntry } from '../support/index.js';
import { project } from './support.js';

/** A folder in which an editor was killed with unsaved work. */
function crashed() {
  const folder = project({ 'a.txt': 'one\r\ntwo\r\n' });
  const editor = `import { openFile } from '${builtEntry}';
    const buffer = openFile('a.txt'); buffer.Insert('typed '); buffer.Flush(); process.kill(process.pid, 'SIGKILL');`;
  folder.tool(process.execPath, ['--input-type=module', '-e', editor]);
  return folder;
}

test('shows the work as a patch and changes nothing; --apply saves it', () => {
  const folder = crashed();
  const before = [folder.list(), folder.read('a_journal.log')];
  const stdout = '--- a/a.txt\n+++ b/a.txt\n@@ -1,2 +1,2 @@\n-one\r\n+typed one\r\n two\r\n';
  expect(folder.run('recover', 'a.txt')).toMatchObject({ status: 0, stdout });
  expect([folder.list(), folder.read('a_journal.log')]).toEqual(before);
  expect(folder.run('recover', 'a.txt', '--apply').status).toBe(0);
  expect([folder.read('a.txt'), folder.list()]).toEqual(['typed one\r\ntwo\r\n', ['a.txt']]);
  expect(folder.run('recover', 'a.txt')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('no unsaved'),
  });
});

test('-i refuses a file with unsaved work until --discard, and never edits the journal', () => {
  const folder = crashed();
  expect(folder.run('replace', '-i', 'typed', 'x', '.').status).toBe(0);
  expect(folder.read('a_journal.log')).toContain('typed');
  expect(folder.run('replace', '-i', 'one', '1', '.')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('vipbuf recover'),
  });
  expect(folder.run('recover', '--discard', 'a.txt').status).toBe(0);
  expect(folder.run('replace', '-i', 'one', '1', '.').status).toBe(0);
  expect([folder.read('a.txt'), folder.list()]).toEqual(['1\r\ntwo\r\n', ['a.txt']]);
});

test.each([
  ['changed', (path) => writeFileSync(path, 'other')],
  ['gone', (path) => rmSync(path)],
  ['set aside', (path) => [writeFileSync(path, 'other'), openFile(path).Close()]],
])('exports the text of a journal that does not fit: %s', (reason, spoil) => {
  const folder = crashed();
  spoil(folder.path('a.txt'));
  const before = folder.list();
  const stderr = expect.stringContaining(reason);
  expect(folder.run('recover', 'a.txt')).toMatchObject({ status: 0, stdout: 'typed \n', stderr });
  expect(folder.run('recover', 'a.txt', '--apply')).toMatchObject({ status: 2, stderr });
  expect(folder.list()).toEqual(before);
});

test("leaves a running editor's journal alone, and names a missing file", () => {
  const folder = crashed();
  const editor = openFile(folder.path('a.txt'));
  expect(['--apply', '--discard'].map((flag) => folder.run('recover', 'a.txt', flag).status)).toEqual([2, 2]);
  expect(folder.run('recover', 'a.txt').stdout).toContain('+typed one');
  editor.Close();
  expect(folder.run('recover', 'b.txt').status).toBe(2);
});
