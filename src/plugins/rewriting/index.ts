import { check, definePlugin, SelectionSet, standard } from '../../buffer/index.js';
import type { Budget, BufferWith, TextBuffer } from '../../buffer/index.js';
import { lineSpansAtCursors, WordScanner } from '../../kit/index.js';
import type { OffsetRange } from '../../kit/index.js';
import { display } from '../display/index.js';
import { highlight } from '../highlight/index.js';
import { words } from '../words/index.js';
import { CASE_STYLES, inCase } from './case.js';
import type { CaseStyle } from './case.js';
import { Reflow } from './reflow.js';

export type { CaseStyle };

/** UTF-16 units in one selection whose case `ChangeCase` changes. */
export const MAX_RECASED_LENGTH: number = 2 ** 20;

const USUAL_WIDTH = 80;

/** The selected text, and the word at each cursor that has no selection, in text order and apart. */
function textsAtCursors(buffer: BufferWith<[typeof words]>, budget: Budget | undefined): OffsetRange[] {
  const scanner = new WordScanner(buffer, buffer.GetWordDelimiters(), budget);
  const ranges = buffer.GetSelectionRanges();
  for (const { anchor, head } of SelectionSet.focused(buffer).get()) {
    const word = anchor === head && (scanner.wordAt(head) ?? (head > 0 && scanner.wordAt(head - 1)));
    if (word) ranges.push(word);
  }
  const apart: OffsetRange[] = [];
  for (const [from, to] of ranges.sort((a, b) => a[0] - b[0])) {
    const last = apart.at(-1);
    if (last && from < last[1]) last[1] = Math.max(last[1], to);
    else apart.push([from, to]);
  }
  return apart;
}

function transpose(buffer: TextBuffer): boolean {
  if (!buffer.IsSelectionEmpty()) return false;
  const [line, character] = buffer.GetModificationPosition();
  const offset = buffer.GetOffset(line, character);
  const atLineEnd = ['', '\n'].includes(buffer.GetText(offset, buffer.ClampOffset(offset + 1)));
  const middle = atLineEnd ? buffer.GetPreviousCharacterOffset(offset) : offset;
  if (middle <= buffer.GetOffset(line, 0)) return false;
  const [from, to] = [buffer.GetPreviousCharacterOffset(middle), buffer.GetNextCharacterOffset(middle)];
  buffer.Replace(from, to, buffer.GetText(middle, to) + buffer.GetText(from, middle));
  buffer.SetModificationPosition(...buffer.GetPosition(to));
  return true;
}

/** Commands that rewrite the words, characters or paragraph at every cursor. */
export const rewriting = definePlugin({
  name: 'rewriting',
  requires: [words, display, highlight],
  traits: { ChangeCase: { fails: 'never' }, ReflowParagraph: { fails: 'never' } },
  commands: {
    /**
     * Changes the case of each selection, or else of the word at the cursor. The style is `'title'`,
     * `'camel'`, `'pascal'`, `'snake'`, `'kebab'`, `'upper'` or `'lower'`.
     */
    ChangeCase(buffer, style: CaseStyle): void {
      check.oneOf(style, 'The case', CASE_STYLES);
      for (const [from, to] of textsAtCursors(buffer, this.budget).reverse()) {
        this.budget?.spend(check.count(to - from, 'The length of a selection', 0, MAX_RECASED_LENGTH));
        const old = buffer.GetText(from, to);
        const text = inCase(old, style);
        if (text === old) continue;
        const [line, character] = buffer.GetModificationPosition();
        standard(buffer).UpdateText(text, from, to);
        if (text.length === old.length) buffer.SetModificationPosition(line, character);
      }
    },

    /**
     * Swaps the two characters around every cursor, and moves past them. At the end of a line, it swaps the
     * last two. Returns whether it swapped any.
     */
    TransposeCharacters(buffer): boolean {
      let swapped = false;
      SelectionSet.focused(buffer).forEach(() => void (swapped = transpose(buffer) || swapped));
      return swapped;
    },

    /** Rewraps the selected lines, or else the paragraph at every cursor, to `width` columns. Indentation, comment signs and bullets are kept. */
    ReflowParagraph(buffer, width: number = USUAL_WIDTH): void {
      const reflow = new Reflow(buffer, check.count(width, 'The width', 1), this.budget);
      const selected = new Set(lineSpansAtCursors(buffer, true).map(([, to]) => to));
      for (const span of lineSpansAtCursors(buffer)) reflow.add(span, !selected.has(span[1]));
      reflow.apply();
    },
  },
});
