// What a reader sees as one character. "\n" always stands alone, even after "\r".
import type { RopeReader } from './rope/reader.js';
import { NEWLINE } from './strings.js';

/** Below this no unit joins its neighbour, so ASCII and Latin text never needs the segmenter. */
const FIRST_JOINING_UNIT = 0x300;
const FIRST_WINDOW = 16;
/** How far to look for the edge of one character. Past this a cluster is cut, to bound a keystroke. */
const LONGEST_CLUSTER = 4096;

let segmenter: Intl.Segmenter | undefined;

function clusterAt(text: string, index: number): Intl.SegmentData {
  segmenter ??= new Intl.Segmenter(undefined, { granularity: 'grapheme' });
  return segmenter.segment(text).containing(index) as Intl.SegmentData;
}

function surelyApart(before: number, after: number): boolean {
  return (
    (before < FIRST_JOINING_UNIT && after < FIRST_JOINING_UNIT) || before === NEWLINE || after === NEWLINE
  );
}

/** The end of the character that starts at `offset`, or `offset` at the end of the text. */
export function characterEnd(text: RopeReader, offset: number): number {
  const code = text.codeAt(offset);
  if (code < 0) return offset;
  if (surelyApart(code, text.codeAt(offset + 1))) return offset + 1;
  for (let size = FIRST_WINDOW; ; size *= 4) {
    const whole = !text.reaches(offset + size);
    const window = text.read(offset, whole ? text.counted : text.pairStart(offset + size));
    const { length } = clusterAt(window, 0).segment;
    if (length < window.length || whole || size >= LONGEST_CLUSTER) return offset + length;
  }
}

const JOINING_UNIT = /[\u0300-\uffff]/;
const SHORTEST_RUN = 8;

/**
 * How many of the `most` characters from `offset` on are surely one unit each, as far as one leaf tells.
 * It spares a long deletion a look at each of them.
 */
export function singleUnitsAt(text: RopeReader, offset: number, most: number): number {
  if (most < SHORTEST_RUN || !text.reaches(offset + 1)) return 0;
  const run = text.readLeaf(offset, offset + most + 1);
  const joining = run.search(JOINING_UNIT);
  // The last one may be joined by what follows it.
  return Math.max(0, (joining < 0 ? run.length : joining) - 1);
}

// A regex with \p is slow to make, so it waits for its first use.
/** Flags pair up from the start of their run, and joiners look back, so those need more context. */
const mayContinueRegex = (): RegExp => /^(?:\p{RI}|\p{Grapheme_Extend}|\p{Emoji_Modifier}|\p{M}|\u200d)*$/u;

/** The start of the character that ends at `offset`, or 0 at the start of the text. */
export function characterStart(text: RopeReader, offset: number): number {
  if (offset === 0) return 0;
  if (surelyApart(text.codeAt(offset - 2), text.codeAt(offset - 1))) return offset - 1;
  for (let size = FIRST_WINDOW; ; size *= 4) {
    const start = text.pairStart(Math.max(0, offset - size));
    const window = text.read(start, offset);
    const { index } = clusterAt(window, window.length - 1);
    const certain = start === 0 || !mayContinueRegex().test(window.slice(0, index));
    if (certain || size >= LONGEST_CLUSTER) return start + index;
  }
}

/** Variation selectors and the keycap are marks too, but they belong to what they follow. */
const lastMarkRegex = (): RegExp => /(?![\p{Variation_Selector}\u20e3])\p{M}$/u;

/** Where a backspace from `offset` stops: a combining mark goes alone, anything else whole. */
export function backspaceStart(text: RopeReader, offset: number): number {
  const start = characterStart(text, offset);
  if (offset - start <= 1) return start;
  const mark = lastMarkRegex().exec(text.read(start, offset));
  return mark ? start + mark.index : start;
}
