import type { PageText } from './types.js';

interface Page {
  first: number;
  count: number;
  /** The lines as they came. Reading them in order from here avoids keeping thousands of strings alive at once. */
  text: string;
  /** The index of the line of `text` that comes next in order, and where it starts. It is -1 once there are `lines`. */
  next: number;
  nextStart: number;
  /** The lines one by one, once the page is edited or read out of order. */
  lines: string[] | undefined;
  /** The units that it has held, deleted ones included. */
  size: number;
}

/** The lines that the mirror knows. */
export interface Pages {
  lineCount: number | undefined;
  /** The page to ask the host for. */
  readonly wanted: { line: number; length: number };
  /** The first line of the page that is on its way, or -1. Edits above it move it, and any other edit cancels it. */
  coming: number;
  /** A line's text. If it is not here, it becomes the wanted one. */
  get(line: number): string | undefined;
  /** A line's text, if it is quick to get from the page that was used last. */
  atHand(line: number): string | undefined;
  /** Whether a line exists, if that is known. */
  has(line: number): boolean | undefined;
  /** Gives one line new text. */
  set(line: number, text: string): void;
  /** Puts any number of lines in place of one. */
  replace(line: number, lines: string[]): void;
  /** Notes that a line which is not here has become `count` lines. */
  split(line: number, count: number): void;
  add(page: PageText): void;
  clear(): void;
}

/** Self-contained: see `scriptOf`. */
export function createPages(): Pages {
  const MOST_PAGES = 4;
  const SHORTEST_PAGE = 256;
  const LONGEST_PAGE = 96 * 1024;
  /** A page that edits have made this long is dropped, so that the mirror stays small beside `memoryMb`. */
  const MOST_SIZE = 3 * LONGEST_PAGE;
  const NEAR_LINES = 16;
  const NONE = pageOf(0, 0, '');
  let all: Page[] = [];
  let current = NONE;

  const holds = ({ first, count }: Page, line: number): boolean => line >= first && line < first + count;

  function pageOf(first: number, count: number, text: string): Page {
    return { first, count, text, next: 0, nextStart: 0, lines: undefined, size: text.length };
  }

  function linesOf(page: Page): string[] {
    page.next = -1;
    return (page.lines ??= page.text.split('\n'));
  }

  function textOf(page: Page, at: number): string {
    // A page starts with the line that the host has just read for the macro.
    if (at === 1 && page.next === 0) textOf(page, 0);
    if (at !== page.next) return linesOf(page)[at];
    const start = page.nextStart;
    const end = ++page.next === page.count ? page.text.length : page.text.indexOf('\n', start);
    page.nextStart = end + 1;
    return page.text.slice(start, end);
  }

  const find = (line: number): boolean => holds(current, line) || turnTo(line);

  function turnTo(line: number): boolean {
    current = all.find((page) => holds(page, line)) ?? NONE;
    return current !== NONE;
  }

  /** Pages grow while a macro reads on from one to the next, and stay short while it jumps about. */
  function want(line: number): void {
    let length = SHORTEST_PAGE;
    for (const { first, count, size } of all) {
      const reach = Math.min(count + NEAR_LINES, 16 * NEAR_LINES);
      if (line < first - reach || line >= first + count + reach) continue;
      const grown = Math.min(Math.max(8 * size, 4 * SHORTEST_PAGE), LONGEST_PAGE);
      length = line < first ? -grown : grown;
    }
    pages.wanted.line = line;
    pages.wanted.length = length;
  }

  function grow(units: number): void {
    if ((current.size += units) <= MOST_SIZE) return;
    all = all.filter((page) => page !== current);
    current = NONE;
  }

  const pages: Pages = {
    lineCount: undefined,
    wanted: { line: 0, length: 0 },
    coming: -1,

    get(line) {
      if (find(line)) return textOf(current, line - current.first);
      want(line);
      return undefined;
    },

    atHand(line) {
      const page = current;
      const at = line - page.first;
      if (at < 0 || at >= page.count - 1) return undefined;
      if (at !== page.next) return page.lines?.[at];
      const start = page.nextStart;
      const end = page.text.indexOf('\n', start);
      page.next++;
      page.nextStart = end + 1;
      return page.text.slice(start, end);
    },

    has(line) {
      if (pages.lineCount !== undefined) return line < pages.lineCount;
      if (find(line)) return true;
      want(line);
      return undefined;
    },

    set(line, text) {
      find(line);
      if (line >= pages.coming) pages.coming = -1;
      const at = line - current.first;
      const growth = text.length - linesOf(current)[at].length;
      linesOf(current)[at] = text;
      grow(Math.max(0, growth));
    },

    replace(line, lines) {
      find(line);
      linesOf(current).splice(line - current.first, 1, ...lines);
      current.count += lines.length - 1;
      pages.split(line, lines.length);
      grow(lines.reduce((sum, text) => sum + text.length + 16, 0));
    },

    split(line, count) {
      pages.coming = line < pages.coming ? pages.coming + count - 1 : -1;
      for (const page of all) if (page.first > line) page.first += count - 1;
      if (pages.lineCount !== undefined) pages.lineCount += count - 1;
    },

    add([first, count, text, endsBuffer]) {
      const end = first + count;
      all = all.filter((page) => page.first >= end || page.first + page.count <= first);
      if (all.length >= MOST_PAGES) all.shift();
      all.push((current = pageOf(first, count, text)));
      if (endsBuffer) pages.lineCount = end;
    },

    clear() {
      all = [];
      current = NONE;
      pages.lineCount = undefined;
      pages.coming = -1;
    },
  };
  return pages;
}
