// Where a whole word may start and end. Some scripts put no space between words, or between a word
// and its particle. A change to or from such a script is an edge, and inside one a dictionary decides.
import type { Assertion } from './parse.js';

const WORD = String.raw`[\p{L}\p{N}\p{M}\p{Pc}]`;
const SCRIPTS = ['Han', 'Hiragana', 'Katakana', 'Hangul', 'Thai', 'Lao', 'Khmer', 'Myanmar'];
/** The vowel and voicing marks of kana belong to no one script. */
const UNSPACED = `[${SCRIPTS.map((name) => `\\p{sc=${name}}`).join('')}\\u30fc\\uff70\\uff9e\\uff9f\\u3099\\u309a]`;

const edgeExcept = (joined: string): Assertion => ({
  kind: 'assertion',
  source: `(?!(?<=${WORD})(?=${WORD})(?:(?<!${UNSPACED})(?!${UNSPACED})|${joined}))`,
});

/** Holds at each edge, and also anywhere inside a script without spaces, where `startsWord` must be asked. */
export const POSSIBLE_EDGE: Assertion = edgeExcept(String.raw`\p{M}`);

/** Holds only at the edges that need no dictionary. */
export const SURE_EDGE: Assertion = edgeExcept(String.raw`\p{M}|(?<=${UNSPACED})${UNSPACED}`);

/** No unit below this belongs to a script without spaces. */
export const FIRST_UNSPACED_UNIT: number = 0xe00;

let regexes: { possible: RegExp; sure: RegExp } | undefined;
let segmenter: Intl.Segmenter | undefined;

function holds(kind: 'possible' | 'sure', text: string, index: number): boolean {
  regexes ??= { possible: new RegExp(POSSIBLE_EDGE.source, 'uy'), sure: new RegExp(SURE_EDGE.source, 'uy') };
  regexes[kind].lastIndex = index;
  return regexes[kind].test(text);
}

export function isPossibleEdge(text: string, index: number): boolean {
  return holds('possible', text, index);
}

/** Whether a possible edge is one. `text` should hold some words on each side. */
export function startsWord(text: string, index: number): boolean {
  if (holds('sure', text, index)) return true;
  segmenter ??= new Intl.Segmenter(undefined, { granularity: 'word' });
  return segmenter.segment(text).containing(index)?.index === index;
}
