// Finds the edges of words by offset, reading only the text that it passes.
import type { Budget, TextReader } from '../buffer/index.js';
import { AS_BEFORE, CharacterKinds, OUTSIDE, WORD } from './character-kinds.js';

/**
 * Finds the edges of words, by offset. The methods that take a `limit` do not look past that offset.
 *
 * Pass it `GetWordDelimiters()` to obey the user's setting. Make a new scanner after the text changes.
 */
export class WordScanner {
  private readonly kinds: CharacterKinds;

  constructor(text: TextReader, delimiters?: string, budget?: Budget) {
    this.kinds = new CharacterKinds(text, delimiters, budget);
  }

  /** Returns whether the character at an offset is part of a word. */
  isWordAt(offset: number): boolean {
    let kind = this.kinds.kindAt(offset);
    while (kind === AS_BEFORE) kind = this.kinds.kindAt(--offset);
    return kind === WORD;
  }

  /** Returns the end of the word at `offset`. If there is no word there, it returns `offset`. */
  endOfWord(offset: number): number {
    if (!this.isWordAt(offset)) return offset;
    while (this.kinds.kindAt(++offset) >= WORD);
    return offset;
  }

  /** The start of the first word after `offset`. */
  nextStart(offset: number, limit: number = Infinity): number | undefined {
    return this.firstWordUnit(this.endOfWord(offset), limit);
  }

  /** The first end of a word after `offset`. */
  nextEnd(offset: number, limit: number = Infinity): number | undefined {
    const inside = this.isWordAt(offset) ? offset : this.firstWordUnit(offset, limit);
    return inside === undefined ? undefined : this.endOfWord(inside);
  }

  /** The last start of a word before `offset`. */
  previousStart(offset: number, limit: number = 0): number | undefined {
    let start: number | undefined;
    while (--offset >= limit) {
      const kind = this.kinds.kindAt(offset);
      if (kind === WORD) start = offset;
      else if (kind !== AS_BEFORE && kind !== OUTSIDE && start !== undefined) break;
    }
    return start;
  }

  /** Returns the start and the end of the word at `offset`, or `undefined` if there is no word there. */
  wordAt(offset: number): [from: number, to: number] | undefined {
    if (!this.isWordAt(offset)) return undefined;
    return [this.previousStart(offset + 1) as number, this.endOfWord(offset)];
  }

  private firstWordUnit(offset: number, limit: number): number | undefined {
    for (; offset < limit; offset++) {
      const kind = this.kinds.kindAt(offset);
      if (kind === WORD) return offset;
      if (kind === OUTSIDE) break;
    }
    return undefined;
  }
}
