// How a line's text lies in the cells of a grid. Pure functions on strings without line breaks.
import { eastAsianWidth } from 'get-east-asian-width';
import type { Budget } from '../buffer/index.js';

const TAB = 9;
/** Below this, each unit is a grapheme of one cell unless what follows joins it. */
const FIRST_JOINING_UNIT = 0x300;
const FIRST_WINDOW = 16;
const GRAPHEMES_PER_TIME_CHECK = 4096;
/** A longer cluster is cut, as the engine cuts it. */
const LONGEST_CLUSTER = 4096;

// A regex with \p is slow to make, so it waits for its first use.
/** What may form a cluster with a neighbour: marks, joiners, flags, Hangul jamo, and the letters that act as marks. */
const mayJoinRegex = (): RegExp =>
  /[\p{M}\p{Grapheme_Extend}\p{Cf}\p{Cs}\u0d4e\u0e33\u0eb3\u1100-\u11ff\ua960-\ua97f\ud7b0-\ud7ff]/u;
const invisibleRegex = (): RegExp => /^[\p{Mn}\p{Me}\p{Default_Ignorable_Code_Point}]+$/u;
const emojiRegex = (): RegExp => /^(?:\p{Emoji_Presentation}|\p{Emoji}[\ufe0f\u20e3\p{Emoji_Modifier}])/u;

const JOINS = 3;
/** For each unit met so far: its width if it always stands alone, or `JOINS`. The segmenter is far slower. */
let unitKinds: Uint8Array | undefined;
let segmenter: Intl.Segmenter | undefined;

function kindOf(unit: number): number {
  if (unit < FIRST_JOINING_UNIT) return 1;
  unitKinds ??= new Uint8Array(0x10000);
  return (unitKinds[unit] ||= mayJoinRegex().test(String.fromCharCode(unit)) ? JOINS : eastAsianWidth(unit));
}

function standsAlone(text: string, index: number): boolean {
  return (
    kindOf(text.charCodeAt(index)) !== JOINS &&
    (index + 1 >= text.length || kindOf(text.charCodeAt(index + 1)) !== JOINS)
  );
}

/** Returns the index after the grapheme that starts at `index`. `index` must be inside the text. */
export function graphemeEnd(text: string, index: number): number {
  if (standsAlone(text, index)) return index + 1;
  segmenter ??= new Intl.Segmenter(undefined, { granularity: 'grapheme' });
  for (let size = FIRST_WINDOW; ; size *= 4) {
    const window = text.slice(index, index + size);
    const { length } = (segmenter.segment(window).containing(0) as Intl.SegmentData).segment;
    // The window's last unit may be half of a pair that belongs to the cluster.
    if (length < size - 1 || size >= LONGEST_CLUSTER) return index + length;
  }
}

/**
 * Returns how many cells a grapheme takes: 0, 1 or 2. A control character takes one. Do not use it for a tab.
 */
export function graphemeWidth(grapheme: string): number {
  if (grapheme.length === 1 && standsAlone(grapheme, 0)) return kindOf(grapheme.charCodeAt(0));
  if (invisibleRegex().test(grapheme)) return 0;
  return emojiRegex().test(grapheme) ? 2 : eastAsianWidth(grapheme.codePointAt(0) ?? 0);
}

/**
 * Returns the column after one grapheme or tab. It lies between `from` and `to` in the text, and starts at
 * `column`.
 */
export function columnAfter(text: string, from: number, to: number, column: number, tabSize: number): number {
  const unit = text.charCodeAt(from);
  if (unit === TAB) return column + tabSize - (column % tabSize);
  const kind = to - from === 1 ? kindOf(unit) : JOINS;
  return column + (kind === JOINS ? graphemeWidth(text.slice(from, to)) : kind);
}

/** Returns the column at which `text` ends, if it starts at `column`. Pass `budget` if the text may be long. */
export function endColumn(text: string, column: number, tabSize: number, budget?: Budget): number {
  for (let from = 0, count = 1, to; from < text.length; from = to, count++) {
    if (count % GRAPHEMES_PER_TIME_CHECK === 0) budget?.spend(0);
    to = graphemeEnd(text, from);
    column = columnAfter(text, from, to, column, tabSize);
  }
  return column;
}
