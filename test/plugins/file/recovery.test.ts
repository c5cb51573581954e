// Journals and lazy files that have been copied, touched or parted from each other.
import { chmodSync, readFileSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { commitStagedSaves, inspectJournals, openFile } from 'vipbuf';
import { codeOf, temporaryFolder } from '../../support/index.js';
import { afterKill, failing, filesBeside, fileWith, numberedLines, open, textOf } from './support.js';

afterEach(() => vi.useRealTimers());

function leaveWork(path, text, options?) {
  const buffer = openFile(path, options);
  buffer.Insert(text);
  buffer.Close();
  return path;
}

test('a copied journal is announced, and only an explicit save writes it', async () => {
  vi.useFakeTimers();
  const path = afterKill(leaveWork(fileWith('base'), 'x'));
  for (const typed of ['y', 'z']) {
    const buffer = open(path, { autosave: 10 });
    expect(buffer.GetFileInfo().warnings).toEqual([expect.stringContaining('is a copy')]);
    buffer.Insert(typed);
    await vi.advanceTimersByTimeAsync(1000);
    buffer.Close();
    expect(textOf(path)).toBe('base');
  }
  vi.useRealTimers();
  const buffer = open(path, { autosave: 10 });
  buffer.Save();
  buffer.Insert('!');
  await new Promise((resolve) => buffer.hooks.afterSave.tap('test', resolve));
  expect(textOf(path)).toBe('!zyxbase');
});

test('a journal that came through version control is announced without autosave too', () => {
  const path = afterKill(leaveWork(fileWith('base'), 'x'));
  chmodSync(join(dirname(path), 'text_journal.log'), 0o644);
  expect(open(path).GetFileInfo().warnings).toEqual([expect.stringContaining('is a copy')]);
});

test('a journal is no copy after its folder is renamed, or after a save has shortened it', async () => {
  const path = fileWith('base');
  const buffer = open(path);
  buffer.Insert('x');
  buffer.Flush();
  const saving = buffer.SaveAsync();
  buffer.Insert('y');
  await saving;
  buffer.Close();
  const moved = join(temporaryFolder(), 'moved');
  renameSync(dirname(path), moved);
  const again = open(join(moved, 'text.txt'), { autosave: 10 });
  await new Promise((resolve) => again.hooks.afterSave.tap('test', resolve));
  expect([again.GetFileInfo().warnings, textOf(join(moved, 'text.txt'))]).toEqual([[], 'xybase']);
});

test.each([false, true])('a journal that fits again is recovered, once (state folder: %s)', (apart) => {
  const options = { stateFolder: apart && temporaryFolder() };
  const path = leaveWork(fileWith('main'), 'A ', options);
  writeFileSync(path, 'branch');
  leaveWork(path, 'B ', options);
  for (const [base, text] of [
    ['main', 'A main'],
    ['branch', 'B branch'],
    ['main', 'A main'],
  ]) {
    writeFileSync(path, base);
    expect(inspectJournals(path, options).map(({ fits }) => fits)).toEqual([false, true]);
    const buffer = open(path, options);
    expect([buffer.GetText(), buffer.GetFileInfo().recovered]).toEqual([text, true]);
    buffer.Close();
  }
  open(path, options).Close({ discard: true });
  expect(open(path, options).GetText()).toBe('main');
});

test('the kept copy of a damaged journal does not bring discarded work back', () => {
  const path = leaveWork(fileWith('base'), 'x');
  writeFileSync(join(dirname(path), 'text_journal.log'), 'damage\nmore\n', { flag: 'a' });
  open(path).Close({ discard: true });
  expect([open(path).GetText(), inspectJournals(path).length]).toEqual(['base', 1]);
});

test.each(['EISDIR', 'EINVAL', 'EACCES', 'EMLINK', 'UNKNOWN'])('a journal needs no links (%s)', (code) => {
  const path = fileWith('base');
  failing('link', code);
  leaveWork(path, 'x');
  expect([filesBeside(path), open(path).GetText()]).toEqual([['text.txt', 'text_journal.log'], 'xbase']);
});

describe('a lazy file that is touched', () => {
  const TEXT = numberedLines(100_000);
  const LAZY = { lazyAbove: 0 };
  const touch = (path) => utimesSync(path, 1000, 1000);
  const SAVES = [
    ['Save', (buffer, path, options) => (buffer.Save(options), path)],
    ['SaveAs', (buffer, path, options) => (buffer.SaveAs(`${path}.copy`, options), `${path}.copy`)],
    ['StageSave', (buffer, path, options) => (commitStagedSaves([buffer.StageSave(options)]), path)],
  ];

  function edited(scanned, name) {
    const path = fileWith(TEXT);
    const buffer = open(path, { ...LAZY, journal: name !== 'StageSave' });
    buffer.Insert('x');
    if (scanned) buffer.GetLength();
    return { path, buffer };
  }

  test.each(SAVES)('%s goes by the checksums where all of it was scanned', (name, save) => {
    const { path, buffer } = edited(true, name);
    touch(path);
    expect(textOf(save(buffer, path)) === `x${TEXT}`).toBe(true);
  });

  test.each(SAVES)('%s needs force for what was not scanned', (name, save) => {
    const { path, buffer } = edited(false, name);
    touch(path);
    expect(() => save(buffer, path)).toThrow(/force: true/);
    expect(textOf(save(buffer, path, { force: true })) === `x${TEXT}`).toBe(true);
  });

  test.each(SAVES)('%s cannot be forced past a checksum', (name, save) => {
    const { path, buffer } = edited(true, name);
    writeFileSync(path, TEXT.replace('line 50000', 'LINE 50000'));
    touch(path);
    const codes = [undefined, { force: true }].map((options) => codeOf(() => save(buffer, path, options)));
    expect(codes).toEqual(['FILE_CHANGED', 'FILE_CHANGED']);
  });

  test('while it is open keeps its journal, if the checksums cover all of it', () => {
    const { path, buffer } = edited(true, 'Close');
    buffer.Flush();
    touch(path);
    buffer.Close();
    expect(open(path, LAZY).GetLineText(0)).toBe('xline 0');
  });

  test('its journal is replayed with force, also once set aside, and from then on without', () => {
    const path = leaveWork(fileWith(TEXT), 'x', LAZY);
    touch(path);
    const plain = open(path, LAZY);
    expect(plain.GetFileInfo().warnings).toEqual([expect.stringContaining('recover --force')]);
    plain.Close();
    expect([false, true].map((force) => inspectJournals(path, { force })[0].fits)).toEqual([false, true]);
    leaveWork(path, 'y', { ...LAZY, force: true });
    expect(open(path, LAZY).GetLineText(0)).toBe('yxline 0');
  });

  test('force does not replay a journal on other text', () => {
    const path = leaveWork(fileWith(TEXT), 'x', LAZY);
    writeFileSync(path, readFileSync(path).fill('-', 0, 4));
    expect(open(path, { ...LAZY, force: true }).GetLineText(0)).toBe('---- 0');
  });
});
