import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';

test.each(['SelectNextOccurrence', 'SelectAllOccurrences'])(
  '%s selects the match under a vertical type',
  (name) => {
    const buffer = createBuffer({ text: 'abc\ndef', blockType: 'vertical' });
    buffer[name]('a');
    expect([buffer.GetSelectionText(), buffer.GetBlockType()]).toEqual(['a', 'vertical']);
    buffer[name]('c\nd');
    expect([buffer.GetSelectionText(), buffer.GetBlockType()]).toEqual(['c\nd', 'stream']);
  },
);
