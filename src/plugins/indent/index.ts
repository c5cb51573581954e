import { check, definePlugin } from '../../buffer/index.js';
import type { Indentation, Snapshot } from '../../buffer/index.js';
import { checkLineRange, indentationOf, lineSpansOf, sparingSelection } from '../../kit/index.js';
import type { LineRange } from '../../kit/index.js';
import { display } from '../display/index.js';
import { lines } from '../lines/index.js';
import { selections } from '../selections/index.js';
import { insertEmptyConstruct, wrapRanges } from './construct.js';
import { coveredBy } from './overtype.js';
import { indentLines, outdentLines } from './shift.js';
import { TabStops } from './tab-stops.js';

/** The options of the `indent` plugin. All are off by default. */
export interface IndentOptions {
  /** Starts each new line with the indentation of the line above. */
  readonly autoIndent?: boolean;
  /** Makes `InsertTab` insert spaces. */
  readonly insertSpaces?: boolean;
  /** Makes `Insert` write over the text after the position. */
  readonly overtype?: boolean;
}

/** Tabs, automatic indentation, templates and overtype mode. */
export const indent = definePlugin({
  name: 'indent',
  requires: [display, selections, lines],
  traits: { InsertTab: { fails: 'never' } },
  state: ({ autoIndent = false, insertSpaces = false, overtype = false }: IndentOptions) => ({
    autoIndent: check.boolean(autoIndent, 'autoIndent'),
    insertSpaces: check.boolean(insertSpaces, 'insertSpaces'),
    overtype: check.boolean(overtype, 'overtype'),
    /** Where, from a new line, the line is whose indentation it takes. */
    model: -1,
  }),
  local: () => new TabStops(),
  overridesWhile: {
    IndentNewLine: (state) => state.autoIndent,
    InsertNewLineBeforeCurrent: (state) => state.autoIndent,
    Insert: (state) => state.overtype,
  },
  queries: {
    /** Whether each new line starts with the indentation of the line above. */
    GetAutoIndent(): boolean {
      return this.state.autoIndent;
    },

    /** Whether `InsertTab` inserts spaces. */
    GetInsertSpaces(): boolean {
      return this.state.insertSpaces;
    },

    /** Whether `Insert` writes over the text after the position. */
    GetOvertype(): boolean {
      return this.state.overtype;
    },
  },
  commands: {
    /** Sets whether each new line starts with the indentation of the line above. */
    SetAutoIndent(_buffer, on: boolean): void {
      this.setState({ autoIndent: check.boolean(on, 'autoIndent') });
    },

    /** Sets whether `InsertTab` inserts spaces. */
    SetInsertSpaces(_buffer, on: boolean): void {
      this.setState({ insertSpaces: check.boolean(on, 'insertSpaces') });
    },

    /** Sets whether `Insert` writes over the text after the position. */
    SetOvertype(_buffer, on: boolean): void {
      this.setState({ overtype: check.boolean(on, 'overtype') });
    },

    /** Indents a range or the selected lines by one level. With neither, inserts a tab or the spaces up to the next stop. */
    InsertTab(buffer, range?: LineRange): void {
      const { insertSpaces, overtype } = this.state;
      const size = buffer.GetTabSize();
      const level = insertSpaces ? ' '.repeat(size) : '\t';
      if (range !== undefined)
        return indentLines(buffer, [checkLineRange(buffer, range)], this.budget, level);
      const ranges = buffer.GetSelectionRanges();
      if (!buffer.IsSelectionEmpty() || ranges.some(([from, to]) => from < to)) {
        return indentLines(buffer, lineSpansOf(buffer, ranges), this.budget, level);
      }
      this.setState({ overtype: false });
      if (insertSpaces) this.local.insertSpaces(this, buffer);
      else buffer.Insert('\t');
      this.setState({ overtype });
    },

    /** Takes a tab, or up to a tab's width of spaces, from the start of lines; by default the selected ones or the position's. */
    RemoveTabFromSelection(buffer, range?: LineRange): void {
      const selected =
        range === undefined
          ? lineSpansOf(buffer, buffer.GetSelectionRanges())
          : [checkLineRange(buffer, range)];
      const spans = selected.length > 0 ? selected : [buffer.GetSelectedLines()];
      outdentLines(buffer, spans, this.budget, buffer.GetTabSize());
    },

    /** Wraps the selection in a template, where `$SELECTION` stands for it and `$CURSOR` for the new position. */
    InsertConstruct(buffer, template: string): void {
      check.string(template, 'The template');
      const ranges = buffer.GetSelectionRanges().filter(([from, to]) => from < to);
      if (ranges.length > 0) return wrapRanges(buffer, ranges, this.budget, template);
      const { overtype } = this.state;
      this.setState({ overtype: false });
      insertEmptyConstruct(buffer, template);
      this.setState({ overtype });
    },

    /** With `autoIndent`, gives a new line the spaces and tabs that start the line above. */
    IndentNewLine(buffer, line: number): void {
      this.replaced.IndentNewLine(line);
      const model = line + this.state.model;
      if (!buffer.HasLine(model)) return;
      const start = buffer.GetOffset(line, 0);
      buffer.Replace(start, start, indentationOf(buffer, model));
    },

    /** Opens an empty line above the position's, and moves to it. With `autoIndent`, it is indented like that line. */
    InsertNewLineBeforeCurrent(_buffer, indentation?: Indentation): void {
      this.setState({ model: 1 });
      this.replaced.InsertNewLineBeforeCurrent(indentation);
      this.setState({ model: -1 });
    },

    /** Inserts at the position, in place of the selection. In overtype mode a string covers as many characters of the line. */
    Insert(buffer, text: string | readonly string[] | Snapshot, indentation?: Indentation): void {
      const parts: readonly unknown[] = Array.isArray(text) ? text : [text];
      // Overtyping runs through a persistent block, and must not wipe it out on reaching its head.
      const replacesSelection = !buffer.IsSelectionEmpty() && buffer.GetSelectionMode() !== 'persistent';
      if (replacesSelection || !parts.every((part) => typeof part === 'string')) {
        return this.replaced.Insert(text, indentation);
      }
      check.stringLength(parts.reduce((length, part) => length + part.length, 0));
      const typed = parts.join('');
      sparingSelection(buffer, () => {
        const [from, to] = coveredBy(buffer, typed, this.budget);
        // A keystroke is one change, so that `mergeTyping` knows it for one.
        const atOnce = from < to && !typed.includes('\n');
        buffer.Replace(from, to, atOnce ? typed : '');
        if (atOnce) buffer.SetModificationPosition(...buffer.GetPosition(from + typed.length));
        this.replaced.Insert(atOnce ? '' : typed, indentation);
      });
    },
  },
});
