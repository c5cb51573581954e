import { VipbufError } from '../../buffer/index.js';
import type { Piece, Snapshot } from '../../buffer/index.js';
import { isWellFormed } from '../encoding/codec.js';
import { encodeExactly, ExactBuilder } from '../encoding/exact.js';
import { codecFor, markOf, sameEncoding } from '../encoding/format.js';
import type { Format } from '../encoding/format.js';
import type { ByteReader } from '../store/byte-store.js';
import { addPiece, ByteChunk, exactTextOf } from '../store/chunk.js';
import { COPY_SIZE } from '../store/identity.js';
import { dropAddedReturns } from '../store/returns.js';
import type { ReadBack } from './read-back.js';

/** Stored bytes that go into the output as they are. */
export interface Copy {
  readonly reader: ByteReader;
  readonly start: number;
  length: number;
}

/** The units that are encoded at a time. */
const BATCH = 16 * 1024;

/** Turns text into the bytes of a file, copying whatever is stored in that format already. */
export class Encoder {
  private batch: ExactBuilder = new ExactBuilder();
  private copy: Copy | undefined;
  /** The units that have been taken in. */
  private offset: number = 0;

  constructor(
    private readonly text: Snapshot,
    private readonly format: Format,
    private readonly readBack?: ReadBack,
  ) {}

  /** The output for the text before `end`, in order. */
  *segments(end?: number): Generator<Buffer | Copy> {
    if (this.format.bom) yield Buffer.from(markOf(this.format));
    const pieces = this.text.Pieces(0, end);
    let joinsLast = false;
    for (let next = pieces.next(); !next.done;) {
      const piece = next.value;
      next = pieces.next();
      const joinsNext = !next.done && meetAtReturn(piece, next.value);
      const chunk = joinsLast || joinsNext ? undefined : this.copyable(piece);
      const endsBatch = this.batch.text !== '' && !joinsLast && (chunk !== undefined || this.isFull());
      joinsLast = joinsNext;
      this.readBack?.notePiece(piece, endsBatch || this.batch.text === '');
      if (endsBatch) yield this.encodeBatch(false);
      if (this.copy && !(chunk && extend(this.copy, chunk))) {
        yield this.copy;
        this.copy = undefined;
      }
      if (chunk) {
        const { reader } = chunk.origin;
        if (reader.suspect) yield Buffer.from(chunk.bytes());
        else this.copy ??= { reader, start: chunk.start, length: chunk.size };
        this.offset += chunk.length;
      } else {
        addPiece(this.batch, piece);
      }
    }
    yield this.copy ?? this.encodeBatch(true);
  }

  private copyable(piece: Piece): ByteChunk | undefined {
    if (typeof piece === 'string') return undefined;
    const { chunk, from, to } = piece;
    if (!(chunk instanceof ByteChunk) || to - from < chunk.length) return undefined;
    const { encoding, lineEnding, uniform } = this.format;
    const stored = chunk.origin.format;
    const alike = stored.lineEnding === lineEnding && sameEncoding(stored.encoding, encoding);
    return alike && (!uniform || chunk.isPlain()) ? chunk : undefined;
  }

  /** Surrogates are encoded together with their neighbours, so a batch ends after one only if it must. */
  private isFull(): boolean {
    const { text } = this.batch;
    if (text.length < BATCH) return false;
    const last = text.charCodeAt(text.length - 1);
    return last < 0xd800 || last > 0xdcff || (last >= 0xdc00 && text.length > 8 * BATCH);
  }

  private encodeBatch(isLast: boolean): Buffer {
    const { batch, format } = this;
    const { text, exceptions } = batch;
    const bytes = encodeExactly(dropAddedReturns(batch, format), format);
    if (typeof bytes === 'number') throw this.unencodable(bytes);
    const strays = !isLast && bytes.length % codecFor(format.encoding).width !== 0;
    if (strays && exceptions.every((each) => each.length === 2)) throw this.unencodable(text.length - 1);
    this.readBack?.noteBatch(batch, bytes);
    this.offset += text.length;
    this.batch = new ExactBuilder();
    return bytes;
  }

  private unencodable(index: number): VipbufError {
    const [line, character] = this.text.GetPosition(this.offset + index);
    const code = this.batch.text.codePointAt(index) as number;
    const name = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
    const advice = isWellFormed(String.fromCodePoint(code))
      ? "Remove it, or choose an encoding that has it, as with SetEncoding('utf-8')."
      : 'It is an invalid byte or half of a character. Remove or replace it.';
    return new VipbufError(
      'UNENCODABLE',
      `${this.format.encoding} cannot hold ${name}, at ${line}:${character} (line and character, from 0). ${advice}`,
    );
  }
}

/** Whether an edit has put a CR before a line break just here. The two must be encoded together. */
function meetAtReturn(left: Piece, right: Piece): boolean {
  if (typeof left !== 'string' && left.chunk instanceof ByteChunk) {
    const { tame, origin, start, size, length } = left.chunk;
    if (tame) return false;
    const follows = typeof right !== 'string' && right.from === 0 && left.to === length && right.chunk;
    if (follows instanceof ByteChunk && follows.origin === origin && follows.start === start + size)
      return false;
  }
  const textOf = (piece: Piece): string => (typeof piece === 'string' ? piece : exactTextOf([piece]).text);
  return textOf(left).endsWith('\r') && textOf(right).startsWith('\n');
}

function extend(copy: Copy, { origin, start, size }: ByteChunk): boolean {
  const follows = copy.reader === origin.reader && copy.start + copy.length === start;
  if (!follows || copy.length + size > COPY_SIZE || copy.reader.suspect) return false;
  copy.length += size;
  return true;
}

/** The bytes of the text, in buffers that the caller may keep. */
export function* bytesOf(text: Snapshot, format: Format): Generator<Buffer, void, void> {
  for (const segment of new Encoder(text, format).segments()) {
    if (segment.length === 0) continue;
    yield Buffer.isBuffer(segment) ? segment : copyInto(Buffer.allocUnsafe(segment.length), segment);
  }
}

/** Fills `into`, which is as long as the copy. */
export function copyInto(into: Buffer, { reader, start }: Copy): Buffer {
  const bytes = reader.read(into, start);
  if (bytes !== into) into.set(bytes);
  return into;
}
