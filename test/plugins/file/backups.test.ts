import { chmodSync, chownSync, cpSync, existsSync, linkSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { commitStagedSaves, openFile } from 'vipbuf';
import { storedInodeOf } from '../../../src/storage/inode.js';
import { codeOf, root, temporaryFolder } from '../../support/index.js';
import {
  afterKill,
  asUser,
  filesBeside,
  fileWith,
  intercept,
  io,
  isRoot,
  MEMBER,
  open,
  OWNER,
  shareWithGroup,
  systemError,
  textOf,
} from './support.js';

const backupOf = (path) => join(dirname(path), '.text.txt.vipbuf-old');

/** Leaves a save in place half done, as a kill would. */
function interruptSave(path) {
  const buffer = openFile(path, { journal: false });
  buffer.SetText('NEW');
  const fault = intercept('truncate', () => {
    throw systemError('EIO');
  });
  expect(codeOf(() => buffer.Save())).toBe('SAVE_FAILED');
  fault.mockRestore();
  buffer.Close();
  writeFileSync(path, 'NEW text');
}

function linkedFile() {
  const path = fileWith('old text');
  linkSync(path, join(temporaryFolder(), 'link'));
  return path;
}

function fixture(name) {
  const folder = temporaryFolder();
  cpSync(join(root, 'test/fixtures', name), folder, { recursive: true });
  return join(folder, 'text.txt');
}

test.each(['backup-v1', 'backup-v2'])('%s is restored, and the journal with it is replayed', (name) => {
  const path = fixture(name);
  // A fixture is a copy, so it is given this file's inode.
  const inode = `"inode":${JSON.stringify(storedInodeOf(io.lstat(path)))}`;
  writeFileSync(backupOf(path), textOf(backupOf(path)).replace(/"inode":\{.*?\}/, inode));
  expect([open(path).GetText(), textOf(path)]).toEqual(['zero\none\ntwo\n', 'one\r\ntwo\r\n']);
});

test('every save of a lazy file holds where an open file cannot be replaced or deleted, as on Windows', () => {
  const path = fileWith('text');
  const names = new Map();
  const isOpen = (name) => [...names.values()].includes(name);
  intercept('open', (real, ...args) => {
    const fd = real(...args);
    names.set(fd, args[0]);
    return fd;
  });
  intercept('close', (real, fd) => (names.delete(fd), real(fd)));
  intercept('unlink', (real, name) => isOpen(name) || real(name));
  intercept('rename', (real, from, to) => {
    if (isOpen(to)) throw systemError('EPERM');
    real(from, to);
    for (const [fd, name] of names) if (name === from) names.set(fd, to);
  });
  const buffer = open(path, { lazyAbove: 0 });
  for (const letter of 'abc') {
    buffer.Insert(letter);
    buffer.Save();
    expect([textOf(path), open(afterKill(path)).GetText()]).toEqual(Array(2).fill(buffer.GetText()));
    buffer.Revert();
  }
  buffer.Close();
  open(path).Close();
  expect([textOf(path), filesBeside(path)]).toEqual(['abctext', ['text.txt']]);
});

test.each(['Save', 'staged'])('a used backup that could not be removed is never restored (%s)', (how) => {
  const path = linkedFile();
  const buffer = open(path, { journal: false });
  buffer.Insert('x');
  const faults = ['rename', 'unlink'].map((name) =>
    intercept(name, (real, ...args) => {
      if (/vipbuf-(old|new)$/.test(args[0])) throw systemError('EBUSY');
      real(...args);
    }),
  );
  if (how === 'Save') buffer.Save();
  else commitStagedSaves([buffer.StageSave()]);
  for (const fault of faults) fault.mockRestore();
  expect(existsSync(backupOf(path))).toBe(true);
  expect([open(path).GetFileInfo().warnings, textOf(path)]).toEqual([[], 'xold text']);
});

test('a backup that was made for another inode is kept and named, not restored', () => {
  const original = linkedFile();
  interruptSave(original);
  const path = afterKill(original);
  const before = filesBeside(path);
  const reader = open(path, { readOnly: true });
  expect([reader.GetText(), filesBeside(path)]).toEqual(['NEW text', before]);
  expect(reader.GetFileInfo().warnings).toEqual([expect.stringContaining(backupOf(path))]);
  expect(open(path).GetFileInfo().warnings).toEqual([expect.stringContaining(`${backupOf(path)}-1`)]);
  expect([textOf(path), textOf(`${backupOf(path)}-1`)]).toEqual(['NEW text', 'old text']);
  expect(open(original).GetText()).toBe('old text');
});

test('a backup of a later version is left alone', () => {
  const path = fixture('backup-v2');
  const later = textOf(backupOf(path)).replace('backup v2', 'backup v3');
  writeFileSync(backupOf(path), later);
  expect(open(path).GetFileInfo().warnings.join()).toContain('a later version');
  expect(textOf(backupOf(path))).toBe(later);
});

test.runIf(isRoot)("the owner restores the backup of a group member's interrupted save", () => {
  const path = shareWithGroup(fileWith('old text'));
  asUser(MEMBER, () => interruptSave(path));
  asUser(OWNER, () => openFile(path).Close());
  expect([textOf(path), filesBeside(path)]).toEqual(['old text', ['text.txt']]);
});

test.runIf(isRoot).each([
  ['cannot be read', 0o600],
  ["is not by one of the file's writers", 0o644],
])("another user's backup that %s is named and never deleted", (_, mode) => {
  const path = shareWithGroup(fileWith('old text'));
  asUser(MEMBER, () => interruptSave(path));
  chownSync(backupOf(path), MEMBER, MEMBER);
  chmodSync(backupOf(path), mode);
  const backup = readFileSync(backupOf(path));
  asUser(OWNER, () => {
    const buffer = openFile(path);
    expect(buffer.GetFileInfo().warnings).toEqual([expect.stringContaining(backupOf(path))]);
    buffer.Insert('x');
    buffer.Save();
    expect(buffer.GetFileInfo().warnings.at(-1)).toContain(`${backupOf(path)}-1`);
    buffer.Close();
  });
  expect([textOf(path), readFileSync(`${backupOf(path)}-1`)]).toEqual(['xNEW text', backup]);
});
