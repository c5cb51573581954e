// Lays out a part of one line: its graphemes, their widths, its rows, and their order in each row.
import { check } from '../../buffer/index.js';
import { columnAfter, firstIndex, graphemeEnd, graphemeWidth } from '../../kit/index.js';
import { levelsOf, MAY_RUN_RIGHT_TO_LEFT, standInFor, visualOrder } from './bidi.js';
import { rowStartBefore } from './line-breaks.js';
import type { RunKind, ViewOptions } from './types.js';
import { JOINED_SCRIPT, measuresRuns, scaleToWidth } from './whole-words.js';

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

/** Text that is shown at an index of a layout's text, and is no part of it. */
export interface Addition {
  readonly index: number;
  readonly text: string;
  /** Whether a cursor at the index stands before it. */
  readonly followsCursor: boolean;
}

const NO_ADDITIONS: readonly Addition[] = [];

/** Makes layouts for one set of settings. They are kept by their text, so no edit can make one stale. */
export class Layouts {
  /** The width of a space, which is also that of a step past the end of a line. */
  readonly space: number;
  private readonly layouts = new Map<string, Layout>();
  private readonly widths = new Map<string, number>();
  private weight: number = 0;
  private takesRuns: boolean | undefined;

  constructor(
    /** `Infinity` if lines do not wrap. */
    readonly wrapAt: number,
    readonly tabSize: number,
    readonly measure: ViewOptions['measure'],
    private readonly measureRuns?: boolean,
  ) {
    this.space = this.widthOf(' ', 0, 1);
    if (this.space === 0) check.fail('The measure of a space', 'more than 0', 0);
  }

  /** `additions` must be in the order in which they are shown. */
  of(text: string, additions: readonly Addition[] = NO_ADDITIONS): Layout {
    // No line holds a line break, so the two kinds of key cannot clash.
    const key =
      additions.length === 0
        ? text
        : `${text}\n${JSON.stringify(additions.map((each) => [each.index, each.text, each.followsCursor]))}`;
    let layout = this.layouts.get(key);
    if (layout) return layout;
    if ((this.weight += key.length + ENTRY_WEIGHT) > MAX_CACHED_LAYOUT) {
      this.layouts.clear();
      this.widths.clear();
      this.weight = key.length;
    }
    this.layouts.set(key, (layout = new Layout(text, additions, this)));
    return layout;
  }

  /** Whether the words in this text are measured whole. */
  measuresWords(text: string): boolean {
    if (!this.measure) return false;
    return this.measureRuns ?? (JOINED_SCRIPT.test(text) && (this.takesRuns ??= measuresRuns(this.measure)));
  }

  /** The width of a grapheme other than a tab, or with a host's measure, of a word. */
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

/** The arrays have an entry for each grapheme, added ones included, in reading order. */
export class Layout {
  /** Where each starts in the buffer's text, and lastly where that ends. An added one starts where the next does. */
  readonly starts: number[] = [];
  /** The text with its additions, and where each grapheme starts in that. */
  private shown: string = '';
  private readonly shownStarts: number[];
  /** For the added graphemes, the number of their addition. */
  private added: Map<number, number> | undefined;
  /** The added grapheme that a cursor at an index stands before, where there is one. */
  private places: Map<number, number> | undefined;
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
    additions: readonly Addition[],
    settings: Layouts,
  ) {
    this.shownStarts = additions.length > 0 ? [] : this.starts;
    if (additions.length > 0) this.splitWith(additions);
    else this.split();
    const { shown, shownStarts } = this;
    for (let at = 1; at < shownStarts.length; at++) {
      this.widths.push(settings.widthOf(shown, shownStarts[at - 1], shownStarts[at]));
    }
    if (settings.measuresWords(shown)) this.measureWords(settings);
    this.wrap(settings);
    if (MAY_RUN_RIGHT_TO_LEFT.test(shown)) this.reorder();
  }

  grapheme(at: number): string {
    return at < this.widths.length ? this.shown.slice(this.shownStarts[at], this.shownStarts[at + 1]) : '';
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

  runsRightToLeft(grapheme: number): boolean {
    return this.levels !== undefined && this.levels[grapheme] % 2 === 1;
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
  private measureWords(settings: Layouts): void {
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

  private wrap({ wrapAt, tabSize, space }: Layouts): void {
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
