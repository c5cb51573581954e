import {
  check,
  definePlugin,
  NO_SMART_INDENTATION,
  SelectionSet,
  SMART_INDENTATION,
  VipbufError,
} from '../../buffer/index.js';
import type { BufferWith, Indentation } from '../../buffer/index.js';
import { selections } from '../selections/index.js';
import { checkLineRange, indentationOf, lineSpansAtCursors, lineSpansOf } from '../../kit/index.js';
import type { LineRange, LineSpan } from '../../kit/index.js';
import { ALL_LINES, endLine, endOffset, isRange, rangeLast } from './spans.js';
import { filterLines, joinLines, mapLines, trimLines } from './rewrite.js';
import { changeCase, runSub } from './selected-text.js';
import { caseKey, orderingOf, reverseLines, sortLines } from './sort.js';
import type { SortOptions } from './sort.js';
import { uniqueLines } from './unique.js';
import {
  deleteLines,
  duplicateLines,
  insertLines,
  joinedLines,
  MAX_COPIES,
  moveLines,
} from './whole-lines.js';

type Buffer = BufferWith<[typeof selections]>;

/** How `UniqueLines` compares lines. */
export interface UniqueOptions {
  /** With `false`, upper and lower case are the same. */
  readonly matchCase?: boolean;
}

function selectedLines(buffer: Buffer): LineSpan {
  const boundaries = buffer.GetSelectionBoundaries();
  const line = buffer.GetModificationLine();
  if (!boundaries) return [line, line + 1];
  const [first, , last, lastCharacter] = boundaries;
  if (first === last || lastCharacter > 0) return [first, last + 1];
  // A stream selection that ends at a line's start holds nothing of that line. A block may.
  const held = lineSpansOf(buffer, buffer.GetSelectionRanges()).some(
    ([from, to]) => from <= last && last < to,
  );
  return [first, held ? last + 1 : last];
}

function orCurrent(buffer: Buffer, range: LineRange | undefined): LineSpan {
  return range === undefined ? selectedLines(buffer) : checkLineRange(buffer, range);
}

function orAll(buffer: Buffer, range: LineRange | undefined): Readonly<LineSpan> {
  return range === undefined ? ALL_LINES : checkLineRange(buffer, range);
}

function orSelectedOrAll(buffer: Buffer, range: LineRange | undefined): Readonly<LineSpan> {
  return buffer.GetSelectionBoundaries() ? orCurrent(buffer, range) : orAll(buffer, range);
}

/** Reorders the lines of each selection, or all lines if nothing is selected. Every cursor keeps its numbers. */
function reorderEach(buffer: Buffer, reorder: (span: Readonly<LineSpan>) => void): void {
  const cursors = SelectionSet.focused(buffer);
  const spans = lineSpansAtCursors(buffer, true);
  const ends = cursors
    .get()
    .map(({ anchor, head }) => [buffer.GetPosition(anchor), buffer.GetPosition(head)]);
  const { primaryIndex } = cursors;
  for (const span of spans.length > 0 ? spans : [ALL_LINES]) reorder(span);
  if (ends.length === 1) return;
  cursors.set(
    ends.map(([anchor, head]) => ({ anchor: buffer.GetOffset(...anchor), head: buffer.GetOffset(...head) })),
    primaryIndex,
  );
}

/** Whether any selection holds a part of the text between two offsets. */
function holdsAny(buffer: Buffer, from: number, to: number): boolean {
  return buffer.GetSelectionRanges(from, to).some(([start, end]) => start < to && end > from);
}

function move(buffer: Buffer, direction: number, first?: number | LineRange, second?: LineRange): boolean {
  const [count = 1, range] = rangeLast(first, second);
  return moveLines(buffer, orCurrent(buffer, range), direction * check.index(count, 'The count'));
}

/** Commands on whole lines and on the selected text. */
export const lines = definePlugin({
  name: 'lines',
  requires: [selections],
  traits: { JoinLines: { fails: 'never' }, DeleteToEndOfLine: { fails: 'never' } },
  queries: {
    /** Returns the range of lines that the selection touches. With no selection, it is the cursor's line. */
    GetSelectedLines(buffer): [from: number, to: number] {
      return selectedLines(buffer);
    },

    /**
     * Returns whether any kind of selection includes the character at a position. At or past the end of a
     * line, that character is the line break.
     */
    IsCharacterSelected(buffer, line: number, character: number): boolean {
      const offset = buffer.GetOffset(line, character);
      return holdsAny(buffer, offset, offset + 1);
    },

    /**
     * Returns whether any kind of selection includes part of a line, or its line break. The default is the
     * cursor's line.
     */
    IsLineSelected(buffer, line: number = buffer.GetModificationLine()): boolean {
      return holdsAny(buffer, buffer.GetOffset(line, 0), endOffset(buffer, line) + 1);
    },

    /**
     * Returns the index of a line's first character that is not a space or a tab. The default is the cursor's
     * line.
     */
    GetFirstNonSpacePosition(buffer, line: number = buffer.GetModificationLine()): number {
      return indentationOf(buffer, check.index(line, 'The line')).length;
    },
  },
  commands: {
    /**
     * Inserts lines above `line`. Pass them one by one or as an array. To append them, pass the number of
     * lines in the buffer as `line`.
     */
    InsertLines(buffer, line: number, ...texts: (string | readonly string[])[]): void {
      check.index(line, 'The line');
      if (texts.length === 0) check.fail('The lines', 'strings or an array of them', undefined);
      const all = texts.flatMap((each): unknown[] => (Array.isArray(each) ? Array.from(each) : [each]));
      if (all.length > 0) insertLines(buffer, line, joinedLines(all, this.budget));
      else checkLineRange(buffer, [line, line]);
    },

    /**
     * Deletes `count` lines starting at `line`, or a range of lines. The default is the selected lines, or
     * the cursor's line.
     */
    DeleteLines(buffer, line?: number | LineRange, count?: number): void {
      const length = check.index(count === undefined ? 1 : count, 'The count');
      if (line === undefined && count === undefined) return deleteLines(buffer, selectedLines(buffer));
      if (isRange(line)) {
        if (count !== undefined)
          throw new VipbufError(
            'INVALID_ARGUMENT',
            'DeleteLines takes a range, or a line and a count. Leave out the count.',
          );
        return deleteLines(buffer, checkLineRange(buffer, line));
      }
      const from = line === undefined ? buffer.GetModificationLine() : check.index(line, 'The line');
      deleteLines(buffer, checkLineRange(buffer, [from, Math.min(from + length, Number.MAX_SAFE_INTEGER)]));
    },

    /** Deletes from the cursor to the end of its line, and leaves the line break. */
    DeleteToEndOfLine(buffer): void {
      const [line, character] = buffer.GetModificationPosition();
      buffer.Replace(buffer.GetOffset(line, character), endOffset(buffer, line), '');
    },

    /** Opens an empty line above the cursor's line, and moves to it. */
    InsertNewLineBeforeCurrent(buffer, indentation: Indentation = SMART_INDENTATION): void {
      check.oneOf(indentation, 'The indentation', [SMART_INDENTATION, NO_SMART_INDENTATION]);
      const line = buffer.GetModificationLine();
      insertLines(buffer, line, '');
      buffer.ClearSelection();
      buffer.SetModificationPosition(line, 0);
      if (indentation === NO_SMART_INDENTATION) return;
      buffer.IndentNewLine(line);
      if (buffer.GetModificationCharacter() === 0) buffer.SetModificationCharacter(buffer.GetLineLength());
    },

    /**
     * Inserts `count` copies of lines below them. The default is the selected lines, or the cursor's line.
     * O(log n).
     */
    DuplicateLines(buffer, count?: number | LineRange, range?: LineRange): void {
      const [copies = 1, chosen] = rangeLast(count, range);
      duplicateLines(buffer, orCurrent(buffer, chosen), check.count(copies, 'The count', 0, MAX_COPIES));
    },

    /**
     * Moves lines up by `count` lines. Returns whether they moved. The default is the selected lines, or the
     * cursor's line.
     */
    MoveLinesUp(buffer, count?: number | LineRange, range?: LineRange): boolean {
      return move(buffer, -1, count, range);
    },

    /**
     * Moves lines down by `count` lines. Returns whether they moved. The default is the selected lines, or
     * the cursor's line.
     */
    MoveLinesDown(buffer, count?: number | LineRange, range?: LineRange): boolean {
      return move(buffer, 1, count, range);
    },

    /**
     * Joins lines into one. Returns whether any were joined. The default is the selected lines, or the
     * cursor's line and the next. Without a separator, one space replaces each line break and the indentation
     * after it.
     */
    JoinLines(buffer, separator?: string | LineRange, range?: LineRange): boolean {
      const [between, chosen] = rangeLast(separator, range);
      if (between !== undefined) check.string(between, 'The separator');
      const [from, to] = orCurrent(buffer, chosen);
      let end = endLine(buffer, [from, chosen === undefined ? Math.max(to, from + 2) : to]);
      // A range that is open at its end leaves a final line break alone.
      if (to > end && buffer.GetLineLength(end - 1) === 0) end--;
      if (end - from < 2) return false;
      joinLines(buffer, [from, end], this.budget, between);
      return true;
    },

    /**
     * Sorts lines. Pass options, or a compare function as for `Array#sort`. The sort is stable. The default
     * is the selected lines, or all lines if nothing is selected. It takes O(n log n) time and, on a file,
     * seven bytes a line.
     */
    SortLines(
      buffer,
      order?: SortOptions | ((a: string, b: string) => number) | LineRange,
      range?: LineRange,
    ): void {
      const [settings, chosen] = rangeLast<Parameters<typeof orderingOf>[0]>(order, range);
      sortLines(buffer, orSelectedOrAll(buffer, chosen), this.budget, orderingOf(settings));
    },

    /**
     * Like `SortLines`, but it sorts the lines of each cursor's selection. If nothing is selected, it sorts
     * all lines.
     */
    SortSelectedLines(buffer, options?: SortOptions): void {
      const ordering = orderingOf(options);
      reorderEach(buffer, (span) => sortLines(buffer, span, this.budget, ordering));
    },

    /**
     * Reverses the order of lines. The default is the lines of each cursor's selection, or all lines if
     * nothing is selected.
     */
    ReverseLines(buffer, range?: LineRange): void {
      if (range === undefined) reorderEach(buffer, (span) => reverseLines(buffer, span));
      else reverseLines(buffer, checkLineRange(buffer, range));
    },

    /**
     * Deletes each line that equals an earlier one. Returns the number deleted. The default is the selected
     * lines, or all lines if nothing is selected.
     */
    UniqueLines(buffer, options?: UniqueOptions | LineRange, range?: LineRange): number {
      const [settings, chosen] = rangeLast<UniqueOptions>(options, range);
      const { matchCase = true } = check.options(settings, 'The options', ['matchCase']);
      return uniqueLines(buffer, orSelectedOrAll(buffer, chosen), this.budget, caseKey(matchCase));
    },

    /**
     * Deletes spaces and tabs at the ends of lines. Returns the number of lines changed. The default is the
     * selected lines, or all lines if nothing is selected.
     */
    TrimTrailingWhitespace(buffer, range?: LineRange): number {
      return trimLines(buffer, orSelectedOrAll(buffer, range), this.budget);
    },

    /**
     * Replaces each line with what `map` returns for it. Returns the number of lines changed. Lines are
     * streamed, not loaded all at once.
     */
    MapLines(buffer, map: (text: string, line: number) => string, range?: LineRange): number {
      return mapLines(buffer, orAll(buffer, range), this.budget, check.callback(map, 'The function'));
    },

    /**
     * Keeps the lines for which `keep` returns a truthy value, and deletes the rest. Returns the number
     * deleted. Lines are streamed, not loaded all at once.
     */
    FilterLines(buffer, keep: (text: string, line: number) => unknown, range?: LineRange): number {
      return filterLines(buffer, orAll(buffer, range), this.budget, check.callback(keep, 'The function'));
    },

    /**
     * Replaces the selected text with what `sub` returns for it. `sub` is called once for each row of a
     * block, and once for each cursor's selection.
     */
    RunSubOnSelection(buffer, sub: (text: string) => string): void {
      runSub(buffer, buffer.GetSelectionRanges(), check.callback(sub, 'The function'));
    },

    /** Turns the selected text into upper case. It stays selected. */
    MakeSelectionUpperCase(buffer): void {
      changeCase(buffer, buffer.GetSelectionRanges(), this.budget, (text) => text.toUpperCase());
    },

    /** Turns the selected text into lower case. It stays selected. */
    MakeSelectionLowerCase(buffer): void {
      changeCase(buffer, buffer.GetSelectionRanges(), this.budget, (text) => text.toLowerCase());
    },
  },
});
