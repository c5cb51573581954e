import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openFile } from 'vipbuf';
import { contentsOf, NAMES, runAndKill, textsWith, threeFiles } from '../plugins/file/kill-points.js';
import { cli, project } from './support.js';

const replaceIn = (folder) => [cli, 'replace', '-i', 'old', 'new', folder];

async function killedAfterOneRename() {
  const { folder, paths } = threeFiles();
  expect(await runAndKill(replaceIn(folder), 6)).toBe(true);
  expect(NAMES.map((name) => contentsOf(folder)[name].slice(0, 3))).toEqual(['new', 'old', 'old']);
  return { folder, paths };
}

test.each([
  [1, 'old'],
  [7, 'old'],
  [9, 'new'],
])('after a kill at step %i of -i, opening one file leaves all %s', async (moment, word) => {
  const { folder, paths } = threeFiles();
  expect(await runAndKill(replaceIn(folder), moment)).toBe(true);
  openFile(paths[1]).Close();
  expect(Object.values(contentsOf(folder))).toEqual(textsWith(word));
});

test('--check and --diff see the old text and write nothing, and -i again changes each file once', async () => {
  const { folder } = await killedAfterOneRename();
  const before = contentsOf(folder);
  const run = (mode) => project().run('replace', mode, 'old', 'newer', folder);
  expect(run('--check').stdout.trim().split('\n')).toHaveLength(3);
  expect(run('--diff')).toMatchObject({
    stdout: expect.stringContaining('-old one/a.txt'),
    stderr: expect.stringContaining('was interrupted'),
  });
  expect(contentsOf(folder)).toEqual(before);
  expect(run('-i').stderr).toContain('taken back');
  expect(Object.values(contentsOf(folder))).toEqual(textsWith('newer'));
});

test('a file that another program wrote after the kill is left, and its old text is kept', async () => {
  const { folder, paths } = await killedAfterOneRename();
  writeFileSync(paths[0], 'theirs');
  const buffer = openFile(paths[2], { journal: false });
  expect(buffer.GetFileInfo().warnings.join()).toContain('.a.txt.vipbuf-old-1');
  buffer.Close();
  expect(Object.values(contentsOf(folder))).toEqual([
    'old one/a.txt',
    'theirs',
    ...textsWith('old').slice(1),
  ]);
});

test('hundreds of files are synced by two threads, and nothing stays beside them', () => {
  const names = Array.from({ length: 400 }, (_, at) => `${at % 7}/${at}`);
  const folder = project(Object.fromEntries(names.map((name) => [name, 'old'])));
  expect(folder.run('replace', '-i', 'old', 'new', '.')).toMatchObject({ status: 0, stderr: '' });
  expect(Object.values(contentsOf(folder.cwd))).toEqual(names.map(() => 'new'));
});
