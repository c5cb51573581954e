// Right-to-left text, by the Unicode bidirectional algorithm. Lines as a whole run from left to right.
import type { Bidi } from 'bidi-js';
// @ts-expect-error This build has no types of its own. Node loads it in less than half the time of the CommonJS one.
import bidiFactory from 'bidi-js/dist/bidi.mjs';

/** The blocks of the right-to-left scripts, the right-to-left mark, and the high surrogates of the astral ones. */
export const MAY_RUN_RIGHT_TO_LEFT =
  /[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc\ud802\ud803\ud83a\ud83b]/;

/** The library reads single units, so an astral character is replaced by a small one of its class. */
const STAND_INS: Readonly<Record<string, string>> = { L: 'a', R: 'א', AL: 'ب', EN: '0', AN: '٠' };
const NEUTRAL = '!';
/** Overrides, embeddings and isolates are unseen, and could make code read otherwise than it runs. */
const NOT_OBEYED = /^(?:B|[LR][RL][EOI]|FSI|PD[FI])$/;

let library: Bidi | undefined;

function bidi(): Bidi {
  return (library ??= (bidiFactory as () => Bidi)());
}

/** One unit that behaves as the grapheme that starts with `codePoint`. */
export function standInFor(codePoint: number): string {
  const character = String.fromCodePoint(codePoint);
  const type = bidi().getBidiCharTypeName(character);
  if (character.length > 1) return STAND_INS[type] ?? NEUTRAL;
  return NOT_OBEYED.test(type) ? NEUTRAL : character;
}

/** The embedding level of each stand-in. An odd one runs from right to left. */
export function levelsOf(standIns: string): Uint8Array {
  return bidi().getEmbeddingLevels(standIns, 'ltr').levels;
}

/** The indexes of a row's stand-ins from left to right. */
export function visualOrder(standIns: string, levels: Uint8Array): number[] {
  const paragraphs = [{ start: 0, end: standIns.length - 1, level: 0 }];
  return bidi().getReorderedIndices(standIns, { levels, paragraphs });
}

export function mirrored(grapheme: string): string {
  return (grapheme.length === 1 && bidi().getMirroredCharacter(grapheme)) || grapheme;
}
