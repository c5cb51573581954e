// A replacement in the bytes of a file of valid UTF-8. Making a file buffer costs far more than searching one.
import {
  countOf,
  MAX_NEEDLE_SIZE,
  scanner,
  utf8,
  WINDOW_SIZE,
  withBreaks,
  withEndings,
} from '../../entries/command-support.js';
import { createBuffer } from '../../index.js';
import type { Piece, StandardBuffer } from '../../index.js';
import type { ReplaceEdit } from '../job.js';
import { replace } from './apply.js';

/** Gives the new bytes, or the same object if they do not change. It gives nothing, or throws, if it cannot tell. */
export type PlainReplacer = (bytes: Buffer) => Buffer | undefined;

/** Only a file buffer can keep more new text than this outside memory. */
const MOST_NEW_TEXT = 32 * 2 ** 20;
/** It leaves the scanner room for the text to grow fourfold. */
const PART_SIZE = WINDOW_SIZE / 4;
const CR = 0x0d;

/** Whether a text has the same bytes wherever it stands in a file: no line break, byte-order mark or half character. */
const hasFixedBytes = (text: string): boolean => !/[\r\n\ufeff\p{Cs}]/u.test(text);

/** The bytes that every match of the edit has, if they are known. */
export function needleOf({ pattern, options }: ReplaceEdit): Buffer | undefined {
  const isExact = typeof pattern === 'string' && options.matchCase && hasFixedBytes(pattern);
  return isExact && Buffer.byteLength(pattern) <= MAX_NEEDLE_SIZE ? Buffer.from(pattern) : undefined;
}

const holds = (bytes: Buffer, needle: Buffer): boolean =>
  bytes.length > WINDOW_SIZE ? bytes.includes(needle) : scanner().find(bytes, needle, 0) >= 0;

/** For an edit that turns some bytes into others wherever they stand. It can take a file in blocks of lines. */
export function byteReplacer(edit: ReplaceEdit): PlainReplacer | undefined {
  const { replacement, options, max } = edit;
  const [needle, other] = [needleOf(edit), Buffer.from(replacement)];
  const isFixed = hasFixedBytes(replacement) && !(options.escapes && replacement.includes('\\'));
  if (!needle || !isFixed || other.length > MAX_NEEDLE_SIZE || needle.equals(other)) return undefined;
  if (options.wholeWord || max !== undefined) return undefined;
  const growth = Math.max(0, other.length - needle.length);
  const fits = ({ length }: Buffer, matches: number): boolean => length + matches * growth <= WINDOW_SIZE;
  return function replaceIn(bytes): Buffer | undefined {
    const scan = scanner();
    if (!holds(bytes, needle)) return bytes;
    // A deletion could bring a CR and an LF together.
    if (other.length === 0 && bytes.includes(CR)) return undefined;
    if (!fits(bytes, 0)) return inParts(bytes, needle, replaceIn);
    const hasRoom = fits(bytes, bytes.length / needle.length) || fits(bytes, scan.count(bytes, needle));
    return hasRoom ? scan.replace(bytes, needle, other) : undefined;
  };
}

/** For bytes that are too many for the scanner. Each part ends after a byte that no match can hold. */
function inParts(bytes: Buffer, needle: Buffer, replacePart: PlainReplacer): Buffer | undefined {
  const parts: Buffer[] = [];
  for (let from = 0, to; from < bytes.length; from = to) {
    to = Math.min(from + PART_SIZE, bytes.length);
    while (to > from && to < bytes.length && needle.includes(bytes[to - 1])) to--;
    const part = to > from ? replacePart(bytes.subarray(from, to)) : undefined;
    if (!part) return undefined;
    parts.push(Buffer.from(part));
  }
  return Buffer.concat(parts);
}

/** Uses one buffer for all files. A file's lines must all end with LF, or all with CRLF. */
function inText(edit: ReplaceEdit): PlainReplacer {
  let buffer: StandardBuffer | undefined;
  let newText = 0;
  const store = (pieces: readonly Piece[]): undefined => {
    for (const piece of pieces) newText += typeof piece === 'string' ? piece.length : piece.to - piece.from;
    if (newText > MOST_NEW_TEXT) throw new RangeError('The new text is too long to keep in memory.');
  };
  return (bytes) => {
    const mark = bytes.subarray(0, utf8.bom.equals(bytes.subarray(0, 3)) ? 3 : 0);
    const raw = utf8.decode(bytes.subarray(mark.length));
    const text = withBreaks(raw, '\n');
    const isCrlf = text.length < raw.length;
    if (text.includes('\r') || (isCrlf && countOf(text, '\n') !== raw.length - text.length)) return undefined;
    newText = 0;
    buffer ??= createBuffer({ undoLimit: 0, spill: { store } });
    buffer.Reset();
    buffer.Replace(0, 0, text);
    const result = replace(buffer, edit, isCrlf, undefined) > 0 ? buffer.GetText() : text;
    if (result === text) return bytes;
    if (/[\r\p{Cs}]/u.test(result)) return undefined;
    return Buffer.concat([mark, Buffer.from(withEndings(result, isCrlf ? '\r\n' : '\n'))]);
  };
}

export function plainReplacer(edit: ReplaceEdit): PlainReplacer {
  const [needle, inBytes, general] = [needleOf(edit), byteReplacer(edit), inText(edit)];
  if (inBytes) return (bytes) => inBytes(bytes) ?? general(bytes);
  return (bytes) => (needle && !holds(bytes, needle) ? bytes : general(bytes));
}
