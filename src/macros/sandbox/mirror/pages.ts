import type { PageText } from './types.js';

interface Page {
  first: number;
  readonly lines: string[];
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
  const MOST_PAGES = 6;
  const SHORTEST_PAGE = 256;
  const LONGEST_PAGE = 32 * 1024;
  /** A page that edits have made this long is dropped, so that the mirror stays small beside `memoryMb`. */
  const MOST_SIZE = 4 * LONGEST_PAGE;
  const NEAR_LINES = 16;
  const NONE: Page = { first: 0, lines: [], size: 0 };
  let all: Page[] = [];
  let current = NONE;

  const holds = ({ first, lines }: Page, line: number): boolean =>
    line >= first && line < first + lines.length;

  function find(line: number): boolean {
    if (holds(current, line)) return true;
    current = all.find((page) => holds(page, line)) ?? NONE;
    return current !== NONE;
  }

  /** Pages grow while a macro reads on from one to the next, and stay short while it jumps about. */
  function want(line: number): void {
    let length = SHORTEST_PAGE;
    for (const { first, lines, size } of all) {
      const reach = Math.min(lines.length + NEAR_LINES, 16 * NEAR_LINES);
      if (line < first - reach || line >= first + lines.length + reach) continue;
      const grown = Math.min(Math.max(4 * size, 4 * SHORTEST_PAGE), LONGEST_PAGE);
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
      if (find(line)) return current.lines[line - current.first];
      want(line);
      return undefined;
    },

    has(line) {
      if (pages.lineCount !== undefined) return line < pages.lineCount;
      return pages.get(line) === undefined ? undefined : true;
    },

    set(line, text) {
      find(line);
      const at = line - current.first;
      const growth = text.length - current.lines[at].length;
      current.lines[at] = text;
      grow(Math.max(0, growth));
    },

    replace(line, lines) {
      find(line);
      current.lines.splice(line - current.first, 1, ...lines);
      pages.split(line, lines.length);
      grow(lines.reduce((sum, text) => sum + text.length + 16, 0));
    },

    split(line, count) {
      for (const page of all) if (page.first > line) page.first += count - 1;
      if (pages.lineCount !== undefined) pages.lineCount += count - 1;
    },

    add([first, text, endsBuffer]) {
      const lines = text.split('\n');
      const end = first + lines.length;
      all = all.filter((page) => page.first >= end || page.first + page.lines.length <= first);
      if (all.length >= MOST_PAGES) all.shift();
      all.push((current = { first, lines, size: text.length }));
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
