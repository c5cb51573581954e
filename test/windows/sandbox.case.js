import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createBuffer } from 'vipbuf';

test('Do edits the buffer, and returns a value and its output', () => {
  const buffer = createBuffer({ text: 'a\nb' });
  const result = buffer.Do('buffer.MapLines((line) => line + "é"); console.log("hi"); return 7;');
  assert.deepEqual([result, buffer.GetText()], [{ ok: true, value: 7, output: 'hi\n' }, 'aé\nbé']);
});

test('Do carries a text that is bigger than a pipe, both ways', () => {
  const text = 'some text\n'.repeat(300_000);
  const buffer = createBuffer({ text });
  assert.ok(buffer.Do('buffer.SetText(buffer.GetText().toUpperCase())', { timeoutMs: 60_000 }).ok);
  assert.ok(buffer.GetText() === text.toUpperCase());
});

for (const [kind, code, options, errorCode] of [
  ['throws', 'throw new Error("no")', {}, 'MACRO_FAILED'],
  ['never ends', 'for (;;);', { timeoutMs: 300 }, 'TIMEOUT'],
  ['aborts its process', 'new Array(1e8).fill(1.5)', { memoryMb: 32, timeoutMs: 60_000 }, 'MACRO_MEMORY'],
]) {
  test(`a macro that ${kind} is taken back, and the next one runs`, () => {
    const buffer = createBuffer({ text: 'a' });
    assert.equal(buffer.Do(`buffer.Insert("x"); ${code}`, options).error.code, errorCode);
    assert.ok(buffer.Do('buffer.Insert("y")').ok);
    assert.equal(buffer.GetText(), 'ya');
  });
}

test('DoAsync runs a macro, and can be aborted', async () => {
  const buffer = createBuffer({ text: 'a' });
  assert.ok((await buffer.DoAsync('buffer.Insert("y")')).ok);
  const options = { signal: AbortSignal.timeout(200), timeoutMs: 60_000 };
  assert.equal((await buffer.DoAsync('buffer.Insert("x"); for (;;);', options)).error.code, 'ABORTED');
  assert.equal(buffer.GetText(), 'ya');
});
