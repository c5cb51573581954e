import { createWriteStream, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { buffer as bytesOf } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { createBuffer, openFile } from 'vipbuf';
import { temporaryFolder } from '../../support/index.js';

async function hexOf(buffer, options?) {
  const stream = new PassThrough();
  const [bytes, count] = await Promise.all([bytesOf(stream), buffer.WriteToStream(stream, options)]);
  expect(count).toBe(bytes.length);
  return bytes.toString('hex');
}

test.each([
  ['é\n\udcff', undefined, 'c3a90aff'],
  ['é\n', { encoding: 'latin1', lineEnding: '\r\n' }, 'e90d0a'],
  ['a', { encoding: 'utf-16be', bom: true }, 'feff0061'],
  ['', undefined, ''],
])('%j with %j is %s', async (text, options, hex) => {
  expect(await hexOf(createBuffer({ text }), options)).toBe(hex);
});

test.each([
  ['610d0a620aff630d0a', 'utf-8'],
  ['fffe61000d000a00', undefined],
  ['610aa1c10a', 'euc-jp'],
])('a file of %s gives the bytes that a save would', async (hex, encoding) => {
  const path = join(temporaryFolder(), 'file');
  for (const lazyAbove of [0, 1e6]) {
    writeFileSync(path, Buffer.from(hex, 'hex'));
    const file = openFile(path, { encoding, lazyAbove });
    expect(await hexOf(file)).toBe(hex);
    for (const edit of [() => file.Insert('x\n'), () => file.SetLineEnding('\n')]) {
      edit();
      const written = await hexOf(file);
      file.Save();
      expect(written).toBe(readFileSync(path, 'hex'));
    }
    file.Close();
  }
});

test("options take the place of a file's format", async () => {
  const path = join(temporaryFolder(), 'file');
  writeFileSync(path, '\ufeffa\r\nb\n', 'utf16le');
  const file = openFile(path, { readOnly: true });
  expect(await hexOf(file, { encoding: 'utf-8' })).toBe('610d0a620a');
  expect(await hexOf(file, { lineEnding: '\n', bom: false })).toBe('61000a0062000a00');
  file.Close();
});

test('a slow stream holds one chunk, and gets the text as it was at the call', async () => {
  const text = 'a line 😀\n'.repeat(100_000);
  const buffer = createBuffer({ text });
  const chunks = [];
  let mostHeld = 0;
  const slow = new Writable({
    write(chunk, _, done) {
      chunks.push(chunk);
      buffer.DeleteLine(0);
      setImmediate(() => {
        mostHeld = Math.max(mostHeld, slow.writableLength);
        done();
      });
    },
  });
  const done = buffer.WriteToStream(slow);
  buffer.Insert('later');
  await done;
  expect(Buffer.concat(chunks).toString() === text).toBe(true);
  expect(mostHeld).toBeLessThan(300_000);
  expect(slow.writableFinished).toBe(true);
});

test('with end: false the stream stays open, with no listener left', async () => {
  const path = join(temporaryFolder(), 'out');
  const stream = createWriteStream(path);
  const buffer = createBuffer({ text: 'a' });
  await buffer.WriteToStream(stream, { end: false });
  expect([stream.listenerCount('error'), stream.listenerCount('close')]).toEqual([0, 0]);
  await buffer.WriteToStream(stream);
  expect(readFileSync(path, 'utf8')).toBe('aa');
});

test('it writes to a web stream', async () => {
  const { readable, writable } = new TransformStream();
  const [text] = await Promise.all([
    new Response(readable).text(),
    createBuffer({ text: '日' }).WriteToStream(writable),
  ]);
  expect(text).toBe('日');
});

test('failures reject with a code', async () => {
  const buffer = createBuffer({ text: 'a\nb日' });
  const failure = (stream, options?) => buffer.WriteToStream(stream, options).catch((error) => error);
  const stuck = () => new Writable({ write() {} });
  const full = new Writable({ write: (_chunk, _, done) => done(new Error('disk full')) });
  expect(await failure(full, { end: false })).toMatchObject({
    code: 'SAVE_FAILED',
    message: expect.stringContaining('disk full'),
  });
  expect(await failure(createWriteStream(join(temporaryFolder(), 'no/folder')))).toMatchObject({
    code: 'SAVE_FAILED',
  });
  const closing = stuck();
  setImmediate(() => closing.destroy());
  expect(await failure(closing)).toMatchObject({ code: 'SAVE_FAILED' });
  const aborted = stuck();
  expect(await failure(aborted, { signal: AbortSignal.timeout(5) })).toMatchObject({ code: 'ABORTED' });
  expect(aborted.destroyed).toBe(true);
  expect(await failure(stuck(), { encoding: 'latin1' })).toMatchObject({
    code: 'UNENCODABLE',
    message: expect.stringMatching(/1:1/),
  });
  for (const args of [[null], [{}], [stuck(), { end: 1 }], [stuck(), { lineEnding: 'x' }]]) {
    expect(await failure(...args)).toMatchObject({ code: 'INVALID_ARGUMENT' });
  }
});
