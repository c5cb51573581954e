import { definePlugin, VipbufError } from '../../buffer/index.js';
import type { BufferWith, SelectionBoundaries } from '../../buffer/index.js';
import { MAX_SELECTIONS } from '../cursors/cursor-set.js';
import { cursors } from '../cursors/index.js';
import { words } from '../words/index.js';
import { recall } from './context.js';
import { search } from './plugin.js';
import { checkOptions, checkWithoutPattern } from './request.js';
import type { Pattern, SearchOptions } from './types.js';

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

/** A cursor at every match. */
export const selectOccurrences = definePlugin({
  name: 'selectOccurrences',
  requires: [search, words, cursors],
  commands: {
    /** Selects every match and returns how many. With no pattern it takes the selected text, else the word at the position, else the last search. */
    SelectAllOccurrences(buffer, pattern?: Pattern, options?: SearchOptions): number {
      const given = checkOptions(options);
      const pointed = pattern === undefined ? pointedAt(buffer, given) : undefined;
      const [wanted, how] = pointed ?? recall(buffer.GetLastSearch(), pattern, given);
      if (wanted === undefined) return checkWithoutPattern(buffer, how) ?? 0;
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
      return list.length;
    },
  },
});
