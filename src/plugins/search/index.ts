import { definePlugin, VipbufError } from '../../buffer/index.js';
import type { ChangeList } from '../../buffer/index.js';
import { selections } from '../selections/index.js';
import { begin, recall, remember } from './context.js';
import type { SearchLocal, SearchState } from './context.js';
import { keepSelected } from './keep-selected.js';
import { originOf, positionOffset } from './next-match.js';
import { find, findAgain, replaceNext, selectNext } from './one-match.js';
import { pace, splitOptions } from './pace.js';
import type { Hit } from './pattern/matcher.js';
import { scanToReplace } from './replace-all.js';
import { Replacing } from './replace.js';
import { checkOptions, checkWithoutPattern } from './request.js';
import { occurrenceOf, occurrences, scan, scanInOrder } from './scan.js';
import type { WindowSizes } from './search-run.js';
import type { AsyncSearchOptions, Occurrence, Pattern, Replacement, SearchOptions } from './types.js';

export type { Occurrence, Pattern, SearchOptions };

/** V8 allocates strings much longer than 32 KiB slowly. */
const WINDOW_SIZES: WindowSizes = { first: 128, usual: 32 * 1024 };

/** Finding and replacing, in bounded memory on a text of any size. */
export const search = definePlugin({
  name: 'search',
  requires: [selections],
  traits: {
    SelectNextOccurrence: { search: { pattern: 0, options: 1 } },
    ReplaceOccurrence: { search: { pattern: 0, options: 2 } },
    ReplaceAll: { fails: 'never' },
    FindOccurrence: { fails: 'undefined' },
    FindNextOccurrence: { fails: 'undefined' },
    FindPreviousOccurrence: { fails: 'undefined' },
  },
  state: (): SearchState => ({ last: undefined }),
  local: ({ nodeSize }: { readonly nodeSize?: number }): SearchLocal => ({
    sizes: nodeSize === undefined ? WINDOW_SIZES : { first: nodeSize, usual: 2 * nodeSize },
  }),
  commands: {
    /**
     * Selects the next match, and moves the cursor to its end. Returns whether there was a match. With no
     * pattern, it repeats the last search.
     */
    SelectNextOccurrence(buffer, pattern?: Pattern, options?: SearchOptions): boolean {
      const [wanted, how] = recall(this.state.last, pattern, checkOptions(options));
      if (wanted === undefined) return checkWithoutPattern(buffer, how) ?? false;
      if (pattern === undefined) this.recordAs(wanted, how);
      return selectNext(this, buffer, wanted, how);
    },

    /**
     * Replaces the selected match, or the next match if none is selected. Moves the cursor past the new text.
     * Returns whether there was a match.
     */
    ReplaceOccurrence(buffer, pattern: Pattern, replacement: Replacement, options?: SearchOptions): boolean {
      return replaceNext(this, buffer, pattern, replacement, checkOptions(options));
    },

    /** Replaces every match, wherever the cursor is. Returns the number of matches. */
    ReplaceAll(buffer, pattern: Pattern, replacement: Replacement, options?: SearchOptions): number {
      const { gathered } = this.local;
      this.local.gathered = undefined;
      const apply = (list: ChangeList): void => {
        const edit = (): void => buffer.ApplyChanges(list);
        return options?.within === 'selection' ? keepSelected(buffer, edit) : edit();
      };
      if (gathered && [pattern, replacement, options].every((each, index) => each === gathered.args[index])) {
        apply(gathered.changes);
        return gathered.count;
      }
      const [run, request] = begin(this, buffer, pattern, checkOptions(options), buffer.Snapshot());
      const changes = buffer.CreateChangeList();
      const replacing = new Replacing(run, changes, replacement, request);
      for (const hits of scanToReplace(run, request, replacement, changes)) replacing.add(hits);
      replacing.finish();
      apply(changes);
      return replacing.count + run.unlisted;
    },
  },
  queries: {
    /** Finds the first match at or after the cursor. The cursor does not move. */
    FindOccurrence(buffer, pattern: Pattern, options?: SearchOptions): Occurrence | undefined {
      return find(this, buffer, pattern, checkOptions(options));
    },

    /**
     * Finds the first match that starts after the cursor. With no pattern, it repeats the last search and
     * continues from that search's match.
     */
    FindNextOccurrence(buffer, pattern?: Pattern, options?: SearchOptions): Occurrence | undefined {
      return findAgain(this, buffer, pattern, { ...checkOptions(options), backward: false });
    },

    /**
     * Finds the last match before the cursor. With no pattern, it repeats the last search and continues from
     * that search's match.
     */
    FindPreviousOccurrence(buffer, pattern?: Pattern, options?: SearchOptions): Occurrence | undefined {
      return findAgain(this, buffer, pattern, { ...checkOptions(options), backward: true });
    },

    /**
     * Iterates over every match. It searches only as far as you iterate. Edits made after the call do not
     * affect it.
     */
    FindAll(buffer, pattern: Pattern, options?: SearchOptions): IterableIterator<Occurrence> {
      const [run, request] = begin(this, buffer, pattern, checkOptions(options), buffer.Snapshot());
      // A rehearsal stops the search to run it again, which an iterator cannot do halfway.
      if (this.budget?.rehearse && run.needsRehearsal(buffer.EstimateLength()))
        Array.from(scan(run, request), () => {});
      return occurrences(run, scan(run, request), run.pause());
    },

    /** Counts the matches, wherever the cursor is. */
    CountOccurrences(buffer, pattern: Pattern, options?: SearchOptions): number {
      let count = 0;
      for (const hits of scanInOrder(...begin(this, buffer, pattern, checkOptions(options))))
        count += hits.length;
      return count;
    },

    /** Returns the pattern and the options of the last search. A search with no pattern uses these. */
    GetLastSearch():
      | {
          /** What was searched for. */
          pattern: Pattern;
          /** The options of that search, except those for where to search and in which direction. */
          options: SearchOptions;
        }
      | undefined {
      const { last } = this.state;
      return last && { pattern: last.pattern, options: { ...last.options } };
    },
  },
  methods: {
    /**
     * Like `FindOccurrence`, but it does not block the event loop. It searches the text as it was at the
     * call.
     */
    async FindOccurrenceAsync(
      buffer,
      pattern: Pattern,
      options?: AsyncSearchOptions,
    ): Promise<Occurrence | undefined> {
      const [how, pacing] = splitOptions(options);
      const [run, asked] = begin(this, buffer, pattern, how, buffer.Snapshot());
      const request = { ...asked, from: originOf(asked, how, positionOffset(buffer), false) };
      remember(this, pattern, how);
      let hit: Hit | undefined;
      await pace(run, request, scan(run, request), pacing, (hits) => (hit = hits[0]) !== undefined);
      return hit && occurrenceOf(run.text, hit);
    },

    /**
     * Like `CountOccurrences`, but it does not block the event loop. It searches the text as it was at the
     * call.
     */
    async CountOccurrencesAsync(buffer, pattern: Pattern, options?: AsyncSearchOptions): Promise<number> {
      const [how, pacing] = splitOptions(options);
      const [run, request] = begin(this, buffer, pattern, how, buffer.Snapshot());
      return pace(run, request, scanInOrder(run, request), pacing, () => {});
    },

    /**
     * Like `ReplaceAll`, but it does not block the event loop. All replacements are made at once, at the end.
     * It fails if the text is edited before then.
     */
    async ReplaceAllAsync(
      buffer,
      pattern: Pattern,
      replacement: Replacement,
      options?: AsyncSearchOptions,
    ): Promise<number> {
      const [how, pacing] = splitOptions(options);
      const [run, request] = begin(this, buffer, pattern, how, buffer.Snapshot());
      const changes = buffer.CreateChangeList();
      const replacing = new Replacing(run, changes, replacement, request);
      const { textVersion } = this;
      const checkUnedited = (): void => {
        if (this.textVersion === textVersion) return;
        const message = 'The text was edited during ReplaceAllAsync, so nothing was replaced. Run it again.';
        throw new VipbufError('INVALID_STATE', message);
      };
      const matches = scanToReplace(run, request, replacement, changes);
      const count = await pace(run, request, matches, pacing, (hits) => {
        checkUnedited();
        replacing.add(hits);
      });
      replacing.finish();
      checkUnedited();
      // Going through the command has it recorded as what it is.
      const args = [pattern, replacement, how];
      this.local.gathered = { args, changes, count };
      try {
        return Reflect.apply(Reflect.get(buffer, 'ReplaceAll'), buffer, args);
      } finally {
        this.local.gathered = undefined;
      }
    },
  },
});
