import { expect, test, vi } from 'vitest';
import { createBuffer, Snapshot } from 'vipbuf';

test('joining 10,000 lines one by one reads each of them about once', () => {
  const text = Array(10_000).fill('some text').join('\n');
  const buffer = createBuffer({ text });
  const { Chunks } = Snapshot.prototype;
  let read = 0;
  const spy = vi.spyOn(Snapshot.prototype, 'Chunks').mockImplementation(function* (...args) {
    for (const chunk of Chunks.apply(this, args)) {
      read += chunk.length;
      yield chunk;
    }
  });
  while (buffer.JoinLines());
  spy.mockRestore();
  expect(buffer.GetText()).toBe(text.replaceAll('\n', ' '));
  expect(read).toBeGreaterThan(0);
  expect(read).toBeLessThan(2 * text.length);
});
