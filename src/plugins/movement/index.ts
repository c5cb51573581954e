import { check, definePlugin, SelectionSet } from '../../buffer/index.js';
import { display } from '../display/index.js';
import { selections } from '../selections/index.js';
import { words } from '../words/index.js';
import * as motions from './motions.js';
import type { Context, Host } from './motions.js';
import { extend, move } from './travel.js';

/** The options of the `movement` plugin. */
export interface MovementOptions {
  /**
   * Makes moving left and right wrap to the previous and next line. It also stops the cursor from going past
   * the end of a line.
   */
  readonly cursorWrap?: boolean;
  /** How many lines `MovePageUp` and `MovePageDown` move. The default is 24. */
  readonly pageSize?: number;
}

const DEFAULT_PAGE_SIZE = 24;
/** The most lines in a page. */
const MAX_PAGE_SIZE = 1_000_000;

/** Cursor movement. Each `Move...` and `ExtendSelection...` command returns whether it moved. */
export const movement = definePlugin({
  name: 'movement',
  requires: [display, words, selections],
  traits: {
    // They return false when the cursor is already there, as on an empty line.
    MoveHome: { fails: 'never' },
    ExtendSelectionHome: { fails: 'never' },
    MoveToEndOfLine: { fails: 'never' },
    ExtendSelectionToEndOfLine: { fails: 'never' },
    MoveToTopOfBuffer: { fails: 'never' },
    ExtendSelectionToTopOfBuffer: { fails: 'never' },
    MoveToEndOfBuffer: { fails: 'never' },
    ExtendSelectionToEndOfBuffer: { fails: 'never' },
  },
  state: ({ cursorWrap = false, pageSize = DEFAULT_PAGE_SIZE }: MovementOptions): motions.MovementState => ({
    cursorWrap: check.boolean(cursorWrap, 'cursorWrap'),
    pageSize: check.count(pageSize, 'pageSize', 1, MAX_PAGE_SIZE),
  }),
  commands: {
    /** Moves left by characters. */
    MoveLeft(this: Context, buffer: Host, count?: number): boolean {
      return move(this, buffer, motions.left, count);
    },

    /** Extends the selection left by characters. */
    ExtendSelectionLeft(this: Context, buffer: Host, count?: number): boolean {
      return extend(this, buffer, motions.left, count);
    },

    /** Moves right by characters. */
    MoveRight(this: Context, buffer: Host, count?: number): boolean {
      return move(this, buffer, motions.right, count);
    },

    /** Extends the selection right by characters. */
    ExtendSelectionRight(this: Context, buffer: Host, count?: number): boolean {
      return extend(this, buffer, motions.right, count);
    },

    /** Moves up by lines, keeping the display column. */
    MoveUp(this: Context, buffer: Host, count?: number): boolean {
      return move(this, buffer, motions.up, count);
    },

    /** Extends the selection up by lines, keeping the display column. */
    ExtendSelectionUp(this: Context, buffer: Host, count?: number): boolean {
      return extend(this, buffer, motions.up, count);
    },

    /** Moves down by lines, keeping the display column. */
    MoveDown(this: Context, buffer: Host, count?: number): boolean {
      return move(this, buffer, motions.down, count);
    },

    /** Extends the selection down by lines, keeping the display column. */
    ExtendSelectionDown(this: Context, buffer: Host, count?: number): boolean {
      return extend(this, buffer, motions.down, count);
    },

    /** Moves up by pages. */
    MovePageUp(this: Context, buffer: Host, count?: number): boolean {
      return move(this, buffer, motions.pageUp, count);
    },

    /** Extends the selection up by pages. */
    ExtendSelectionPageUp(this: Context, buffer: Host, count?: number): boolean {
      return extend(this, buffer, motions.pageUp, count);
    },

    /** Moves down by pages. */
    MovePageDown(this: Context, buffer: Host, count?: number): boolean {
      return move(this, buffer, motions.pageDown, count);
    },

    /** Extends the selection down by pages. */
    ExtendSelectionPageDown(this: Context, buffer: Host, count?: number): boolean {
      return extend(this, buffer, motions.pageDown, count);
    },

    /**
     * Moves to the line's first non-blank character. If the cursor is already there, it moves to the start of
     * the line.
     */
    MoveHome(this: Context, buffer: Host): boolean {
      return move(this, buffer, motions.home);
    },

    /**
     * Extends the selection to the line's first non-blank character. If the cursor is already there, it
     * extends to the start of the line.
     */
    ExtendSelectionHome(this: Context, buffer: Host): boolean {
      return extend(this, buffer, motions.home);
    },

    /** Moves to the end of the line. */
    MoveToEndOfLine(this: Context, buffer: Host): boolean {
      return move(this, buffer, motions.endOfLine);
    },

    /** Extends the selection to the end of the line. */
    ExtendSelectionToEndOfLine(this: Context, buffer: Host): boolean {
      return extend(this, buffer, motions.endOfLine);
    },

    /** Moves to the start of the text. */
    MoveToTopOfBuffer(this: Context, buffer: Host): boolean {
      return move(this, buffer, motions.topOfBuffer);
    },

    /** Extends the selection to the start of the text. */
    ExtendSelectionToTopOfBuffer(this: Context, buffer: Host): boolean {
      return extend(this, buffer, motions.topOfBuffer);
    },

    /** Moves to the end of the text. On a lazy file, this scans the whole file. */
    MoveToEndOfBuffer(this: Context, buffer: Host): boolean {
      return move(this, buffer, motions.endOfBuffer);
    },

    /** Extends the selection to the end of the text. On a lazy file, this scans the whole file. */
    ExtendSelectionToEndOfBuffer(this: Context, buffer: Host): boolean {
      return extend(this, buffer, motions.endOfBuffer);
    },

    /** Moves to the next start of a word, on any line. */
    MoveToNextWord(this: Context, buffer: Host, count?: number): boolean {
      return move(this, buffer, motions.nextWord, count);
    },

    /** Extends the selection to the next start of a word, on any line. */
    ExtendSelectionToNextWord(this: Context, buffer: Host, count?: number): boolean {
      return extend(this, buffer, motions.nextWord, count);
    },

    /** Moves to the previous start of a word, on any line. */
    MoveToPreviousWord(this: Context, buffer: Host, count?: number): boolean {
      return move(this, buffer, motions.previousWord, count);
    },

    /** Extends the selection to the previous start of a word, on any line. */
    ExtendSelectionToPreviousWord(this: Context, buffer: Host, count?: number): boolean {
      return extend(this, buffer, motions.previousWord, count);
    },

    /** Moves to the start of the word at or before the cursor, within its line. */
    MoveToBeginningOfWord(this: Context, buffer: Host): boolean {
      return move(this, buffer, motions.beginningOfWord);
    },

    /** Extends the selection to the start of the word at or before the cursor, within its line. */
    ExtendSelectionToBeginningOfWord(this: Context, buffer: Host): boolean {
      return extend(this, buffer, motions.beginningOfWord);
    },

    /** Moves to the next end of a word, on any line. */
    MoveToEndOfWord(this: Context, buffer: Host, count?: number): boolean {
      return move(this, buffer, motions.endOfWord, count);
    },

    /** Extends the selection to the next end of a word, on any line. */
    ExtendSelectionToEndOfWord(this: Context, buffer: Host, count?: number): boolean {
      return extend(this, buffer, motions.endOfWord, count);
    },

    /**
     * Moves to the bracket that matches the one at or just before the cursor. It reads all the text between
     * them.
     */
    MoveToMatchingBracket(this: Context, buffer: Host): boolean {
      return move(this, buffer, motions.otherBracket);
    },

    /**
     * Extends the selection to the bracket that matches the one at or just before the cursor. It reads all
     * the text between them.
     */
    ExtendSelectionToMatchingBracket(this: Context, buffer: Host): boolean {
      return extend(this, buffer, motions.otherBracket);
    },

    /**
     * Sets whether moving left and right wraps to the previous and next line. Wrapping also stops the cursor
     * from going past the end of a line.
     */
    SetCursorWrap(this: Context, _buffer: Host, wrap: boolean): void {
      this.setState({ cursorWrap: check.boolean(wrap, 'cursorWrap') });
    },

    /** Sets how many lines `MovePageUp` and `MovePageDown` move. */
    SetPageSize(this: Context, _buffer: Host, lines: number): void {
      this.setState({ pageSize: check.count(lines, 'The page size', 1, MAX_PAGE_SIZE) });
    },

    /**
     * Sets the goal column: the display column that moving up and down aims for. With no argument, the
     * cursor's own column is used.
     */
    SetGoalColumn(this: Context, buffer: Host, column?: number): void {
      SelectionSet.focused(buffer).goalColumn = column;
    },
  },
  queries: {
    /** Whether moving left and right wraps to the previous and next line. */
    GetCursorWrap(this: Context): boolean {
      return this.state.cursorWrap;
    },

    /** Returns how many lines `MovePageUp` and `MovePageDown` move. */
    GetPageSize(this: Context): number {
      return this.state.pageSize;
    },

    /**
     * Returns the goal column: the display column that moving up and down aims for. Returns `undefined` if
     * there is none.
     */
    GetGoalColumn(this: Context, buffer: Host): number | undefined {
      return SelectionSet.focused(buffer).goalColumn;
    },
  },
});
