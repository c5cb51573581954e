/** Text that does not encode to the bytes that it came from: its index, its length, and those bytes. */
export type Quirk = [at: number, length: number, bytes: Buffer];

/** One encoding, which loses nothing: an invalid byte is the lone surrogate U+DC00 + byte. */
export interface Codec {
  readonly name: string;
  /** The same object for all names of one encoding. */
  readonly family: object;
  /** The bytes in a code unit. */
  readonly width: number;
  /** The byte-order mark, or no bytes. */
  readonly bom: Buffer;
  decode(bytes: Buffer): string;
  /** The bytes, or the index of the first character that has none. */
  encode(text: string): Buffer | number;
  /** An index at or just after `near` that splits no character. `bytes` starts with a whole one. */
  boundary(bytes: Buffer, near: number): number;
  /** The quirks of `text`, which `bytes` decoded to. */
  quirks(bytes: Buffer, text: string): Quirk[];
}

/** The most bytes past `near` that a `boundary` looks at. */
export const LOOKAHEAD = 8;
export const NO_BYTES: Buffer = Buffer.alloc(0);

export const ESCAPE = 0xdc00;
const LONE_SURROGATES = /\p{Cs}+/gu;

export function escapeOf(byte: number): string {
  return String.fromCharCode(ESCAPE + byte);
}

/** The byte that a lone surrogate stands for, or -1. */
export function escapedByte(code: number): number {
  return code >= ESCAPE && code <= ESCAPE + 0xff ? code - ESCAPE : -1;
}

export function isWellFormed(text: string): boolean {
  return (text as string & { isWellFormed(): boolean }).isWellFormed();
}

export function loneSurrogatesIn(text: string): Iterable<RegExpExecArray> {
  return isWellFormed(text) ? [] : text.matchAll(LONE_SURROGATES);
}

/**
 * Encodes text that may hold escaped bytes. `encodeValid` gets the stretches between them, and
 * `accepts` says whether a run of them may be written, given whether it ends the text.
 */
export function encodeEscaped(
  text: string,
  encodeValid: (text: string) => Buffer | number,
  accepts: (bytes: Buffer, isLast: boolean) => boolean = (bytes) => bytes.every((byte) => byte >= 0x80),
): Buffer | number {
  const parts: Buffer[] = [];
  let from = 0;
  for (const { 0: run, index } of loneSurrogatesIn(text)) {
    const valid = encodeValid(text.slice(from, index));
    if (typeof valid === 'number') return from + valid;
    const bytes = Buffer.allocUnsafe(run.length);
    for (let at = 0; at < run.length; at++) {
      const byte = escapedByte(run.charCodeAt(at));
      if (byte < 0) return index + at;
      bytes[at] = byte;
    }
    from = index + run.length;
    if (!accepts(bytes, from === text.length)) return index;
    parts.push(valid, bytes);
  }
  const rest = encodeValid(text.slice(from));
  if (typeof rest === 'number') return from + rest;
  return from === 0 ? rest : Buffer.concat([...parts, rest]);
}
