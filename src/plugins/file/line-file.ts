import { check, TextBuffer, VipbufError } from '../../buffer/index.js';
import type { BufferWith } from '../../buffer/index.js';
import type { FilePath } from '../../storage/paths.js';
import type { FileInfo } from './info.js';
import { openOnFile } from './open.js';
import { settingsOf } from './options.js';
import type { FileOptions } from './options.js';
import type { file } from './index.js';

/** How a `LineFile` reads its file. */
export type LineFileOptions = Pick<
  FileOptions,
  'encoding' | 'lineEnding' | 'lazyAbove' | 'chunkSize' | 'stateFolder' | 'takeOver' | 'force'
>;

function lineOf(values: readonly unknown[]): string {
  let text = '';
  for (const value of values) {
    try {
      text += String(value);
    } catch {
      check.fail('Each value', 'convertible to a string', value);
    }
  }
  return /[\r\n]/.test(text) ? check.fail('A line', 'text without "\\n" or "\\r"', text) : text;
}

/**
 * A file of any size, as a list of lines. A line break at the very end of the file starts no new line.
 * Changes are lost unless you `flush` them to the journal or `commit` them to the file.
 */
export class LineFile implements Iterable<string> {
  /** Why the last `flush` or `commit` failed, or `undefined` if it succeeded. */
  lastError: VipbufError | undefined;
  readonly #buffer: BufferWith<[typeof file]>;
  #closed: boolean = false;

  /** Opens the file, and recovers any flushed changes. A missing file is created, with its folders. */
  constructor(path: FilePath, options?: LineFileOptions) {
    const given = check.options(options, 'The options', [
      'encoding',
      'lineEnding',
      'lazyAbove',
      'chunkSize',
      'stateFolder',
      'takeOver',
      'force',
    ]);
    const settings = { ...settingsOf({ ...given, create: true }), manualFlush: true };
    const buffer = openOnFile(path, settings, (ties) => new TextBuffer({ ...ties, undoLimit: 0 }), []);
    this.#buffer = buffer as BufferWith<[typeof file]>;
  }

  /** The line with this index, from 0. */
  read(index: number): string {
    return this.#open().GetLineText(this.#checked(index));
  }

  /** The first line. */
  front(): string {
    this.#checkNotEmpty('first');
    return this.read(0);
  }

  /** The last line. This scans the whole file. */
  back(): string {
    this.#checkNotEmpty('last');
    return this.read(this.size() - 1);
  }

  /** Every line. */
  all(): string[] {
    const lines = this.#open().GetTextAsArray();
    if (lines.at(-1) === '') lines.pop();
    return lines;
  }

  /** The number of lines. This scans the whole file. */
  size(): number {
    return this.#open().GetNumberOfLines() - Number(this.#endsCleanly());
  }

  /** Whether there is no line. */
  empty(): boolean {
    return this.#open().ClampOffset(1) === 0;
  }

  /** Adds one line at the end. The values are converted to strings and joined. */
  append(...values: unknown[]): void {
    const text = lineOf(values);
    const end = this.#open().GetLength();
    this.#buffer.Replace(end, end, `${this.#endsCleanly() ? '' : '\n'}${text}\n`);
  }

  /** Replaces a line. The values are converted to strings and joined. */
  overwrite(index: number, ...values: unknown[]): void {
    const text = lineOf(values);
    // An empty last line exists only through its line break.
    const needsBreak = !this.#open().HasLine(this.#checked(index) + 1) && text === '';
    this.#buffer.SetLineText(index, needsBreak ? '\n' : text);
  }

  /** Deletes a line. */
  erase(index: number): void {
    const buffer = this.#open();
    const end = buffer.HasLine(this.#checked(index) + 1)
      ? buffer.GetOffset(index + 1, 0)
      : buffer.GetLength();
    buffer.Replace(buffer.GetOffset(index, 0), end, '');
  }

  /** Deletes all lines. */
  clear(): void {
    this.#open().SetText('');
  }

  /** Writes the changes so far to the journal, so that they survive a crash. Returns whether it succeeded. */
  flush(): boolean {
    return this.#persist((buffer) => buffer.Flush());
  }

  /** Writes the changes to the file, and deletes the journal. Returns whether it succeeded. O(file). */
  commit(): boolean {
    return this.#persist((buffer) => buffer.Save());
  }

  /** Closes the file, and releases its lock. Changes that were neither flushed nor committed are lost. */
  close(): void {
    this.#buffer.Close();
    this.#closed = true;
  }

  /** The file's format, and what happened on opening it. */
  info(): FileInfo {
    return this.#buffer.GetFileInfo();
  }

  /** Iterates over the lines as they are when it starts. */
  *[Symbol.iterator](): Generator<string, void, void> {
    let last: string | undefined;
    for (const line of this.#open().Lines()) {
      if (last !== undefined) yield last;
      last = line;
    }
    if (last) yield last;
  }

  #open(): BufferWith<[typeof file]> {
    if (this.#closed) throw new VipbufError('CLOSED', 'This LineFile is closed. Make a new one.');
    return this.#buffer;
  }

  #endsCleanly(): boolean {
    const end = this.#buffer.GetLength();
    return end === 0 || this.#buffer.GetText(end - 1, end) === '\n';
  }

  #checked(index: number): number {
    const buffer = this.#open();
    const start = buffer.HasLine(check.integer(index, 'The index')) ? buffer.GetOffset(index, 0) : undefined;
    if (start !== undefined && buffer.ClampOffset(start + 1) > start) return index;
    throw new VipbufError(
      'OUT_OF_RANGE',
      `There is no line ${index}: the file has ${this.size()} lines, counted from 0.`,
    );
  }

  #checkNotEmpty(which: string): void {
    if (this.empty())
      throw new VipbufError('EMPTY', `The file is empty, so it has no ${which} line. Check empty() first.`);
  }

  #persist(work: (buffer: BufferWith<[typeof file]>) => void): boolean {
    const buffer = this.#open();
    this.lastError = undefined;
    try {
      work(buffer);
    } catch (error) {
      if (!(error instanceof VipbufError)) throw error;
      this.lastError = error;
    }
    return this.lastError === undefined;
  }
}
