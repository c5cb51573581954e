import { check, definePlugin, MAX_SELECTIONS, VipbufError } from '../../buffer/index.js';
import type { BufferWith, SelectionBoundaries } from '../../buffer/index.js';
import { cursors } from '../cursors/index.js';
import { words } from '../words/index.js';
import { search } from '../search/index.js';
import type { Pattern, SearchOptions } from '../search/index.js';

/** The pattern and options as given, or with no pattern those of the last search under the given options. */
function orLastSearch(
  buffer: BufferWith<[typeof search]>,
  pattern: Pattern | undefined,
  options: SearchOptions,
): [Pattern | undefined, SearchOptions] {
  const last = pattern === undefined ? buffer.GetLastSearch() : undefined;
  return last ? [last.pattern, { ...last.options, ...options }] : [pattern, options];
}

/** What the position points at: the selected text, or else its word. */
function pointedAt(
  buffer: BufferWith<[typeof words]>,
  options: SearchOptions,
): [string, SearchOptions] | undefined {
  if (options.within === 'selection') return undefined;
  const literal = { ...options, regex: false, wildcard: false };
  const selected = buffer.GetSelectionText();
  if (selected !== '') return [selected, literal];
  const word = buffer.GetCurrentWord();
  return word === undefined ? undefined : [word, { wholeWord: true, ...literal }];
}

/** A vertical block between the ends of a match of several lines would hold other text than the match. */
function selectAsStream(buffer: BufferWith<[typeof cursors]>, match: SelectionBoundaries | undefined): void {
  if (match && match[0] < match[2] && buffer.GetBlockType() === 'vertical') buffer.SetBlockType('stream');
}

/** A cursor at every match. */
export const selectOccurrences = definePlugin({
  name: 'selectOccurrences',
  requires: [search, words, cursors],
  overridesWhile: { SelectNextOccurrence: (_state, buffer) => buffer.GetBlockType() === 'vertical' },
  commands: {
    /**
     * Selects the next match, and moves the cursor to its end. Returns whether there was a match. With no
     * pattern, it repeats the last search.
     */
    SelectNextOccurrence(buffer, pattern?: Pattern, options?: SearchOptions): boolean {
      const [wanted, how] = orLastSearch(buffer, pattern, check.options(options, 'The search options'));
      // Only the outermost command says how it is recorded.
      if (pattern === undefined && wanted !== undefined) this.recordAs(wanted, how);
      const found = this.replaced.SelectNextOccurrence(pattern, options);
      if (found) selectAsStream(buffer, buffer.GetSelectionBoundaries());
      return found;
    },

    /**
     * Selects every match, and returns how many there are. With no pattern, it searches for the selected
     * text. If nothing is selected, it uses the word at the cursor, or else the last search.
     */
    SelectAllOccurrences(buffer, pattern?: Pattern, options?: SearchOptions): number {
      const given = check.options(options, 'The search options');
      const pointed = pattern === undefined ? pointedAt(buffer, given) : undefined;
      const [wanted, how] = pointed ?? orLastSearch(buffer, pattern, given);
      if (wanted === undefined) {
        // FindAll checks the options at once, and searches only when it is iterated.
        buffer.FindAll(' ', how);
        return 0;
      }
      if (pattern === undefined && !pointed) this.recordAs(wanted, how);
      const list: SelectionBoundaries[] = [];
      for (const { line, character, endLine, endCharacter } of buffer.FindAll(wanted, how)) {
        if (list.push([line, character, endLine, endCharacter]) <= MAX_SELECTIONS) continue;
        throw new VipbufError(
          'TOO_LARGE',
          `There are more than ${MAX_SELECTIONS} matches to select. Search within a range, or use ReplaceAll.`,
        );
      }
      if (list.length > 0) buffer.SetSelections(list);
      for (const match of list) selectAsStream(buffer, match);
      return list.length;
    },
  },
});
