import type { Position } from '../../../buffer/index.js';
import type { Pages } from './pages.js';
import type { CursorState, LastSearch, Unsure } from './types.js';

/** The buffer as the mirror knows it. No line in it has a lone surrogate. */
export interface Model {
  readonly UNSURE: Unsure;
  readonly pages: Pages;
  /** Nothing if the macro may not see it, or if there are several cursors. */
  cursor: CursorState | undefined;
  /** The calls that may be predicted now. */
  names: string[];
  cursorWrap: boolean;
  lastSearch: LastSearch | undefined;
  /** Whether the text has surely changed since the last search. */
  editedSinceSearch: boolean;
  wantsLineCount: boolean;
  isIndex(value: unknown): value is number;
  /** Whether it is a string that the mirror can put in its lines. */
  isText(value: unknown): value is string;
  /** Whether an index of such a string lies inside a surrogate pair. */
  splitsPair(text: string, index: number): boolean;
  mustCopy: boolean;
  /** A copy, if `mustCopy`. V8 would keep a whole page alive for each slice of it that the macro holds. */
  detach(text: string): string;
  /** The given line, or with nothing the position's. */
  textOf(line: unknown): string | undefined;
  /** Whether the position's line exists and its character splits no surrogate pair, as far as is known. */
  isPlace(line: unknown, character: unknown): boolean;
  moveTo(line: number, character: number): void;
  /** Replaces part of a line that is on a page. Says false, with nothing done, if it is unsure where the cursor would go. */
  edit(line: number, from: number, to: number, insert: string): boolean;
  noteEdit(): void;
}

/** Self-contained: see `scriptOf`. */
export function createModel(pages: Pages): Model {
  const LONGEST_TEXT = 16 * 1024;
  const LONE_SURROGATE = /\p{Cs}/u;
  const isWellFormed = (String.prototype as { isWellFormed?(): boolean }).isWellFormed;

  const model: Model = {
    UNSURE: Symbol('unsure'),
    pages,
    cursor: undefined,
    names: [],
    cursorWrap: false,
    lastSearch: undefined,
    editedSinceSearch: false,
    wantsLineCount: false,
    mustCopy: false,

    isIndex: (value): value is number =>
      Number.isSafeInteger(value) && (value as number) >= 0 && !Object.is(value, -0),

    isText: (value): value is string =>
      typeof value === 'string' &&
      value.length <= LONGEST_TEXT &&
      (isWellFormed ? isWellFormed.call(value) : !LONE_SURROGATE.test(value)),

    splitsPair: (text, index) => text.charCodeAt(index) >> 10 === 0x37,

    detach: (text) => (model.mustCopy ? (' ' + text).slice(1) : text),

    textOf(line) {
      if (line === undefined) line = model.cursor?.position[0];
      return model.isIndex(line) ? pages.get(line) : undefined;
    },

    isPlace(line, character) {
      if (!model.isIndex(line) || !model.isIndex(character) || character > LONGEST_TEXT * 64) return false;
      const text = pages.get(line);
      return text !== undefined && (character >= text.length || !model.splitsPair(text, character));
    },

    moveTo(line, character) {
      const cursor = model.cursor as CursorState;
      if (line !== cursor.position[0] || character !== cursor.position[1]) cursor.goalColumn = undefined;
      cursor.position = [line, character];
    },

    edit(line, from, to, insert) {
      const text = pages.get(line) as string;
      const { cursor } = model;
      if (to - from === insert.length && text.slice(from, to) === insert) return true;
      if (cursor?.position[0] === line && cursor.position[1] > text.length) return false;
      if (cursor?.selection?.some((end) => end[0] === line)) return false;
      const changed = text.slice(0, from) + insert + text.slice(to);
      const lines = insert.includes('\n') ? changed.split('\n') : undefined;
      if (lines) pages.replace(line, lines);
      else pages.set(line, changed);
      model.noteEdit();
      if (!cursor) return true;
      const added = lines ? lines.length - 1 : 0;
      const [at, character] = cursor.position;
      if (at > line) cursor.position = [at + added, character];
      else if (at === line && character > from) {
        const lastLength = lines ? lines[added].length : changed.length;
        cursor.position =
          character < to ? [line, from] : [line + added, lastLength - (text.length - character)];
      }
      if (added > 0 && cursor.selection) {
        const shift = (end: Position): Position => (end[0] > line ? [end[0] + added, end[1]] : end);
        cursor.selection = [shift(cursor.selection[0]), shift(cursor.selection[1])];
      }
      return true;
    },

    noteEdit() {
      model.editedSinceSearch = true;
      if (model.cursor) model.cursor.goalColumn = undefined;
    },
  };
  return model;
}
