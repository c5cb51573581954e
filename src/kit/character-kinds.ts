// Tells word characters, punctuation and blanks apart by offset, reading only the text that is asked about.
import type { Budget, TextReader } from '../buffer/index.js';

const FIRST_WINDOW = 32;
const LARGEST_WINDOW = 65_536;
const ASCII = 128;

const WORD_CHARACTER = /[\p{L}\p{N}\p{Pc}]/u;
/** These are part of the character before them, so an accent is in its word and an emoji's selector is not. */
const ATTACHED = /\p{M}|\p{Emoji_Modifier}|\p{Join_Control}|[\u{e0020}-\u{e007f}]/u;

export const OUTSIDE = 0;
export const LINE_BREAK = 1;
export const BLANK = 2;
export const PUNCTUATION = 3;
export const WORD = 4;
export const AS_BEFORE = 5;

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
    if (/\s/.test(character)) return character === '\n' ? LINE_BREAK : BLANK;
    const { delimiters } = this;
    const inWord =
      delimiters === undefined ? WORD_CHARACTER.test(character) : !delimiters.includes(character);
    return inWord ? WORD : PUNCTUATION;
  }
}

let lastAlphabet: Alphabet | undefined;

export class CharacterKinds {
  private readonly alphabet: Alphabet;
  private window: string = '';
  private start: number = 0;
  private size: number = FIRST_WINDOW;

  constructor(
    private readonly text: TextReader,
    delimiters: string | undefined,
    private readonly budget: Budget | undefined,
  ) {
    if (!lastAlphabet || lastAlphabet.delimiters !== delimiters) lastAlphabet = new Alphabet(delimiters);
    this.alphabet = lastAlphabet;
  }

  kindAt(offset: number): number {
    const code = this.codeAt(offset);
    return code < 0 ? OUTSIDE : this.alphabet.kindOf(code);
  }

  /** Both halves of a surrogate pair give its code point. Outside the text it is -1. */
  codeAt(offset: number): number {
    const code = this.unitAt(offset);
    if (code < 0xd800 || code >= 0xe000) return code;
    const first = code < 0xdc00 ? offset : offset - 1;
    const pair = String.fromCharCode(this.unitAt(first), this.unitAt(first + 1)).codePointAt(0) as number;
    return pair > 0xffff ? pair : code;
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
