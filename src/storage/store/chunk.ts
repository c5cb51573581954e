import type { Piece, SourceChunk } from '../../buffer/index.js';
import { isWellFormed } from '../encoding/codec.js';
import { decodeExactly, ExactBuilder, NO_EXCEPTIONS } from '../encoding/exact.js';
import type { ExactText } from '../encoding/exact.js';
import { codecFor, countOf, withBreaks } from '../encoding/format.js';
import type { Format } from '../encoding/format.js';
import type { ByteReader, ByteStore } from './byte-store.js';
import { findCutShort, linesWith, needleOf } from './literal.js';
import type { Excerpt } from './literal.js';
import type { ReadAhead } from './read-ahead.js';
import { ReplacedBytes } from './replaced-bytes.js';
import { keepStoredReturns } from './returns.js';
import { scanner } from './scan.js';

const CACHED_CHUNKS = 64;

/** Text that has been through this many replacements is stored at the next, so that reads stay quick. */
const DEEPEST_REPLACEMENT = 4;
const LARGEST_REPLACED_CHUNK = 128 * 1024;

const EXACT: unique symbol = Symbol.for('vipbuf.exactChunk');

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

  get [EXACT](): true {
    return true;
  }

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

/**
 * Unlike `instanceof`, this also knows a chunk that came in a snapshot from another copy of vipbuf. Such a
 * chunk is asked only for `exact()`, and its store to `retain()` and `release()`, so those must not change.
 */
export function isExact(chunk: SourceChunk): chunk is ExactChunk {
  return EXACT in chunk;
}

/** What the chunks of one file share. It keeps the text of those that were decoded last. */
export class Origin {
  /** What gives the chunks' bytes: the store, or what works them out from it. */
  readonly reader: ByteReader;
  private readonly recent: ExactChunk[] = [];
  private next: number = 0;
  private lastReplacement: Replacement | undefined;

  constructor(
    readonly store: ByteStore,
    readonly format: Format,
    readonly ahead?: ReadAhead,
  ) {
    this.reader = store;
  }

  /** The origin of this one's chunks with a literal replaced, if that can be done on their bytes. */
  replacing(literal: string, replacement: string): Replacement | undefined {
    const { lastReplacement: last, format, reader } = this;
    if (last?.literal === literal && last.replacement === replacement) return last;
    const [needle, other] = [literal, replacement].map((text) => needleOf(text, format.lineEnding));
    const depth = reader instanceof ReplacedBytes ? reader.depth + 1 : 1;
    if (!needle?.length || !other || depth > DEEPEST_REPLACEMENT) return undefined;
    const bytes = new ReplacedBytes(this.store, needle, other, depth);
    return (this.lastReplacement = new Replacement(this, bytes, literal, replacement));
  }

  remember(chunk: ExactChunk): void {
    if (this.next < this.recent.length) this.recent[this.next].cached = undefined;
    this.recent[this.next] = chunk;
    this.next = (this.next + 1) % CACHED_CHUNKS;
  }
}

/** The origin of chunks that are another's with a literal replaced. */
class Replacement extends Origin {
  /** The line breaks that each occurrence adds. */
  readonly breaks: number;

  constructor(
    private readonly base: Origin,
    override readonly reader: ReplacedBytes,
    readonly literal: string,
    readonly replacement: string,
  ) {
    super(base.store, base.format);
    this.breaks = countOf(replacement, '\n') - countOf(literal, '\n');
  }

  /** History may hold hundreds of these, so they keep no text of their own. */
  override remember(chunk: ExactChunk): void {
    this.base.remember(chunk);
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

/** A range of bytes in its origin's format. A 10 GB file has 175,000 of these. */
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
    return this.verified(this.origin.reader.read(scanner().window.subarray(0, this.size), this.start));
  }

  /** Like `bytes`, for work that goes on to the next chunks. */
  bytesInTurn(): Buffer {
    const { ahead } = this.origin;
    return ahead ? this.verified(ahead.read(this.start, this.size)) : this.bytes();
  }

  linesWith(literal: string): Excerpt[] | undefined {
    if (this.cached || !this.isTameUtf8() || this.origin.format.lineEnding === '\r') return undefined;
    const needle = needleOf(literal, '\n');
    return needle?.length && !literal.includes('\n')
      ? linesWith(this.bytesInTurn(), needle, this.size === this.length)
      : undefined;
  }

  replaceAll(literal: string, replacement: string): { chunk: ByteChunk; count: number } | undefined {
    const how = this.isTameUtf8() && this.plain && this.origin.replacing(literal, replacement);
    if (!how) return undefined;
    const { needle, other } = how.reader;
    const bytes = this.bytesInTurn();
    if (findCutShort(bytes, needle) >= 0) return undefined;
    const count = scanner().count(bytes, needle);
    if (count === 0) return { chunk: this, count };
    const size = this.size + count * (other.length - needle.length);
    if (size === 0 || size > LARGEST_REPLACED_CHUNK) return undefined;
    how.reader.add(this);
    const length = this.length + count * (replacement.length - literal.length);
    const measure = {
      length,
      breaks: this.breaks + count * how.breaks,
      plain: true,
      tame: true,
      checksum: 0,
    };
    return { chunk: new ByteChunk(how, this.start, size, 0, measure), count };
  }

  private isTameUtf8(): boolean {
    return this.tame && this.origin.format.encoding === 'utf-8';
  }

  private verified(bytes: Buffer): Buffer {
    const { store, reader } = this.origin;
    if (reader.suspect && scanner().survey(bytes).checksum !== this.checksum) throw store.changed();
    return bytes;
  }

  protected load(): ExactText {
    const { format, store } = this.origin;
    const bytes = this.bytes();
    const exact = this.plain
      ? plainText(withBreaks(codecFor(format.encoding).decode(bytes), format.lineEnding))
      : keepStoredReturns(decodeExactly(bytes, format), format);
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
  return builder.add(isExact(chunk) ? chunk.exact() : plainText(chunk.read()), from, to);
}

/** True only if the pieces hold no invalid byte. It reads none that were scanned. */
export function isKnownValid(pieces: Iterable<Piece>): boolean {
  for (const piece of pieces) {
    const isValid =
      typeof piece === 'string' ? isWellFormed(piece) : piece.chunk instanceof ByteChunk && piece.chunk.tame;
    if (!isValid) return false;
  }
  return true;
}

export function exactTextOf(pieces: readonly Piece[]): ExactText {
  return pieces.reduce(addPiece, new ExactBuilder());
}
