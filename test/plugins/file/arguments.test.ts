import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import {
  checkUnoccupied,
  createBuffer,
  discardStagedSave,
  inspectJournals,
  LineFile,
  openBytes,
  openFile,
  PeekFile,
} from 'vipbuf';
import { codeOf, temporaryFolder } from '../../support/index.js';
import { filesBeside, fileWith, open, textOf } from './support.js';

test.each([
  ['readonly', 'readOnly'],
  ['autoSave', 'autosave'],
  ['takeover', 'takeOver'],
  ['TABSIZE', 'tabSize'],
])('the option %s is refused, naming %s', (wrong, right) => {
  const path = fileWith('text');
  const error = expect.objectContaining({
    code: 'INVALID_ARGUMENT',
    message: expect.stringContaining(right),
  });
  expect(() => openFile(path, { [wrong]: true })).toThrow(error);
  expect(() => openBytes(Buffer.of(), { [wrong]: true })).toThrow(error);
  expect([filesBeside(path), open(path, { ofMyPlugin: true }).GetText()]).toEqual([['text.txt'], 'text']);
});

test.each([
  ['a URL', pathToFileURL],
  ['a string', (path) => pathToFileURL(path).href],
])('every path may be a file: URL, as %s', (_, url) => {
  const path = fileWith('a\n', 'a b#%.txt');
  const buffer = open(url(path), { spillFolder: url(temporaryFolder()), spillAbove: 0 });
  buffer.InsertFile(url(path));
  buffer.Flush();
  expect([buffer.GetFileInfo().path, inspectJournals(url(path)).length]).toEqual([path, 1]);
  expect([codeOf(() => checkUnoccupied(url(path))), PeekFile(url(path)).lines]).toEqual(['OCCUPIED', ['a']]);
  buffer.StageSave({ tag: 'x' });
  discardStagedSave(url(path), 'x');
  buffer.SaveAs(url(`${path}2`));
  expect([textOf(`${path}2`), filesBeside(path).length]).toEqual(['a\na\n', 3]);
  const lines = new LineFile(url(path));
  lines.close();
  const follower = createBuffer();
  follower.FollowFile(url(path)).stop();
  expect([lines.info().path, follower.GetText()]).toEqual([path, 'a\n']);
});

test('a URL that names no local file is refused', () => {
  for (const url of [new URL('https://example.com/a'), 'file:///a%2Fb', 'file:///a%00'])
    expect(codeOf(() => openFile(url))).toBe('INVALID_ARGUMENT');
});

test('disposing of a file buffer closes it, and keeps its unsaved work', () => {
  const path = fileWith('text');
  {
    using buffer = openFile(path);
    buffer.Insert('x');
  }
  expect(open(path).GetText()).toBe('xtext');
});

test('the functions that took only a path can still be given to forEach and map', () => {
  const paths = [fileWith(''), fileWith('')];
  paths.forEach(checkUnoccupied);
  expect(paths.map(inspectJournals)).toEqual([[], []]);
});
