import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { commitStagedSaves, openFile } from 'vipbuf';
import { contentsOf, NAMES, runAndKill, textsWith, threeFiles } from '../plugins/file/kill-points.js';
import { temporaryFolder } from '../support/index.js';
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

test('hundreds of files are synced many at a time, and nothing stays beside them', () => {
  const names = Array.from({ length: 400 }, (_, at) => `${at % 7}/${at}`);
  const folder = project(Object.fromEntries(names.map((name) => [name, 'old'])));
  expect(folder.run('replace', '-i', 'old', 'new', '.')).toMatchObject({ status: 0, stderr: '' });
  expect(Object.values(contentsOf(folder.cwd))).toEqual(names.map(() => 'new'));
});

test('commitStagedSaves saves hundreds of files, and refuses them all if one is open', () => {
  const names = Array.from({ length: 300 }, (_, at) => `${at % 7}/${at}`);
  const folder = project(Object.fromEntries(names.map((name) => [name, 'old'])));
  const stage = (name) => {
    const buffer = openFile(folder.path(name), { journal: false });
    buffer.ReplaceAll('old', 'new');
    const staged = buffer.StageSave({ deferSync: true });
    buffer.Close();
    return staged;
  };
  for (const stateFolder of [false, temporaryFolder()]) {
    const staged = names.slice(0, 10).map(stage);
    const writer = openFile(folder.path(names[5]), { stateFolder });
    expect(() => commitStagedSaves(staged)).toThrow(/open for writing.*No file was changed/);
    writer.Close();
  }
  commitStagedSaves(names.map(stage));
  expect(Object.values(contentsOf(folder.cwd))).toEqual(names.map(() => 'new'));
});
