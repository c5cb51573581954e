import type { PageText } from './types.js';

interface Page {
  first: number;
  count: number;
  /** The lines as they came. Reading them in order from here spares making thousands of strings at once. */
  text: string;
  /** The index of the line of `text` that was read last, and where it ends. */
  read: number;
  readEnd: number;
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
  /** A line's text. If it is not here, it becomes the wanted one. */
  get(line: number): string | undefined;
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
    return { first, count, text, read: -1, readEnd: -1, lines: undefined, size: text.length };
  }

  const linesOf = (page: Page): string[] => (page.lines ??= page.text.split('\n'));

  function textOf(page: Page, at: number): string {
    // A page starts with the line that the host has just read for the macro.
    if (!page.lines && at === 1 && page.read < 0) textOf(page, 0);
    if (page.lines || at !== page.read + 1) return linesOf(page)[at];
    const start = page.readEnd + 1;
    page.read = at;
    page.readEnd = at === page.count - 1 ? page.text.length : page.text.indexOf('\n', start);
    return page.text.slice(start, page.readEnd);
  }

  function find(line: number): boolean {
    if (holds(current, line)) return true;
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

    get(line) {
      if (find(line)) return textOf(current, line - current.first);
      want(line);
      return undefined;
    },

    has(line) {
      if (pages.lineCount !== undefined) return line < pages.lineCount;
      if (find(line)) return true;
      want(line);
      return undefined;
    },

    set(line, text) {
      find(line);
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
    },
  };
  return pages;
}
