import { check, definePlugin, SelectionSet } from '../../buffer/index.js';
import { endColumn } from '../../kit/index.js';
import { Columns } from './columns.js';

/** The options of the `display` plugin. */
export interface DisplayOptions {
  /** The columns from one tab stop to the next; by default 8. */
  readonly tabSize?: number;
}

const DEFAULT_TAB_SIZE = 8;
/** The widest that a tab may be. */
const MAX_TAB_SIZE = 1000;

/** Display columns: tab stops, wide characters and combining marks. */
export const display = definePlugin({
  name: 'display',
  state: ({ tabSize = DEFAULT_TAB_SIZE }: DisplayOptions) => ({
    tabSize: check.count(tabSize, 'tabSize', 1, MAX_TAB_SIZE),
  }),
  local: () => new Columns(),
  commands: {
    /** Sets the columns from one tab stop to the next. */
    SetTabSize(buffer, size: number): void {
      if (size !== this.state.tabSize) SelectionSet.focused(buffer).goalColumn = undefined;
      this.setState({ tabSize: check.count(size, 'The tab size', 1, MAX_TAB_SIZE) });
    },
  },
  queries: {
    /** The columns from one tab stop to the next. */
    GetTabSize(): number {
      return this.state.tabSize;
    },

    /**
     * Returns the display column at which a character starts. A long line is measured only once, and only up
     * to that character.
     */
    GetCharacterDisplayPosition(buffer, line: number, character: number): number {
      check.index(line, 'The line');
      check.index(character, 'The character');
      return this.local.find(this, buffer, this.state.tabSize, line, character, Infinity).column;
    },

    /**
     * Returns the index of the character at a display column. Past the end of the line, each column counts as
     * one character.
     */
    GetCharacterPositionInText(buffer, line: number, column: number): number {
      check.index(line, 'The line');
      check.index(column, 'The column');
      return this.local.find(this, buffer, this.state.tabSize, line, Infinity, column).character;
    },

    /**
     * Returns the text of a line, with each tab expanded to spaces up to its tab stop. The default is the
     * cursor's line.
     */
    GetTabifiedText(buffer, line?: number): string {
      const { tabSize } = this.state;
      const text = buffer.GetLineText(line);
      let shown = '';
      let column = 0;
      let from = 0;
      for (let tab = text.indexOf('\t'); tab >= 0; tab = text.indexOf('\t', (from = tab + 1))) {
        const part = text.slice(from, tab);
        column = endColumn(part, column, tabSize, this.budget);
        const spaces = tabSize - (column % tabSize);
        check.stringLength(shown.length + spaces + text.length - from);
        this.budget?.spend(spaces);
        shown += part + ' '.repeat(spaces);
        column += spaces;
      }
      return shown + text.slice(from);
    },
  },
});
