/** Longer than this, a line could not be joined with others into one string. */
export const MAX_DIFF_LINE_BYTES: number = 128 * 2 ** 20;

const DECODED_AT_ONCE = 32 * 1024;
const FEWEST_TO_DROP = 4096;

/** The lines of a stream of bytes, each with its line feed, as strings of one character a byte. */
export function* linesOf(chunks: Iterable<Uint8Array>): Generator<string> {
  let partial = '';
  for (const chunk of chunks) {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    for (let at = 0; at < bytes.length; at += DECODED_AT_ONCE) {
      const text = bytes.toString('latin1', at, at + DECODED_AT_ONCE);
      let start = 0;
      for (let end; (end = text.indexOf('\n', start) + 1) > 0; start = end, partial = '') {
        yield partial + text.slice(start, end);
      }
      partial += text.slice(start);
      if (partial.length > MAX_DIFF_LINE_BYTES) {
        throw new Error(`A line of over ${MAX_DIFF_LINE_BYTES} bytes is too long for a diff. Use --check.`);
      }
    }
  }
  if (partial) yield partial;
}

/** Lines that are read only as far as they are looked at. */
export class LineQueue {
  private lines: string[] = [];
  private head: number = 0;
  private readonly source: Iterator<string>;

  constructor(lines: Iterable<string>) {
    this.source = lines[Symbol.iterator]();
  }

  peek(ahead: number): string | undefined {
    while (this.head + ahead >= this.lines.length) {
      const { done, value } = this.source.next();
      if (done) return undefined;
      this.lines.push(value);
    }
    return this.lines[this.head + ahead];
  }

  /** Takes lines that have been looked at. */
  take(count: number): string[] {
    const taken = this.lines.slice(this.head, this.head + count);
    this.skip(taken.length);
    return taken;
  }

  skip(count: number): void {
    this.head += count;
    if (this.head < FEWEST_TO_DROP || this.head < this.lines.length / 2) return;
    this.lines = this.lines.slice(this.head);
    this.head = 0;
  }
}
