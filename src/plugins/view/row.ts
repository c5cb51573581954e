import { firstIndex } from '../../kit/index.js';
import type { Layout, Layouts } from './layout.js';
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
}

function boxIn({ layout, column }: Strip, at: number): Box {
  return {
    column: column + layout.columns[at],
    width: layout.widths[at],
    rightToLeft: layout.runsRightToLeft(at),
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
    private readonly strips: readonly Strip[],
    /** Whether `to` is the end of the line. */
    readonly endsLine: boolean,
    private readonly space: number,
  ) {
    const [first] = strips;
    const { layout, row, base, column } = strips[strips.length - 1];
    this.from = first.base + first.layout.starts[first.layout.rowStarts[first.row]];
    this.to = base + layout.starts[layout.rowStarts[row + 1]];
    this.width = column + layout.rowWidths[row];
  }

  /** The box of a character, or nothing if it was not laid out in this row. */
  boxOf(character: number): Box | undefined {
    if (character < this.from) return undefined;
    if (character >= this.to) {
      const column = this.width + (character - this.to) * this.space;
      return this.endsLine ? { column, width: this.space, rightToLeft: false } : undefined;
    }
    const strip = this.strips.find(
      ({ base, layout }) => base <= character && character < base + layout.text.length,
    );
    return strip && boxIn(strip, strip.layout.graphemeAt(character - strip.base));
  }

  /** The character at a column. Beyond a row that is not its line's last, it is that row's last. */
  characterAt(column: number, { nearest = false, pastEnd = false }: CellOptions): number {
    const [glyph] = this.glyphs(Math.max(0, column), Infinity);
    if (glyph) {
      const rightHalf = column - glyph.column > glyph.width / 2;
      const after = glyph.from + glyph.grapheme.length;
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

  /** The graphemes that reach in between two columns, from left to right. */
  *glyphs(left: number, right: number, invisibleToo: boolean = false): Generator<Glyph, void> {
    for (const strip of this.strips) {
      const { layout, row, base } = strip;
      const [first, end] = [layout.rowStarts[row], layout.rowStarts[row + 1]];
      const hidden = firstIndex(end - first, (slot) => {
        const { column, width } = boxIn(strip, layout.inSlot(first + slot));
        return column >= left || column + width > left;
      });
      for (let slot = first + hidden; slot < end; slot++) {
        const at = layout.inSlot(slot);
        const { column, width, rightToLeft } = boxIn(strip, at);
        if (column >= right) return;
        if (width === 0 && !invisibleToo) continue;
        const grapheme = layout.text.slice(layout.starts[at], layout.starts[at + 1]);
        yield { column, width, rightToLeft, grapheme, from: base + layout.starts[at] };
      }
    }
  }
}
