// Where a wrapped row may start: after a blank or beside a wide character, unless UAX 14 forbids it.
// The prohibitions are written by hand because the libraries would add 9 to 14 KB gzipped to every page.
import { graphemeWidth } from '../../kit/index.js';

/** Closing brackets, full stops, commas and the like, which even a space does not part from their word. */
const CLOSING = /^[\p{Pe}»›!,.:;?、。，．：；！？｡､︐-︖﹐﹒﹔-﹗]/u;
/** Small kana, and the marks that lengthen or repeat a sound. */
const NON_STARTER =
  /^[ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶㇰ-ㇿｧ-ｰ\uff9e\uff9fー々〻〼゛-ゞ゠・ヽヾ･〜‼-‽⁇-⁉]/u;
/** Hyphens, ellipses, signs that follow a number, and the wide space. */
const SUFFIX = /^[-‐‒–/|․-…︙%％﹪¢￠°·‰-‷℃℉\u3000]/u;
const OPENING = /^[\p{Ps}«‹¡¿]/u;
/** Signs that come before a number. */
const PREFIX = /^[$+\\£-¥±₠-₵№−＄﹩￡￥￦]/u;
/** Spaces that do not break, the word joiner, and quotes that may open or close. */
const GLUE = /^[\u00a0\u2007\u2011\u202f\u2060\ufeff"']/u;
const BLANK = /^[ \t\u200b]/;

interface Graphemes {
  /** It is empty past the last one. */
  grapheme(at: number): string;
}

export function clingsToPrevious(grapheme: string): boolean {
  return [CLOSING, NON_STARTER, SUFFIX, GLUE, /^\p{Pf}/u].some((kind) => kind.test(grapheme));
}

function clingsToNext(grapheme: string): boolean {
  return [OPENING, PREFIX, GLUE, /^\p{Pi}/u].some((kind) => kind.test(grapheme));
}

function isForbidden(text: Graphemes, at: number): boolean {
  const [before, after] = [text.grapheme(at - 1), text.grapheme(at)];
  if (!BLANK.test(before)) return clingsToNext(before) || clingsToPrevious(after);
  // In code, `.name` and `!done` are words, and `{ ` is a good place to break.
  const isAscii = (grapheme: string): boolean => grapheme < '\x80';
  if (CLOSING.test(after)) return !isAscii(after) || !/\S/.test(text.grapheme(at + 1));
  return at > 1 && OPENING.test(text.grapheme(at - 2)) && !isAscii(text.grapheme(at - 2));
}

/** Chinese and Japanese have no spaces, so a row may end on either side of a wide character. */
function isOffered(text: Graphemes, at: number): boolean {
  const [before, after] = [text.grapheme(at - 1), text.grapheme(at)];
  return BLANK.test(before) || graphemeWidth(before) === 2 || graphemeWidth(after) === 2;
}

/** The grapheme that starts the next row, when the row that starts at `first` has no room for `overflowing`. */
export function rowStartBefore(text: Graphemes, first: number, overflowing: number): number {
  for (let at = overflowing; at > first; at--) if (isOffered(text, at) && !isForbidden(text, at)) return at;
  // A word that is longer than the row is cut, but a wide full stop still takes a letter along.
  const next = text.grapheme(overflowing);
  const takesOne = graphemeWidth(next) === 2 && clingsToPrevious(next) && overflowing - 1 > first;
  return takesOne && !isForbidden(text, overflowing - 1) ? overflowing - 1 : overflowing;
}
