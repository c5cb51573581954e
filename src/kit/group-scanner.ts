// Finds where Ctrl with an arrow stops: at the edges of words, runs of punctuation and runs of blanks.
import type { Budget, TextReader } from '../buffer/index.js';
import {
  AS_BEFORE,
  BLANK,
  CharacterKinds,
  LINE_BREAK,
  OUTSIDE,
  PUNCTUATION,
  WORD,
} from './character-kinds.js';

// A regex with \p is slow to make, so it waits for its first use.
/** Scripts that are written without spaces, and for which `Intl.Segmenter` has a dictionary. */
const unspacedRegex = (): RegExp =>
  /[\p{scx=Hani}\p{scx=Hira}\p{scx=Kana}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}]/u;
const FIRST_UNSPACED = 0xe00;
/** The segmenter sees at least this much text on each side of an edge that it is asked about. */
const CONTEXT = 128;

const capitalRegex = (): RegExp => /[\p{Lu}\p{Lt}]/u;
const smallRegex = (): RegExp => /\p{Ll}/u;
/** With word delimiters of the user's own, a word may hold others besides `_`. */
const connectorRegex = (): RegExp => /[^\p{L}\p{N}]/u;

let segmenter: Intl.Segmenter | undefined;

function is(pattern: RegExp, code: number): boolean {
  return code >= 0 && pattern.test(String.fromCodePoint(code));
}

function isUnspaced(code: number): boolean {
  return code >= FIRST_UNSPACED && is(unspacedRegex(), code);
}

/**
 * Finds the edges of groups, by offset. A group is a word, a run of punctuation, or a run of blanks in one
 * line. A line break is a group of its own.
 *
 * Pass it `GetWordDelimiters()` to obey the user's setting. Make a new scanner after the text changes.
 */
export class GroupScanner {
  private readonly kinds: CharacterKinds;
  /** The segmenter's edges near `centre`. */
  private segments: { readonly centre: number; readonly edges: ReadonlySet<number> } | undefined;

  constructor(
    private readonly text: TextReader,
    delimiters?: string,
    budget?: Budget,
  ) {
    this.kinds = new CharacterKinds(text, delimiters, budget);
  }

  /** Skips blanks and line breaks from `offset` in a direction, and returns the offset reached. */
  skipBlanks(offset: number, direction: 1 | -1): number {
    for (let kind; (kind = this.kindAhead(offset, direction)) === BLANK || kind === LINE_BREAK;) {
      offset = this.step(offset, direction);
    }
    return offset;
  }

  /**
   * Returns the far edge of the next group in a direction. At the start or the end of the text, it returns
   * `offset`. With `'part'`, it also stops between the parts of a name such as `camelCase` or `snake_case`.
   */
  edge(offset: number, direction: 1 | -1, unit: 'group' | 'part' = 'group'): number {
    const kind = this.kindAhead(offset, direction);
    if (kind === OUTSIDE) return offset;
    if (kind === LINE_BREAK) return offset + direction;
    do offset = this.step(offset, direction);
    while (
      this.kindAhead(offset, direction) === kind &&
      !(kind === WORD && this.splitsWord(offset, direction, unit))
    );
    return offset;
  }

  /** Passes one character with its marks. A line break has none. */
  private step(offset: number, direction: 1 | -1): number {
    const { kinds } = this;
    if (direction < 0) {
      do offset -= kinds.codeAt(offset - 1) > 0xffff ? 2 : 1;
      while (kinds.kindAt(offset) === AS_BEFORE && kinds.kindAt(offset - 1) > LINE_BREAK);
    } else if (kinds.kindAt(offset) === LINE_BREAK) offset++;
    else {
      do offset += kinds.codeAt(offset) > 0xffff ? 2 : 1;
      while (kinds.kindAt(offset) === AS_BEFORE);
    }
    return offset;
  }

  /** Marks with no character before them count as punctuation. */
  private kindAhead(offset: number, direction: 1 | -1): number {
    const kind = this.kinds.kindAt(direction > 0 ? offset : this.step(offset, -1));
    return kind === AS_BEFORE ? PUNCTUATION : kind;
  }

  private splitsWord(offset: number, direction: 1 | -1, unit: 'group' | 'part'): boolean {
    const before = this.kinds.codeAt(this.step(offset, -1));
    const after = this.kinds.codeAt(offset);
    if ((isUnspaced(before) || isUnspaced(after)) && this.isSegmentEdge(offset)) return true;
    if (unit === 'group') return false;
    // Underscores are passed on the way to a part, as blanks are on the way to a word.
    const [behind, ahead] = direction > 0 ? [before, after] : [after, before];
    if (is(connectorRegex(), behind)) return false;
    if (is(connectorRegex(), ahead)) return true;
    if (!is(capitalRegex(), after)) return false;
    return !is(capitalRegex(), before) || is(smallRegex(), this.kinds.codeAt(this.step(offset, 1)));
  }

  private isSegmentEdge(offset: number): boolean {
    if (!this.segments || Math.abs(offset - this.segments.centre) > CONTEXT) {
      const from = Math.max(0, offset - 2 * CONTEXT);
      const window = this.text.GetText(from, this.text.ClampOffset(offset + 2 * CONTEXT));
      segmenter ??= new Intl.Segmenter(undefined, { granularity: 'word' });
      const edges = new Set(Array.from(segmenter.segment(window), ({ index }) => from + index));
      this.segments = { centre: offset, edges };
    }
    return this.segments.edges.has(offset);
  }
}
