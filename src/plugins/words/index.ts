import { check, definePlugin } from '../../buffer/index.js';
import type { BufferWith, PluginContext, SelectionBoundaries, TextBuffer } from '../../buffer/index.js';
import { isSelectionLeftBehind, WordScanner } from '../../kit/index.js';
import { selections } from '../selections/index.js';

/** The options of the `words` plugin. */
export interface WordsOptions {
  /** The characters that part words, besides white space. By default all but letters, digits and `_` do. */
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
    /** Sets the characters that part words, besides white space. With nothing, all but letters, digits and `_` do. */
    SetWordDelimiters(this: Context, _buffer: Host, delimiters?: string): void {
      this.setState({ delimiters: checkDelimiters(delimiters, 'The delimiters') });
    },

    /** Selects the word at the position, or the one that ends there, moves to its end, and says whether there is one. */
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

    /** Deletes back to the start of a word or of the line; at a line's start, the break. A selection counts as the first. */
    DeleteToBeginningOfWord(this: Context, buffer: Host, count: number = 1): void {
      deleteSteps(buffer, count, () => {
        const [offset, lineStart] = surroundings(buffer);
        if (offset === lineStart) return [Math.max(0, offset - 1), offset];
        return [scannerOf(this, buffer).previousStart(offset, lineStart) ?? lineStart, offset];
      });
    },

    /** Deletes up to the end of a word or of the line; at a line's end, the break. A selection counts as the first. */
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

    /** The word that the character at the position is part of. Just after a word there is none. */
    GetCurrentWord(this: Context, buffer: Host): string | undefined {
      const word = scannerOf(this, buffer).wordAt(buffer.GetOffset(...buffer.GetModificationPosition()));
      return word && buffer.GetText(...word);
    },

    /** Where the word that a character is part of starts and ends; by default the position's. */
    GetWordBoundaries(
      this: Context,
      buffer: Host,
      line: number = buffer.GetModificationLine(),
      character: number = buffer.GetModificationCharacter(),
    ): SelectionBoundaries | undefined {
      const word = scannerOf(this, buffer).wordAt(buffer.GetOffset(line, character));
      return word && [...buffer.GetPosition(word[0]), ...buffer.GetPosition(word[1])];
    },

    /** The last word before the position in its line. Inside a word, it is the part before the position. */
    GetPreviousWord(this: Context, buffer: Host): string | undefined {
      const scanner = scannerOf(this, buffer);
      const [offset, lineStart] = surroundings(buffer);
      const from = scanner.previousStart(offset, lineStart);
      return from === undefined ? undefined : buffer.GetText(from, Math.min(offset, scanner.endOfWord(from)));
    },

    /** The first word of a line, by default the position's. */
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
