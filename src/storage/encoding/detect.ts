import { isAscii, isUtf8 } from 'node:buffer';
import { isWellFormed, NO_BYTES } from './codec.js';
import type { Codec } from './codec.js';
import { judgeAsUtf8 } from './damaged-utf8.js';
import { declaredCodec, declaredDespiteUtf8 } from './declared.js';
import { codecFor, countOf, leavesByteOrderOpen, UNICODE } from './format.js';
import type { Format, LineEnding } from './format.js';
import { guessCodePage } from './guess-code-page.js';
import { utf8 } from './utf8.js';
import { utf16be, utf16le, utf32be, utf32le } from './wide.js';

/** What the caller knows about a file. */
export interface Stated {
  readonly encoding?: string;
  readonly lineEnding?: LineEnding;
}

export interface Detected {
  readonly format: Format;
  readonly guessed: boolean;
  /** The other likely encodings, if the encoding is a guess. */
  readonly otherEncodings: readonly string[];
  readonly binary: boolean;
}

/** The start of a file, and its end unless the start is all of it. `tail` starts on a code unit. */
export interface Sample {
  readonly head: Buffer;
  readonly tail?: Buffer;
}

/** How much text decides the usual line ending, and whether a file is UTF-16 or binary. */
const GLANCE = 8192;
const CR = 0x0d;

interface Choice {
  readonly codec: Codec;
  readonly guessed?: boolean;
  readonly others?: readonly string[];
}

export function detect(sample: Sample, stated: Stated): Detected {
  const { head, tail } = sample;
  const { codec, guessed = false, others = [] } = chooseCodec(sample, stated.encoding);
  const start = head.subarray(0, GLANCE);
  const bom = startsWith(head, codec.bom);
  const lineEnding = stated.lineEnding ?? usualEnding(codec, head, tail ?? NO_BYTES);
  const binary = codec.width === 1 ? start.includes(0) : codec.decode(start).includes('\0');
  const format = { encoding: codec.name, bom, lineEnding, uniform: false };
  return { format, guessed, otherEncodings: others, binary };
}

/** Whether a whole file is valid UTF-8 text, which `detect` takes for that with no guess. */
export function isPlainUtf8(bytes: Buffer): boolean {
  if (bytes.includes(0)) return false;
  if (isAscii(bytes)) return (declaredCodec(bytes, bytes, NO_BYTES) ?? utf8) === utf8;
  return isUtf8(bytes) && chooseCodec({ head: bytes }, undefined).codec === utf8;
}

function chooseCodec({ head, tail }: Sample, stated: string | undefined): Choice {
  const marked = UNICODE.find(({ bom }) => startsWith(head, bom));
  if (stated !== undefined) {
    const codec = codecFor(stated);
    const found = leavesByteOrderOpen(stated) ? (marked ?? guessWide(head)) : undefined;
    return { codec: found?.width === codec.width ? found : codec };
  }
  if (marked) return { codec: marked };
  const hasZero = head.subarray(0, GLANCE).includes(0);
  const wide = hasZero ? guessWide(head) : undefined;
  if (wide) return { codec: wide, guessed: true };
  if (isAscii(head) && isAscii(tail ?? NO_BYTES)) {
    const declared = hasZero ? undefined : declaredCodec(head, tail ?? head, NO_BYTES);
    return declared ? { codec: declared } : { codec: utf8, guessed: tail !== undefined };
  }
  const bytes = tail ? withoutCutCharacters(head, tail) : head;
  // A file that was converted to UTF-8 often keeps its old declaration, so the bytes come first.
  if (isUtf8(bytes)) return { codec: declaredDespiteUtf8(head, tail ?? head, bytes) ?? utf8 };
  if (hasZero) return { codec: utf8, guessed: true };
  return chooseForInvalidUtf8(bytes, declaredCodec(head, tail ?? head, bytes));
}

function chooseForInvalidUtf8(bytes: Buffer, declared: Codec | undefined): Choice {
  const verdict = judgeAsUtf8(bytes);
  if (verdict === 'surely') return { codec: utf8, guessed: true };
  if (declared && declared !== utf8) return { codec: declared };
  const { names, clean } = guessCodePage(bytes);
  const isUtf8First = verdict === 'probably' || (verdict === 'possibly' && (!clean || declared === utf8));
  if (isUtf8First) return { codec: utf8, guessed: true, others: names };
  const others = declared ? [...names.slice(1), utf8.name] : names.slice(1);
  return { codec: codecFor(names[0]), guessed: true, others };
}

function startsWith(bytes: Buffer, mark: Buffer): boolean {
  return mark.length > 0 && mark[0] === bytes[0] && mark.equals(bytes.subarray(0, mark.length));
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
  if (codec === utf8 && !head.includes(CR) && !tail.includes(CR)) return '\n';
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
