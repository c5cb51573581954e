// The size of a view, and where it is scrolled to.
import type { Marker, PluginContext, Position } from '../../buffer/index.js';
import { additionsIn } from './decorations.js';
import type { Folds } from './folds.js';
import type { Host } from './host.js';
import { Layouts } from './layouts.js';
import type { Frame, Row } from './row.js';
import { Rows } from './rows.js';
import type { ViewOptions } from './types.js';

interface Settings {
  columns: number;
  rows: number;
  wordWrap: boolean;
  measure: ViewOptions['measure'];
  measureRuns: boolean | undefined;
  left: number;
}

interface Top {
  /** The first character of the top row; nothing at the start of the text. */
  readonly marker: Marker | undefined;
  /** The rows from that character's cursor to the top one. Only long added text makes it other than 0. */
  readonly shift: number;
}

/** For the first row of a line, however many rows of added text come before its first character. */
const FIRST_ROW = -Infinity;
const START: Top = { marker: undefined, shift: FIRST_ROW };

/** It trusts its arguments, and calls `changed` when it shows something else than before. */
export class Viewport {
  readonly settings: Readonly<Settings> = {
    columns: 80,
    rows: 24,
    wordWrap: false,
    measure: undefined,
    measureRuns: undefined,
    left: 0,
  };
  private top: Top = START;
  private layouts: Layouts | undefined;

  constructor(
    private readonly buffer: Host,
    private readonly folds: Folds,
    private readonly owner: Pick<PluginContext, 'onRollback'>,
    private readonly changed: () => void,
  ) {}

  get columns(): number {
    return this.inUnits(this.settings.columns);
  }

  get left(): number {
    return this.settings.wordWrap ? 0 : this.inUnits(this.settings.left);
  }

  set<Name extends keyof Settings>(name: Name, value: Settings[Name]): void {
    // The same measure is set again when its font has changed.
    if (this.settings[name] === value && typeof value !== 'function') return;
    (this.settings as Settings)[name] = value;
    if (name === 'measure' || name === 'measureRuns') this.layouts = undefined;
    this.changed();
  }

  frame(): Frame {
    const { wordWrap, measure, measureRuns } = this.settings;
    const wrapAt = wordWrap ? this.columns : Infinity;
    const tabSize = this.buffer.GetTabSize();
    if (this.layouts?.wrapAt !== wrapAt || this.layouts.tabSize !== tabSize) {
      this.layouts = new Layouts(wrapAt, tabSize, measure, measureRuns);
    }
    return { left: this.left, columns: this.columns, layouts: this.layouts };
  }

  source(left: number = this.left, right: number = left + this.columns): Rows {
    const { buffer, folds } = this;
    return new Rows(buffer, this.frame().layouts, left, right, {
      folds,
      additions: (from, to, endsLine) => additionsIn(buffer, from, to, endsLine),
    });
  }

  /** A top that was folded away counts as the fold's first row. */
  topPosition(): [...Position, shift: number] {
    const [line, character] = this.buffer.GetPosition(this.top.marker?.offset ?? 0);
    const shown = this.folds.shownLine(line);
    return shown === line ? [line, character, this.top.shift] : [shown, 0, FIRST_ROW];
  }

  topRow(rows: Rows): Row {
    const [line, character, shift] = this.topPosition();
    if (shift === FIRST_ROW && character === 0) return rows.firstOf(line);
    const row = rows.at(line, character);
    const shifted = shift === 0 ? undefined : rows.beside(row, shift);
    return shifted?.from === character ? shifted : row;
  }

  inSight(): Row[] {
    const rows = this.source();
    const inSight = [this.topRow(rows)];
    while (inSight.length < this.settings.rows) {
      const next = rows.below(inSight[inSight.length - 1]);
      if (!next) break;
      inSight.push(next);
    }
    return inSight;
  }

  setTopLine(line: number): void {
    this.setTop(this.folds.shownLine(line), 0, FIRST_ROW);
  }

  scrollBy(count: number): number {
    const rows = this.source();
    const [top, moved] = rows.step(this.topRow(rows), count);
    this.setTopRow(rows, top);
    return moved;
  }

  put(row: Row, rowsAbove: number): void {
    const rows = this.source();
    this.setTopRow(rows, rows.step(row, -rowsAbove)[0]);
  }

  reveal(line: number, character: number): void {
    if (!this.settings.wordWrap) this.revealColumn(line, character);
    const rows = this.source();
    const target = rows.at(line, character);
    const top = this.topRow(rows);
    const last = this.settings.rows - 1;
    if (target.compare(top) < 0) this.put(target, 0);
    else if (target.compare(rows.step(top, last)[0]) > 0) this.put(target, last);
  }

  close(): void {
    this.top.marker?.remove();
    this.top = START;
    this.layouts = undefined;
  }

  /** Cells are whole, while a host's own unit need not be. */
  private inUnits(columns: number): number {
    return this.settings.measure ? columns : Math.floor(columns);
  }

  private setTopRow(rows: Rows, { line, from, continued, strips }: Row): void {
    this.setTop(line, from, continued ? strips[0].row - rows.at(line, from).strips[0].row : FIRST_ROW);
  }

  private setTop(line: number, character: number, shift: number): void {
    const { buffer, top: old } = this;
    const offset = buffer.GetOffset(line, character);
    // Only the start of the text has no marker, so that the view stays there when text is put above.
    if (old.shift === shift && (old.marker ? offset > 0 && old.marker.offset === offset : offset === 0))
      return;
    this.top = { marker: offset > 0 ? buffer.AddMarker(line, character) : undefined, shift };
    old.marker?.remove();
    // A rollback brings back the old marker and drops the new.
    this.owner.onRollback(() => (this.top = old));
    this.changed();
  }

  private revealColumn(line: number, character: number): void {
    const { columns } = this;
    const shows = (left: number): boolean => {
      const box = this.source(left).at(line, character).boxOf(character);
      return box !== undefined && box.column >= left && box.column + Math.max(box.width, 1) <= left + columns;
    };
    if (shows(this.left)) return;
    const column = this.source().columnOf(line, character);
    const { width = 1 } = this.source(column).at(line, character).boxOf(character) ?? {};
    // Far into a very long line `column` is an estimate, and the room left of it may hold fewer characters.
    let room = column < this.left ? 0 : Math.max(0, Math.floor(columns - Math.max(width, 1)));
    while (room > 0 && !shows(Math.max(0, column - room))) room = Math.floor(room / 2);
    this.set('left', Math.max(0, column - room));
  }
}
