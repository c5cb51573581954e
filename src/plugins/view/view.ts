import { check, SelectionSet, VipbufError } from '../../buffer/index.js';
import type { PluginContext, Position } from '../../buffer/index.js';
import { RowDecorations } from './decorations.js';
import { Folds } from './folds.js';
import type { Host } from './host.js';
import { charactersInSight, marksOf } from './marks.js';
import { moveAcross, moveByLines, moveByWrappedRows } from './moves.js';
import { columnInSight, paint } from './paint.js';
import type { Redraws, Watched } from './redraws.js';
import type { Cell, CellOptions, FoldRange, ViewOptions, ViewRow } from './types.js';
import { Viewport } from './viewport.js';

export const MAX_VIEW_ROWS = 100_000;
export const MAX_VIEW_COLUMNS = 1_000_000;
const OPTIONS = ['columns', 'rows', 'wordWrap', 'measure', 'measureRuns', 'ownCursor'] as const;
const PLACES = ['top', 'middle', 'bottom'] as const;

/** What a view uses of its plugin. */
export interface ViewOwner extends Pick<PluginContext, 'onRollback' | 'inTransaction'> {
  readonly local: { readonly closed: boolean | undefined; readonly cleanUps: Set<() => void> };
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
 * A window on a buffer. It knows which rows are visible, and where each character is drawn. It lays out only
 * those rows, and only when you ask for them.
 *
 * A view never scrolls by itself. Its top row stays on the same text when lines above it are added or
 * deleted.
 */
export class View {
  readonly #owner: ViewOwner;
  readonly #selections: SelectionSet;
  readonly #redraws: Redraws<View>;
  readonly #watched: Watched<View> | undefined;
  readonly #folds: Folds;
  readonly #port: Viewport;
  #openBuffer: Host | undefined;

  /** @internal */
  constructor(owner: ViewOwner, buffer: Host, redraws: Redraws<View>, options: ViewOptions | undefined) {
    this.#owner = owner;
    this.#openBuffer = buffer;
    this.#redraws = redraws;
    this.#folds = new Folds(buffer);
    this.#port = new Viewport(buffer, this.#folds, owner, () => this.#changed());
    const { ownCursor = false, ...given } = check.options(options, 'The options of a view', OPTIONS);
    Object.assign(this, Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)));
    const isOwn = check.boolean(ownCursor, 'ownCursor');
    this.#selections = isOwn ? SelectionSet.create(buffer) : SelectionSet.shared(buffer);
    if (isOwn) owner.local.cleanUps.add(this.#cleanUp);
    this.#watched = redraws.add(this, this.#selections);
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
    return this.#port.columns;
  }
  set columns(columns: number) {
    this.#port.set('columns', checkColumns(columns));
  }

  /** The height. */
  get rows(): number {
    return this.#port.settings.rows;
  }
  set rows(rows: number) {
    this.#port.set('rows', check.count(rows, 'rows', 1, MAX_VIEW_ROWS));
  }

  /** Whether a line that is too wide goes on in the next row. */
  get wordWrap(): boolean {
    return this.#port.settings.wordWrap;
  }
  set wordWrap(wordWrap: boolean) {
    this.#port.set('wordWrap', check.boolean(wordWrap, 'wordWrap'));
  }

  /** The function that measures text. Its results are cached, so set it again when the font changes. */
  get measure(): ViewOptions['measure'] {
    return this.#port.settings.measure;
  }
  set measure(measure: ViewOptions['measure']) {
    this.#port.set('measure', measure === undefined ? undefined : check.callback(measure, 'measure'));
  }

  /** Whether `measure` gets whole words. See the option `measureRuns` of `CreateView` for the default. */
  get measureRuns(): boolean | undefined {
    return this.#port.settings.measureRuns;
  }
  set measureRuns(whole: boolean | undefined) {
    this.#port.set('measureRuns', whole === undefined ? undefined : check.boolean(whole, 'measureRuns'));
  }

  /**
   * The line of the top row. If you set it past the end, it becomes the last line. If you set it to a folded
   * line, it becomes the first line of that fold.
   */
  get topLine(): number {
    return this.#viewport.topPosition()[0];
  }
  set topLine(line: number) {
    const buffer = this.#buffer;
    this.#port.setTopLine(buffer.HasLine(check.index(line, 'topLine')) ? line : buffer.GetLastLineIndex());
  }

  /** How far the view is scrolled to the right. It is 0 while lines wrap. */
  get leftColumn(): number {
    return this.#port.left;
  }
  set leftColumn(column: number) {
    if (checkNumber(column, 'leftColumn') < 0) check.fail('leftColumn', '0 or more', column);
    this.#port.set('left', column);
  }

  /** Returns the visible rows, from the top. At the end of the text, there may be fewer than `rows`. */
  getRows(): ViewRow[] {
    const buffer = this.#buffer;
    const frame = this.#port.frame();
    const rows = this.#port.inSight();
    const marks = this.#selections.use(() => marksOf(buffer, rows, frame));
    if (this.#watched && this.#owner.inTransaction) this.#watched.wasDrawnEarly = true;
    return rows.map((row, index) => {
      const [from, to] = charactersInSight(row, frame);
      return paint(row, frame, {
        spans: buffer.GetSyntaxSpans(row.line),
        marks: marks[index],
        decorations: RowDecorations.of(buffer, row.line, from, to),
        hiddenLines: this.#folds.hiddenUnder(row.line),
      });
    });
  }

  /** Returns whether any row of a line is visible. */
  isLineDisplayed(line: number): boolean {
    return this.getLineRows(line) !== undefined;
  }

  /** Returns the first and the last visible row of a line, or `undefined` if none is visible. */
  getLineRows(line: number): [top: number, bottom: number] | undefined {
    check.index(line, 'The line');
    const lines = this.#viewport.inSight().map((row) => row.line);
    return lines.includes(line) ? [lines.indexOf(line), lines.lastIndexOf(line)] : undefined;
  }

  /**
   * Returns the cell in which a cursor at a position is drawn, or `undefined` if it is not visible. The
   * default is the cursor's position.
   */
  getCell(line?: number, character?: number): Cell | undefined {
    [line, character] = this.#checked(line, character);
    for (const [index, row] of this.#viewport.inSight().entries()) {
      const box = row.line === line ? row.boxOf(character) : undefined;
      const column = box && columnInSight(box, this.#port.frame());
      if (column !== undefined) return [index, column];
    }
    return undefined;
  }

  /**
   * Returns the position that is drawn in a cell. The cell may lie outside the view, as during a drag. The
   * result is always inside the text.
   */
  getPosition(row: number, column: number, options?: CellOptions): Position {
    const given = check.options(options, 'The options', ['nearest', 'pastEnd']);
    for (const [name, value = false] of Object.entries(given)) check.boolean(value, name);
    const x = Math.max(0, this.leftColumn + checkNumber(column, 'The column'));
    const rows = this.#viewport.source(
      Math.min(x, this.leftColumn),
      Math.max(x + 1, this.leftColumn + this.columns),
    );
    const [found] = rows.step(this.#port.topRow(rows), Math.floor(checkNumber(row, 'The row')));
    return [found.line, found.characterAt(x, given)];
  }

  /**
   * Scrolls down by a number of rows, or up if it is negative. It stops when the text's first or last row is
   * at the top. Returns how many rows it scrolled.
   */
  scrollBy(count: number): number {
    return this.#viewport.scrollBy(check.integer(count, 'The count'));
  }

  /**
   * Scrolls a line to a place in the view, as far as the text allows. The place is `'top'`, `'middle'`,
   * `'bottom'` or a row number.
   */
  scrollToLine(line: number, place: 'top' | 'middle' | 'bottom' | number = 'top'): void {
    this.#checked(check.index(line, 'The line'));
    const last = this.rows - 1;
    const above =
      typeof place === 'number'
        ? check.index(place, 'The row')
        : { top: 0, middle: Math.floor(last / 2), bottom: last }[check.oneOf(place, 'The place', PLACES)];
    const rows = this.#port.source();
    const shown = this.#folds.shownLine(line);
    this.#port.put(
      place === 'bottom' ? rows.at(shown, Infinity) : rows.firstOf(shown),
      Math.min(above, last),
    );
  }

  /**
   * Scrolls just enough to show a position, and opens the folds that hide it. With no arguments, it shows the
   * primary cursor, and opens the folds that hide any cursor.
   */
  reveal(line?: number, character?: number): void {
    const position = this.#checked(line, character);
    this.batch(() => {
      this.#open(position[0]);
      if (line === undefined && this.#folds.wasUsed && this.#selections.hasSecondary) {
        for (const { head } of this.#selections.get()) this.#open(this.#buffer.GetPosition(head)[0]);
      }
      this.#port.reveal(...position);
    });
  }

  /** Hides the lines after `firstLine` up to `lastLine` in this view. Returns false if that fold exists, or the two lines are the same. */
  fold(firstLine: number, lastLine: number): boolean {
    this.#checked(check.index(firstLine, 'The first line'));
    this.#checked(check.count(lastLine, 'The last line', firstLine, Infinity));
    this.#owner.local.cleanUps.add(this.#cleanUp);
    return this.#changeFolds(() => this.#folds.add(firstLine, lastLine));
  }

  /**
   * Opens the largest fold that starts at a line. If none starts there, it opens the folds that hide the
   * line. Returns whether it opened any.
   */
  unfold(line: number): boolean {
    this.#checked(check.index(line, 'The line'));
    return this.#changeFolds(() => this.#folds.removeAt(line) || this.#folds.removeAround(line));
  }

  /**
   * Lists the view's folds, sorted by first line. An outer fold comes before those inside it. O(n) in the
   * number of folds.
   */
  getFolds(): FoldRange[] {
    this.#checkOpen();
    return this.#folds.all();
  }

  /**
   * Moves every cursor down by rows of this view, or up if the count is negative. It focuses the view first.
   * Macros can record the move. Returns whether any cursor moved.
   */
  moveByRows(count: number, options?: { readonly extend?: boolean }): boolean {
    const buffer = this.#buffer;
    check.integer(count, 'The count');
    const extend = check.boolean(check.options(options, 'The options', ['extend']).extend ?? false, 'extend');
    return this.batch(() => {
      this.focus();
      if (!this.wordWrap) return moveByLines(buffer, this.#folds, count, extend);
      return moveByWrappedRows(buffer, this.#port.source(), count, extend);
    });
  }

  /**
   * Runs a `Move...` or `ExtendSelection...` command at every cursor, and takes each cursor on past the folds.
   * @internal
   */
  move(command: string, direction: 'forward' | 'backward'): void {
    moveAcross(this.#buffer, this.#folds, command, direction === 'forward');
  }

  /**
   * The line that is shown `count` lines below this one, or above if negative, as far as the text goes.
   * @internal
   */
  lineBelow(line: number, count: number): number {
    return this.#folds.step(this.#folds.shownLine(line), count)[0];
  }

  /**
   * Holds `viewChange` back while `work` runs, so that it fires once for all of it.
   * @internal
   */
  batch<T>(work: () => T): T {
    return this.#redraws.batch(work);
  }

  /** Frees the view, with its folds and its cached layouts. Using it afterwards throws `CLOSED`. */
  close(): void {
    if (this.#watched) this.#redraws.remove(this.#watched);
    if (this.#owner.local.cleanUps.delete(this.#cleanUp)) this.#cleanUp();
    this.#port.close();
    this.#openBuffer = undefined;
  }

  readonly #cleanUp = (): void => {
    if (this.#openBuffer && this.#selections !== SelectionSet.shared(this.#openBuffer))
      this.#selections.close();
    this.#folds.clear();
  };

  get #viewport(): Viewport {
    this.#checkOpen();
    return this.#port;
  }

  get #buffer(): Host {
    this.#checkOpen();
    return this.#openBuffer as Host;
  }

  #checkOpen(): void {
    if (this.#openBuffer && !this.#owner.local.closed) return;
    throw new VipbufError(
      'CLOSED',
      'This view is closed, or its plugin was unloaded. Make another with CreateView.',
    );
  }

  #changed(): void {
    if (this.#watched) this.#redraws.mark(this.#watched);
  }

  #changeFolds(change: () => boolean): boolean {
    return this.batch(() => {
      const changed = change();
      if (changed) this.#changed();
      return changed;
    });
  }

  #open(line: number): void {
    if (this.#folds.removeAround(line)) this.#changed();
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
}
