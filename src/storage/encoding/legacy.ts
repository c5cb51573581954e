// Code pages of one or more bytes a character, through iconv-lite, which alone would lose bytes:
// it decodes invalid ones to U+FFFD, encodes what it lacks as "?", and maps some characters twice.
import type Iconv from 'iconv-lite';
import { loadPacked } from '../packed.js';
import { encodeEscaped, escapeOf, isWellFormed, LOOKAHEAD, NO_BYTES } from './codec.js';
import type { Codec, Quirk } from './codec.js';

const REPLACEMENT = '\ufffd';
const LONGEST_CHARACTER = 4;
/** No byte below this is ever part of a longer character. */
const LOWEST_TRAIL_BYTE = 0x30;

class CodePage implements Codec {
  readonly width: number = 1;
  readonly bom: Buffer = NO_BYTES;
  /** What short byte sequences decode to, or '' where they are no character. */
  private readonly sequences = new Map<number, string>();

  constructor(
    readonly name: string,
    readonly family: object,
    private readonly iconv: typeof Iconv,
    private readonly longest: number,
  ) {}

  decode(bytes: Buffer): string {
    const text = this.decodeLossily(bytes);
    if (!text.includes(REPLACEMENT) && isWellFormed(text)) return text;
    if (this.longest === 1) return text.replaceAll(REPLACEMENT, (_, at: number) => escapeOf(bytes[at]));
    let exact = '';
    for (const [character] of this.characters(bytes)) exact += character;
    return exact;
  }

  encode(text: string): Buffer | number {
    return encodeEscaped(text, (valid) => {
      const bytes = this.iconv.encode(valid, this.name);
      const back = this.decode(bytes);
      if (back === valid) return bytes;
      let at = 0;
      while (back[at] === valid[at]) at++;
      return at;
    });
  }

  boundary(bytes: Buffer, near: number): number {
    if (this.longest === 1) return near;
    let at = near;
    while (at > 0 && bytes[at - 1] >= LOWEST_TRAIL_BYTE) at--;
    for (const [, size] of this.characters(bytes.subarray(at, near + LOOKAHEAD))) {
      if (at >= near) break;
      at += size;
    }
    return at;
  }

  quirks(bytes: Buffer, text: string): Quirk[] {
    if (this.gives(text, bytes)) return [];
    const quirks: Quirk[] = [];
    const encoded = new Map<string, Buffer | number>();
    let index = 0;
    let at = 0;
    for (const [character, size] of this.characters(bytes)) {
      if (!encoded.has(character)) encoded.set(character, this.encode(character));
      const usual = encoded.get(character) as Buffer | number;
      if (typeof usual === 'number' || usual.compare(bytes, at, at + size) !== 0) {
        quirks.push([index, character.length, bytes.subarray(at, at + size)]);
      }
      index += character.length;
      at += size;
    }
    return quirks;
  }

  private gives(text: string, bytes: Buffer): boolean {
    const encoded = this.encode(text);
    return typeof encoded !== 'number' && encoded.equals(bytes);
  }

  private decodeLossily(bytes: Buffer): string {
    return this.iconv.decode(bytes, this.name, { stripBOM: false });
  }

  private *characters(bytes: Buffer): Generator<[text: string, size: number]> {
    for (let at = 0; at < bytes.length;) {
      const most = Math.min(this.longest, bytes.length - at);
      let size = 0;
      let text = '';
      while (text === '' && size < most) text = this.sequence(bytes, at, ++size);
      if (text === '') yield [escapeOf(bytes[at]), (size = 1)];
      else yield [text, size];
      at += size;
    }
  }

  private sequence(bytes: Buffer, at: number, size: number): string {
    const key = size <= 2 ? bytes.readUIntBE(at, size) + (size << 16) : -1;
    let text = this.sequences.get(key);
    if (text !== undefined) return text;
    const part = bytes.subarray(at, at + size);
    text = this.decodeLossily(part);
    // GB 18030 has a real U+FFFD.
    const invalid = text.includes(REPLACEMENT) && !(text.length === 1 && size === LONGEST_CHARACTER);
    if (invalid || !isWellFormed(text)) text = '';
    if (key >= 0) this.sequences.set(key, text);
    return text;
  }
}

/** The code page with this name. Encodings with shift states, such as UTF-7, cannot be read in parts. */
export function codePage(name: string): Codec | undefined {
  const iconv = loadPacked('iconv-lite') as typeof Iconv;
  if (!(iconv.encodingExists(name) as boolean)) return undefined;
  const tables = iconv.getCodec(name);
  if ('decodeBuf' in tables) return new CodePage(name, tables, iconv, 1);
  return 'decodeTables' in tables ? new CodePage(name, tables, iconv, LONGEST_CHARACTER) : undefined;
}
