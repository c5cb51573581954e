// Lays out a stretch of one line: its graphemes, their widths, its rows, and their order in each row.
import { check } from '../../buffer/index.js';
import { columnAfter, firstIndex, graphemeEnd, graphemeWidth } from '../../kit/index.js';
import { levelsOf, MAY_RUN_RIGHT_TO_LEFT, standInFor, visualOrder } from './bidi.js';
import type { RunKind, ViewOptions } from './types.js';

/** The units of text whose layouts a view keeps. */
const MAX_CACHED_LAYOUT = 2_000_000;
/** What an entry costs beyond its text, in the same unit. */
const ENTRY_WEIGHT = 50;
const TAB = 9;
const SPACE = 32;
const DELETE = 127;
const CONTROL_PICTURES = 0x2400;
const CONTROL = /[\p{Cc}\p{Zl}\p{Zp}]/u;

/** What is drawn for a grapheme. Nothing that a terminal would act on gets through. */
export function appearance(grapheme: string): [kind: RunKind, shown: string] {
  const unit = grapheme.charCodeAt(0);
  if (unit >= SPACE && unit < DELETE && grapheme.length === 1) return ['text', grapheme];
  if (unit === TAB) return ['tab', ' '];
  if (unit < SPACE) return ['control', String.fromCharCode(CONTROL_PICTURES + unit)];
  if (CONTROL.test(grapheme)) return ['control', unit === DELETE ? '␡' : '�'];
  if (/\p{Cs}/u.test(grapheme)) return ['invalid', '�'];
  return graphemeWidth(grapheme) === 0 ? ['invisible', ''] : ['text', grapheme];
}

/** Makes layouts for one set of settings. They are kept by their text, so no edit can make one stale. */
export class Layouts {
  /** The width of a space, which is also that of a step past the end of a line. */
  readonly space: number;
  private readonly layouts = new Map<string, Layout>();
  private readonly widths = new Map<string, number>();
  private weight: number = 0;

  constructor(
    /** `Infinity` if lines do not wrap. */
    readonly wrapAt: number,
    readonly tabSize: number,
    readonly measure: ViewOptions['measure'],
  ) {
    this.space = this.widthOf(' ', 0, 1);
    if (this.space === 0) check.fail('The measure of a space', 'more than 0', 0);
  }

  of(text: string): Layout {
    let layout = this.layouts.get(text);
    if (layout) return layout;
    if ((this.weight += text.length + ENTRY_WEIGHT) > MAX_CACHED_LAYOUT) {
      this.layouts.clear();
      this.widths.clear();
      this.weight = text.length;
    }
    this.layouts.set(text, (layout = new Layout(text, this)));
    return layout;
  }

  /** The width of a grapheme other than a tab. */
  widthOf(text: string, from: number, to: number): number {
    const { measure } = this;
    if (!measure) return columnAfter(text, from, to, 0, this.tabSize);
    const grapheme = text.slice(from, to);
    let width = this.widths.get(grapheme);
    if (width === undefined) {
      const [, shown] = appearance(grapheme);
      width = shown === '' ? 0 : measure(shown);
      if (!Number.isFinite(width) || width < 0) check.fail('A measured width', 'a number, 0 or more', width);
      this.widths.set(grapheme, width);
    }
    return width;
  }
}

/** The arrays have an entry for each grapheme, in reading order. */
export class Layout {
  /** Where each starts in the text, and lastly where the text ends. */
  readonly starts: number[] = [];
  readonly widths: number[] = [];
  /** The left edge of each in its row. */
  readonly columns: number[] = [];
  /** The first grapheme of each row, and lastly their number. */
  readonly rowStarts: number[] = [0];
  readonly rowWidths: number[] = [];
  private levels: Uint8Array | undefined;
  /** The graphemes row by row from left to right, if that is not their reading order. */
  private order: number[] | undefined;

  constructor(
    readonly text: string,
    settings: Layouts,
  ) {
    for (let from = 0, to; from < text.length; from = to) {
      to = graphemeEnd(text, from);
      this.starts.push(from);
      this.widths.push(settings.widthOf(text, from, to));
    }
    this.starts.push(text.length);
    this.wrap(settings);
    if (MAY_RUN_RIGHT_TO_LEFT.test(text)) this.reorder();
  }

  /** The grapheme that holds an index of the text, or their number at its end. */
  graphemeAt(index: number): number {
    return firstIndex(this.starts.length, (grapheme) => this.starts[grapheme] > index) - 1;
  }

  /** The grapheme that is drawn in a slot. A row's slots are the numbers of its graphemes. */
  inSlot(slot: number): number {
    return this.order ? this.order[slot] : slot;
  }

  runsRightToLeft(grapheme: number): boolean {
    return this.levels !== undefined && this.levels[grapheme] % 2 === 1;
  }

  private isBlank(grapheme: number): boolean {
    const unit = this.text.charCodeAt(this.starts[grapheme]);
    return unit === SPACE || unit === TAB;
  }

  /** Chinese and Japanese have no spaces, so a row may end on either side of a wide character. */
  private mayStartRow(grapheme: number): boolean {
    const isWide = (at: number): boolean =>
      graphemeWidth(this.text.slice(this.starts[at], this.starts[at + 1])) === 2;
    return this.isBlank(grapheme - 1) || isWide(grapheme) || isWide(grapheme - 1);
  }

  private wrap({ wrapAt, tabSize, space }: Layouts): void {
    const { text, starts, widths, columns, rowStarts, rowWidths } = this;
    const tabWidth = tabSize * space;
    let column = 0;
    for (let at = 0, first = 0; at < widths.length;) {
      if (text.charCodeAt(starts[at]) === TAB) {
        // The nudge keeps a sum of fractions that falls just short of a stop from counting as before it.
        widths[at] = (Math.floor(column / tabWidth + 1e-9) + 1) * tabWidth - column;
      }
      columns[at] = column;
      // One blank may hang over the edge, so that the next row starts with its word.
      const stays = at === first || widths[at] === 0 || (column <= wrapAt && this.isBlank(at));
      if (stays || column + widths[at] <= wrapAt) {
        column += widths[at++];
        continue;
      }
      let next = at;
      while (next > first && !this.mayStartRow(next)) next--;
      at = first = next > first ? next : at;
      rowStarts.push(at);
      rowWidths.push(columns[at]);
      column = 0;
    }
    rowStarts.push(widths.length);
    rowWidths.push(column);
    if (column <= wrapAt) return;
    // The cursor after what hangs over needs a place.
    rowStarts.push(widths.length);
    rowWidths.push(0);
  }

  private reorder(): void {
    const { text, starts, widths, columns, rowStarts } = this;
    const standIns = widths.map((_, at) => standInFor(text.codePointAt(starts[at]) as number)).join('');
    const levels = (this.levels = levelsOf(standIns));
    this.order = [];
    for (let row = 0; row < this.rowWidths.length; row++) {
      const [first, end] = [rowStarts[row], rowStarts[row + 1]];
      for (let at = end - 1; at >= first && this.isBlank(at); at--) levels[at] = 0;
      let column = 0;
      for (const index of visualOrder(standIns.slice(first, end), levels.subarray(first, end))) {
        this.order.push(first + index);
        columns[first + index] = column;
        column += widths[first + index];
      }
    }
  }
}
