import { check, definePlugin, SelectionSet } from '../../buffer/index.js';
import type { Indentation, Snapshot } from '../../buffer/index.js';
import { checkLineRange, indentationOf, lineSpansOf, sparingSelection } from '../../kit/index.js';
import type { LineRange, LineSpan } from '../../kit/index.js';
import { display } from '../display/index.js';
import { lines } from '../lines/index.js';
import { selections } from '../selections/index.js';
import { insertEmptyConstruct, wrapRanges } from './construct.js';
import { detectLevel } from './detect.js';
import { indentMixed, insertAligned, insertNewLineAndTrim } from './insertions.js';
import { coveredBy } from './overtype.js';
import { checkSize, levelOf, Local, stateOf, styleInUse, styleOf, withState } from './settings.js';
import type { Context, Host, IndentationStyle, IndentOptions } from './settings.js';
import { convertLines, indentLines, isMixed, outdentLines } from './shift.js';

export type { IndentationStyle, IndentOptions };

/** The commands that `InsertIndentation` and `RemoveIndentation` call, so that overrides of them apply. */
interface Shifts {
  InsertTab(range?: LineRange): void;
  RemoveTabFromSelection(range?: LineRange): void;
}

function spansOf(buffer: Host, range: LineRange | undefined): LineSpan[] {
  return range === undefined
    ? lineSpansOf(buffer, buffer.GetSelectionRanges())
    : [checkLineRange(buffer, range)];
}

function atEachCursor(buffer: Host, work: () => void): void {
  const set = SelectionSet.focused(buffer);
  if (set.hasSecondary) set.forEach(work);
  else work();
}

function convert(
  context: Context,
  buffer: Host,
  insertSpaces: boolean,
  first: number | LineRange | undefined,
  second: LineRange | undefined,
): number {
  const [size, range] =
    typeof first === 'object' && second === undefined ? [undefined, first] : [first, second];
  const tabSize = checkSize(size as number | undefined, 'The tab size') ?? buffer.GetTabSize();
  const spans = spansOf(buffer, range);
  context.local.detected = undefined;
  return convertLines(buffer, spans.length > 0 ? spans : [[0, Infinity]], context.budget, {
    insertSpaces,
    tabSize,
  });
}

/** Tabs, automatic indentation, templates and overtype mode. */
export const indent = definePlugin({
  name: 'indent',
  requires: [display, selections, lines],
  traits: {
    InsertTab: { fails: 'never' },
    InsertIndentation: { takesLines: true },
    RemoveIndentation: { takesLines: true },
  },
  state: stateOf,
  local: (): Local => new Local(),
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

    /** Returns the width of one indentation level, in columns. Unless it was set, it is the tab size. */
    GetIndentSize(buffer): number {
      return levelOf(this, buffer).indentSize;
    },

    /**
     * Detects the indentation style from the first 65,536 characters. Returns `undefined` if no line there
     * shows one. It changes no setting.
     */
    DetectIndentation(buffer): IndentationStyle | undefined {
      const level = detectLevel(buffer);
      return level === undefined ? undefined : styleOf(buffer, level);
    },

    /**
     * Returns the style in which Tab and Shift+Tab indent. In an opened file, that is the file's own style,
     * unless you have set `insertSpaces`.
     */
    GetIndentation(buffer): IndentationStyle {
      return styleInUse(this, buffer);
    },

    /** Whether `Insert` overwrites the text after the cursor. */
    GetOvertype(): boolean {
      return this.state.overtype;
    },
  },
  commands: {
    /** Sets whether each new line starts with the indentation of the line above. */
    SetAutoIndent(_buffer, on: boolean): void {
      this.setState({ autoIndent: check.boolean(on, 'autoIndent') });
    },

    /**
     * Sets whether `InsertTab` inserts spaces. After this call, the Tab key no longer follows an opened
     * file's indentation.
     */
    SetInsertSpaces(_buffer, on: boolean): void {
      this.setState({ insertSpaces: check.boolean(on, 'insertSpaces'), followsText: false });
    },

    /** Sets the width of one indentation level, in columns. With no argument, the tab size is used. */
    SetIndentSize(_buffer, size?: number): void {
      this.setState({ indentSize: checkSize(size, 'The indent size') });
    },

    /** Sets whether `Insert` overwrites the text after the cursor. */
    SetOvertype(_buffer, on: boolean): void {
      this.setState({ overtype: check.boolean(on, 'overtype') });
    },

    /**
     * Indents the lines of a range, or the selected lines, by one level. With no range and no such selection,
     * it inserts a tab, or spaces up to the next tab stop.
     */
    InsertTab(buffer, range?: LineRange): void {
      const level = levelOf(this, buffer);
      if (range !== undefined) return indentLines(buffer, spansOf(buffer, range), this.budget, level);
      const ranges = buffer.GetSelectionRanges();
      if (!buffer.IsSelectionEmpty() || ranges.some(([from, to]) => from < to)) {
        return indentLines(buffer, lineSpansOf(buffer, ranges), this.budget, level);
      }
      withState(this, { overtype: false }, () => {
        if (level.insertSpaces) this.local.stops.insertSpaces(this, buffer, level.indentSize);
        else if (!(isMixed(level) && indentMixed(buffer, level))) buffer.Insert('\t');
      });
    },

    /**
     * Unindents lines by removing a tab, or up to one level of spaces. The default is the selected lines, or
     * the cursor's line.
     */
    RemoveTabFromSelection(buffer, range?: LineRange): void {
      const selected = spansOf(buffer, range);
      const spans = selected.length > 0 ? selected : [buffer.GetSelectedLines()];
      outdentLines(buffer, spans, this.budget, levelOf(this, buffer));
    },

    /** Like `InsertTab`, but in the style that `GetIndentation` gives, so it follows an opened file. */
    InsertIndentation(buffer, range?: LineRange): void {
      withState(this, styleInUse(this, buffer), () => (buffer as Host & Shifts).InsertTab(range));
    },

    /** Like `RemoveTabFromSelection`, but in the style that `GetIndentation` gives, so it follows an opened file. */
    RemoveIndentation(buffer, range?: LineRange): void {
      withState(this, styleInUse(this, buffer), () =>
        (buffer as Host & Shifts).RemoveTabFromSelection(range),
      );
    },

    /**
     * Converts indentation to spaces. Returns the number of lines changed. The default is the selected lines,
     * or all lines if nothing is selected.
     */
    ConvertIndentationToSpaces(buffer, tabSize?: number | LineRange, range?: LineRange): number {
      return convert(this, buffer, true, tabSize, range);
    },

    /**
     * Converts indentation to tabs, followed by any spaces left over. Returns the number of lines changed.
     * The default is the selected lines, or all lines if nothing is selected.
     */
    ConvertIndentationToTabs(buffer, tabSize?: number | LineRange, range?: LineRange): number {
      return convert(this, buffer, false, tabSize, range);
    },

    /**
     * Calls `InsertNewLine` at each cursor. If the line that the cursor leaves has only blanks, they are
     * deleted.
     */
    InsertNewLineAndTrim(buffer): void {
      atEachCursor(buffer, () => insertNewLineAndTrim(buffer));
    },

    /**
     * Inserts text at each cursor, and aligns its later lines with that cursor's column. It aligns with tabs,
     * unless `insertSpaces` is on.
     */
    InsertAlignedWithTab(buffer, text: string): void {
      if (check.string(text, 'The text') === '') return;
      withState(this, { overtype: false }, () =>
        atEachCursor(buffer, () => insertAligned(buffer, text, this.state.insertSpaces, this.budget)),
      );
    },

    /**
     * Wraps the selection in a template. In the template, `$SELECTION` stands for the selected text, and
     * `$CURSOR` marks where the cursor goes.
     */
    InsertConstruct(buffer, template: string): void {
      check.string(template, 'The template');
      const ranges = buffer.GetSelectionRanges().filter(([from, to]) => from < to);
      if (ranges.length > 0) return wrapRanges(buffer, ranges, this.budget, template);
      withState(this, { overtype: false }, () => insertEmptyConstruct(buffer, template, this.budget));
    },

    /** With `autoIndent`, gives a new line the spaces and tabs that start the line above. */
    IndentNewLine(buffer, line: number): void {
      this.replaced.IndentNewLine(line);
      const model = line + this.state.model;
      if (!buffer.HasLine(model)) return;
      const start = buffer.GetOffset(line, 0);
      buffer.Replace(start, start, indentationOf(buffer, model));
    },

    /**
     * Opens an empty line above the cursor's line, and moves to it. With `autoIndent`, it is indented like
     * that line.
     */
    InsertNewLineBeforeCurrent(_buffer, indentation?: Indentation): void {
      this.setState({ model: 1 });
      this.replaced.InsertNewLineBeforeCurrent(indentation);
      this.setState({ model: -1 });
    },

    /**
     * Inserts text at the cursor, replacing the selection. In overtype mode, a string overwrites as many
     * characters of the line as it has.
     */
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
