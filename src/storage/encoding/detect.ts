import { isAscii, isUtf8 } from 'node:buffer';
import { isWellFormed, NO_BYTES } from './codec.js';
import type { Codec } from './codec.js';
import { codecFor, countOf, leavesByteOrderOpen, UNICODE } from './format.js';
import type { Format, LineEnding } from './format.js';
import { guessCodePage } from './guess-code-page.js';
import { sequenceAt, utf8 } from './utf8.js';
import { utf16be, utf16le, utf32be, utf32le } from './wide.js';

/** What the caller knows about a file. */
export interface Stated {
  readonly encoding?: string;
  readonly lineEnding?: LineEnding;
}

export interface Detected {
  readonly format: Format;
  readonly guessed: boolean;
  readonly binary: boolean;
}

/** The start of a file, and its end unless the start is all of it. `tail` starts on a code unit. */
export interface Sample {
  readonly head: Buffer;
  readonly tail?: Buffer;
}

/** How much text decides the usual line ending, and whether a file is UTF-16 or binary. */
const GLANCE = 8192;
const FEW_BAD_BYTES = 4;

export function detect({ head, tail }: Sample, stated: Stated): Detected {
  const marked = UNICODE.find(({ bom }) => startsWith(head, bom));
  let codec = marked;
  let guessed = false;
  if (stated.encoding !== undefined) {
    codec = codecFor(stated.encoding);
    const found = leavesByteOrderOpen(stated.encoding) ? (marked ?? guessWide(head)) : undefined;
    if (found?.width === codec.width) codec = found;
  }
  const start = head.subarray(0, GLANCE);
  if (!codec) {
    const hasZero = start.includes(0);
    const ascii = isAscii(head) && isAscii(tail ?? NO_BYTES);
    const bytes = tail && !ascii ? withoutCutCharacters(head, tail) : head;
    codec = hasZero ? guessWide(head) : undefined;
    const valid = !codec && (ascii || isUtf8(bytes));
    guessed = !valid || (tail !== undefined && ascii);
    codec ??= valid || hasZero || isDamagedUtf8(bytes) ? utf8 : guessCodePage(bytes);
  }
  const bom = startsWith(head, codec.bom);
  const lineEnding = stated.lineEnding ?? usualEnding(codec, head, tail ?? NO_BYTES);
  const binary = codec.width === 1 ? start.includes(0) : codec.decode(start).includes('\0');
  return { format: { encoding: codec.name, bom, lineEnding, uniform: false }, guessed, binary };
}

function startsWith(bytes: Buffer, mark: Buffer): boolean {
  return mark.length > 0 && mark.equals(bytes.subarray(0, mark.length));
}

function withoutCutCharacters(head: Buffer, tail: Buffer): Buffer {
  const lastLine = head.lastIndexOf(0x0a) + 1;
  const firstLine = tail.indexOf(0x0a);
  return Buffer.concat([
    head.subarray(0, lastLine > head.length / 2 ? lastLine : utf8.boundary(head, head.length - 4)),
    tail.subarray(firstLine >= 0 && firstLine < tail.length / 2 ? firstLine : utf8.boundary(tail, 0)),
  ]);
}

/** The first place from `from` on where a code unit is this ASCII character, or -1. */
export function indexOfUnit(codec: Codec, bytes: Buffer, character: string, from: number = 0): number {
  const unit = codec.encode(character) as Buffer;
  let at = bytes.indexOf(unit, from);
  while (at > 0 && at % codec.width !== 0) at = bytes.indexOf(unit, at + 1);
  return at;
}

function usualEnding(codec: Codec, head: Buffer, tail: Buffer): LineEnding {
  for (const bytes of [head, tail]) {
    const first = indexOfUnit(codec, bytes, '\n');
    if (first < 0) continue;
    const part = bytes.subarray(Math.max(0, first - codec.width), first + GLANCE);
    const text = codec.width === 1 ? part.toString('latin1') : codec.decode(part);
    const lead = 2 * countOf(text, '\r\n') - countOf(text, '\n');
    return lead > 0 || (lead === 0 && text.startsWith('\r')) ? '\r\n' : '\n';
  }
  return [head, tail].some((bytes) => indexOfUnit(codec, bytes, '\r') >= 0) ? '\r' : '\n';
}

/** UTF-16 and UTF-32 without a mark. Text in them has zero bytes, yet decodes to no control characters. */
function guessWide(head: Buffer): Codec | undefined {
  const bytes = head.subarray(0, GLANCE);
  // ASCII and many alphabets in UTF-16 are valid UTF-8 too, which then needs strong evidence against it.
  const couldBeUtf8 = isUtf8(bytes);
  let best: Codec | undefined;
  let bestScore = 0;
  for (const codec of [utf32le, utf32be, utf16le, utf16be]) {
    if (couldBeUtf8 && bytes.length % codec.width !== 0) continue;
    const text = codec.decode(bytes);
    const controls = text.match(/(?![\t-\r\u0085])\p{Cc}/gu)?.filter((each) => each !== '\x1b').length ?? 0;
    if (controls > text.length / 100 || !isWellFormed(text.slice(0, -4).replace(/[\ud800-\udbff]$/, '')))
      continue;
    const ascii = text.match(/[\t-\r -~]/g)?.length ?? 0;
    const alphabetic = text.match(/[\u00a0-\u06ff\u0e00-\u0eff]/g)?.length ?? 0;
    const convincing = ascii + alphabetic > text.length / 2 || (!couldBeUtf8 && /[\n\r ]/.test(text));
    const score = ascii / text.length;
    if (convincing && score > bestScore && (codec.width === 2 || isWellFormed(text)))
      [best, bestScore] = [codec, score];
  }
  return best;
}

/** Text in a code page seldom forms a valid sequence by chance, and almost never a whole line of them. */
function isDamagedUtf8(bytes: Buffer): boolean {
  const characters = { good: 0, bad: 0 };
  const lines = { good: 0, bad: 0 };
  let line: 'good' | 'bad' | undefined;
  let debris = false;
  for (let at = 0; at <= bytes.length; at++) {
    if (bytes[at] >= 0x80) {
      const length = sequenceAt(bytes, at);
      characters[length > 0 ? 'good' : 'bad']++;
      line = length > 0 ? (line ?? 'good') : 'bad';
      debris ||= length === 0 && isDebris(bytes, at);
      at += Math.max(0, length - 1);
    } else if (line && (bytes[at] === 0x0a || bytes[at] === 0x0d || at === bytes.length)) {
      lines[line]++;
      line = undefined;
    }
  }
  if (characters.bad <= FEW_BAD_BYTES && (characters.good > 0 || debris)) return true;
  return characters.good >= characters.bad || 2 * lines.good >= lines.bad;
}

/** A byte that Western text would hardly hold there: one of a mark, or the start of a cut character. */
function isDebris(bytes: Buffer, at: number): boolean {
  const next = bytes[at + 1] ?? 0;
  if (bytes[at] === 0xc2 || bytes[at] === 0xc3) return next < 0x41;
  return bytes[at] >= 0xfe || (bytes[at] === 0xe2 && next === 0x80) || (bytes[at] === 0xf0 && next === 0x9f);
}
