// Adding and removing one level of indentation.
import type { Budget, TextBuffer } from '../../buffer/index.js';
import { eachLineShape, placingCursor } from '../../kit/index.js';
import type { LineSpan } from '../../kit/index.js';

export function indentLines(
  buffer: TextBuffer,
  spans: readonly LineSpan[],
  budget: Budget | undefined,
  level: string,
): void {
  const text = buffer.Snapshot();
  const list = buffer.CreateChangeList();
  for (const span of spans) {
    eachLineShape(text, span, budget, ({ start, end }) => {
      if (start < end) list.add(start, start, level);
    });
  }
  // A selection from a line's start takes in the new indentation.
  placingCursor(
    buffer,
    (old) => (old[1] === 0 ? old : undefined),
    () => buffer.ApplyChanges(list),
  );
}

export function outdentLines(
  buffer: TextBuffer,
  spans: readonly LineSpan[],
  budget: Budget | undefined,
  tabSize: number,
): void {
  const text = buffer.Snapshot();
  const list = buffer.CreateChangeList();
  for (const span of spans) {
    eachLineShape(text, span, budget, ({ start, textStart }) => {
      const blanks = text.GetText(start, Math.min(textStart, start + tabSize));
      if (blanks !== '') list.add(start, start + (blanks.indexOf('\t') + 1 || blanks.length), '');
    });
  }
  buffer.ApplyChanges(list);
}
