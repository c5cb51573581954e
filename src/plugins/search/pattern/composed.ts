// Text in Unicode's composed form (NFC), with the way back to the offsets of the text as it is written.
import { firstIndex } from '../../../kit/index.js';

/** Marks, and the vowels and finals of Hangul: all that composes with what stands before it. */
const JOINER = String.raw`[\p{M}\u1160-\u11ff]`;
/** `normalize` takes quadratic time on a run of marks. Unicode's stream-safe format has the same bound. */
const MOST_JOINERS = 30;

const MAY_CHANGE = /[\u0300-\uffff]/;
let regexes: { piece: RegExp; longRun: RegExp } | undefined;

export class Composed {
  readonly text: string;
  /** The start and the end of each piece that changed, in the written and in the composed text. */
  private readonly written: number[] = [];
  private readonly composed: number[] = [];

  constructor(source: string) {
    const { piece, longRun } = (regexes ??= {
      piece: new RegExp(`[^]${JOINER}{1,${MOST_JOINERS}}|[^\\0-\\u02ff]`, 'gu'),
      longRun: new RegExp(`${JOINER}{${MOST_JOINERS + 1}}`, 'u'),
    });
    this.text = source;
    if (!MAY_CHANGE.test(source) || (!longRun.test(source) && source.normalize() === source)) return;
    const parts: string[] = [];
    let [end, growth] = [0, 0];
    for (const { 0: old, index } of source.matchAll(piece)) {
      const changed = old.normalize();
      if (changed === old) continue;
      parts.push(source.slice(end, index), changed);
      end = index + old.length;
      this.written.push(index, end);
      this.composed.push(index + growth, index + growth + changed.length);
      growth += changed.length - old.length;
    }
    this.text = parts.join('') + source.slice(end);
  }

  /** An index inside a piece that changed goes to the edge of the piece in `direction`. */
  toWritten(index: number, direction: 1 | -1): number {
    return translate(this.composed, this.written, index, direction);
  }

  toComposed(index: number, direction: 1 | -1): number {
    return translate(this.written, this.composed, index, direction);
  }
}

function translate(from: number[], to: number[], index: number, direction: 1 | -1): number {
  const last = firstIndex(from.length, (at) => from[at] > index) - 1;
  if (last < 0) return index;
  const isInside = last % 2 === 0 && index > from[last];
  return isInside ? to[direction > 0 ? last + 1 : last] : to[last] + index - from[last];
}

/** The source of a regex in composed form. Escapes such as `\u0301` take part, except in a class. */
export function composedSource(source: string): string {
  const token = /\[(?:\\[^]|[^\\\]])*\]|\\u\{([\da-f]{1,5})\}|\\u([\da-f]{4})|\\[^]/gi;
  const plain = source.replace(token, (written: string, braced?: string, unit?: string) => {
    const code = parseInt(braced ?? unit ?? '0', 16);
    return code >= 0xc0 && (code < 0xd800 || code > 0xdfff) ? String.fromCodePoint(code) : written;
  });
  return new Composed(plain).text;
}
