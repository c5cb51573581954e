// Rewraps paragraphs by changing only the gaps between their words, so that cursors and markers stay with the words.
import { standard } from '../../buffer/index.js';
import type { Budget, BufferWith, ChangeList } from '../../buffer/index.js';
import { endColumn, graphemeEnd, graphemeWidth } from '../../kit/index.js';
import type { LineSpan } from '../../kit/index.js';
import type { display } from '../display/index.js';
import type { highlight } from '../highlight/index.js';

type Host = BufferWith<[typeof display, typeof highlight]>;

/** What counts as the start of a comment if there are no syntax rules. */
const USUAL_COMMENTS = ['//', '#'];

const BULLET = /^(?:[-*+]|\d{1,9}[.)])[ \t]+/;
/** Scripts without spaces may break between any two wide characters, but not next to these. */
const NO_LINE_START = '、。，．！？：；）」』】〉》ー々';
const NO_LINE_END = '（「『【〈《';

interface Line {
  readonly text: string;
  /** Its indentation with any comment or quote signs, and a list's bullet after that. */
  readonly prefix: string;
  readonly bullet: string;
  /** The prefix without its blanks. Lines of one paragraph have the same. */
  readonly signs: string;
  readonly isBlank: boolean;
}

interface Word {
  readonly from: number;
  readonly text: string;
}

function isUnspaced(character: string): boolean {
  return (
    character > '\u2e7f' && graphemeWidth(character) === 2 && !/\p{Script=Hangul}|\p{Emoji}/u.test(character)
  );
}

export class Reflow {
  private readonly signs: string[];
  private readonly list: ChangeList;
  /** The lines before this one are done. */
  private next: number = 0;

  constructor(
    private readonly buffer: Host,
    private readonly width: number,
    private readonly budget: Budget | undefined,
  ) {
    const { lineComments } = standard(buffer).GetCommentTokens();
    this.signs = [...(lineComments.length > 0 ? lineComments : USUAL_COMMENTS), '>'];
    this.list = buffer.CreateChangeList();
  }

  /** Rewraps the paragraphs in these lines. With `widen`, it takes in the whole of the first line's. Spans come in order. */
  add([from, to]: LineSpan, widen: boolean): void {
    if (widen && from >= this.next) {
      while (from > this.next && this.continues(from)) from--;
      while (this.buffer.HasLine(to) && this.continues(to)) to++;
    }
    for (let first = Math.max(from, this.next); first < to; first = this.next) {
      for (this.next = first + 1; this.next < to && this.continues(this.next);) this.next++;
      if (!this.lineAt(first).isBlank) this.wrap(first, this.next);
    }
  }

  apply(): void {
    this.buffer.ApplyChanges(this.list);
  }

  private lineAt(line: number): Line {
    const text = this.buffer.GetLineText(line);
    this.budget?.spend(0);
    let end = 0;
    const skipBlanks = (): void => {
      while (text[end] === ' ' || text[end] === '\t') end++;
    };
    skipBlanks();
    // A star inside a block comment continues the comment. Anywhere else it is a bullet.
    const start = this.buffer.GetOffset(line, 0);
    if (text[end] === '*' && standard(this.buffer).GetSyntaxContext(start + end) === 'comment') {
      end += text[end + 1] === '/' ? 2 : 1;
      skipBlanks();
    }
    for (let sign; (sign = this.signs.find((each) => text.startsWith(each, end))); skipBlanks()) {
      // `///` and `##` are longer forms of one sign.
      for (end += sign.length; text[end] === sign.at(-1);) end++;
    }
    const prefix = text.slice(0, end);
    const bullet = BULLET.exec(text.slice(end, end + 64))?.[0] ?? '';
    return {
      text,
      prefix,
      bullet,
      signs: prefix.replace(/\s/g, ''),
      isBlank: end + bullet.length === text.length,
    };
  }

  /** Whether a line belongs to the paragraph of the line above. */
  private continues(line: number): boolean {
    const [above, own] = [this.lineAt(line - 1), this.lineAt(line)];
    return !above.isBlank && !own.isBlank && own.bullet === '' && own.signs === above.signs;
  }

  private *wordsOf(first: number, end: number): Generator<Word> {
    for (let line = first; line < end; line++) {
      const { text, prefix, bullet } = this.lineAt(line);
      const skipped = prefix.length + bullet.length;
      const start = this.buffer.GetOffset(line, 0) + skipped;
      for (const { 0: run, index } of text.slice(skipped).matchAll(/[^ \t]+/g)) {
        this.budget?.spend(0);
        let from = 0;
        for (let at = 0, last = ''; at < run.length; at += last.length) {
          const character = run.slice(at, graphemeEnd(run, at));
          const mayBreak = isUnspaced(last) && isUnspaced(character);
          if (mayBreak && !NO_LINE_START.includes(character) && !NO_LINE_END.includes(last)) {
            yield { from: start + index + from, text: run.slice(from, at) };
            from = at;
          }
          last = character;
        }
        yield { from: start + index + from, text: run.slice(from) };
      }
    }
  }

  private wrap(first: number, end: number): void {
    const { buffer } = this;
    const tabSize = buffer.GetTabSize();
    const { prefix, bullet } = this.lineAt(first);
    // The second line shows whether the paragraph hangs or has its first line indented.
    const hanging =
      bullet === '' && end > first + 1 ? this.lineAt(first + 1).prefix : prefix + ' '.repeat(bullet.length);
    let column = endColumn(prefix + bullet, 0, tabSize);
    let last: Word | undefined;
    for (const word of this.wordsOf(first, end)) {
      const width = endColumn(word.text, 0, tabSize, this.budget);
      if (last) {
        const from = last.from + last.text.length;
        const isBreak = buffer.GetText(from, word.from).includes('\n');
        const unspaced = isBreak && isUnspaced(last.text.slice(-1)) && isUnspaced(word.text[0]);
        const space = from === word.from || unspaced ? '' : ' ';
        // At a line's start, a word such as `-` or `>` would be read as a bullet or a sign.
        const mustFollow =
          BULLET.test(`${word.text} `) || this.signs.some((sign) => word.text.startsWith(sign));
        const fits = column + space.length + width <= this.width || mustFollow;
        this.list.add(from, word.from, fits ? space : `\n${hanging}`);
        column = fits ? column + space.length : endColumn(hanging, 0, tabSize);
      }
      column += width;
      last = word;
    }
  }
}
