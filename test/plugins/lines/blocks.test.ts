import { describe, expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';

// Past its first thousands of changes, MapLines works on blocks of joined lines.
const LINES = Array.from({ length: 60_000 }, (_, line) =>
  line === 50_000 ? 'x'.repeat(200_000) : `line ${line}`,
);
const text = `${LINES.join('\n')}\n`;

describe.each([
  ['directly', (buffer, map) => buffer.MapLines(map)],
  [
    'in the sandbox',
    (buffer, map) => unwrap(buffer.Do(`return buffer.MapLines(${map})`, { timeoutMs: 60_000 })),
  ],
  [
    'inline',
    (buffer, map) =>
      unwrap(buffer.Do(`return buffer.MapLines(${map})`, { timeoutMs: 60_000, isolation: 'inline' })),
  ],
])('MapLines on many lines, %s', (_, mapLines) => {
  test('gives each line its result, counts the changed ones and keeps attributes', () => {
    const map = (line, number) =>
      number > 25_000 && number < 45_000 ? line : number === 59_000 ? 'a\nb' : `${number}:${line}`;
    const buffer = createBuffer({ text });
    buffer.SetLineAttribute(59_990, 'tag', true);
    expect(mapLines(buffer, map)).toBe(40_001);
    expect(buffer).toHaveText(`${LINES.map(map).join('\n')}\n`);
    expect(buffer.GetLinesWithAttribute('tag')).toEqual([59_991]);
    buffer.Undo();
    expect(buffer).toHaveText(text);
  });

  test('names the line whose result is no string, and changes nothing', () => {
    const buffer = createBuffer({ text });
    expect(() => mapLines(buffer, (line, number) => (number === 40_000 ? null : `>${line}`))).toThrow(
      /line 40000/,
    );
    expect(buffer).toHaveText(text);
  });
});

test('a limit that is met while the sandbox works on the next block ends the macro, and the next one runs', () => {
  const buffer = createBuffer({ text });
  const { error } = buffer.Do('buffer.MapLines((line, number) => line.padEnd(number < 20_000 ? 12 : 500))', {
    hostMemoryMb: 8,
    timeoutMs: 60_000,
  });
  expect([error.code, buffer.Do('return buffer.GetLength()').value]).toEqual(['MACRO_MEMORY', text.length]);
});

function unwrap({ error, value }) {
  if (error) throw error;
  return value;
}
