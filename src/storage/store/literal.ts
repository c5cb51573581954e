// A literal in bytes of valid UTF-8 without lone CRs, where it occurs just as it does in their text.
import { isWellFormed } from '../encoding/codec.js';
import { withBreaks, withEndings } from '../encoding/format.js';
import type { LineEnding } from '../encoding/format.js';
import { MAX_NEEDLE_SIZE, scanner } from './scan.js';

export interface Excerpt {
  readonly from: number;
  readonly text: string;
}

const LF = 0x0a;

/** Decoding a chunk whole is quicker than decoding more lines than this one by one. */
const MOST_EXCERPTS = 64;

/** Every chunk of a file is asked about the same text. */
let last: { text: string; ending: LineEnding; bytes: Buffer | undefined } | undefined;

/** The bytes of a short text, unless they could stand for another too. */
export function needleOf(text: string, ending: LineEnding): Buffer | undefined {
  if (text.length > MAX_NEEDLE_SIZE) return undefined;
  if (last?.text !== text || last.ending !== ending) {
    const bytes = Buffer.from(withEndings(text, ending));
    const usable = bytes.length <= MAX_NEEDLE_SIZE && isWellFormed(text) && !text.includes('\r');
    last = { text, ending, bytes: usable ? bytes : undefined };
  }
  return last.bytes;
}

/** The first index from `from` on at which the bytes end in a start of `needle`, or -1. */
export function findCutShort(bytes: Buffer, needle: Buffer, from: number = 0): number {
  const size = bytes.length;
  for (let at = Math.max(from, size - needle.length + 1); at < size; at++) {
    let same = 0;
    while (at + same < size && bytes[at + same] === needle[same]) same++;
    if (at + same === size) return at;
  }
  return -1;
}

function unitsIn(bytes: Buffer): number {
  return scanner().countUnits(bytes) - scanner().countCrlf(bytes);
}

/** As `SourceChunk.linesWith`. `simple` says that each byte is one unit of the text. */
export function linesWith(bytes: Buffer, needle: Buffer, simple: boolean): Excerpt[] | undefined {
  const scan = scanner();
  const excerpts: Excerpt[] = [];
  const size = bytes.length;
  // `units` is the length of the text of the bytes before `end`.
  for (let end = 0, units = 0; end < size;) {
    let found = scan.find(bytes, needle, end);
    if (found < 0 && bytes[size - 1] !== LF) found = findCutShort(bytes, needle, end);
    if (found < 0) break;
    if (excerpts.length === MOST_EXCERPTS) return undefined;
    let start = found;
    while (start > 0 && bytes[start] !== LF) start--;
    const from = simple || start === 0 ? start : units + unitsIn(bytes.subarray(end, start + 1)) - 1;
    for (end = found; end < size && bytes[end++] !== LF;);
    const text = simple
      ? bytes.toString('latin1', start, end)
      : withBreaks(bytes.toString('utf8', start, end), '\n');
    excerpts.push({ from, text });
    units = from + text.length;
  }
  return excerpts;
}
