import type { PlacedAddition } from './decorations.js';
import type { Layout } from './layout.js';
import type { Layouts } from './layouts.js';
import type { CellOptions } from './types.js';

/** The columns of a row that are in sight. */
export interface Frame {
  readonly left: number;
  readonly columns: number;
  readonly layouts: Layouts;
}

/** One row of a layout, put in its place. */
export interface Strip {
  readonly layout: Layout;
  readonly row: number;
  /** The character of the line at which the layout's text starts. */
  readonly base: number;
  readonly column: number;
  /** What the layout was made with besides its text. */
  readonly additions: readonly PlacedAddition[];
}

/** Where a character is drawn. */
export interface Box {
  readonly column: number;
  readonly width: number;
  readonly rightToLeft: boolean;
}

export interface Glyph extends Box {
  readonly grapheme: string;
  /** Its first character in the line. */
  readonly from: number;
  /** The character after its last, which for added text is `from`. */
  readonly to: number;
  readonly addition: PlacedAddition | undefined;
}

function boxIn({ layout, column }: Strip, at: number): Box {
  return {
    column: column + layout.columns[at],
    width: layout.widths[at],
    rightToLeft: layout.runsRightToLeft(at),
  };
}

export function glyphIn(strip: Strip, slot: number): Glyph {
  const { layout, base } = strip;
  const at = layout.inSlot(slot);
  const added = layout.additionOf(at);
  return {
    column: strip.column + layout.columns[at],
    width: layout.widths[at],
    rightToLeft: layout.runsRightToLeft(at),
    grapheme: layout.grapheme(at),
    from: base + layout.starts[at],
    to: base + layout.starts[at + 1],
    addition: added === undefined ? undefined : strip.additions[added],
  };
}

/**
 * The geometry of a row, before any horizontal scrolling. It is one strip, except that a very long
 * line that does not wrap has a second for the part in sight.
 */
export class Row {
  /** Its first character, and the one after the last that was laid out. */
  readonly from: number;
  readonly to: number;
  /** The right edge of what was laid out. */
  readonly width: number;

  constructor(
    readonly line: number,
    readonly strips: readonly Strip[],
    /** Whether it is the last row of its line, and laid out to the end. */
    readonly endsLine: boolean,
    private readonly space: number,
  ) {
    const [first] = strips;
    const { layout, row, base, column } = strips[strips.length - 1];
    this.from = first.base + first.layout.starts[first.layout.rowStarts[first.row]];
    this.to = base + layout.starts[layout.rowStarts[row + 1]];
    this.width = column + layout.rowWidths[row];
  }

  /** Whether it goes on from the row above. */
  get continued(): boolean {
    return this.strips[0].base + this.strips[0].row > 0;
  }

  /** Is negative if this row lies above the other, and 0 for the same row. */
  compare({ line, strips: [other] }: Row): number {
    const [own] = this.strips;
    return this.line - line || own.base - other.base || own.row - other.row;
  }

  /** The box that a cursor at a character stands before, or nothing if that was not laid out in this row. */
  boxOf(character: number): Box | undefined {
    const strip = this.strips.findLast(({ base }) => base <= character);
    if (!strip) return undefined;
    const { layout, row, base } = strip;
    const at = layout.graphemeAt(character - base);
    if (at >= layout.rowStarts[row] && at < layout.rowStarts[row + 1]) return boxIn(strip, at);
    if (!this.endsLine || character < this.to || at < layout.widths.length) return undefined;
    return { column: this.columnPastEnd(character), width: this.space, rightToLeft: false };
  }

  /** The left edge of a character from `to` on, counted from the end of all that is drawn. */
  columnPastEnd(character: number): number {
    return this.width + (character - this.to) * this.space;
  }

  /** The character at a column. Beyond a row that is not its line's last, it is that row's last. */
  characterAt(column: number, { nearest = false, pastEnd = false }: CellOptions): number {
    const [glyph] = this.glyphs(Math.max(0, column), Infinity);
    if (glyph) {
      const rightHalf = column - glyph.column > glyph.width / 2;
      const after = glyph.to;
      const passed = nearest && rightHalf !== glyph.rightToLeft;
      return passed && (after < this.to || this.endsLine) ? after : glyph.from;
    }
    if (this.endsLine) {
      const steps = Math.max(0, column - this.width) / this.space;
      return this.to + (pastEnd ? Math.floor(steps + (nearest ? 0.5 : 1e-9)) : 0);
    }
    const { layout, row, base } = this.strips[this.strips.length - 1];
    return base + layout.starts[layout.rowStarts[row + 1] - 1];
  }

  /** The character nearest to this one whose cursor is drawn in this row. A row of only added text may have none. */
  nearestPlace(character: number): number | undefined {
    if (this.boxOf(character)) return character;
    const starts = Array.from(this.glyphs(0, Infinity), ({ from }) => from).concat(this.to);
    const distance = (each: number): number => Math.abs(each - character);
    return starts.filter((each) => this.boxOf(each)).sort((a, b) => distance(a) - distance(b))[0];
  }

  /** The visible graphemes that reach in between two columns, from left to right. */
  private *glyphs(left: number, right: number): Generator<Glyph, void> {
    for (const strip of this.strips) {
      const [first, end] = strip.layout.slotsBetween(strip.row, left, right, strip.column);
      for (let slot = first; slot < end; slot++) {
        const glyph = glyphIn(strip, slot);
        if (glyph.width > 0) yield glyph;
      }
    }
  }
}
