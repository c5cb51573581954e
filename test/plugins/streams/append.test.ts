import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createBuffer, openBytes } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { temporaryFolder } from '../../support/index.js';

async function textOf(chunks, options?) {
  const buffer = createBuffer();
  await buffer.AppendFromStream(chunks, options);
  return buffer.GetText();
}

function cut(whole, sizes) {
  const chunks = [];
  for (let at = 0; at < whole.length; at += chunks.at(-1).length) {
    chunks.push(whole.slice(at, at + sizes[chunks.length % sizes.length]));
  }
  return chunks;
}

const sizes = fc.array(fc.integer({ min: 1, max: 24 }), { minLength: 1 });
const TEXT = 'a\r\n日本語😀é\r\r\nx\ry\n0😀😀日\r';

test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'gb18030', 'shift_jis', 'euc-jp'])(
  '%s gives the same text wherever the chunks are cut',
  async (encoding) => {
    const text = /jis|jp/.test(encoding) ? TEXT.replace(/[😀é]/gu, 'ｱ') : TEXT;
    const expected = text.replaceAll('\r\n', '\n');
    for (let size = 1; size < 24; size++) {
      expect(await textOf(cut(iconv.encode(text, encoding), [size]), { encoding })).toBe(expected);
      if (!encoding.startsWith('utf')) continue;
      expect(await textOf(cut(iconv.encode('\ufeff' + text, encoding), [size]))).toBe(expected);
    }
  },
);

test.each(['utf-8', 'utf-16be', 'utf-32le', 'gb18030', 'shift_jis'])(
  'any bytes in %s read as they do in a file',
  async (encoding) => {
    const byte = fc.constantFrom(
      0,
      10,
      13,
      0x30,
      0x61,
      0x81,
      0x9f,
      0xbb,
      0xbf,
      0xd8,
      0xdc,
      0xe2,
      0xef,
      0xf0,
      0xff,
    );
    const property = fc.asyncProperty(
      fc.array(byte, { maxLength: 60, size: 'max' }),
      sizes,
      async (values, lengths) => {
        const bytes = Buffer.from(values);
        const file = openBytes(bytes, { encoding, lineEnding: '\n' });
        expect(await textOf(cut(bytes, lengths), { encoding })).toBe(file.GetText());
        file.Close();
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 200 });
  },
);

test('invalid bytes are kept, and so is a last character that is cut short', async () => {
  expect(await textOf([Buffer.from('61ff', 'hex'), Buffer.from('c3', 'hex')])).toBe('a\udcff\udcc3');
});

test('text shows while the stream is silent, without half a pair or half a CRLF', async () => {
  const buffer = createBuffer();
  const stream = new PassThrough({ objectMode: true });
  const done = buffer.AppendFromStream(stream);
  for (const [chunk, text] of [
    ['a\ud83d', 'a'],
    ['\ude00\r', 'a😀'],
    ['\nb', 'a😀\nb'],
  ]) {
    stream.write(chunk);
    await vi.waitFor(() => expect(buffer).toHaveText(text), { interval: 1, timeout: 20_000 });
  }
  stream.end();
  expect(await done).toBe(5);
});

test("it takes a child's output, a socket and a web stream", async () => {
  expect(await textOf(spawn(process.execPath, ['-e', 'console.log("é".repeat(1e5))']).stdout)).toBe(
    'é'.repeat(1e5) + '\n',
  );
  const server = createServer((socket) => socket.end('a\r\nb')).listen(join(temporaryFolder(), 'socket'));
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  expect(await textOf(connect(server.address()))).toBe('a\nb');
  expect(await textOf(new Blob(['日']).stream())).toBe('日');
});

test.each(['«a|»', 'a··|', '«a·»··|'])('position and selection stay: %s', async (drawing) => {
  const buffer = bufferFrom(drawing);
  const look = () => [buffer.GetModificationPosition(), buffer.GetSelectionBoundaries()];
  const before = look();
  await buffer.AppendFromStream(['x'.repeat(5000), '\n']);
  expect(look()).toEqual(before);
});

test('small chunks are gathered into pieces that can spill', async () => {
  let spilled = 0;
  const spill = { store: (pieces) => void (spilled += pieces.join('').length) };
  const buffer = createBuffer({ spill });
  await buffer.AppendFromStream(Readable.from(Array(20_000).fill('x'.repeat(49) + '\n')));
  expect(spilled).toBeGreaterThan(990_000);
  expect(buffer.GetUndoTree().length).toBeLessThan(20);
});

test('chunks that each come in a turn of their own are gathered too', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'performance'] });
  onTestFinished(() => void vi.useRealTimers());
  async function* trickle() {
    for (let count = 0; count < 100; count++)
      yield await new Promise((resolve) => setImmediate(resolve, 'x'));
  }
  const buffer = createBuffer();
  expect(await buffer.AppendFromStream(trickle())).toBe(100);
  expect(buffer.GetUndoTree()).toHaveLength(3);
});

test('a signal ends a silent stream and an endless one', async () => {
  const silent = new PassThrough();
  silent.write('kept');
  const buffer = createBuffer();
  const stop = new AbortController();
  buffer.hooks.afterChange.tap('stop', () => stop.abort());
  await expect(buffer.AppendFromStream(silent, { signal: stop.signal })).rejects.toMatchObject({
    code: 'ABORTED',
  });
  expect([buffer.GetText(), silent.destroyed]).toEqual(['kept', true]);
  let closed = false;
  function* endless() {
    try {
      for (;;) yield '';
    } finally {
      closed = true;
    }
  }
  await expect(textOf(endless(), { signal: AbortSignal.timeout(5) })).rejects.toMatchObject({
    code: 'ABORTED',
  });
  expect(closed).toBe(true);
});

test('what came before a failure is kept', async () => {
  const buffer = createBuffer();
  const cause = new Error('reset by peer');
  async function* failing() {
    yield 'kept\r';
    throw cause;
  }
  await expect(buffer.AppendFromStream(failing())).rejects.toMatchObject({ code: 'READ_FAILED', cause });
  expect(buffer).toHaveText('kept\r');
});

test('a refused edit rejects, even where PrintError is silent', async () => {
  const buffer = createBuffer({ readOnly: true }).ExpandWith('PrintError', () => {});
  const stream = new PassThrough();
  stream.write('a');
  await expect(buffer.AppendFromStream(stream)).rejects.toMatchObject({ code: 'READ_ONLY' });
});

test('it waits for an asynchronous macro', async () => {
  const buffer = createBuffer();
  const macro = buffer.DoAsync('buffer.Insert("macro ")');
  await buffer.AppendFromStream(['stream']);
  expect(await macro).toMatchObject({ ok: true });
  expect(buffer).toHaveText('macro stream');
});

test('unloading the plugin ends it', async () => {
  const buffer = createBuffer();
  const done = buffer.AppendFromStream(new PassThrough());
  buffer.UnloadPlugin('streams');
  await expect(done).rejects.toMatchObject({ code: 'ABORTED' });
});

test.each([[null], ['text'], [[1]], [[], { encoding: 'none' }], [[], { signal: 1 }], [[], { unknown: 1 }]])(
  'bad arguments are refused: %j %j',
  (source, options) => expect(textOf(source, options)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' }),
);
