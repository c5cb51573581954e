import type { RangeHandle } from '../../buffer/index.js';

/**
 * The options of `CreateView`. All but `ownCursor` are also properties of the view, which you can set later.
 */
export interface ViewOptions {
  /** The view's width, in cells or in the unit of `measure`. The default is 80. */
  readonly columns?: number;
  /** The view's height in rows. The default is 24. */
  readonly rows?: number;
  /** Wraps a line that is too wide onto the next row. It is off by default. */
  readonly wordWrap?: boolean;
  /**
   * Returns the width of some text, in any unit, such as pixels. Without it, a grapheme takes 0, 1 or 2
   * cells.
   */
  readonly measure?: (text: string) => number;
  /**
   * With `true`, `measure` gets whole words. With `false`, it gets only single graphemes. By default it gets
   * whole words only in joined scripts such as Arabic, and only if it returns a greater width for longer
   * text.
   */
  readonly measureRuns?: boolean;
  /**
   * Gives the view cursors of its own, which start as a copy of the current ones. By default, views share the
   * buffer's cursors.
   */
  readonly ownCursor?: boolean;
}

/** A place in a view, from its top left corner. */
export type Cell = [row: number, column: number];

/** How `getPosition` reads a cell. */
export interface CellOptions {
  /**
   * Returns the gap between characters that is nearest to the column, instead of the character that covers
   * it. Use it for mouse clicks.
   */
  readonly nearest?: boolean;
  /** Allows positions past the end of a line. Use it for vertical blocks. */
  readonly pastEnd?: boolean;
}

/**
 * What a run shows.
 *
 * A `'control'` character is drawn as its picture, such as ␛. An `'invalid'` byte is drawn as �. An
 * `'invisible'` run has no text and no width.
 *
 * Three kinds are drawn as spaces: a `'tab'`, a wide character that is `'clipped'` by the view's edge, and
 * the `'padding'` that a selection covers past the end of a line.
 *
 * `'added'` text comes from a range's `before` or `after`, and is not in the buffer.
 */
export type RunKind = 'text' | 'tab' | 'control' | 'invalid' | 'invisible' | 'clipped' | 'padding' | 'added';

/** A part of a row that is drawn in one way. */
export interface ViewRun {
  /**
   * The text to draw, from left to right. Right-to-left text is already reordered and mirrored. It never
   * contains a control character.
   */
  readonly text: string;
  /**
   * The text in reading order. Use it if your program shapes right-to-left text itself, as a browser does.
   */
  readonly logicalText: string;
  /** The reading direction. */
  readonly direction: 'ltr' | 'rtl';
  /** What the run shows, such as text or a tab. */
  readonly kind: RunKind;
  /** Its left edge in the view. */
  readonly column: number;
  /** The run's width. If widths are in cells, all graphemes of a run are equally wide. */
  readonly width: number;
  /** Its first character in the line. */
  readonly from: number;
  /** The character after its last. For added text it equals `from`. */
  readonly to: number;
  /** The style from syntax highlighting. For added text, it is the style that was given with the text. */
  readonly style: string | undefined;
  /**
   * The ranges that cover the run, in the order of `GetRanges`. Draw their styles on top of `style`. For
   * added text, it is only the range that added it.
   */
  readonly decorations: readonly RangeHandle[];
  /** Whether a selection of any kind covers it. */
  readonly selected: boolean;
}

/** A cursor in a row. It is described as the box of the character after it. */
export interface ViewCursor {
  /** The left edge of the box. After a full wrapped row it is the view's `columns`. */
  readonly column: number;
  /** The width of the box. */
  readonly width: number;
  /**
   * The reading direction at the cursor. Draw a bar at the left edge of the box for `'ltr'`, and at the right
   * edge for `'rtl'`.
   */
  readonly direction: 'ltr' | 'rtl';
  /** Whether this is the primary cursor. */
  readonly primary: boolean;
}

/** All that is needed to draw one row. */
export interface ViewRow {
  /** The line that it shows. */
  readonly line: number;
  /** Whether the row continues a wrapped line from the row above. */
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
