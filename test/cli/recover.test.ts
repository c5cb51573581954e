import { rmSync, utimesSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openFile } from 'vipbuf';
import { builtEntry } from '../support/index.js';
import { project } from './support.js';

/** A folder in which an editor was killed with unsaved work. */
function crashed(options = {}, text = 'one\r\ntwo\r\n') {
  const folder = project({ 'a.txt': text });
  const editor = `import { openFile } from '${builtEntry}';
    const buffer = openFile('a.txt', ${JSON.stringify(options)}); buffer.Insert('typed '); buffer.Flush(); process.kill(process.pid, 'SIGKILL');`;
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

test('--state-folder finds the work that is kept there', () => {
  const folder = crashed({ stateFolder: 'state' });
  expect(folder.run('recover', 'a.txt', '--state-folder', 'state').stdout).toContain('+typed one');
  expect(folder.run('replace', '-i', 'one', '1', 'a.txt', '--state-folder', 'state')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('unsaved work'),
  });
  expect(folder.run('recover', '--apply', 'a.txt', '--state-folder', 'state').status).toBe(0);
  expect(folder.run('replace', '-i', 'one', '1', 'a.txt', '--state-folder', 'state').status).toBe(0);
  expect(folder.read('a.txt')).toBe('typed 1\r\ntwo\r\n');
});

test('after a touch, --apply works; a big file with no checksum needs --force', () => {
  const small = crashed();
  const big = crashed({}, 'line\n'.repeat(3_500_000));
  for (const folder of [small, big]) utimesSync(folder.path('a.txt'), 1e9, 1e9);
  expect(small.run('recover', '--apply', 'a.txt').status).toBe(0);
  expect(big.run('recover', '--apply', 'a.txt')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--force'),
  });
  expect(big.run('recover', '--apply', '--force', 'a.txt').status).toBe(0);
  expect([small, big].map((folder) => folder.read('a.txt').slice(0, 9))).toEqual(['typed one', 'typed lin']);
});

test.each([
  ['--apply', 'typed one\r\ntwo\r\n'],
  ['--discard', 'one\r\ntwo\r\n'],
])('%s --force goes past a lock from another host', (flag, text) => {
  const folder = crashed();
  const lock = folder.list().find((name) => name.startsWith('.a.txt.vipbuf-'));
  writeFileSync(folder.path(lock), folder.read(lock).replace(/"host":"[^"]*"/, '"host":"elsewhere"'));
  const { status, stderr } = folder.run('recover', flag, 'a.txt');
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/elsewhere.*gone, run "vipbuf recover --force"/),
  ]);
  expect(folder.run('recover', flag, '--force', 'a.txt').status).toBe(0);
  expect([folder.read('a.txt'), folder.list()]).toEqual([text, ['a.txt']]);
});
