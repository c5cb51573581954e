import { check } from '../../buffer/index.js';
import { columnAfter } from '../../kit/index.js';
import { appearance, Layout } from './layout.js';
import type { Addition, LayoutSettings } from './layout.js';
import type { ViewOptions } from './types.js';
import { JOINED_SCRIPT, measuresRuns } from './whole-words.js';

/** The units of text whose layouts a view keeps. */
const MAX_CACHED_LAYOUT = 2_000_000;
/** What an entry costs beyond its text, in the same unit. */
const ENTRY_WEIGHT = 50;
/** Up to this length, lines of plain ASCII share the arrays of their layouts. */
const LONGEST_SHARED = 256;
const PLAIN_ASCII = /^[ -~]*$/;
const NO_ADDITIONS: readonly Addition[] = [];

/** Makes layouts for one set of settings. They are kept by their text, so no edit can make one stale. */
export class Layouts implements LayoutSettings {
  /** The width of a space, which is also that of a step past the end of a line. */
  readonly space: number;
  private readonly layouts = new Map<string, Layout>();
  private readonly widths = new Map<string, number>();
  /** For each length, a layout of plain ASCII that fits in one row. All such text lies in its cells alike. */
  private readonly models: (Layout | undefined)[] = new Array<undefined>(LONGEST_SHARED + 1).fill(undefined);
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
    const { length } = text;
    const isShort = length <= LONGEST_SHARED && length <= this.wrapAt;
    if (isShort && additions.length === 0 && !this.measure && PLAIN_ASCII.test(text)) {
      const model = (this.models[length] ??= new Layout('x'.repeat(length), additions, this));
      return new Layout(text, additions, this, model);
    }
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
