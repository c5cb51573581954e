import { check } from '../../buffer/index.js';
import { NO_BYTES } from './codec.js';
import type { Codec } from './codec.js';
import { codePage } from './legacy.js';
import { utf8 } from './utf8.js';
import { utf16be, utf16le, utf32be, utf32le } from './wide.js';

/** What ends a line in a file. In the buffer it is always `"\n"`. */
export type LineEnding = '\n' | '\r\n' | '\r';

/** How text and bytes correspond. It is plain data, and the journal stores it as it is. */
export interface Format {
  readonly encoding: string;
  readonly bom: boolean;
  /** The usual ending. Only where it is `"\r"` does a lone CR end a line. */
  readonly lineEnding: LineEnding;
  /** Whether every line is written with the usual ending, whatever it had. */
  readonly uniform: boolean;
}

export const LINE_ENDINGS: readonly LineEnding[] = ['\n', '\r\n', '\r'];

/** Longest mark first: that of UTF-32LE starts with that of UTF-16LE. */
export const UNICODE: readonly Codec[] = [utf32le, utf32be, utf8, utf16le, utf16be];

const BYTE_ORDER_LEFT_OPEN: Record<string, Codec> = { utf16: utf16le, ucs2: utf16le, utf32: utf32le };
const codecs = new Map<string, Codec>(UNICODE.map((codec) => [codec.name, codec]));

const squeezed = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, '');

export function leavesByteOrderOpen(name: string): boolean {
  return Object.hasOwn(BYTE_ORDER_LEFT_OPEN, squeezed(name));
}

export function findCodec(name: string): Codec | undefined {
  let codec = codecs.get(name);
  if (codec) return codec;
  const key = squeezed(name);
  codec = leavesByteOrderOpen(name)
    ? BYTE_ORDER_LEFT_OPEN[key]
    : (UNICODE.find((each) => squeezed(each.name) === key) ?? codePage(name.toLowerCase()));
  if (codec) codecs.set(name, codec);
  return codec;
}

export function codecFor(name: string): Codec {
  return (
    findCodec(check.string(name, 'The encoding')) ??
    check.fail('The encoding', "'utf-8', 'utf-16le', 'utf-16be' or a code page such as 'windows-1252'", name)
  );
}

export function checkLineEnding(ending: unknown): LineEnding {
  if (LINE_ENDINGS.includes(ending as LineEnding)) return ending as LineEnding;
  return check.fail('The line ending', '"\\n", "\\r\\n" or "\\r"', ending);
}

export function sameEncoding(one: string, other: string): boolean {
  return one === other || codecFor(one).family === codecFor(other).family;
}

export function markOf(format: Format): Buffer {
  return format.bom ? codecFor(format.encoding).bom : NO_BYTES;
}

/** Decoded text with each line ending as `"\n"`. */
export function withBreaks(raw: string, usual: LineEnding): string {
  if (!raw.includes('\r')) return raw;
  return usual === '\r' ? raw.replace(/\r\n?/g, '\n') : raw.split('\r\n').join('\n');
}

export function withEndings(text: string, ending: LineEnding): string {
  return ending === '\n' ? text : text.split('\n').join(ending);
}

export function countOf(text: string, part: string): number {
  let count = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + part.length)) count++;
  return count;
}
