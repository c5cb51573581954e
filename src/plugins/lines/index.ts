import {
  check,
  definePlugin,
  NO_SMART_INDENTATION,
  SelectionSet,
  SMART_INDENTATION,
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
    /** The range of the lines that the selection touches, or else of the position's line. */
    GetSelectedLines(buffer): [from: number, to: number] {
      return selectedLines(buffer);
    },

    /** Whether a selection of any kind holds the character at a position. At a line's end and past it, that is the line break. */
    IsCharacterSelected(buffer, line: number, character: number): boolean {
      const offset = buffer.GetOffset(line, character);
      return holdsAny(buffer, offset, offset + 1);
    },

    /** Whether a selection of any kind holds a part of a line, by default the position's. Its line break counts. */
    IsLineSelected(buffer, line: number = buffer.GetModificationLine()): boolean {
      return holdsAny(buffer, buffer.GetOffset(line, 0), endOffset(buffer, line) + 1);
    },

    /** The character at which the text of a line starts after its spaces and tabs; by default in the position's line. */
    GetFirstNonSpacePosition(buffer, line: number = buffer.GetModificationLine()): number {
      return indentationOf(buffer, check.index(line, 'The line')).length;
    },
  },
  commands: {
    /** Inserts lines, given one by one or as an array, above `line`. The number of lines as `line` appends them. */
    InsertLines(buffer, line: number, ...texts: (string | readonly string[])[]): void {
      check.index(line, 'The line');
      if (texts.length === 0) check.fail('The lines', 'strings or an array of them', undefined);
      const all = texts.flatMap((each): unknown[] => (Array.isArray(each) ? Array.from(each) : [each]));
      if (all.length > 0) insertLines(buffer, line, joinedLines(all));
      else checkLineRange(buffer, [line, line]);
    },

    /** Deletes `count` lines from `line` on, or a range; by default the selected lines or the position's. */
    DeleteLines(buffer, line?: number | LineRange, count?: number): void {
      const length = check.index(count === undefined ? 1 : count, 'The count');
      if (line === undefined && count === undefined) return deleteLines(buffer, selectedLines(buffer));
      if (isRange(line)) {
        if (count !== undefined) check.fail('The count', 'left out after a range', count);
        return deleteLines(buffer, checkLineRange(buffer, line));
      }
      const from = line === undefined ? buffer.GetModificationLine() : check.index(line, 'The line');
      deleteLines(buffer, checkLineRange(buffer, [from, Math.min(from + length, Number.MAX_SAFE_INTEGER)]));
    },

    /** Deletes from the position to the end of its line, and leaves the line break. */
    DeleteToEndOfLine(buffer): void {
      const [line, character] = buffer.GetModificationPosition();
      buffer.Replace(buffer.GetOffset(line, character), endOffset(buffer, line), '');
    },

    /** Opens an empty line above the position's, and moves to it. */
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

    /** Puts `count` copies of lines below them; by default of the selected lines or the position's. O(log n). */
    DuplicateLines(buffer, count?: number | LineRange, range?: LineRange): void {
      const [copies = 1, chosen] = rangeLast(count, range);
      duplicateLines(buffer, orCurrent(buffer, chosen), check.count(copies, 'The count', 0, MAX_COPIES));
    },

    /** Moves lines up past `count` others, and says whether they moved; by default the selected lines or the position's. */
    MoveLinesUp(buffer, count?: number | LineRange, range?: LineRange): boolean {
      return move(buffer, -1, count, range);
    },

    /** Moves lines down past `count` others, and says whether they moved; by default the selected lines or the position's. */
    MoveLinesDown(buffer, count?: number | LineRange, range?: LineRange): boolean {
      return move(buffer, 1, count, range);
    },

    /**
     * Makes one line of several, and says whether it did; by default of the selected lines, or of the
     * position's and the next. Without a separator, a space takes the place of each break and indentation.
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

    /** Sorts lines stably, by options or by a function as for `Array#sort`; by default the selected lines or all. O(n log n), and seven bytes a line on a file. */
    SortLines(
      buffer,
      order?: SortOptions | ((a: string, b: string) => number) | LineRange,
      range?: LineRange,
    ): void {
      const [settings, chosen] = rangeLast<Parameters<typeof orderingOf>[0]>(order, range);
      sortLines(buffer, orSelectedOrAll(buffer, chosen), this.budget, orderingOf(settings));
    },

    /** Like `SortLines`, but it sorts the lines of each cursor's selection. With nothing selected it sorts all. */
    SortSelectedLines(buffer, options?: SortOptions): void {
      const ordering = orderingOf(options);
      reorderEach(buffer, (span) => sortLines(buffer, span, this.budget, ordering));
    },

    /** Reverses the order of lines; by default those of each cursor's selection, or all. */
    ReverseLines(buffer, range?: LineRange): void {
      if (range === undefined) reorderEach(buffer, (span) => reverseLines(buffer, span));
      else reverseLines(buffer, checkLineRange(buffer, range));
    },

    /** Deletes each line that equals an earlier one, and returns how many; by default among the selected lines or all. */
    UniqueLines(buffer, options?: UniqueOptions | LineRange, range?: LineRange): number {
      const [settings, chosen] = rangeLast<UniqueOptions>(options, range);
      const { matchCase = true } = check.options(settings, 'The options', ['matchCase']);
      return uniqueLines(buffer, orSelectedOrAll(buffer, chosen), this.budget, caseKey(matchCase));
    },

    /** Deletes the spaces and tabs that end lines, and returns on how many; by default the selected lines or all. */
    TrimTrailingWhitespace(buffer, range?: LineRange): number {
      return trimLines(buffer, orSelectedOrAll(buffer, range), this.budget);
    },

    /** Gives each line the text that `map` returns for it, and returns how many changed. It streams. */
    MapLines(buffer, map: (text: string, line: number) => string, range?: LineRange): number {
      return mapLines(buffer, orAll(buffer, range), this.budget, check.callback(map, 'The function'));
    },

    /** Keeps the lines for which `keep` returns something true, and returns how many it deleted. It streams. */
    FilterLines(buffer, keep: (text: string, line: number) => unknown, range?: LineRange): number {
      return filterLines(buffer, orAll(buffer, range), this.budget, check.callback(keep, 'The function'));
    },

    /** Replaces the selected text with what `sub` returns for it. Each row of a block and each cursor's text is a call. */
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
