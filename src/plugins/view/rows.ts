// Finds the row of a position, and the rows above and below it. Only those are laid out.
import type { Budget, TextReader } from '../../buffer/index.js';
import { firstIndex, lineLengthUpTo } from '../../kit/index.js';
import type { Layouts } from './layout.js';
import { Row } from './row.js';
import type { Strip } from './row.js';

/**
 * A longer line is laid out in sections of about this many units, each on its own: a wrapped row
 * and a right-to-left paragraph end where a section does.
 */
export const LAYOUT_SECTION_LENGTH = 16_000;
/** A section ends after a space if one is this near. */
const SPACE_SEARCH = 64;
/** Text is read for a stretch of cells as if each held this many units, which few emoji exceed. */
const UNITS_PER_CELL = 16;

interface Section {
  readonly line: number;
  readonly strip: Strip;
  readonly endsLine: boolean;
}

/** Made for one task, during which the text must not change. */
export class Rows {
  /** The section last used, which most rows share with their neighbours. */
  private recent: Section | undefined;

  constructor(
    private readonly text: TextReader,
    readonly layouts: Layouts,
    /** The columns in sight, which matter when lines do not wrap. */
    private readonly left: number,
    private readonly right: number,
    private readonly budget?: Budget,
  ) {}

  private get wraps(): boolean {
    return this.layouts.wrapAt !== Infinity;
  }

  /** The row that holds a position of an existing line. */
  at(line: number, character: number): Row {
    if (!this.wraps) return this.unwrapped(line);
    const { strip, endsLine } = this.sectionAt(line, character);
    const { starts, rowStarts, rowWidths } = strip.layout;
    const row = firstIndex(rowWidths.length, (row) => strip.base + starts[rowStarts[row]] > character) - 1;
    return new Row(line, [{ ...strip, row }], endsLine && row === rowWidths.length - 1, this.layouts.space);
  }

  below(row: Row): Row | undefined {
    if (this.wraps && !row.endsLine) return this.at(row.line, row.to);
    return this.text.HasLine(row.line + 1) ? this.at(row.line + 1, 0) : undefined;
  }

  above(row: Row): Row | undefined {
    if (row.from > 0) return this.at(row.line, row.from - 1);
    return row.line > 0 ? this.at(row.line - 1, Infinity) : undefined;
  }

  /** The row `count` rows below, or above if it is negative, as far as the text goes, and how many that was. */
  step(row: Row, count: number): [row: Row, moved: number] {
    if (!this.wraps) {
      const wanted = Math.min(Math.max(0, row.line + count), Number.MAX_SAFE_INTEGER);
      const line = this.text.HasLine(wanted) ? wanted : this.text.GetLastLineIndex();
      return [this.unwrapped(line), line - row.line];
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
    const layout = layouts.of(text.GetText(start + base, start + end));
    const column = head.width + (Math.min(wanted, length) - head.to) * space;
    return new Row(line, [first, { layout, row: 0, base, column }], end === length, space);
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
    const layout = this.layouts.of(text.GetText(start + base, start + (next ?? text.GetLineLength(line))));
    return { line, strip: { layout, row: 0, base, column: 0 }, endsLine: next === undefined };
  }

  private sectionStart(line: number, section: number): number | undefined {
    if (section === 0) return 0;
    const { text } = this;
    const nominal = section * LAYOUT_SECTION_LENGTH;
    if (lineLengthUpTo(text, line, nominal + 1) <= nominal) return undefined;
    const start = text.GetOffset(line, 0);
    const edge = start + nominal;
    const space = text.GetText(edge - SPACE_SEARCH, edge).lastIndexOf(' ');
    return this.graphemeStart(space < 0 ? edge : edge - SPACE_SEARCH + space + 1) - start;
  }

  private graphemeStart(offset: number): number {
    return this.text.GetPreviousCharacterOffset(this.text.GetNextCharacterOffset(offset));
  }
}
