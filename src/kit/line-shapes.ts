// Ways through many lines that hold little of them at a time.
import type { Budget, TextReader } from '../buffer/index.js';
import type { LineSpan } from './line-range.js';

/** A macro's time limit is looked at once in this many lines. */
const LINES_PER_CHECK = 64;
const USUAL_INDENTATION = 128;
const SPACE = 32;
const TAB = 9;

/**
 * Calls `visit` for each line of a span, with the line's text. It skips the empty line after a final line
 * break.
 */
export function eachLine(
  text: TextReader,
  [from, to]: Readonly<LineSpan>,
  budget: Budget | undefined,
  visit: (content: string, line: number, start: number) => void,
): void {
  if (from === to) return;
  let line = from;
  let start = text.GetOffset(from, 0);
  for (const content of text.Lines(from, to === Infinity ? undefined : to)) {
    if (content === '' && text.ClampOffset(start + 1) === start) return;
    if (line % LINES_PER_CHECK === 0) budget?.spend(0);
    visit(content, line++, start);
    start += content.length + 1;
  }
}

/**
 * The offsets of a line and of its text without the surrounding blanks. In a blank line, `textStart` equals
 * `end`, and `textEnd` equals `start`.
 */
export interface LineShape {
  /** Where the line starts. */
  start: number;
  /** Where the leading spaces and tabs end. */
  textStart: number;
  /** Where the trailing spaces and tabs start. */
  textEnd: number;
  /** Where the line ends, before its break. */
  end: number;
}

function isBlank(code: number): boolean {
  return code === SPACE || code === TAB;
}

/**
 * Calls `visit` with the shape of each line of a span. No line is loaded whole, so lines may be of any
 * length. The same shape object is used for every call, so copy what you want to keep.
 */
export function eachLineShape(
  text: TextReader,
  [from, to]: Readonly<LineSpan>,
  budget: Budget | undefined,
  visit: (shape: Readonly<LineShape>) => void,
): void {
  let left = to - from;
  if (left === 0) return;
  let base = text.GetOffset(from, 0);
  const shape: LineShape = { start: base, textStart: base, textEnd: base, end: base };
  const stop = to !== Infinity && text.HasLine(to) ? text.GetOffset(to, 0) : undefined;
  for (const chunk of text.Chunks(base, stop)) {
    budget?.spend(0);
    for (let at = 0; at < chunk.length;) {
      const lineBreak = chunk.indexOf('\n', at);
      const end = lineBreak < 0 ? chunk.length : lineBreak;
      if (shape.textStart === base + at) {
        while (at < end && isBlank(chunk.charCodeAt(at))) at++;
        shape.textStart = base + at;
      }
      let last = end;
      while (last > at && isBlank(chunk.charCodeAt(last - 1))) last--;
      if (last > at) shape.textEnd = base + last;
      shape.end = base + end;
      at = end + 1;
      if (lineBreak < 0) break;
      visit(shape);
      if (--left === 0) return;
      shape.start = shape.textStart = shape.textEnd = shape.end = base + at;
    }
    base += chunk.length;
  }
  visit(shape);
}

/** Returns the spaces and tabs that start a line. It does not read the rest of the line. */
export function indentationOf(text: TextReader, line: number): string {
  const start = text.GetOffset(line, 0);
  const head = text.GetText(start, text.ClampOffset(start + USUAL_INDENTATION));
  const length = head.search(/[^ \t]/);
  if (length >= 0) return head.slice(0, length);
  if (head.length < USUAL_INDENTATION) return head;
  let end = start + head.length;
  // Chunks keep within a macro's time limit.
  for (const chunk of text.Chunks(end)) {
    const other = chunk.search(/[^ \t]/);
    if (other >= 0) return text.GetText(start, end + other);
    end += chunk.length;
  }
  return text.GetText(start, end);
}
