import { check, definePlugin } from '../../buffer/index.js';
import type { BufferWith } from '../../buffer/index.js';
import { words } from '../words/index.js';
import { search } from '../search/index.js';
import type { Occurrence, SearchOptions } from '../search/index.js';

function findWord(
  buffer: BufferWith<[typeof search, typeof words]>,
  options: SearchOptions | undefined,
  backward: boolean,
): Occurrence | undefined {
  const given = check.options(options, 'The search options');
  const ends = buffer.GetWordBoundaries();
  const word = buffer.GetCurrentWord();
  if (!ends || word === undefined) {
    // FindAll checks the options at once, and searches only when it is iterated.
    buffer.FindAll(' ', given);
    return undefined;
  }
  const from = backward ? ([ends[0], ends[1]] as const) : ([ends[2], ends[3]] as const);
  return buffer.FindOccurrence(word, {
    wholeWord: true,
    from,
    ...given,
    regex: false,
    wildcard: false,
    backward,
  });
}

/** Searching for the word at the cursor. */
export const wordSearch = definePlugin({
  name: 'wordSearch',
  requires: [search, words],
  traits: {
    FindNextOccurrenceForCurrentWord: { fails: 'undefined' },
    FindPreviousOccurrenceForCurrentWord: { fails: 'undefined' },
  },
  queries: {
    /** Finds the next occurrence of the word at the cursor, as a whole word. This becomes the last search. */
    FindNextOccurrenceForCurrentWord(buffer, options?: SearchOptions): Occurrence | undefined {
      return findWord(buffer, options, false);
    },

    /**
     * Finds the previous occurrence of the word at the cursor, as a whole word. This becomes the last search.
     */
    FindPreviousOccurrenceForCurrentWord(buffer, options?: SearchOptions): Occurrence | undefined {
      return findWord(buffer, options, true);
    },
  },
});
