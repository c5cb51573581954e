import { createBuffer } from 'vipbuf';
import { describe, expect, it } from 'vitest';
import { codeOf } from '../../support/index.js';
import { stringSource } from '../../support/string-source.js';

describe('GetFoldRange', () => {
  it.each([undefined, 2])('goes by indentation, with nodes of size %s', (nodeSize) => {
    const lines = ['a', '  b', '', '\tc', '    d', '  e', ' \r', 'f', '', '  g'];
    const buffer = createBuffer({ text: lines.join('\n'), tabSize: 4, nodeSize });
    expect(lines.map((_, line) => buffer.GetFoldRange(line)?.join()).join(' ')).toBe('0,5 1,4      7,9  ');
    expect(buffer.GetFoldRange()).toEqual([0, 5]);
    expect([10, -1].map((line) => codeOf(() => buffer.GetFoldRange(line)))).toEqual([
      'OUT_OF_RANGE',
      'INVALID_ARGUMENT',
    ]);
  });

  it('asks the hook first, and reports a wrong answer', () => {
    const buffer = createBuffer({ text: 'a\n b\n  c\n   d\n    e' });
    const errors = [];
    buffer.hooks.error.tap('test', ({ code }) => errors.push(code));
    buffer.hooks.foldRange.tap('test', (line) => [[0, 99], false, undefined, 'wrong'][line]);
    expect([0, 1, 2, 3].map((line) => buffer.GetFoldRange(line))).toEqual([
      [0, 4],
      undefined,
      [2, 4],
      [3, 4],
    ]);
    expect(errors).toEqual(['INVALID_ARGUMENT']);
  });

  it('reads no further than the fold', () => {
    const source = stringSource('a\n b\n'.repeat(100_000), 1000);
    expect(createBuffer({ source }).GetFoldRange(2)).toEqual([2, 3]);
    expect(source.work.counted).toBeLessThan(40);
  });
});
