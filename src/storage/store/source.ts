import { isUtf8 } from 'node:buffer';
import type { SourceChunk, TextSource } from '../../buffer/index.js';
import { isWellFormed, LOOKAHEAD } from '../encoding/codec.js';
import type { Codec } from '../encoding/codec.js';
import { codecFor, countOf, markOf } from '../encoding/format.js';
import type { Format, LineEnding } from '../encoding/format.js';
import { utf8 } from '../encoding/utf8.js';
import { onDemand } from '../io.js';
import { PrivateStore } from './byte-store.js';
import type { ByteStore } from './byte-store.js';
import { ByteChunk, Origin } from './chunk.js';
import type { Measure } from './chunk.js';
import { needleOf } from './literal.js';
import { ReadAhead } from './read-ahead.js';
import { scanner, WINDOW_SIZE } from './scan.js';
import { TailSearch } from './tail-search.js';

export const MAX_CHUNK_SIZE = 64 * 1024;

/**
 * Small chunks make a random read quick. Big ones halve the index of a huge file, at some 300 bytes
 * a chunk, and stay under the 128 KiB from which V8 makes a string slowly.
 */
function chunkSizeFor(fileSize: number): number {
  return (fileSize > 256 * 1024 * 1024 ? 60 : 32) * 1024;
}

/** Room after a chunk to finish a character and a CRLF. */
const MARGIN = 2 * LOOKAHEAD;
const DOUBLED_RETURN = '\r\r\n';
const MOST_CHUNKS_A_READ = 64;
/** A chunk is made up to this much shorter, to end with a line. */
const LINE_END_REACH = 512;
/** Searching fewer bytes than this takes little longer than starting a thread does. */
const SHORTEST_SHARED_SEARCH = 96 * 1024 * 1024;

/** Cuts stored bytes into chunks and counts them, a read at a time. No character, CRLF or CR CR LF is split. */
export class FileSource extends Origin implements TextSource {
  declare readonly ahead: ReadAhead;
  /** Where the bytes that are not counted yet start. */
  counted: number;
  private units: number = 0;
  private readonly chunks: SourceChunk[] = [];
  private readonly codec: Codec;
  private readonly crlf: Buffer;
  private tailSearch: TailSearch | undefined;

  constructor(
    store: ByteStore,
    readonly size: number,
    format: Format,
    private readonly chunkSize: number = chunkSizeFor(size),
  ) {
    super(store, format, new ReadAhead(store, () => size));
    this.codec = codecFor(format.encoding);
    this.crlf = this.codec.encode('\r\n') as Buffer;
    this.counted = markOf(format).length;
  }

  chunk(index: number): SourceChunk | undefined {
    while (index >= this.chunks.length && this.counted < this.size) this.countMore();
    return this.chunks[index];
  }

  estimateFrom(index: number): number {
    const next = this.chunks[index];
    const known = next instanceof ByteChunk ? this.units - next.offset : 0;
    const unitsPerByte = this.units > 0 ? this.units / this.counted : 1 / this.codec.width;
    return known + Math.ceil((this.size - this.counted) * unitsPerByte);
  }

  lacksFrom(index: number, literal: string): boolean {
    const { store, size } = this;
    const needle = this.codec === utf8 && !literal.includes('\n') ? needleOf(literal, '\n') : undefined;
    if (!needle || !(store instanceof PrivateStore)) return false;
    const next = this.chunks[index];
    const start = next instanceof ByteChunk ? next.start : this.counted;
    if (start >= size) return false;
    if (!this.tailSearch?.needle.equals(needle)) {
      if (size - start < SHORTEST_SHARED_SEARCH || onDemand.os().availableParallelism() < 2) return false;
      this.tailSearch = new TailSearch(store.fd, size, needle, this.ahead.fill(start, MAX_CHUNK_SIZE));
    }
    if (!this.tailSearch.isClearFrom(start) || this.tailSearch.fd !== store.fd) return false;
    // A read finds out whether the file has been written, which would make the thread's answer worthless.
    store.read(Buffer.alloc(1), start);
    return !store.suspect;
  }

  /** Holds each scanned chunk against its checksum. Throws `FILE_CHANGED` at the first that differs. */
  *verify(): Generator<undefined, void, void> {
    for (const chunk of this.chunks) {
      if (chunk instanceof ByteChunk) chunk.bytes();
      yield;
    }
  }

  /** Ends a source whose file was overwritten with one unreadable chunk, so that its text can be replaced. */
  abandon(): void {
    if (this.counted >= this.size) return;
    this.counted = this.size;
    const read = (): never => {
      throw this.store.changed();
    };
    this.chunks.push({ length: 1, breaks: 0, read, isPlain: () => false });
  }

  private countMore(): void {
    const { chunkSize } = this;
    // Reads start small, for a first screen, and grow, for a long count.
    const chunks = Math.min(this.chunks.length + 1, MOST_CHUNKS_A_READ);
    const wanted = Math.min(chunks * (chunkSize + LOOKAHEAD) + MARGIN, WINDOW_SIZE, this.size - this.counted);
    const bytes = this.ahead.fill(this.counted, wanted);
    this.store.checkUnscanned?.();
    const lastStart = wanted - (this.counted + wanted === this.size ? 1 : chunkSize + MARGIN);
    for (let from = 0; from <= lastStart;) {
      const size = wanted - from <= chunkSize ? wanted - from : this.sizeAt(bytes, from);
      const measure = this.measure(bytes, from, from + size);
      this.chunks.push(new ByteChunk(this, this.counted, size, this.units, measure));
      this.counted += size;
      this.units += measure.length;
      from += size;
    }
  }

  /** Few matches lie across the end of a line, so a search can mostly take a chunk that ends at one by itself. */
  private sizeAt(bytes: Buffer, from: number): number {
    const { chunkSize, codec } = this;
    const least = codec === utf8 ? chunkSize - Math.min(chunkSize >> 1, LINE_END_REACH) : chunkSize;
    for (let size = chunkSize; size > least; size--) if (bytes[from + size - 1] === 0x0a) return size;
    return this.cut(bytes.subarray(from));
  }

  private cut(bytes: Buffer): number {
    const { width } = this.codec;
    const end = this.codec.boundary(bytes, this.chunkSize);
    if (end + width > bytes.length) return bytes.length;
    const has = (part: Buffer, from: number): boolean => part.every((byte, at) => byte === bytes[from + at]);
    if (has(this.crlf, end - width)) return end + width;
    return has(this.crlf.subarray(0, width), end - width) && has(this.crlf, end) ? end + 2 * width : end;
  }

  private measure(block: Buffer, from: number, to: number): Measure {
    const { codec } = this;
    const scan = scanner();
    const { lineFeeds, returns, ascii, checksum } = scan.survey(block, from, to);
    const usual = this.format.lineEnding;
    if (codec === utf8 && ascii && returns === 0) {
      return measureOf(usual, { units: to - from, lineFeeds, returns, pairs: 0 }, true, true, checksum);
    }
    const bytes = block.subarray(from, to);
    if (codec === utf8 && (ascii || isUtf8(bytes))) {
      const units = ascii ? bytes.length : scan.countUnits(bytes);
      const pairs = returns > 0 ? scan.countCrlf(bytes) : 0;
      const reversible = returns === pairs || !bytes.includes(DOUBLED_RETURN);
      return measureOf(usual, { units, lineFeeds, returns, pairs }, true, reversible, checksum);
    }
    const raw = codec.decode(bytes);
    const valid = isWellFormed(raw);
    const counts = {
      units: raw.length,
      lineFeeds: codec.width === 1 ? lineFeeds : countOf(raw, '\n'),
      returns: codec.width === 1 ? returns : countOf(raw, '\r'),
      pairs: countOf(raw, '\r\n'),
    };
    const reversible =
      !raw.includes(DOUBLED_RETURN) && (codec === utf8 || (codec.width > 1 ? valid : undefined));
    return measureOf(usual, counts, valid, reversible, checksum);
  }
}

function measureOf(
  usual: LineEnding,
  { units, lineFeeds, returns, pairs }: Record<'units' | 'lineFeeds' | 'returns' | 'pairs', number>,
  valid: boolean,
  reversible: boolean | undefined,
  checksum: number,
): Measure {
  const unusual = usual === '\n' ? pairs : usual === '\r\n' ? lineFeeds - pairs : lineFeeds;
  return {
    length: units - pairs,
    breaks: usual === '\r' ? lineFeeds + returns - pairs : lineFeeds,
    plain: unusual === 0 && reversible,
    tame: valid && (usual === '\r' ? unusual === 0 : returns === pairs),
    checksum,
  };
}
