// Finds the row of a position, and the rows above and below it. Only those are laid out.
import type { Budget, TextReader } from '../../buffer/index.js';
import { firstIndex, lineLengthUpTo } from '../../kit/index.js';
import type { PlacedAddition } from './decorations.js';
import type { Folds } from './folds.js';
import type { Layouts } from './layouts.js';
import { clingsToPrevious } from './line-breaks.js';
import { Row } from './row.js';
import type { Strip } from './row.js';

/**
 * A longer line is laid out in sections of about this many units, each on its own: a wrapped row
 * and a right-to-left paragraph end where a section does.
 */
export const LAYOUT_SECTION_LENGTH = 16_000;
/** A section ends after a space if one is this near. */
const SPACE_SEARCH = 64;
/** Text is read for some cells as if each held this many units, which few emoji exceed. */
const UNITS_PER_CELL = 16;

interface Section {
  readonly line: number;
  readonly strip: Strip;
  readonly endsLine: boolean;
}

/** What a view shows otherwise than the plain text has it. */
export interface Overlay {
  readonly folds: Folds;
  /** The text that ranges add from one offset to another. That at `to` counts only if it ends a line. */
  additions(from: number, to: number, endsLine: boolean): readonly PlacedAddition[];
}

/** Made for one task, during which the text must not change. */
export class Rows {
  /** The section last used, which most rows share with their neighbours. */
  private recent: Section | undefined;
  /** Whether a fold or added text had a part in any answer so far. */
  metOverlay: boolean = false;

  constructor(
    private readonly text: TextReader,
    readonly layouts: Layouts,
    /** The columns in sight, which matter when lines do not wrap. */
    private readonly left: number,
    private readonly right: number,
    private readonly overlay: Overlay | undefined,
    private readonly budget?: Budget,
  ) {}

  private get wraps(): boolean {
    return this.layouts.wrapAt !== Infinity;
  }

  /** The row that holds a position of an existing line. A hidden line counts as the end of its fold's first. */
  at(line: number, character: number): Row {
    const shown = this.overlay?.folds.shownLine(line) ?? line;
    if (shown === line) return this.inLine(line, character);
    this.metOverlay = true;
    return this.inLine(shown, Infinity);
  }

  /** The row of the same section that is `count` rows from this one, if there is one. */
  beside(row: Row, count: number): Row | undefined {
    const [strip] = row.strips;
    const index = strip.row + count;
    if (!this.wraps || index < 0 || index >= strip.layout.rowWidths.length) return undefined;
    return this.rowOf(this.sectionAt(row.line, strip.base), index);
  }

  below(row: Row): Row | undefined {
    if (this.wraps && !row.endsLine) {
      return this.beside(row, 1) ?? this.rowOf(this.sectionAt(row.line, row.to), 0);
    }
    const [line, moved] = this.stepLines(row.line, 1);
    return moved === 0 ? undefined : this.firstOf(line);
  }

  above(row: Row): Row | undefined {
    const inSection = this.beside(row, -1);
    if (inSection) return inSection;
    if (row.continued) {
      const section = this.sectionAt(row.line, row.strips[0].base - 1);
      return this.rowOf(section, section.strip.layout.rowWidths.length - 1);
    }
    return row.line > 0 ? this.inLine(this.stepLines(row.line, -1)[0], Infinity) : undefined;
  }

  /** The first row of a line that is not hidden. Added text may fill it, and so push character 0 out of it. */
  firstOf(line: number): Row {
    return this.wraps ? this.rowOf(this.sectionAt(line, 0), 0) : this.unwrapped(line);
  }

  /** The row `count` rows below, or above if it is negative, as far as the text goes, and how many that was. */
  step(row: Row, count: number): [row: Row, moved: number] {
    if (!this.wraps) {
      const [line, moved] = this.stepLines(row.line, count);
      return [this.unwrapped(line), moved];
    }
    let moved = 0;
    for (; moved !== count; moved += Math.sign(count)) {
      this.budget?.spend(0);
      const next = count > 0 ? this.below(row) : this.above(row);
      if (!next) break;
      row = next;
    }
    return [row, moved];
  }

  /** How far to scroll for a row that does not wrap to start at about this character. */
  columnOf(line: number, character: number): number {
    const { strip, endsLine } = this.section(line, 0);
    const { space } = this.layouts;
    const row = new Row(line, [strip], endsLine, space);
    return row.boxOf(character)?.column ?? row.width + (character - row.to) * space;
  }

  private stepLines(from: number, count: number): [line: number, moved: number] {
    const { text, overlay } = this;
    if (!overlay) {
      const wanted = Math.min(Math.max(0, from + count), Number.MAX_SAFE_INTEGER);
      const line = text.HasLine(wanted) ? wanted : text.GetLastLineIndex();
      return [line, line - from];
    }
    const [line, moved] = overlay.folds.step(from, count);
    // A fold at the end of the text stops a move that the plain text would allow.
    if (line !== from + moved || (moved < count && text.HasLine(line + 1))) this.metOverlay = true;
    return [line, moved];
  }

  private inLine(line: number, character: number): Row {
    if (!this.wraps) return this.unwrapped(line);
    const section = this.sectionAt(line, character);
    const { layout, base } = section.strip;
    const at = layout.graphemeAt(character - base);
    return this.rowOf(section, firstIndex(layout.rowWidths.length, (row) => layout.rowStarts[row] > at) - 1);
  }

  private rowOf({ line, strip, endsLine }: Section, row: number): Row {
    const isLast = row === strip.layout.rowWidths.length - 1;
    return new Row(line, [{ ...strip, row }], endsLine && isLast, this.layouts.space);
  }

  /**
   * Measuring all that has scrolled out of sight would cost as much as the line is long, so past the
   * first section each unit out of sight counts as one space. What is in sight has its true widths.
   */
  private unwrapped(line: number): Row {
    const { text, layouts, left, right } = this;
    const { space } = layouts;
    const { strip: first, endsLine } = this.section(line, 0);
    const head = new Row(line, [first], endsLine, space);
    if (endsLine || right <= head.width) return head;
    const start = text.GetOffset(line, 0);
    const wanted = head.to + Math.floor(Math.max(0, left - head.width) / space);
    const reach = wanted + Math.ceil((right - left) / space + 1) * UNITS_PER_CELL;
    const length = lineLengthUpTo(text, line, reach + 1);
    const base = wanted < length ? this.graphemeStart(start + wanted) - start : length;
    const end = length > reach ? Math.max(base, this.graphemeStart(start + reach) - start) : length;
    const column = head.width + (Math.min(wanted, length) - head.to) * space;
    return new Row(
      line,
      [first, { ...this.strip(start, base, end, end === length), column }],
      end === length,
      space,
    );
  }

  private sectionAt(line: number, character: number): Section {
    const { recent } = this;
    if (recent?.line === line) {
      const index = character - recent.strip.base;
      if (index >= 0 && (recent.endsLine || index < recent.strip.layout.text.length)) return recent;
    }
    const inside = lineLengthUpTo(this.text, line, character);
    let section = inside === 0 ? 0 : Math.floor(inside / LAYOUT_SECTION_LENGTH) + 1;
    while ((this.sectionStart(line, section) ?? Infinity) > inside) section--;
    return (this.recent = this.section(line, section));
  }

  private section(line: number, section: number): Section {
    const { text } = this;
    const start = text.GetOffset(line, 0);
    const base = this.sectionStart(line, section) as number;
    const next = this.sectionStart(line, section + 1);
    const endsLine = next === undefined;
    return { line, strip: this.strip(start, base, next ?? text.GetLineLength(line), endsLine), endsLine };
  }

  /** The layout of the characters from `base` to `end` of the line that begins at the offset `start`. */
  private strip(start: number, base: number, end: number, endsLine: boolean): Strip {
    const additions = this.overlay?.additions(start + base, start + end, endsLine) ?? [];
    if (additions.length > 0) this.metOverlay = true;
    const layout = this.layouts.of(this.text.GetText(start + base, start + end), additions);
    return { layout, row: 0, base, column: 0, additions };
  }

  private sectionStart(line: number, section: number): number | undefined {
    if (section === 0) return 0;
    const { text } = this;
    const nominal = section * LAYOUT_SECTION_LENGTH;
    if (lineLengthUpTo(text, line, nominal + 1) <= nominal) return undefined;
    const start = text.GetOffset(line, 0);
    const edge = start + nominal;
    const near = text.GetText(edge - SPACE_SEARCH, edge + 1);
    let cut = near.lastIndexOf(' ', SPACE_SEARCH - 1) + 1;
    if (cut === 0) for (cut = SPACE_SEARCH; cut > 0 && clingsToPrevious(near.charAt(cut));) cut--;
    return this.graphemeStart(edge - SPACE_SEARCH + cut) - start;
  }

  private graphemeStart(offset: number): number {
    return this.text.GetPreviousCharacterOffset(this.text.GetNextCharacterOffset(offset));
  }
}
