import { check } from '../buffer/index.js';
import type { Budget, Change, TextBuffer } from '../buffer/index.js';
import { quote } from './values.js';

/** A change takes in the next one while its text is shorter than this. */
const LONGEST_JOINED_TEXT = 4096;

/** Joins changes that touch, so that a typed word is one call and not one for each key. */
function joinTouching(changes: readonly Change[], budget: Budget | undefined): Change[] {
  const joined: Change[] = [];
  let total = 0;
  for (const change of changes) {
    const length = change.snapshot?.GetLength() ?? change.insert.length;
    check.stringLength((total += length));
    budget?.spend(length);
    const { from, to, insert } = change;
    const last = joined.at(-1);
    const lastEnd = last ? last.from + last.insert.length : 0;
    if (!last || from > lastEnd || to < last.from || last.insert.length > LONGEST_JOINED_TEXT) {
      joined.push({ from, to, insert });
      continue;
    }
    joined[joined.length - 1] = {
      from: Math.min(from, last.from),
      to: last.to + Math.max(0, to - lastEnd),
      insert:
        last.insert.slice(0, Math.max(0, from - last.from)) + insert + last.insert.slice(to - last.from),
    };
  }
  return joined;
}

/** A script for `Do` that makes these changes in order. */
export function scriptOfChanges(changes: readonly Change[], budget: Budget | undefined): string {
  let total = 0;
  const statements = joinTouching(changes, budget).map(({ from, to, insert }) => {
    const statement = `buffer.Replace(${from}, ${to}, ${quote(insert, budget)});\n`;
    check.stringLength((total += statement.length));
    return statement;
  });
  return statements.join('');
}

/** A script that gives another buffer the position and the selection of this one. */
export function scriptOfCursor(buffer: TextBuffer): string {
  const move = `buffer.SetModificationPosition(${buffer.GetModificationPosition().join(', ')});\n`;
  const [anchor, head] = [buffer.GetSelectionAnchor(), buffer.GetSelectionHead()];
  return anchor && head
    ? `buffer.SetSelectionBoundaries(${[...anchor, ...head].join(', ')});\n${move}`
    : move;
}

export function scriptOfOffset(offset: number | undefined): string {
  return offset === undefined ? '' : `buffer.SetModificationPosition(...buffer.GetPosition(${offset}));\n`;
}
