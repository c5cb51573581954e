// Windows' ways of failing that Wine does not show. They are played here by failing the calls.
import { chmodSync, fstatSync, statSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { checkUnoccupied } from 'vipbuf';
import { codeOf } from '../../support/index.js';
import { afterKill, fileWith, intercept, open, systemError, textOf } from './support.js';

function playWindows() {
  const real = Object.getOwnPropertyDescriptor(process, 'platform');
  Object.defineProperty(process, 'platform', { value: 'win32' });
  onTestFinished(() => void Object.defineProperty(process, 'platform', real));
}

test.each(['EPERM', 'EBUSY'])(
  'a lock or a journal that is refused for a moment (%s) is tried again',
  (code) => {
    const path = fileWith('text');
    playWindows();
    let calls = 0;
    const fault = intercept('open', (real, name, ...rest) => {
      if (/claim$|journal\.log$/.test(name) && ++calls % 2 === 1) throw systemError(code);
      return real(name, ...rest);
    });
    const buffer = open(path);
    for (const letter of 'ab') {
      buffer.Insert(letter);
      buffer.Flush();
    }
    expect([buffer.GetFileInfo().warnings, codeOf(() => checkUnoccupied(path))]).toEqual([[], 'OCCUPIED']);
    fault.mockRestore();
    expect(open(afterKill(path)).GetText()).toBe('abtext');
  },
);

test('a forced save writes a file with the read-only attribute, which stays', () => {
  const path = fileWith('text');
  chmodSync(path, 0o444);
  playWindows();
  const refuseIfProtected = (name) => {
    if (name === path && !(statSync(path).mode & 0o200)) throw systemError('EPERM');
  };
  intercept('rename', (real, from, to) => (refuseIfProtected(to), real(from, to)));
  intercept(
    'open',
    (real, name, how, mode) => (how === 'update' && refuseIfProtected(name), real(name, how, mode)),
  );
  const buffer = open(path);
  buffer.Insert('x');
  buffer.Save({ force: true });
  expect([textOf(path), statSync(path).mode & 0o777]).toEqual(['xtext', 0o444]);
});

test('the saved file is synced under its own name, since its folder cannot be', () => {
  const path = fileWith('text');
  playWindows();
  const buffer = open(path);
  buffer.Insert('x');
  const synced = [];
  intercept('sync', (_, fd) => synced.push(fstatSync(fd).ino === statSync(path).ino));
  buffer.Save();
  expect(synced).toEqual([false, true]);
});
