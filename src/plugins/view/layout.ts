// Lays out a part of one line: its graphemes, their widths, its rows, and their order in each row.
import { firstIndex, graphemeEnd, graphemeWidth } from '../../kit/index.js';
import { levelsOf, MAY_RUN_RIGHT_TO_LEFT, standInFor, visualOrder } from './bidi.js';
import { rowStartBefore } from './line-breaks.js';
import type { RunKind } from './types.js';
import { scaleToWidth } from './whole-words.js';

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

/** Text that is shown at an index of a layout's text, and is no part of it. */
export interface Addition {
  readonly index: number;
  readonly text: string;
  /** Whether a cursor at the index stands before it. */
  readonly followsCursor: boolean;
}

/** What a layout depends on besides its text. */
export interface LayoutSettings {
  readonly wrapAt: number;
  readonly tabSize: number;
  readonly space: number;
  measuresWords(text: string): boolean;
  widthOf(text: string, from: number, to: number): number;
}

/** The arrays have an entry for each grapheme, added ones included, in reading order. */
export class Layout {
  /** Where each starts in the buffer's text, and lastly where that ends. An added one starts where the next does. */
  readonly starts: number[];
  /** The text with its additions, and where each grapheme starts in that. */
  private shown: string = '';
  private readonly shownStarts: number[];
  /** For the added graphemes, the number of their addition. */
  private added: Map<number, number> | undefined = undefined;
  /** The added grapheme that a cursor at an index stands before, where there is one. */
  private places: Map<number, number> | undefined = undefined;
  readonly widths: number[];
  /** The left edge of each in its row. */
  readonly columns: number[];
  /** The first grapheme of each row, and lastly their number. */
  readonly rowStarts: number[];
  readonly rowWidths: number[];
  /** Whether each is drawn as it is written: no tab, no control character and no added text. */
  private readonly literal: boolean[];
  private levels: Uint8Array | undefined = undefined;
  /** The graphemes row by row from left to right, if that is not their reading order. */
  private order: number[] | undefined = undefined;

  /** A `model` is the layout of another text that has the same geometry. */
  constructor(
    readonly text: string,
    additions: readonly Addition[],
    settings: LayoutSettings,
    model?: Layout,
  ) {
    this.starts = model?.starts ?? [];
    this.shownStarts = additions.length > 0 ? [] : this.starts;
    this.widths = model?.widths ?? [];
    this.columns = model?.columns ?? [];
    this.rowStarts = model?.rowStarts ?? [0];
    this.rowWidths = model?.rowWidths ?? [];
    this.literal = model?.literal ?? [];
    if (model) this.shown = text;
    else this.layOut(additions, settings);
  }

  grapheme(at: number): string {
    return at < this.widths.length ? this.shown.slice(this.shownStarts[at], this.shownStarts[at + 1]) : '';
  }

  /** The text of the graphemes from `first` up to `end`. */
  graphemes(first: number, end: number): string {
    return this.shown.slice(this.shownStarts[first], this.shownStarts[end]);
  }

  /**
   * Where the graphemes from `first` on stop being literal text in reading order, or if `sameWidth`, stop
   * being as wide as the first. It looks no further than grapheme `end`, nor past `index` in the text.
   */
  endOfLiteral(first: number, end: number, index: number, sameWidth: boolean): number {
    const { literal, starts, widths } = this;
    if (this.order) return first;
    let at = first;
    while (at < end && literal[at] && starts[at + 1] <= index && (!sameWidth || widths[at] === widths[first]))
      at++;
    return at;
  }

  /** The slots of a row whose graphemes reach in between two columns, if the row starts at column `origin`. */
  slotsBetween(row: number, left: number, right: number, origin: number): [first: number, end: number] {
    const { columns, widths } = this;
    const start = this.rowStarts[row];
    const count = this.rowStarts[row + 1] - start;
    if (left <= origin && origin + this.rowWidths[row] < right) return [start, start + count];
    const first = firstIndex(count, (slot) => {
      const at = this.inSlot(start + slot);
      return origin + columns[at] >= left || origin + columns[at] + widths[at] > left;
    });
    const end = firstIndex(count, (slot) => origin + columns[this.inSlot(start + slot)] >= right);
    return [start + first, start + Math.max(first, end)];
  }

  /** The number of the addition that a grapheme is from, if any. */
  additionOf(at: number): number | undefined {
    return this.added?.get(at);
  }

  /** The grapheme that a cursor at an index of the text stands before, or their number at its end. */
  graphemeAt(index: number): number {
    const { starts } = this;
    return this.places?.get(index) ?? firstIndex(starts.length, (at) => starts[at] > index) - 1;
  }

  /** The grapheme that is drawn in a slot. A row's slots are the numbers of its graphemes. */
  inSlot(slot: number): number {
    return this.order ? this.order[slot] : slot;
  }

  get isInReadingOrder(): boolean {
    return this.order === undefined;
  }

  runsRightToLeft(grapheme: number): boolean {
    return this.levels !== undefined && this.levels[grapheme] % 2 === 1;
  }

  private layOut(additions: readonly Addition[], settings: LayoutSettings): void {
    if (additions.length > 0) this.splitWith(additions);
    else this.split();
    const { shown, shownStarts } = this;
    for (let at = 1; at < shownStarts.length; at++) {
      this.widths.push(settings.widthOf(shown, shownStarts[at - 1], shownStarts[at]));
      this.literal.push(appearance(this.grapheme(at - 1))[0] === 'text' && !this.added?.has(at - 1));
    }
    if (settings.measuresWords(shown)) this.measureWords(settings);
    this.wrap(settings);
    if (MAY_RUN_RIGHT_TO_LEFT.test(shown)) this.reorder();
  }

  private split(): void {
    const text = (this.shown = this.text);
    for (let from = 0; from < text.length; from = graphemeEnd(text, from)) this.starts.push(from);
    this.starts.push(text.length);
  }

  /** An addition inside a grapheme is shown after it. */
  private splitWith(additions: readonly Addition[]): void {
    const { text, starts, shownStarts } = this;
    const added = (this.added = new Map<number, number>());
    const places = (this.places = new Map<number, number>());
    const push = (start: number, source: string, from: number): number => {
      const to = from < source.length ? graphemeEnd(source, from) : from;
      starts.push(start);
      shownStarts.push(this.shown.length);
      this.shown += source.slice(from, to);
      return to;
    };
    for (let from = 0, next = 0; ; from = push(from, text, from)) {
      for (; next < additions.length && additions[next].index <= from; next++) {
        const { index, text: more, followsCursor } = additions[next];
        if (followsCursor && index === from && !places.has(from)) places.set(from, starts.length);
        for (let at = 0; at < more.length; at = push(from, more, at)) added.set(starts.length, next);
      }
      if (from === text.length) break;
    }
    push(text.length, text, text.length);
  }

  /** Gives the graphemes of each word their shares of the width that the whole word has. */
  private measureWords(settings: LayoutSettings): void {
    const { shown, shownStarts, widths } = this;
    const inWord = (at: number): boolean => {
      const [kind, text] = appearance(this.grapheme(at));
      return kind === 'text' && text !== ' ';
    };
    for (let first = 0, end; first < widths.length; first = Math.max(end, first + 1)) {
      end = first;
      while (end < widths.length && inWord(end) && this.additionOf(end) === this.additionOf(first)) end++;
      const [from, to] = [shownStarts[first], shownStarts[end]];
      if (end - first < 2 || !settings.measuresWords(shown.slice(from, to))) continue;
      scaleToWidth(widths, first, end, settings.widthOf(shown, from, to));
    }
  }

  private isBlank(at: number): boolean {
    const unit = this.shown.charCodeAt(this.shownStarts[at]);
    return unit === SPACE || unit === TAB;
  }

  private wrap({ wrapAt, tabSize, space }: LayoutSettings): void {
    const { shown, shownStarts, widths, columns, rowStarts, rowWidths } = this;
    const tabWidth = tabSize * space;
    let column = 0;
    for (let at = 0, first = 0; at < widths.length;) {
      if (shown.charCodeAt(shownStarts[at]) === TAB) {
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
      at = first = rowStartBefore(this, first, at);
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
    const { shown, shownStarts, widths, columns, rowStarts } = this;
    const standIns = widths.map((_, at) => standInFor(shown.codePointAt(shownStarts[at]) as number)).join('');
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
