import { check, definePlugin } from '../../buffer/index.js';
import type { BufferWith, PluginContext, SelectionBoundaries, TextBuffer } from '../../buffer/index.js';
import { isSelectionLeftBehind, WordScanner } from '../../kit/index.js';
import { selections } from '../selections/index.js';

/** The options of the `words` plugin. */
export interface WordsOptions {
  /**
   * The characters that separate words, besides white space. By default, every character does except letters,
   * digits and `_`.
   */
  readonly wordDelimiters?: string;
}

export type Context = PluginContext<{ delimiters: string | undefined }>;
export type Host = BufferWith<[typeof selections]>;

function checkDelimiters(delimiters: unknown, name: string): string | undefined {
  return delimiters === undefined ? undefined : check.string(delimiters, name);
}

function scannerOf(context: Context, buffer: TextBuffer): WordScanner {
  return new WordScanner(buffer, context.state.delimiters, context.budget);
}

/** The offsets of the position, and of its line's start and end. */
function surroundings(buffer: TextBuffer): [offset: number, lineStart: number, lineEnd: number] {
  const [line, character] = buffer.GetModificationPosition();
  const start = buffer.GetOffset(line, 0);
  return [buffer.GetOffset(line, character), start, start + buffer.GetLineLength(line)];
}

/** Deletes a selection, as the first step, and then what each further step finds, until it finds nothing. */
function deleteSteps(buffer: Host, count: number, step: () => [from: number, to: number]): void {
  for (let left = check.index(count, 'The count'); left > 0; left--) {
    if (!buffer.IsSelectionEmpty() && !isSelectionLeftBehind(buffer)) {
      buffer.DeleteSelection();
      continue;
    }
    const [from, to] = step();
    if (from === to) return;
    buffer.Replace(from, to, '');
    buffer.SetModificationPosition(...buffer.GetPosition(from));
  }
}

/** Words in any script. A word never spans lines. */
export const words = definePlugin({
  name: 'words',
  requires: [selections],
  state: ({ wordDelimiters }: WordsOptions) => ({
    delimiters: checkDelimiters(wordDelimiters, 'wordDelimiters'),
  }),
  commands: {
    /**
     * Sets the characters that separate words, besides white space. With no argument, every character does
     * except letters, digits and `_`.
     */
    SetWordDelimiters(this: Context, _buffer: Host, delimiters?: string): void {
      this.setState({ delimiters: checkDelimiters(delimiters, 'The delimiters') });
    },

    /**
     * Selects the word at the cursor, or the one that ends there. The cursor moves to its end. Returns
     * whether there was a word.
     */
    SelectWord(this: Context, buffer: Host): boolean {
      const [line, character] = buffer.GetModificationPosition();
      if (character > buffer.GetLineLength(line)) return false;
      const scanner = scannerOf(this, buffer);
      const offset = buffer.GetOffset(line, character);
      const word = scanner.wordAt(offset) ?? scanner.wordAt(offset - 1);
      if (!word) return false;
      const end = buffer.GetPosition(word[1]);
      buffer.SetSelectionBoundaries(...buffer.GetPosition(word[0]), ...end);
      buffer.SetModificationPosition(...end);
      return true;
    },

    /**
     * Deletes back to the start of a word, or of the line. At the start of a line, it deletes the line break.
     * A selection is deleted first, and counts as one word.
     */
    DeleteToBeginningOfWord(this: Context, buffer: Host, count: number = 1): void {
      deleteSteps(buffer, count, () => {
        const [offset, lineStart] = surroundings(buffer);
        if (offset === lineStart) return [Math.max(0, offset - 1), offset];
        return [scannerOf(this, buffer).previousStart(offset, lineStart) ?? lineStart, offset];
      });
    },

    /**
     * Deletes up to the end of a word, or of the line. At the end of a line, it deletes the line break. A
     * selection is deleted first, and counts as one word.
     */
    DeleteToEndOfWord(this: Context, buffer: Host, count: number = 1): void {
      deleteSteps(buffer, count, () => {
        const [offset, , lineEnd] = surroundings(buffer);
        if (offset === lineEnd) return [offset, buffer.ClampOffset(offset + 1)];
        return [offset, scannerOf(this, buffer).nextEnd(offset, lineEnd) ?? lineEnd];
      });
    },
  },
  queries: {
    /** The delimiters that were set, if any. */
    GetWordDelimiters(this: Context): string | undefined {
      return this.state.delimiters;
    },

    /** Returns the word at the cursor. If the cursor is just after a word, there is none. */
    GetCurrentWord(this: Context, buffer: Host): string | undefined {
      const word = scannerOf(this, buffer).wordAt(buffer.GetOffset(...buffer.GetModificationPosition()));
      return word && buffer.GetText(...word);
    },

    /** Returns where the word at a position starts and ends. The default is the cursor's position. */
    GetWordBoundaries(
      this: Context,
      buffer: Host,
      line: number = buffer.GetModificationLine(),
      character: number = buffer.GetModificationCharacter(),
    ): SelectionBoundaries | undefined {
      const word = scannerOf(this, buffer).wordAt(buffer.GetOffset(line, character));
      return word && [...buffer.GetPosition(word[0]), ...buffer.GetPosition(word[1])];
    },

    /**
     * Returns the last word before the cursor in its line. If the cursor is inside a word, it returns the
     * part before the cursor.
     */
    GetPreviousWord(this: Context, buffer: Host): string | undefined {
      const scanner = scannerOf(this, buffer);
      const [offset, lineStart] = surroundings(buffer);
      const from = scanner.previousStart(offset, lineStart);
      return from === undefined ? undefined : buffer.GetText(from, Math.min(offset, scanner.endOfWord(from)));
    },

    /** Returns the first word of a line. The default is the cursor's line. */
    GetFirstWord(
      this: Context,
      buffer: Host,
      line: number = buffer.GetModificationLine(),
    ): string | undefined {
      const scanner = scannerOf(this, buffer);
      const start = buffer.GetOffset(line, 0);
      const to = scanner.nextEnd(start, start + buffer.GetLineLength(line));
      return to === undefined ? undefined : buffer.GetText(scanner.previousStart(to), to);
    },
  },
});
