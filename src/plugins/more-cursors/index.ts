import { check, definePlugin, MAX_SELECTIONS, SelectionSet } from '../../buffer/index.js';
import type { BufferWith, OffsetSelection } from '../../buffer/index.js';
import { lineSpansAtCursors, WordScanner } from '../../kit/index.js';
import type { OffsetRange } from '../../kit/index.js';
import { search } from '../search/index.js';
import { words } from '../words/index.js';

type Host = BufferWith<[typeof search, typeof words]>;

/** About the memory of one cursor, in UTF-16 units. */
const UNITS_PER_CURSOR = 64;

/** The next match of the text in this range that no selection overlaps. It goes on from the top. */
function nextFree(buffer: Host, [from, to]: OffsetRange, wholeWord: boolean): OffsetRange | undefined {
  const cursors = SelectionSet.focused(buffer);
  const text = buffer.GetText(from, to);
  for (const start of [to, 0]) {
    for (const match of buffer.FindAll(text, { from: buffer.GetPosition(start), wholeWord })) {
      const first = buffer.GetOffset(match.line, match.character);
      const last = first + text.length;
      if (start < to && first >= from) break;
      const overlaps = ({ anchor, head }: OffsetSelection): boolean =>
        Math.min(anchor, head) < last && Math.max(anchor, head) > first;
      if (!cursors.get(first, last).some(overlaps)) return [first, last];
    }
  }
  return undefined;
}

/** Commands that add cursors, and that insert numbers at them. */
export const moreCursors = definePlugin({
  name: 'moreCursors',
  requires: [search, words],
  traits: { InsertSequence: { fails: 'never' } },
  commands: {
    /**
     * Adds a selection at the next occurrence of the selected text. Returns whether there was one. If a word
     * is selected, only whole words match. If nothing is selected, it selects the word at every cursor.
     */
    AddNextOccurrence(buffer): boolean {
      const cursors = SelectionSet.focused(buffer);
      const [anchor, head] = [buffer.GetSelectionAnchor(), buffer.GetSelectionHead()].map((end) =>
        end ? buffer.GetOffset(...end) : 0,
      );
      if (anchor === head) {
        cursors.forEach(() => buffer.IsSelectionEmpty() && buffer.SelectWord());
        return !buffer.IsSelectionEmpty();
      }
      const range: OffsetRange = [Math.min(anchor, head), Math.max(anchor, head)];
      const word = new WordScanner(buffer, buffer.GetWordDelimiters(), this.budget).wordAt(range[0]);
      const next = nextFree(buffer, range, word?.[0] === range[0] && word[1] === range[1]);
      if (!next) return false;
      cursors.add({ anchor, head });
      // The newest becomes the primary one, so that a view follows it.
      buffer.SetSelectionBoundaries(...buffer.GetPosition(next[0]), ...buffer.GetPosition(next[1]));
      buffer.SetModificationPosition(...buffer.GetPosition(next[1]));
      return true;
    },

    /**
     * Replaces the selections with a cursor at the end of each selected line. Returns whether anything was
     * selected.
     */
    AddCursorsToSelectedLines(buffer): boolean {
      const cursors = SelectionSet.focused(buffer);
      if (cursors.isEmpty) return false;
      const spans = lineSpansAtCursors(buffer);
      const count = spans.reduce((sum, [from, to]) => sum + to - from, 0);
      this.budget?.spend(
        check.count(count, 'The number of selected lines', 1, MAX_SELECTIONS) * UNITS_PER_CURSOR,
      );
      const ends = spans.flatMap(([from, to]) =>
        Array.from({ length: to - from }, (_, at): OffsetSelection => {
          const end = buffer.GetOffset(from + at, buffer.GetLineLength(from + at));
          return { anchor: end, head: end };
        }),
      );
      cursors.set(ends, ends.length - 1);
      return true;
    },

    /**
     * Inserts a sequence of numbers at the cursors, in text order. The first is `start`, and each next one is
     * `step` greater.
     */
    InsertSequence(buffer, start: number = 1, step: number = 1): void {
      const [first, stride] = [
        BigInt(check.integer(start, 'The start')),
        BigInt(check.integer(step, 'The step')),
      ];
      SelectionSet.focused(buffer).forEach((index) => buffer.Insert(String(first + BigInt(index) * stride)));
    },
  },
});
