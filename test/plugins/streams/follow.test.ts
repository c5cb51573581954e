import { appendFileSync, readdirSync, readFileSync, renameSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createBuffer, openFile } from 'vipbuf';
import { codeOf, temporaryFolder } from '../../support/index.js';
import { failing, intercept } from '../file/support.js';

function logWith(content) {
  const path = join(temporaryFolder(), 'log');
  writeFileSync(path, content);
  return path;
}

function follow(content, options?) {
  const path = logWith(content);
  const buffer = createBuffer();
  const restarts = [];
  const follower = buffer.FollowFile(path, { onRestart: (reason) => restarts.push(reason), ...options });
  onTestFinished(follower.stop);
  return { path, buffer, follower, restarts, read: () => (follower.poll(), buffer.GetText()) };
}

test('the timer appends what the file gains, until it is stopped', async () => {
  const { path, buffer, follower, read } = follow('a\n', { interval: 2 });
  appendFileSync(path, 'b\n');
  await vi.waitFor(() => expect(buffer).toHaveText('a\nb\n'), { interval: 2, timeout: 20_000 });
  follower.stop();
  appendFileSync(path, 'c\n');
  expect([follower.active, read()]).toEqual([false, 'a\nb\n']);
  expect(buffer).toHavePosition(0, 0);
});

test('characters and CRLF may be written a byte at a time', () => {
  const { path, read } = follow('');
  for (const byte of Buffer.from('😀\r\né')) {
    appendFileSync(path, Buffer.of(byte));
    expect('😀\né'.startsWith(read())).toBe(true);
  }
  expect(read()).toBe('😀\né');
});

test('truncation is noticed, even when the file has outgrown its old size', () => {
  const { path, read, restarts } = follow('one\n');
  read();
  truncateSync(path);
  expect(read()).toBe('one\n');
  appendFileSync(path, 'two\n');
  read();
  writeFileSync(path, 'three, longer\n');
  expect(read()).toBe('one\ntwo\nthree, longer\n');
  expect(restarts).toEqual(['truncated', 'truncated']);
});

test('rotation loses nothing that still goes to the old file', () => {
  const { path, read, restarts } = follow('1\n');
  renameSync(path, `${path}.1`);
  read();
  writeFileSync(path, '');
  read();
  appendFileSync(`${path}.1`, '2\n');
  appendFileSync(path, '3\n');
  expect(read()).toBe('1\n2\n3\n');
  expect(restarts).toEqual(['rotated']);
});

test('it can start at the end or at a byte, in the encoding that the mark gives', () => {
  for (const [from, text] of [
    ['end', 'c'],
    [4, 'bc'],
  ]) {
    const { path, read } = follow(Buffer.from('\ufeffab', 'utf16le'), { from });
    appendFileSync(path, 'c', 'utf16le');
    expect(read()).toBe(text);
  }
});

test.each([0, 1e6])(
  'a file buffer follows its own file from where its text ends (lazyAbove %d)',
  (lazyAbove) => {
    const path = logWith(Buffer.from('é\r\n', 'latin1'));
    const file = openFile(path, { encoding: 'latin1', readOnly: true, lazyAbove });
    appendFileSync(path, 'ü\r\n', 'latin1');
    const follower = file.FollowFile({ interval: 50 });
    follower.poll();
    expect(file).toHaveText('é\nü\n');
    expect([file.IsReadOnly(), file.IsBufferMarkedAsEdited()]).toEqual([true, false]);
    file.Close();
    follower.poll();
    expect(follower.active).toBe(false);
    expect(readFileSync(path, 'latin1')).toBe('é\r\nü\r\n');
  },
);

test.each([
  ['', ['log']],
  ['typed', ['log', 'log_journal.log']],
])('following its own file leaves a journal only if there were edits (%j)', (typed, names) => {
  const path = logWith('a\n');
  const file = openFile(path);
  file.Insert(typed);
  appendFileSync(path, 'b\n');
  file.FollowFile().poll();
  file.Flush();
  file.Close();
  expect(readdirSync(dirname(path))).toEqual(names);
});

test('a signal or unloading stops it', () => {
  const stop = new AbortController();
  const aborted = follow('', { signal: stop.signal });
  const unloaded = follow('');
  stop.abort();
  unloaded.buffer.UnloadPlugin('streams');
  expect([aborted.follower.active, unloaded.follower.active]).toEqual([false, false]);
});

test('a failure in the background stops it and goes to the error hook', async () => {
  const { path, buffer, follower } = follow('', { interval: 1 });
  const failure = new Promise((resolve) => buffer.hooks.error.tap('test', resolve));
  buffer.SetReadOnly(true);
  appendFileSync(path, 'a');
  expect(await failure).toMatchObject({ code: 'READ_ONLY' });
  expect(follower.active).toBe(false);
});

test('bad arguments are refused', () => {
  const path = logWith('');
  const code = (...args) => codeOf(() => createBuffer().FollowFile(...args));
  expect([code(`${path}.none`), code(dirname(path))]).toEqual(['OPEN_FAILED', 'OPEN_FAILED']);
  for (const args of [
    [],
    [1],
    [path, { from: -1 }],
    [path, { from: 'top' }],
    [path, { interval: 0 }],
    [path, { onRestart: 1 }],
  ]) {
    expect(code(...args)).toBe('INVALID_ARGUMENT');
  }
});

test('a file that cannot be looked at is not left open', () => {
  const path = logWith('a\n');
  const open = intercept('open', (real, ...args) => real(...args));
  const close = intercept('close', (real, ...args) => real(...args));
  failing('fstat', 'EIO');
  expect(codeOf(() => createBuffer().FollowFile(path))).toBe('OPEN_FAILED');
  expect(close.mock.calls).toEqual([[open.mock.results[0].value]]);
});
