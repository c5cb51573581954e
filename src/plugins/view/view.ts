import { check, SelectionSet, VipbufError } from '../../buffer/index.js';
import type { Marker, PluginContext, Position } from '../../buffer/index.js';
import { atEachCursor } from '../../kit/index.js';
import type { CursorSelection } from '../cursors/index.js';
import type { Host } from './host.js';
import { Layouts } from './layout.js';
import { marksOf } from './marks.js';
import { moveByRows, rowTarget } from './move-by-rows.js';
import { columnInSight, paint } from './paint.js';
import type { Frame, Row } from './row.js';
import { Rows } from './rows.js';
import type { Cell, CellOptions, ViewOptions, ViewRow } from './types.js';

export const MAX_VIEW_ROWS = 100_000;
export const MAX_VIEW_COLUMNS = 1_000_000;
const OPTIONS = ['columns', 'rows', 'wordWrap', 'measure', 'ownCursor'] as const;
const PLACES = ['top', 'middle', 'bottom'] as const;

/** What a view uses of its plugin. */
export interface ViewOwner extends Pick<PluginContext, 'onRollback'> {
  readonly local: { readonly closed: boolean | undefined; readonly ownSets: Set<SelectionSet> };
}

function checkNumber(value: unknown, name: string): number {
  return Number.isFinite(value) ? (value as number) : check.fail(name, 'a number', value);
}

export function checkColumns(columns: unknown): number {
  if (checkNumber(columns, 'columns') < 1) check.fail('columns', '1 or more', columns);
  check.count(Math.floor(columns as number), 'columns', 1, MAX_VIEW_COLUMNS);
  return columns as number;
}

/**
 * A window on a buffer: which rows are in sight, and where each character is drawn. It lays out
 * only those rows, when asked, and never scrolls by itself except that its top follows the text.
 */
export class View {
  readonly #owner: ViewOwner;
  readonly #selections: SelectionSet;
  #openBuffer: Host | undefined;
  #columns: number = 80;
  #rows: number = 24;
  #wordWrap: boolean = false;
  #measure: ViewOptions['measure'];
  #left: number = 0;
  /** Somewhere in the top row; nothing at the start of the text. */
  #top: Marker | undefined;
  #layouts: Layouts | undefined;

  /** @internal */
  constructor(owner: ViewOwner, buffer: Host, options: ViewOptions | undefined) {
    this.#owner = owner;
    this.#openBuffer = buffer;
    const { ownCursor = false, ...given } = check.options(options, 'The options of a view', OPTIONS);
    Object.assign(this, Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)));
    const isOwn = check.boolean(ownCursor, 'ownCursor');
    this.#selections = isOwn ? SelectionSet.create(buffer) : SelectionSet.shared(buffer);
    if (isOwn) owner.local.ownSets.add(this.#selections);
  }

  /** The cursors that it draws: its own with `ownCursor`, and otherwise the buffer's shared ones. */
  get selections(): SelectionSet {
    this.#checkOpen();
    return this.#selections;
  }

  /** Makes its cursors the ones that commands use. */
  focus(): void {
    this.selections.focus();
  }

  /** The width, in cells or in the unit of `measure`. */
  get columns(): number {
    return this.#inUnits(this.#columns);
  }
  set columns(columns: number) {
    this.#columns = checkColumns(columns);
  }

  /** The height. */
  get rows(): number {
    return this.#rows;
  }
  set rows(rows: number) {
    this.#rows = check.count(rows, 'rows', 1, MAX_VIEW_ROWS);
  }

  /** Whether a line that is too wide goes on in the next row. */
  get wordWrap(): boolean {
    return this.#wordWrap;
  }
  set wordWrap(wordWrap: boolean) {
    this.#wordWrap = check.boolean(wordWrap, 'wordWrap');
  }

  /** The host's measure of a grapheme. Its answers are kept, so set it again when the font changes. */
  get measure(): ViewOptions['measure'] {
    return this.#measure;
  }
  set measure(measure: ViewOptions['measure']) {
    this.#measure = measure === undefined ? undefined : check.callback(measure, 'measure');
    this.#layouts = undefined;
  }

  /** The line of the top row. Set past the end, it becomes the last line. */
  get topLine(): number {
    return this.#topPosition()[0];
  }
  set topLine(line: number) {
    const buffer = this.#buffer;
    this.#setTop(buffer.HasLine(check.index(line, 'topLine')) ? line : buffer.GetLastLineIndex(), 0);
  }

  /** How far the view is scrolled to the right. It is 0 while lines wrap. */
  get leftColumn(): number {
    return this.#wordWrap ? 0 : this.#inUnits(this.#left);
  }
  set leftColumn(column: number) {
    if (checkNumber(column, 'leftColumn') < 0) check.fail('leftColumn', '0 or more', column);
    this.#left = column;
  }

  /** The rows in sight, from the top; fewer than `rows` where the text ends. */
  getRows(): ViewRow[] {
    const buffer = this.#buffer;
    const frame = this.#frame();
    const rows = this.#inSight();
    const marks = this.#selections.use(() => marksOf(buffer, rows, frame));
    return rows.map((row, index) => paint(row, frame, buffer.GetSyntaxSpans(row.line), marks[index]));
  }

  /** Whether any row of a line is in sight. */
  isLineDisplayed(line: number): boolean {
    return this.getLineRows(line) !== undefined;
  }

  /** The first and the last of a line's rows that are in sight, if any is. */
  getLineRows(line: number): [top: number, bottom: number] | undefined {
    check.index(line, 'The line');
    const lines = this.#inSight().map((row) => row.line);
    return lines.includes(line) ? [lines.indexOf(line), lines.lastIndexOf(line)] : undefined;
  }

  /** The cell at the left of the character at a position, by default the cursor's, if it is in sight. */
  getCell(line?: number, character?: number): Cell | undefined {
    [line, character] = this.#checked(line, character);
    for (const [index, row] of this.#inSight().entries()) {
      const box = row.line === line ? row.boxOf(character) : undefined;
      const column = box && columnInSight(box, this.#frame());
      if (column !== undefined) return [index, column];
    }
    return undefined;
  }

  /** The position that is drawn in a cell. The cell may lie outside the view, as in a drag; the position is in the text. */
  getPosition(row: number, column: number, options?: CellOptions): Position {
    const given = check.options(options, 'The options', ['nearest', 'pastEnd']);
    for (const [name, value = false] of Object.entries(given)) check.boolean(value, name);
    const x = Math.max(0, this.leftColumn + checkNumber(column, 'The column'));
    const rows = this.#source(Math.min(x, this.leftColumn), Math.max(x + 1, this.leftColumn + this.columns));
    const [found] = rows.step(rows.at(...this.#topPosition()), Math.floor(checkNumber(row, 'The row')));
    return [found.line, found.characterAt(x, given)];
  }

  /** Scrolls down by rows, or up if negative, until the first or last row is the top one, and returns by how many. */
  scrollBy(count: number): number {
    const rows = this.#source();
    const [top, moved] = rows.step(rows.at(...this.#topPosition()), check.integer(count, 'The count'));
    this.#setTop(top.line, top.from);
    return moved;
  }

  /** Scrolls a line to the top, the middle or the bottom, or to the row with this number, as far as the text allows. */
  scrollToLine(line: number, place: 'top' | 'middle' | 'bottom' | number = 'top'): void {
    this.#checked(check.index(line, 'The line'));
    const last = this.#rows - 1;
    const above =
      typeof place === 'number'
        ? check.index(place, 'The row')
        : { top: 0, middle: Math.floor(last / 2), bottom: last }[check.oneOf(place, 'The place', PLACES)];
    this.#put(this.#source().at(line, place === 'bottom' ? Infinity : 0), Math.min(above, last));
  }

  /** Scrolls as little as brings a position, by default the cursor's, into sight. */
  reveal(line?: number, character?: number): void {
    [line, character] = this.#checked(line, character);
    if (!this.#wordWrap) this.#revealColumn(line, character);
    const target = this.#source().at(line, character);
    const inSight = this.#inSight();
    const order = (row: Row): number => target.line - row.line || target.from - row.from;
    if (order(inSight[0]) < 0) this.#put(target, 0);
    else if (order(inSight[inSight.length - 1]) > 0) this.#put(target, this.#rows - 1);
  }

  /** Takes the focus and moves every cursor down by rows of this view, or up if negative, through commands that can be recorded; says whether any moved. */
  moveByRows(count: number, options?: { readonly extend?: boolean }): boolean {
    const buffer = this.#buffer;
    check.integer(count, 'The count');
    const extend = check.boolean(check.options(options, 'The options', ['extend']).extend ?? false, 'extend');
    this.focus();
    const verb = extend ? 'ExtendSelection' : 'Move';
    if (!this.#wordWrap) return atEachCursor(buffer, verb + (count < 0 ? 'Up' : 'Down'), Math.abs(count));
    if (!this.#measure) return atEachCursor(buffer, `${verb}ByRows`, count, this.columns);
    return this.#moveByMeasuredRows(count, extend);
  }

  /** Stops the view from following the text and frees its layouts. Using it afterwards is `CLOSED`. */
  close(): void {
    const { ownSets } = this.#owner.local;
    if (ownSets.has(this.#selections)) this.#selections.close();
    ownSets.delete(this.#selections);
    this.#top?.remove();
    this.#top = this.#openBuffer = this.#layouts = undefined;
  }

  get #buffer(): Host {
    this.#checkOpen();
    return this.#openBuffer as Host;
  }

  #checkOpen(): void {
    if (this.#openBuffer && !this.#owner.local.closed) return;
    throw new VipbufError(
      'CLOSED',
      'This view is closed, or its plugin unloaded. Make another with CreateView.',
    );
  }

  /** Cells are whole, while a host's own unit need not be. */
  #inUnits(columns: number): number {
    return this.#measure ? columns : Math.floor(columns);
  }

  #checked(line: number | undefined, character: number = 0): Position {
    const buffer = this.#buffer;
    if (line === undefined) return this.#selections.use(() => buffer.GetModificationPosition());
    if (buffer.HasLine(check.index(line, 'The line'))) return [line, check.index(character, 'The character')];
    throw new VipbufError(
      'OUT_OF_RANGE',
      `There is no line ${line}: the last is ${buffer.GetLastLineIndex()}.`,
    );
  }

  #frame(): Frame {
    const wrapAt = this.#wordWrap ? this.columns : Infinity;
    const tabSize = this.#buffer.GetTabSize();
    if (this.#layouts?.wrapAt !== wrapAt || this.#layouts.tabSize !== tabSize) {
      this.#layouts = new Layouts(wrapAt, tabSize, this.#measure);
    }
    return { left: this.leftColumn, columns: this.columns, layouts: this.#layouts };
  }

  #source(left: number = this.leftColumn, right: number = left + this.columns): Rows {
    return new Rows(this.#buffer, this.#frame().layouts, left, right);
  }

  #inSight(): Row[] {
    const rows = this.#source();
    const inSight = [rows.at(...this.#topPosition())];
    while (inSight.length < this.#rows) {
      const next = rows.below(inSight[inSight.length - 1]);
      if (!next) break;
      inSight.push(next);
    }
    return inSight;
  }

  #topPosition(): Position {
    return this.#buffer.GetPosition(this.#top?.offset ?? 0);
  }

  #setTop(line: number, character: number): void {
    const old = this.#top;
    this.#top = line + character > 0 ? this.#buffer.AddMarker(line, character) : undefined;
    old?.remove();
    // A rollback brings back the old marker and drops the new.
    this.#owner.onRollback(() => (this.#top = old));
  }

  #put(row: Row, rowsAbove: number): void {
    const [top] = this.#source().step(row, -rowsAbove);
    this.#setTop(top.line, top.from);
  }

  /** A macro cannot hold the measure, so what is recorded is where the cursors went. */
  #moveByMeasuredRows(count: number, extend: boolean): boolean {
    const buffer = this.#buffer;
    const rows = this.#source();
    if (!buffer.HasSecondarySelections()) return moveByRows(buffer, rows, count, extend);
    const before = buffer.GetSelections();
    const after = before.map(([line, character, ...head]): CursorSelection => {
      const to = rowTarget(buffer, rows, head, count).position;
      return extend ? [line, character, ...to] : [...to, ...to];
    });
    buffer.SetSelections(after, buffer.GetPrimarySelectionIndex());
    return after.join() !== before.join();
  }

  #revealColumn(line: number, character: number): void {
    const columns = this.columns;
    const shows = (left: number): boolean => {
      const box = this.#source(left).at(line, character).boxOf(character);
      return box !== undefined && box.column >= left && box.column + Math.max(box.width, 1) <= left + columns;
    };
    if (shows(this.leftColumn)) return;
    const column = this.#source().columnOf(line, character);
    const { width = 1 } = this.#source(column).at(line, character).boxOf(character) ?? {};
    // Far into a very long line `column` is an estimate, and the room left of it may hold fewer characters.
    let room = column < this.leftColumn ? 0 : Math.max(0, Math.floor(columns - Math.max(width, 1)));
    while (room > 0 && !shows(Math.max(0, column - room))) room = Math.floor(room / 2);
    this.#left = Math.max(0, column - room);
  }
}
