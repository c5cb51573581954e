// Between the characters of a line and its display columns.
import type { ChangeEvent, PluginContext, TextReader } from '../../buffer/index.js';
import { columnAfter, graphemeEnd } from '../../kit/index.js';

/** The start of a grapheme in a line. */
export interface Stop {
  readonly character: number;
  readonly column: number;
}

type Context = Pick<PluginContext, 'textVersion' | 'observe' | 'onRollback' | 'budget'>;

const LINE_START: Stop = { character: 0, column: 0 };
/** A line is read in windows of this size, and a longer one keeps a checkpoint for each. */
const WINDOW = 4096;
const MOST_CACHED_LINES = 128;
/** That a grapheme ends somewhere depends on the next code point, which may be two units. */
const LOOKAHEAD = 2;
const NOT_ONE_CELL = /[^ -\u02ff]/;

interface LongLine {
  start: number;
  readonly checkpoints: Stop[];
}

/** Finds columns. On a long line it starts from a checkpoint, and an edit drops only those after it. */
export class Columns {
  private lines: LongLine[] = [];
  private version: number = -1;
  private tabSize: number = 0;
  private stopObserving: (() => void) | undefined;

  /**
   * The last stop at or before both `character` and `column`; of several at that very column, the
   * first. Past the line's end each character is one column.
   */
  find(
    context: Context,
    text: TextReader,
    tabSize: number,
    line: number,
    character: number,
    column: number,
  ): Stop {
    const length = text.GetLineLength(line);
    if (character === 0 || column === 0) return LINE_START;
    const start = text.GetOffset(line, 0);
    const checkpoints = length > WINDOW ? this.checkpointsOf(context, start, tabSize) : undefined;
    let stop = checkpoints ? lastBefore(checkpoints, character, column) : LINE_START;
    while (stop.character < length) {
      const end = Math.min(length, stop.character + WINDOW);
      const window = text.GetText(start + stop.character, start + end);
      const [next, arrived] = walk(window, end === length, stop, character, column, tabSize);
      if (arrived) return next;
      stop = next;
      if (checkpoints && end < length && stop.character > checkpoints[checkpoints.length - 1].character) {
        checkpoints.push(stop);
      }
      context.budget?.spend(0);
    }
    const beyond = Math.min(character - length, column - stop.column);
    return { character: length + beyond, column: stop.column + beyond };
  }

  private checkpointsOf(context: Context, start: number, tabSize: number): Stop[] {
    if (this.version !== context.textVersion || this.tabSize !== tabSize) {
      this.lines = [];
      this.version = context.textVersion;
      this.tabSize = tabSize;
      context.onRollback(() => (this.version = -1));
    }
    this.stopObserving ??= context.observe((event) => this.follow(event, context.textVersion));
    let line = this.lines.find((each) => each.start === start);
    if (!line) {
      this.lines.push((line = { start, checkpoints: [LINE_START] }));
      if (this.lines.length > MOST_CACHED_LINES) this.lines.shift();
    }
    return line.checkpoints;
  }

  private follow({ changes }: ChangeEvent, version: number): void {
    if (version === this.version) return;
    // Otherwise the checkpoints were not taken from the text that these changes start from.
    if (version - this.version !== changes.length) this.lines = [];
    this.version = version;
    for (const change of changes) {
      const { from, to } = change;
      const growth = (change.snapshot?.GetLength() ?? change.insert.length) - (to - from);
      this.lines = this.lines.filter(({ start }) => to < start || from >= start);
      for (const line of this.lines) {
        if (to < line.start) line.start += growth;
        else dropFrom(line.checkpoints, from - line.start - LOOKAHEAD);
      }
    }
    if (this.lines.length > 0) return;
    this.stopObserving?.();
    this.stopObserving = undefined;
  }
}

function dropFrom(checkpoints: Stop[], character: number): void {
  while (checkpoints.length > 1 && checkpoints[checkpoints.length - 1].character >= character) {
    checkpoints.pop();
  }
}

function lastBefore(checkpoints: readonly Stop[], character: number, column: number): Stop {
  let low = 0;
  for (let high = checkpoints.length - 1; low < high;) {
    const middle = Math.ceil((low + high) / 2);
    if (checkpoints[middle].character <= character && checkpoints[middle].column < column) low = middle;
    else high = middle - 1;
  }
  return checkpoints[low];
}

/** Goes through a window that starts at `from`, up to the target or the last grapheme that is surely whole. */
function walk(
  window: string,
  endsLine: boolean,
  from: Stop,
  character: number,
  column: number,
  tabSize: number,
): [stop: Stop, arrived: boolean] {
  const sure = endsLine ? window.length : window.length - LOOKAHEAD;
  const wanted = character - from.character;
  const special = window.search(NOT_ONE_CELL);
  // Plain text needs no walk. Its last unit may carry a mark.
  let index = Math.min(special < 0 ? sure : Math.max(0, special - 1), sure, wanted, column - from.column);
  let reached = from.column + index;
  let arrived = index === wanted || reached === column;
  while (!arrived && index < sure) {
    const end = graphemeEnd(window, index);
    if (end > sure && index > 0) break;
    const next = columnAfter(window, index, end, reached, tabSize);
    arrived = end >= wanted || next >= column;
    if (end > wanted || next > column) break;
    index = end;
    reached = next;
  }
  return [{ character: from.character + index, column: reached }, arrived];
}
