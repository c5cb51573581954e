import { check, TextBuffer, VipbufError } from '../../buffer/index.js';
import type { BufferWith } from '../../buffer/index.js';
import { literalSource, wildcardSource } from './pattern/convert.js';
import { search } from './index.js';
import type { Pattern, Replacement, SearchOptions } from './types.js';

/** A line number from 1, a step such as `'+2'` or `'-1'`, or an edge of the text. */
export type LineTarget =
  number | `${'' | '+'}${number}` | 'top' | 'start' | 'first' | 'bottom' | 'end' | 'last';

const TARGETS = "a line number, a step such as '+2', 'top' or 'end'";
const NUMERAL = /^[+-]?\d+$/;

function countOf(count: number | string): number {
  return check.integer(typeof count === 'string' && NUMERAL.test(count) ? Number(count) : count, 'The count');
}

function linesOf(texts: readonly string[]): string {
  if (texts.length === 0) check.string(undefined, 'The text');
  return texts.map((text) => check.string(text, 'The text')).join('\n');
}

/**
 * Edits a buffer line by line, as Perl's Text::Buffer does. Lines count from 1. It keeps a current line of
 * its own, which is independent of the buffer's cursor. A final line break starts no new line.
 */
export class LineCursor {
  readonly #buffer: BufferWith<[typeof search]>;
  #line: number = 1;
  #sought: [Pattern, SearchOptions | undefined] | undefined;

  /** Starts on line 1. Loads the `search` plugin if the buffer lacks it. */
  constructor(buffer: TextBuffer) {
    if (!(buffer instanceof TextBuffer)) check.fail('The buffer', 'a TextBuffer', buffer);
    this.#buffer = buffer.LoadAndExpandWith(search);
  }

  /** A RegExp that matches exactly this text. */
  static convertStringToRegex(text: string): RegExp {
    return new RegExp(literalSource(check.string(text, 'The text')), 'u');
  }

  /** A RegExp for a wildcard, in which `?` is one character of a line and `*` any number. */
  static convertWildcardToRegex(wildcard: string): RegExp {
    return new RegExp(wildcardSource(check.string(wildcard, 'The wildcard')), 'u');
  }

  /** A RegExp that matches exactly this text. */
  convertStringToRegex(text: string): RegExp {
    return LineCursor.convertStringToRegex(text);
  }

  /** A RegExp for a wildcard, in which `?` is one character of a line and `*` any number. */
  convertWildcardToRegex(wildcard: string): RegExp {
    return LineCursor.convertWildcardToRegex(wildcard);
  }

  /** Goes to a line, and returns its number. If there is no such line, it stays and returns `undefined`. */
  goto(target: LineTarget): number | undefined {
    const line = this.#resolve(target);
    return this.#has(line) ? (this.#line = line) : undefined;
  }

  /**
   * Goes down by a number of lines, and returns the text there. If there is no such line, it stays and
   * returns `undefined`.
   */
  next(count: number | `${'' | '+'}${number}` = 1): string | undefined {
    return this.#step(countOf(count));
  }

  /**
   * Goes up by a number of lines, and returns the text there. If there is no such line, it stays and returns
   * `undefined`.
   */
  previous(count: number | `${'' | '+'}${number}` = 1): string | undefined {
    return this.#step(-countOf(count));
  }

  /**
   * Returns the text of a line, or `undefined` if there is no such line. The default is the current line. The
   * cursor does not move.
   */
  get(target: LineTarget = this.#line): string | undefined {
    const line = this.#resolve(target);
    return this.#has(line) ? this.#buffer.GetLineText(line - 1) : undefined;
  }

  /** Replaces the text of a line. The default is the current line. The cursor does not move. */
  set(text: string, target: LineTarget = this.#line): void {
    const line = this.#resolve(target);
    if (line < 1 || !this.#buffer.HasLine(line - 1)) {
      const message = `There is no line ${line} to set: the text has ${this.getLineCount()}. Use append.`;
      throw new VipbufError('OUT_OF_RANGE', message);
    }
    this.#buffer.SetLineText(line - 1, text);
  }

  /** Adds lines at the top of the text. The line number stays. */
  insert(...lines: string[]): void {
    const text = linesOf(lines);
    const alone = lines.at(-1) !== '' && this.isEmpty();
    this.#buffer.ApplyChanges([{ from: 0, insert: alone ? text : `${text}\n`, wholeLines: !alone }]);
  }

  /** Adds lines at the end of the text, which keeps its final line break if it has one. */
  append(...lines: string[]): void {
    const buffer = this.#buffer;
    const text = linesOf(lines);
    const end = buffer.GetLength();
    const open = end > 0 && buffer.GetText(end - 1) !== '\n';
    // An empty last line is a line only with its break.
    const closed = lines.at(-1) === '' || (end > 0 && !open);
    buffer.Replace(end, end, (open ? '\n' : '') + text + (closed ? '\n' : ''));
  }

  /** Deletes the line and returns the text of the next, which now has its number. */
  delete(): string | undefined {
    if (this.#has(this.#line)) this.#buffer.DeleteLine(this.#line - 1);
    return this.get();
  }

  /** Empties the text, as an edit that can be undone, and goes to line 1. */
  clear(): void {
    this.#buffer.SetText('');
    this.#line = 1;
  }

  /** Replaces every match in the line and returns how many. A string is literal. `flags` are as for `replaceRegex`. */
  replace(pattern: Pattern, replacement: Replacement, flags?: string): number {
    return this.#replace(pattern, replacement, {}, flags);
  }

  /** Replaces a text wherever it is in the line, and returns how many times. */
  replaceString(text: string, replacement: Replacement): number {
    return this.#replace(check.string(text, 'The text'), replacement, {});
  }

  /**
   * Replaces every match of a regex in the line and returns how many. The replacement may hold `$1`.
   * `flags` are Perl's, and `'g'` by default: `i` ignores case, and without `g` only the first match is replaced.
   */
  replaceRegex(regex: Pattern, replacement: Replacement, flags?: string): number {
    return this.#replace(regex, replacement, { regex: true }, flags);
  }

  /** Replaces every match of a wildcard in the line and returns how many. `flags` are as for `replaceRegex`. */
  replaceWildcard(wildcard: string, replacement: Replacement, flags?: string): number {
    return this.#replace(wildcard, replacement, { wildcard: true }, flags);
  }

  /**
   * Goes to the first line of the text that has a match, and returns its number. If there is none, it stays
   * and returns 0.
   */
  find(
    pattern: Pattern,
    options?: Pick<SearchOptions, 'regex' | 'wildcard' | 'matchCase' | 'wholeWord' | 'normalize'>,
  ): number {
    const known = ['regex', 'wildcard', 'matchCase', 'wholeWord', 'normalize'] as const;
    const how = { ...check.options(options, 'The search options', known) };
    const line = this.#goToMatch(pattern, how, () => true);
    this.#sought = [pattern, how];
    return line;
  }

  /** Repeats the last `find` in the lines below the current one. */
  findNext(): number {
    if (!this.#sought || !this.#has(this.#line + 1)) return 0;
    const [pattern, options] = this.#sought;
    return this.#goToMatch(pattern, { ...options, from: [this.#line, 0] }, () => true);
  }

  /** Repeats the last `find` in the lines above the current one, going upwards. */
  findPrevious(): number {
    if (!this.#sought) return 0;
    const [pattern, options] = this.#sought;
    const from = this.#has(this.#line) ? ([this.#line - 1, 0] as const) : undefined;
    return this.#goToMatch(pattern, { ...options, from, backward: true }, (line) => line < this.#line);
  }

  /** The number of lines, which is 0 for an empty text. On a lazy file, this scans the whole file. */
  getLineCount(): number {
    const lines = this.#buffer.GetNumberOfLines();
    return this.#has(lines) ? lines : lines - 1;
  }

  /** The number of the line, from 1. After the last line is deleted, it is past the end. */
  getLineNumber(): number {
    return this.#line;
  }

  /** Whether there is no text at all. */
  isEmpty(): boolean {
    return !this.#has(1);
  }

  /** Whether no line follows this one. */
  isEOF(): boolean {
    return !this.#has(this.#line + 1);
  }

  #has(line: number): boolean {
    if (!Number.isSafeInteger(line) || !this.#buffer.HasLine(line - 1)) return false;
    const start = this.#buffer.GetOffset(line - 1, 0);
    return this.#buffer.ClampOffset(start + 1) > start;
  }

  #resolve(target: LineTarget): number {
    if (typeof target === 'number') return check.integer(target, 'The line');
    if (target === 'top' || target === 'start' || target === 'first') return 1;
    if (target === 'end' || target === 'bottom' || target === 'last') return this.getLineCount();
    if (typeof target !== 'string' || !NUMERAL.test(target)) check.fail('The line', TARGETS, target);
    return Number(target) + (/^\d/.test(target) ? 0 : this.#line);
  }

  #step(lines: number): string | undefined {
    if (!this.#has(this.#line + lines)) return undefined;
    this.#line += lines;
    return this.get();
  }

  #replace(pattern: Pattern, replacement: Replacement, options: SearchOptions, flags: string = 'g'): number {
    // In one line, Perl's `m` and `s` change nothing.
    if (!/^[gims]*$/.test(check.string(flags, 'The flags')))
      check.fail('The flags', 'any of g, i, m and s', flags);
    if (!this.#has(this.#line)) return 0;
    const buffer = this.#buffer;
    const index = this.#line - 1;
    const within = [index, 0, index, buffer.GetLineLength(index)] as const;
    const how = { ...options, within, ...(flags.includes('i') && { matchCase: false }) };
    if (flags.includes('g')) return buffer.ReplaceAll(pattern, replacement, how);
    const [first] = buffer.FindAll(pattern, how) ?? [];
    if (!first) return 0;
    const match = [index, first.character, index, first.endCharacter] as const;
    return buffer.ReplaceAll(pattern, replacement, { ...how, within: match, skipEmptyAfterMatch: true });
  }

  #goToMatch(pattern: Pattern, options: SearchOptions, wanted: (line: number) => boolean): number {
    // A PrintError that does not throw leaves nothing to iterate over.
    for (const { line } of this.#buffer.FindAll(pattern, options) ?? []) {
      if (wanted(line + 1) && this.#has(line + 1)) return (this.#line = line + 1);
    }
    return 0;
  }
}
