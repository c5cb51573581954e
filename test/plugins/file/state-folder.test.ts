import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { checkUnoccupied, commitStagedSaves, inspectJournals, LineFile, openFile } from 'vipbuf';
import { builtEntry, codeOf, temporaryFolder } from '../../support/index.js';
import {
  asUser,
  filesBeside,
  fileWith,
  intercept,
  isRoot,
  MEMBER,
  open,
  shareWithGroup,
  systemError,
  textOf,
} from './support.js';

const newFolder = () => join(temporaryFolder(), 'not/yet');

test('nothing lies beside an open file, and its work comes back by any path', () => {
  const path = fileWith('KEY=1\n', '.env');
  const stateFolder = newFolder();
  const buffer = open(path, { stateFolder });
  buffer.Insert('SECRET=2\n');
  buffer.Flush();
  const { journal } = buffer.GetFileInfo();
  expect([filesBeside(path), dirname(journal)]).toEqual([['.env'], stateFolder]);
  expect([stateFolder, journal].map((each) => statSync(each).mode & 0o777)).toEqual([0o700, 0o600]);
  buffer.Close();
  expect(inspectJournals(path, { stateFolder })).toMatchObject([{ path: journal, fits: true }]);
  const link = join(temporaryFolder(), 'link');
  symlinkSync(path, link);
  const again = open(link, { stateFolder: pathToFileURL(stateFolder) });
  again.Save();
  again.Close();
  expect([textOf(path), filesBeside(path), readdirSync(stateFolder)]).toEqual([
    'SECRET=2\nKEY=1\n',
    ['.env'],
    [],
  ]);
});

test('files with one name, or a long one, keep their own journals', () => {
  const stateFolder = newFolder();
  const paths = [fileWith(''), fileWith(''), fileWith('', `${'😀'.repeat(60)}.txt`)];
  for (const [at, path] of paths.entries()) {
    const file = new LineFile(path, { stateFolder });
    file.append(at);
    file.flush();
    file.close();
  }
  expect(paths.map((path) => open(path, { stateFolder }).GetText())).toEqual(['0\n', '1\n', '2\n']);
});

test('writers with any two settings keep each other out', () => {
  const path = fileWith('text');
  const settings = [{}, { stateFolder: newFolder() }, { stateFolder: newFolder() }];
  for (const first of settings) {
    const buffer = open(path, first);
    for (const second of settings) {
      const tries = [() => openFile(path, second), () => checkUnoccupied(path, second)];
      expect(tries.map(codeOf)).toEqual(['OCCUPIED', 'OCCUPIED']);
    }
    buffer.Close();
  }
  expect(filesBeside(path)).toEqual(['text.txt']);
});

test.runIf(isRoot)("a second user is kept out, without being able to read the first one's folder", () => {
  const path = shareWithGroup(fileWith('text'));
  open(path, { stateFolder: newFolder() });
  expect(asUser(MEMBER, () => codeOf(() => openFile(path)))).toBe('OCCUPIED');
});

test.each([false, true])('a journal beside the file is recovered and moved (to another disk: %s)', (far) => {
  const path = fileWith('text');
  const stateFolder = newFolder();
  const first = open(path);
  first.Insert('1');
  first.Close();
  intercept('rename', (rename, from, to) => {
    if (far && dirname(from) !== dirname(to)) throw systemError('EXDEV');
    rename(from, to);
  });
  const second = open(path, { stateFolder });
  second.Insert('2');
  second.Close();
  expect(filesBeside(path)).toEqual(far ? ['text.txt', 'text_journal.log'] : ['text.txt']);
  const third = open(path, { stateFolder });
  third.Save();
  expect([textOf(path), filesBeside(path)]).toEqual(['21text', ['text.txt']]);
});

test.runIf(process.platform === 'linux')('true means the usual place, where every writer looks', () => {
  const path = fileWith('text');
  const home = temporaryFolder();
  const run = (body) => {
    const code = `import { openFile } from ${JSON.stringify(builtEntry)}; const path = process.argv[1]; ${body}`;
    const env = { ...process.env, XDG_STATE_HOME: home, TMPDIR: home };
    return spawnSync(process.execPath, ['--input-type=module', '-e', code, path], { env, encoding: 'utf8' });
  };
  run(`const buffer = openFile(path, { stateFolder: true }); buffer.Insert('x'); buffer.Flush();
    process.kill(process.pid, 'SIGKILL');`);
  expect([filesBeside(path), readdirSync(join(home, 'vipbuf')).length]).toEqual([['text.txt'], 2]);
  expect(run('openFile(path).Save();')).toMatchObject({ status: 0, stderr: '' });
  expect([textOf(path), readdirSync(home, { recursive: true })]).toEqual(['xtext', ['vipbuf']]);
});

test('staged saves and SaveAs lock in the state folder', () => {
  const path = fileWith('text');
  const stateFolder = newFolder();
  const buffer = open(path, { stateFolder, journal: false });
  buffer.Insert('x');
  const staged = JSON.parse(JSON.stringify(buffer.StageSave()));
  const opened = intercept('open', (real, ...args) => real(...args));
  commitStagedSaves([staged]);
  const other = open(path, { stateFolder });
  other.SaveAs(`${path}.copy`);
  other.Insert('y');
  other.Flush();
  const locks = opened.mock.calls.filter(([name, how]) => how === 'create' && name.endsWith('vipbuf-claim'));
  expect(locks.map(([name]) => dirname(name))).toEqual(Array(3).fill(stateFolder));
  expect([textOf(path), filesBeside(path)]).toEqual(['xtext', ['text.txt', 'text.txt.copy']]);
});

test('a state folder that is deleted meanwhile is made again', () => {
  const path = fileWith('text');
  const stateFolder = newFolder();
  const buffer = open(path, { stateFolder });
  buffer.Insert('1');
  buffer.Flush();
  rmSync(stateFolder, { recursive: true });
  buffer.Insert('2');
  buffer.Close();
  expect(open(path, { stateFolder }).GetText()).toBe('12text');
});

test('what is no folder is refused', () => {
  const path = fileWith('text');
  for (const stateFolder of ['', 1, {}, new URL('https://example.com/')])
    expect(codeOf(() => openFile(path, { stateFolder }))).toBe('INVALID_ARGUMENT');
  writeFileSync(`${path}.state`, '');
  expect(() => openFile(path, { stateFolder: `${path}.state` })).toThrow(`${path}.state`);
});
