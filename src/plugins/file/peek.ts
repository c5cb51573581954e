import { check } from '../../buffer/index.js';
import type { Codec } from '../../storage/encoding/codec.js';
import { detect, indexOfUnit } from '../../storage/encoding/detect.js';
import { codecFor, markOf, withBreaks } from '../../storage/encoding/format.js';
import type { Format } from '../../storage/encoding/format.js';
import { close, explain, openRegular, readAt } from '../../storage/io.js';
import { checkPath } from '../../storage/paths.js';
import type { FilePath } from '../../storage/paths.js';
import { readEnds } from '../../storage/store/load.js';

/** Which lines to read. */
export interface PeekOptions {
  /**
   * A byte offset. Reading starts at the line that contains it. By default, the file's last lines are read.
   */
  readonly offset?: number;
  /** How many lines, 10 by default. */
  readonly lines?: number;
  /** The file's encoding; by default it is detected. */
  readonly encoding?: string;
}

/** Some lines of a file. As in `LineFile`, a line break at the very end starts no line. */
export interface Peek {
  /** The lines, without their endings. */
  readonly lines: string[];
  /** The byte offset at which the first line starts. */
  readonly from: number;
  /** The byte offset after the last line and its ending. Pass it as `offset` to read on. */
  readonly to: number;
  /** Whether the lines were too long, so that only a part of them is here. */
  readonly truncated: boolean;
}

/** The most bytes that are read in each direction. */
export const MAX_PEEK_SIZE = 16 * 1024 * 1024;
const FIRST_WINDOW = 16 * 1024;

class Peeker {
  truncated: boolean = false;
  private readonly codec: Codec;
  private readonly first: number;

  constructor(
    private readonly fd: number,
    private readonly size: number,
    private readonly format: Format,
  ) {
    this.codec = codecFor(format.encoding);
    this.first = markOf(format).length;
  }

  peek(offset: number | undefined, count: number): Peek {
    const { size, first, codec } = this;
    const at = Math.max(first, Math.min(offset ?? size, size));
    const aligned = at - (at % codec.width);
    let from = at;
    if (count > 0 && offset === undefined) from = this.back(Math.max(first, aligned - codec.width), count);
    else if (at < size) from = this.back(aligned, 1);
    const to = offset === undefined ? size : this.forward(Math.max(from, aligned), count);
    const text = withBreaks(codec.decode(this.read(from, count > 0 ? to : from)), this.format.lineEnding);
    const lines = text.split('\n');
    if (lines.at(-1) === '') lines.pop();
    return { lines, from, to: count > 0 ? to : from, truncated: this.truncated };
  }

  private read(from: number, to: number): Buffer {
    return readAt(this.fd, Buffer.allocUnsafe(to - from), from);
  }

  /** The offsets of the lines that start after `from`, up to and at `to`. */
  private lineStarts(from: number, to: number): number[] {
    const { codec } = this;
    const bytes = this.read(from, to + codec.width);
    const after = (ending: string): number[] => {
      const starts: number[] = [];
      for (let at = 0; (at = indexOfUnit(codec, bytes, ending, at)) >= 0;)
        starts.push(from + (at += codec.width));
      return starts;
    };
    let starts = after('\n');
    if (this.format.lineEnding === '\r') {
      const feeds = new Set(starts);
      starts = starts
        .concat(after('\r').filter((start) => !feeds.has(start + codec.width)))
        .sort((a, b) => a - b);
    }
    return starts.filter((start) => start <= to);
  }

  /** The start of the last `count` lines that start at or before `end`. */
  private back(end: number, count: number): number {
    for (let window = FIRST_WINDOW; ; window *= 4) {
      const from = Math.max(this.first, end - window);
      const starts = this.lineStarts(from, end);
      if (starts.length >= count) return starts[starts.length - count];
      if (from === this.first) return from;
      if (window >= MAX_PEEK_SIZE) return this.cutAt(from);
    }
  }

  /** The end of `count` lines from the one that holds `start`. */
  private forward(start: number, count: number): number {
    for (let window = FIRST_WINDOW; count > 0; window *= 4) {
      const to = Math.min(this.size, start + window);
      const starts = this.lineStarts(start, to);
      if (starts.length >= count) return starts[count - 1];
      if (to === this.size) return to;
      if (window >= MAX_PEEK_SIZE) return this.cutAt(to);
    }
    return start;
  }

  private cutAt(near: number): number {
    this.truncated = true;
    return Math.min(this.size, near + this.codec.boundary(this.read(near, near + FIRST_WINDOW), 0));
  }
}

export function peek(path: string, options: PeekOptions | undefined, known?: Format): Peek {
  const {
    offset,
    lines = 10,
    encoding,
  } = check.options(options, 'The options', ['offset', 'lines', 'encoding']);
  if (offset !== undefined) check.index(offset, 'offset');
  check.index(lines, 'lines');
  let fd: number | undefined;
  try {
    const file = openRegular(path);
    const { size } = file.stats;
    fd = file.fd;
    const format = (encoding === undefined && known) || detect(readEnds(fd, size), { encoding }).format;
    return new Peeker(fd, size, format).peek(offset, lines);
  } catch (cause) {
    throw explain(cause, 'OPEN_FAILED', `Cannot read ${path}`);
  } finally {
    if (fd !== undefined) close(fd);
  }
}

/** Reads lines from the end of a file, or from a byte offset. It does not scan the lines before them. */
export function PeekFile(path: FilePath, options?: PeekOptions): Peek {
  return peek(checkPath(path), options);
}
