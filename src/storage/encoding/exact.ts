// Text together with all that it takes to get its bytes back.
import { codecFor, sameEncoding, withBreaks, withEndings } from './format.js';
import type { Format, LineEnding } from './format.js';

/** A line break with an ending other than the usual, or characters with bytes other than their usual. */
export type Exception =
  [at: number, ending: LineEnding] | [at: number, length: number, hex: string, encoding: string];

export interface ExactText {
  readonly text: string;
  /** In text order. */
  readonly exceptions: readonly Exception[];
}

export const NO_EXCEPTIONS: readonly Exception[] = [];

export function decodeExactly(bytes: Buffer, { encoding, lineEnding }: Format): ExactText {
  const codec = codecFor(encoding);
  const raw = codec.decode(bytes);
  const quirks = codec.quirks(bytes, raw);
  const exceptions: Exception[] = [];
  let dropped = 0;
  let next = 0;
  const takeQuirksBefore = (end: number): void => {
    for (; next < quirks.length && quirks[next][0] < end; next++) {
      const [at, length, original] = quirks[next];
      exceptions.push([at - dropped, length, original.toString('hex'), encoding]);
    }
  };
  for (const { 0: ending, index } of raw.matchAll(lineEnding === '\r' ? /\r\n?|\n/g : /\r?\n/g)) {
    takeQuirksBefore(index);
    if (ending !== lineEnding) exceptions.push([index - dropped, ending as LineEnding]);
    dropped += ending.length - 1;
  }
  takeQuirksBefore(Infinity);
  return { text: withBreaks(raw, lineEnding), exceptions };
}

/** Puts exact text together from parts of others. */
export class ExactBuilder implements ExactText {
  text: string = '';
  readonly exceptions: Exception[] = [];

  add({ text, exceptions }: ExactText, from: number = 0, to: number = text.length): this {
    const shift = this.text.length - from;
    for (let at = firstFrom(exceptions, from); at < exceptions.length && exceptions[at][0] < to; at++) {
      const moved = [...exceptions[at]] as Exception;
      if (moved.length === 4 && moved[0] + moved[1] > to) continue;
      moved[0] += shift;
      this.exceptions.push(moved);
    }
    this.text += text.slice(from, to);
    return this;
  }
}

function firstFrom(exceptions: readonly Exception[], index: number): number {
  let low = 0;
  for (let high = exceptions.length; low < high;) {
    const middle = (low + high) >> 1;
    if (exceptions[middle][0] < index) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The bytes of the text in a format, or the index of the first character that has none. */
export function encodeExactly({ text, exceptions }: ExactText, format: Format): Buffer | number {
  const codec = codecFor(format.encoding);
  const parts: Buffer[] = [];
  // `raw` is the text from `start` to `from` with its endings.
  let raw = '';
  let start = 0;
  let from = 0;
  const encodeUpTo = (to: number): number | undefined => {
    const bytes = codec.encode(raw + withEndings(text.slice(from, to), format.lineEnding));
    if (typeof bytes === 'number') return start + (codec.encode(text.slice(start, to)) as number);
    parts.push(bytes);
    raw = '';
    return undefined;
  };
  for (const exception of exceptions) {
    const at = exception[0];
    if (exception.length === 2) {
      if (format.uniform) continue;
      raw += withEndings(text.slice(from, at), format.lineEnding) + exception[1];
      from = at + 1;
    } else if (sameEncoding(exception[3], format.encoding)) {
      const failure = encodeUpTo(at);
      if (failure !== undefined) return failure;
      parts.push(Buffer.from(exception[2], 'hex'));
      start = from = at + exception[1];
    }
  }
  return encodeUpTo(text.length) ?? (parts.length === 1 ? parts[0] : Buffer.concat(parts));
}
