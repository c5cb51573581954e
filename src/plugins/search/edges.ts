// The places at which a match may not start or end, where a regex cannot tell: inside what a reader
// sees as one character, and inside a word of a script without spaces.
import type { TextReader } from '../../buffer/index.js';
import type { PatternSpec } from './pattern/compile.js';
import type { Hit, Window } from './pattern/matcher.js';
import { FIRST_UNSPACED_UNIT, startsWord } from './pattern/word-edges.js';
import { splitsPair, wholeOffset } from './surrogates.js';

/** Below this no unit joins its neighbour. */
const FIRST_JOINING_UNIT = 0x300;
/** Units on each side from which the dictionary tells where a word starts. */
const WORD_CONTEXT = 32;

/** No edge depends on text further ahead than this. */
export const EDGE_CONTEXT: number = 2 * WORD_CONTEXT;

function isEdge(text: TextReader, spec: PatternSpec, window: Window, offset: number): boolean {
  // With either option, a window holds the characters on both sides of a match.
  const before = window.text.charCodeAt(offset - window.base - 1);
  const after = window.text.charCodeAt(offset - window.base);
  if (spec.normalize && offset > 0 && (before >= FIRST_JOINING_UNIT || after >= FIRST_JOINING_UNIT)) {
    if (text.GetNextCharacterOffset(text.GetPreviousCharacterOffset(offset)) !== offset) return false;
  }
  if (!spec.wholeWord || !(before >= FIRST_UNSPACED_UNIT && after >= FIRST_UNSPACED_UNIT)) return true;
  const start = wholeOffset(text, offset - WORD_CONTEXT, -1);
  return startsWord(text.GetText(start, wholeOffset(text, offset + WORD_CONTEXT, 1)), offset - start);
}

/** Like a matcher's `take`, but a match with a wrong edge counts as a failed try. */
export function takeBetweenEdges(
  run: { readonly text: TextReader; readonly spec: PatternSpec; checkTime(): void },
  window: Window,
  most: number,
  take: (most: number) => Hit[],
): Hit[] {
  const { text, spec } = run;
  const hits: Hit[] = [];
  // All that was taken after a wrong match is taken again, so batches start small after one.
  for (let size = most; hits.length < most;) {
    const wanted = Math.min(size, most - hits.length);
    const found = take(wanted);
    const wrong = found.find(
      ({ from, to }) => !isEdge(text, spec, window, from) || !isEdge(text, spec, window, to),
    );
    if (!wrong && hits.length === 0 && wanted === most) return found;
    for (const hit of found) {
      if (hit === wrong) break;
      hits.push(hit);
    }
    if (wrong) {
      const next = wrong.from - window.base + 1;
      window.next = next + Number(splitsPair(window.text, next));
      run.checkTime();
    } else if (found.length < wanted) break;
    size = wrong ? 1 : 2 * size;
  }
  return hits;
}
