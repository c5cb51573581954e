import { check } from '../../buffer/index.js';
import { LOOKAHEAD, NO_BYTES } from '../../storage/encoding/codec.js';
import type { Codec } from '../../storage/encoding/codec.js';
import { codecFor, leavesByteOrderOpen, UNICODE, withBreaks } from '../../storage/encoding/format.js';
import { utf8 } from '../../storage/encoding/utf8.js';

/** Bytes that may be the start of a character, as they decode alone. In GB 18030 the second is a digit. */
const UNFINISHED = /[\udc00-\udcff][\udc00-\udcff0-9]{0,2}$/u;
const UNFINISHED_WIDE = /[\udc00-\udcff]{1,3}$/u;
/** Text that the next chunk may change the meaning of. */
const UNDECIDED = /[\r\ud800-\udbff]/;

/** Turns chunks that are cut anywhere into text with `"\n"` for each CRLF. It holds back only what it must. */
export class ChunkDecoder {
  private codec: Codec;
  private bytes: Buffer = NO_BYTES;
  private text: string = '';
  /** The encodings whose mark may still come. */
  private marked: readonly Codec[];

  constructor(encoding: string | undefined) {
    const codec = (this.codec = encoding === undefined ? utf8 : codecFor(encoding));
    const orderOpen = encoding !== undefined && leavesByteOrderOpen(encoding);
    this.marked = UNICODE.filter(
      (each) => encoding === undefined || each === codec || (orderOpen && each.width === codec.width),
    );
  }

  /** The bytes in a code unit, as far as is known. */
  get width(): number {
    return this.codec.width;
  }

  /** How many of the bytes that were written have given no text yet. */
  get heldBytes(): number {
    return this.bytes.length + this.text.length * this.codec.width;
  }

  /** Starts in the middle of a file that begins with `head`. */
  resumeAfter(head: Buffer): void {
    this.bytes = head;
    this.takeMark();
    this.bytes = NO_BYTES;
  }

  write(chunk: unknown): string {
    const text = this.text + (typeof chunk === 'string' ? this.rest() + chunk : this.decode(bytesOf(chunk)));
    this.text = UNDECIDED.test(text.slice(-1)) ? text.slice(-1) : '';
    return withBreaks(text.slice(0, text.length - this.text.length), '\n');
  }

  /** What was held back, now that nothing more comes. */
  end(): string {
    const text = this.text + this.rest();
    this.text = '';
    return withBreaks(text, '\n');
  }

  private rest(): string {
    this.takeMark();
    const text = this.codec.decode(this.bytes);
    this.bytes = NO_BYTES;
    return text;
  }

  private decode(chunk: Buffer): string {
    // A copy, since the source may use its memory again.
    this.bytes = Buffer.concat([this.bytes, chunk]);
    const { length } = this.bytes;
    if (this.marked.some(({ bom }) => length < bom.length && this.bytes.equals(bom.subarray(0, length))))
      return '';
    this.takeMark();
    const { codec, bytes } = this;
    // The last few bytes go apart, because a cut character would put all of them on the slow path.
    const cut = codec.boundary(bytes, Math.max(0, bytes.length - 2 * LOOKAHEAD));
    const tail = codec.decode(bytes.subarray(cut));
    let held = (codec.width === 1 ? UNFINISHED : UNFINISHED_WIDE).exec(tail)?.[0].length ?? 0;
    while ((bytes.length - held) % codec.width !== 0) held--;
    this.bytes = Buffer.from(bytes.subarray(bytes.length - held));
    return codec.decode(bytes.subarray(0, cut)) + tail.slice(0, tail.length - held);
  }

  private takeMark(): void {
    const found = this.marked.find(({ bom }) => bom.equals(this.bytes.subarray(0, bom.length)));
    this.marked = [];
    if (!found) return;
    this.codec = found;
    this.bytes = this.bytes.subarray(found.bom.length);
  }
}

function bytesOf(chunk: unknown): Buffer {
  if (ArrayBuffer.isView(chunk)) return Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
  // Under Jest, Node's own ArrayBuffers are of another realm, and fail `instanceof`.
  return Object.prototype.toString.call(chunk) === '[object ArrayBuffer]'
    ? Buffer.from(chunk as ArrayBuffer)
    : check.fail('Each chunk', 'a string or bytes', chunk);
}
