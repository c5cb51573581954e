// Adding and removing one level of indentation, and writing it in another way.
import { check } from '../../buffer/index.js';
import type { Budget, TextBuffer } from '../../buffer/index.js';
import { eachLineShape, endColumn, placingCursor } from '../../kit/index.js';
import type { LineSpan } from '../../kit/index.js';

/** How one level of indentation is written. */
export interface Level {
  readonly insertSpaces: boolean;
  readonly indentSize: number;
  readonly tabSize: number;
}

/** Whether a level is not one tab though tabs are wanted, so that indentation is tabs and then spaces. */
export function isMixed({ insertSpaces, indentSize, tabSize }: Level): boolean {
  return !insertSpaces && indentSize !== tabSize;
}

/** The blanks that reach from the start of a line to a column. */
export function blanksTo(column: number, { insertSpaces, tabSize }: Omit<Level, 'indentSize'>): string {
  const tabs = insertSpaces ? 0 : Math.floor(column / tabSize);
  check.stringLength(tabs + column - tabs * tabSize);
  return '\t'.repeat(tabs) + ' '.repeat(column - tabs * tabSize);
}

/** A change within a line's indentation, by characters. */
type Edit = readonly [from: number, to: number, insert: string];

function rewritten(blanks: string, growth: number, level: Omit<Level, 'indentSize'>): Edit | undefined {
  const wanted = blanksTo(Math.max(0, endColumn(blanks, 0, level.tabSize) + growth), level);
  if (wanted === blanks) return undefined;
  let same = 0;
  while (blanks[same] === wanted[same]) same++;
  return [same, blanks.length, wanted.slice(same)];
}

/** Edits the indentation of each line that is not empty, and returns how many it changed. */
function editLines(
  buffer: TextBuffer,
  spans: readonly Readonly<LineSpan>[],
  budget: Budget | undefined,
  editOf: (blanks: () => string) => Edit | undefined,
): number {
  const text = buffer.Snapshot();
  const list = buffer.CreateChangeList();
  let changed = 0;
  for (const span of spans) {
    eachLineShape(text, span, budget, ({ start, textStart, end }) => {
      const edit = start < end && editOf(() => (start < textStart ? text.GetText(start, textStart) : ''));
      if (!edit) return;
      list.add(start + edit[0], start + edit[1], edit[2]);
      changed++;
    });
  }
  buffer.ApplyChanges(list);
  return changed;
}

export function indentLines(
  buffer: TextBuffer,
  spans: readonly LineSpan[],
  budget: Budget | undefined,
  level: Level,
): void {
  const plain: Edit = [0, 0, blanksTo(level.indentSize, level)];
  const editOf = (blanks: () => string): Edit | undefined =>
    isMixed(level) ? rewritten(blanks(), level.indentSize, level) : plain;
  // A selection from a line's start takes in the new indentation.
  placingCursor(
    buffer,
    (old) => (old[1] === 0 ? old : undefined),
    () => editLines(buffer, spans, budget, editOf),
  );
}

export function outdentLines(
  buffer: TextBuffer,
  spans: readonly LineSpan[],
  budget: Budget | undefined,
  level: Level,
): void {
  editLines(buffer, spans, budget, (read) => {
    const blanks = read();
    if (isMixed(level)) return rewritten(blanks, -level.indentSize, level);
    const first = blanks.slice(0, level.indentSize);
    return first === '' ? undefined : [0, first.indexOf('\t') + 1 || first.length, ''];
  });
}

export function convertLines(
  buffer: TextBuffer,
  spans: readonly Readonly<LineSpan>[],
  budget: Budget | undefined,
  style: Omit<Level, 'indentSize'>,
): number {
  return editLines(buffer, spans, budget, (blanks) => rewritten(blanks(), 0, style));
}
