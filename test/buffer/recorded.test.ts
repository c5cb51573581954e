import { describe, expect, test } from 'vitest';
import { createBuffer, TextBuffer } from 'vipbuf';
import { checkVectors, hasTraces, readTrace, traceNames } from '../support/index.js';

test('the bare engine does what Vip did', () =>
  checkVectors('core.jsonl', (options) => new TextBuffer(options)));

test('so does the standard buffer, with tiny nodes', () =>
  checkVectors('core.jsonl', (options) => createBuffer({ ...options, nodeSize: 2 })));

describe.runIf(hasTraces())("Joseph Gentle's editing traces", () => {
  test.each(traceNames)('%s replays, undoes and redoes', (name) => {
    const { startContent, endContent, txns } = readTrace(name);
    const buffer = createBuffer({ text: startContent });
    for (const { patches } of txns) {
      for (const [offset, deleted, inserted] of patches) buffer.Replace(offset, offset + deleted, inserted);
    }
    expect(buffer).toHaveText(endContent);
    while (buffer.Undo());
    expect(buffer).toHaveText(startContent);
    expect(buffer.IsBufferMarkedAsEdited()).toBe(false);
    while (buffer.Redo());
    expect(buffer).toHaveText(endContent);
  });
});
