import type { RangeHandle } from '../../buffer/index.js';

/** How a view is made. Each option but `ownCursor` is also a property of the view, which can be set later. */
export interface ViewOptions {
  /** Its width, in cells or in the unit of `measure`; by default 80. */
  readonly columns?: number;
  /** Its height; by default 24. */
  readonly rows?: number;
  /** Whether a line too wide for it goes on in the next row; by default not. */
  readonly wordWrap?: boolean;
  /** The width of some text in any unit, such as pixels. By default a grapheme takes 0, 1 or 2 cells. */
  readonly measure?: (text: string) => number;
  /**
   * With `true`, `measure` gets whole words, and with `false` only single graphemes. By default it gets
   * the words of joined scripts such as Arabic, provided that it gives longer text a greater width.
   */
  readonly measureRuns?: boolean;
  /** Gives it cursors of its own, which start as a copy of the present ones. By default views share theirs. */
  readonly ownCursor?: boolean;
}

/** A place in a view, from its top left corner. */
export type Cell = [row: number, column: number];

/** How `getPosition` reads a cell. */
export interface CellOptions {
  /** Gives the edge between characters that is nearest to the column, as a mouse wants, not the character that covers it. */
  readonly nearest?: boolean;
  /** Gives positions past the end of a line too, as a vertical block wants. */
  readonly pastEnd?: boolean;
}

/**
 * What a run stands for. A `'control'` character is drawn as its picture, such as ␛, and an `'invalid'`
 * byte as �. An `'invisible'` run has no text and no width. A `'tab'`, a wide character `'clipped'` by
 * the view's edge, and the `'padding'` that a selection covers past the end of a line are spaces.
 * `'added'` text comes from a range's `before` or `after`, and is not in the buffer.
 */
export type RunKind = 'text' | 'tab' | 'control' | 'invalid' | 'invisible' | 'clipped' | 'padding' | 'added';

/** A part of a row that is drawn in one way. */
export interface ViewRun {
  /** What to draw from left to right, reordered and mirrored. It never holds a control character. */
  readonly text: string;
  /** The same in reading order, for a host that shapes right-to-left text itself, as a browser does. */
  readonly logicalText: string;
  /** The way in which it is read. */
  readonly direction: 'ltr' | 'rtl';
  /** What it stands for. */
  readonly kind: RunKind;
  /** Its left edge in the view. */
  readonly column: number;
  /** Its width. In cells, all its graphemes are equally wide. */
  readonly width: number;
  /** Its first character in the line. */
  readonly from: number;
  /** The character after its last. For added text it equals `from`. */
  readonly to: number;
  /** The style that highlighting gave it, or that added text came with. */
  readonly style: string | undefined;
  /** The ranges over it, in the order of `GetRanges`, to draw on top of `style`. Added text has just its own range. */
  readonly decorations: readonly RangeHandle[];
  /** Whether a selection of any kind covers it. */
  readonly selected: boolean;
}

/** A cursor in a row, as the box of the character that it stands before. */
export interface ViewCursor {
  /** The left edge of the box. After a full wrapped row it is the view's `columns`. */
  readonly column: number;
  /** The width of the box. */
  readonly width: number;
  /** A bar belongs at the left edge of the box, or for `'rtl'` at the right. */
  readonly direction: 'ltr' | 'rtl';
  /** Whether it is the modification position, not a further cursor. */
  readonly primary: boolean;
}

/** All that is needed to draw one row. */
export interface ViewRow {
  /** The line that it shows. */
  readonly line: number;
  /** Whether it goes on from the row above, as part of a wrapped line. */
  readonly continued: boolean;
  /** How many lines are folded away under its line. */
  readonly hiddenLines: number;
  /** The text of its runs, without the padding. */
  readonly text: string;
  /** Its runs from left to right, with no gaps between them. */
  readonly runs: readonly ViewRun[];
  /** The cursors in it. */
  readonly cursors: readonly ViewCursor[];
}

/** The lines of a fold, both included. The first stays in sight. */
export type FoldRange = [firstLine: number, lastLine: number];
