// Finds the edges of words by offset, reading only the text that it passes.
import type { Budget, TextReader } from '../buffer/index.js';

const FIRST_WINDOW = 32;
const LARGEST_WINDOW = 65_536;
const ASCII = 128;

const WORD_CHARACTER = /[\p{L}\p{N}\p{Pc}]/u;
const BLANK = /\s/;
/** These are part of the character before them, so an accent is in its word and an emoji's selector is not. */
const ATTACHED = /\p{M}|\p{Emoji_Modifier}|\p{Join_Control}|[\u{e0020}-\u{e007f}]/u;

const GAP = 1;
const WORD = 2;
const AS_BEFORE = 3;

/** Says which code points make words, and remembers its answers for the first plane. */
class Alphabet {
  private kinds: Uint8Array = new Uint8Array(ASCII);

  constructor(readonly delimiters: string | undefined) {}

  kindOf(code: number): number {
    if (code > 0xffff) return this.classify(code);
    if (code >= this.kinds.length) this.kinds = new Uint8Array(0x10000);
    return (this.kinds[code] ||= this.classify(code));
  }

  private classify(code: number): number {
    const character = String.fromCodePoint(code);
    if (ATTACHED.test(character)) return AS_BEFORE;
    if (this.delimiters === undefined) return WORD_CHARACTER.test(character) ? WORD : GAP;
    return BLANK.test(character) || this.delimiters.includes(character) ? GAP : WORD;
  }
}

let lastAlphabet: Alphabet | undefined;

/**
 * Finds the edges of words by offset. Give it `GetWordDelimiters()`, and make a new one after the
 * text changes. A `limit` is an offset that a scan does not pass.
 */
export class WordScanner {
  private readonly alphabet: Alphabet;
  private window: string = '';
  private start: number = 0;
  private size: number = FIRST_WINDOW;

  constructor(
    private readonly text: TextReader,
    delimiters?: string,
    private readonly budget?: Budget,
  ) {
    if (!lastAlphabet || lastAlphabet.delimiters !== delimiters) lastAlphabet = new Alphabet(delimiters);
    this.alphabet = lastAlphabet;
  }

  /** Whether the unit at an offset is part of a word. */
  isWordAt(offset: number): boolean {
    let kind = this.kindAt(offset);
    while (kind === AS_BEFORE) kind = this.kindAt(--offset);
    return kind === WORD;
  }

  /** The end of the word that goes on at `offset`; `offset` if none does. */
  endOfWord(offset: number): number {
    if (!this.isWordAt(offset)) return offset;
    while (this.kindAt(++offset) >= WORD);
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
      const kind = this.kindAt(offset);
      if (kind === WORD) start = offset;
      else if (kind === GAP && start !== undefined) break;
    }
    return start;
  }

  /** The word that the unit at `offset` is part of. */
  wordAt(offset: number): [from: number, to: number] | undefined {
    if (!this.isWordAt(offset)) return undefined;
    return [this.previousStart(offset + 1) as number, this.endOfWord(offset)];
  }

  private firstWordUnit(offset: number, limit: number): number | undefined {
    for (; offset < limit; offset++) {
      const kind = this.kindAt(offset);
      if (kind === WORD) return offset;
      if (kind === 0) break;
    }
    return undefined;
  }

  /** Both halves of a surrogate pair have its kind. Outside the text it is 0. */
  private kindAt(offset: number): number {
    let code = this.unitAt(offset);
    if (code >= 0xd800 && code < 0xe000) {
      const first = code < 0xdc00 ? offset : offset - 1;
      const pair = String.fromCharCode(this.unitAt(first), this.unitAt(first + 1)).codePointAt(0) as number;
      if (pair > 0xffff) code = pair;
    }
    return code < 0 ? 0 : this.alphabet.kindOf(code);
  }

  private unitAt(offset: number): number {
    const index = offset - this.start;
    return index >= 0 && index < this.window.length ? this.window.charCodeAt(index) : this.load(offset);
  }

  private load(offset: number): number {
    if (offset < 0) return -1;
    this.budget?.spend(0);
    const from = offset < this.start ? Math.max(0, offset + 2 - this.size) : offset;
    const to = this.text.ClampOffset(from + this.size);
    if (offset >= to) return -1;
    this.start = from;
    this.window = this.text.GetText(from, to);
    this.size = Math.min(this.size * 2, LARGEST_WINDOW);
    return this.window.charCodeAt(offset - from);
  }
}
