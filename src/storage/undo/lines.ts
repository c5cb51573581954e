// The lines of an undo file. docs/undo-format.md describes them, and old files must stay readable.
import { expect } from '../../buffer/history/stored/index.js';
import { onDemand, randomTag, readAt, withFile } from '../io.js';
import type { Mark } from '../journal/records.js';

export const VERSION = 1;

/** A blank, eight digits and a line feed. */
export const ENDING_SIZE = 10;
const FIRST_READ = 32 * 1024;
const LINE_FEED = 0x0a;

export const endingOf = (checksum: number): string => ` ${checksum.toString(16).padStart(8, '0')}\n`;

/** The version in a file's first bytes, if they are those of an undo file. */
export function versionIn(start: Buffer): number | undefined {
  const match = /^vipbuf undo (\d{1,9}) /.exec(start.toString('latin1'));
  return match ? Number(match[1]) : undefined;
}

/** Lines that are yet to be written. Each checksum goes on from the one before. */
export class Draft {
  readonly parts: Buffer[] = [];
  mark: Mark;

  constructor(readonly start: Mark) {
    this.mark = start;
  }

  /** The start of a new file. Its random tag makes all its checksums differ from those of any other file. */
  static ofNewFile(): Draft {
    const draft = new Draft({ end: 0, checksum: 0 });
    draft.addText(`vipbuf undo ${VERSION} ${randomTag()}`);
    return draft;
  }

  get size(): number {
    return this.mark.end - this.start.end;
  }

  add(record: object): void {
    this.addText(JSON.stringify(record));
  }

  private addText(text: string): void {
    const bytes = Buffer.from(text);
    const checksum = onDemand.zlib().crc32(bytes, this.mark.checksum);
    this.parts.push(bytes, Buffer.from(endingOf(checksum)));
    this.mark = { end: this.mark.end + bytes.length + ENDING_SIZE, checksum };
  }
}

export class Line {
  constructor(
    readonly start: number,
    readonly mark: Mark,
    /** The checksum of the line before. */
    readonly seed: number,
    /** Nothing if it is damaged. */
    private readonly body: Buffer | undefined,
  ) {}

  get isIntact(): boolean {
    return this.body !== undefined;
  }

  /** Whether its record starts with this key. It parses nothing. */
  is(key: 'steps' | 'copy' | 'state' | 'synced'): boolean {
    return this.body?.toString('latin1', 0, key.length + 4) === `{"${key}":`;
  }

  parse(): Partial<Record<string, unknown>> {
    try {
      return JSON.parse(String(this.body)) as Record<string, unknown>;
    } catch {
      return expect(false, `the line at byte ${this.start} is no JSON`) as never;
    }
  }
}

/** Reads lines from a place towards the start of the file. It holds no descriptor between calls. */
export class BackwardReader {
  /** The bytes just before `end`. */
  private bytes: Buffer = Buffer.alloc(0);

  constructor(
    private readonly path: string,
    private end: number,
    /** The checksum that the next line must have, where that is known. */
    private checksum?: number,
  ) {}

  /** The next line, damaged or not. Nothing at the start of the file. */
  previous(): Line | undefined {
    const { end } = this;
    if (end === 0) return undefined;
    let from = this.findStart();
    while (from < ENDING_SIZE && this.bytes.length < end) {
      this.readMore();
      from = this.findStart();
    }
    const { bytes } = this;
    const seed =
      from === 0 ? 0 : parseInt(bytes.toString('latin1', Math.max(0, from - 9), from - 1), 16) >>> 0;
    const bodyEnd = Math.max(from, bytes.length - ENDING_SIZE);
    const body = bytes.subarray(from, bodyEnd);
    const checksum = body.length > 0 ? onDemand.zlib().crc32(body, seed) : 0;
    const isIntact = body.length > 0 && bytes.toString('latin1', bodyEnd) === endingOf(checksum);
    this.end -= bytes.length - from;
    this.bytes = bytes.subarray(0, from);
    return new Line(this.end, { end, checksum }, seed, isIntact ? body : undefined);
  }

  /** The same for a reader that started at a known line. Throws `Malformed` unless this is the line before it. */
  previousIntact(): Line | undefined {
    const line = this.previous();
    if (!line) return undefined;
    expect(
      line.isIntact && line.mark.checksum === this.checksum,
      `it is damaged before byte ${line.mark.end}`,
    );
    this.checksum = line.seed;
    return line;
  }

  private findStart(): number {
    return this.bytes.length < 2 ? 0 : this.bytes.lastIndexOf(LINE_FEED, this.bytes.length - 2) + 1;
  }

  private readMore(): void {
    const { bytes } = this;
    const start = this.end - bytes.length;
    const size = Math.min(start, Math.max(FIRST_READ, bytes.length));
    const more = withFile(this.path, 'read', (fd) => readAt(fd, Buffer.allocUnsafe(size), start - size));
    expect(more.length === size, 'it was cut short');
    this.bytes = bytes.length === 0 ? more : Buffer.concat([more, bytes]);
  }
}
