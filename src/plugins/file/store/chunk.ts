import type { Piece, SourceChunk } from '../../../buffer/index.js';
import { decodeExactly, ExactBuilder, NO_EXCEPTIONS } from '../encoding/exact.js';
import type { ExactText } from '../encoding/exact.js';
import { codecFor, countOf, withBreaks } from '../encoding/format.js';
import type { Format } from '../encoding/format.js';
import type { ByteStore } from './byte-store.js';
import { scanner } from './scan.js';

const CACHED_CHUNKS = 64;

/** A chunk that can give its text with the exceptions that make it exact. */
export abstract class ExactChunk implements SourceChunk {
  cached: ExactText | undefined = undefined;

  constructor(
    readonly length: number,
    readonly breaks: number,
  ) {}

  abstract readonly origin: Origin | undefined;
  abstract isPlain(): boolean;
  protected abstract load(): ExactText;

  exact(): ExactText {
    if (this.cached) return this.cached;
    const text = this.load();
    this.origin?.remember(this);
    return (this.cached = text);
  }

  read(): string {
    return this.exact().text;
  }
}

/** What the chunks of one file share. It keeps the text of those that were decoded last. */
export class Origin {
  private readonly recent: ExactChunk[] = [];
  private next: number = 0;

  constructor(
    readonly store: ByteStore,
    readonly format: Format,
  ) {}

  remember(chunk: ExactChunk): void {
    if (this.next < this.recent.length) this.recent[this.next].cached = undefined;
    this.recent[this.next] = chunk;
    this.next = (this.next + 1) % CACHED_CHUNKS;
  }
}

export interface Measure {
  readonly length: number;
  readonly breaks: number;
  /** Nothing where only encoding the text again can tell. */
  readonly plain: boolean | undefined;
  /** Whether it is free of lone CRs and invalid bytes, which may read differently beside other text. */
  readonly tame: boolean;
  readonly checksum: number;
}

/** A range of bytes in its origin's format. A 10 GB file has 320,000 of these. */
export class ByteChunk extends ExactChunk {
  readonly tame: boolean;
  private plain: boolean | undefined;
  private readonly checksum: number;

  constructor(
    readonly origin: Origin,
    readonly start: number,
    readonly size: number,
    /** The UTF-16 units in the origin before this chunk. */
    readonly offset: number,
    measure: Measure,
  ) {
    super(measure.length, measure.breaks);
    this.tame = measure.tame;
    this.plain = measure.plain;
    this.checksum = measure.checksum;
  }

  isPlain(): boolean {
    return (this.plain ??= this.exact().exceptions.length === 0);
  }

  /** The bytes, which last only until the next use of the scanner's window. */
  bytes(): Buffer {
    const { store } = this.origin;
    const bytes = store.read(scanner().window.subarray(0, this.size), this.start);
    if (store.suspect && scanner().survey(bytes).checksum !== this.checksum) throw store.changed();
    return bytes;
  }

  protected load(): ExactText {
    const { format, store } = this.origin;
    const bytes = this.bytes();
    const exact = this.plain
      ? plainText(withBreaks(codecFor(format.encoding).decode(bytes), format.lineEnding))
      : decodeExactly(bytes, format);
    if (exact.text.length !== this.length) throw store.changed();
    return exact;
  }
}

export class MemoryChunk extends ExactChunk {
  readonly origin: undefined;

  constructor(private readonly text: ExactText) {
    super(text.text.length, countOf(text.text, '\n'));
  }

  isPlain(): boolean {
    return this.text.exceptions.length === 0;
  }

  protected load(): ExactText {
    return this.text;
  }
}

export function plainText(text: string): ExactText {
  return { text, exceptions: NO_EXCEPTIONS };
}

export function addPiece(builder: ExactBuilder, piece: Piece): ExactBuilder {
  if (typeof piece === 'string') {
    builder.text += piece;
    return builder;
  }
  const { chunk, from, to } = piece;
  return builder.add(chunk instanceof ExactChunk ? chunk.exact() : plainText(chunk.read()), from, to);
}

export function exactTextOf(pieces: readonly Piece[]): ExactText {
  return pieces.reduce(addPiece, new ExactBuilder());
}
