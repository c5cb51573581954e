import { definePlugin, VipbufError } from '../../buffer/index.js';
import type { ChangeList, PluginContext, TextReader } from '../../buffer/index.js';
import { selections } from '../selections/index.js';
import { recall, remember } from './last-search.js';
import type { SearchState } from './last-search.js';
import { hitAfter, originOf, positionOffset, selectedFrom } from './next-match.js';
import { pace, splitOptions } from './pace.js';
import type { Hit } from './pattern/matcher.js';
import { Replacing } from './replace.js';
import { checkOptions, requestOf } from './request.js';
import type { SearchBuffer, SearchRequest } from './request.js';
import { firstHit, occurrenceOf, occurrences, scan, scanInOrder } from './scan.js';
import { SearchRun } from './search-run.js';
import type { WindowSizes } from './search-run.js';
import type { AsyncSearchOptions, Occurrence, Pattern, Replacement, SearchOptions } from './types.js';

export interface Local {
  readonly sizes: WindowSizes;
  /** The match that a query last gave, from which the next goes on while the rest is as it was. */
  found?: { hit: Hit; backward: boolean; offset: number; version: number; last: SearchState['last'] };
  /** What `ReplaceAllAsync` has gathered, while it calls `ReplaceAll`. */
  gathered?: { changes: ChangeList; count: number };
}

type Context = PluginContext<SearchState, Local>;

/** V8 allocates strings much longer than 32 KiB slowly. */
const WINDOW_SIZES: WindowSizes = { first: 128, usual: 32 * 1024 };

function start(context: Context, text: TextReader, request: SearchRequest): SearchRun {
  return new SearchRun(context, text, request.spec, request.timeoutMs);
}

/** Begins a search for one match, which becomes the last search. */
function startOne(
  context: Context,
  buffer: SearchBuffer,
  pattern: Pattern,
  options: SearchOptions,
  text: TextReader = buffer,
): [SearchRun, SearchRequest, offset: number] {
  const request = requestOf(buffer, pattern, options);
  const run = start(context, text, request);
  remember(context, pattern, options);
  return [run, request, positionOffset(buffer)];
}

function report(
  context: Context,
  text: TextReader,
  hit: Hit | undefined,
  offset: number,
  backward: boolean,
): Occurrence | undefined {
  if (!hit) return undefined;
  const bare = { ...hit, text: '', match: undefined };
  context.local.found = {
    hit: bare,
    backward,
    offset,
    version: context.textVersion,
    last: context.state.last,
  };
  return occurrenceOf(text, hit);
}

function findAgain(
  context: Context,
  buffer: SearchBuffer,
  given: Pattern | undefined,
  extra: SearchOptions | undefined,
  backward: boolean,
): Occurrence | undefined {
  const [pattern, recalled] = recall(context, given, checkOptions(extra));
  if (pattern === undefined) return undefined;
  const options = { ...recalled, backward };
  const [run, request, offset] = startOne(context, buffer, pattern, options);
  const { found } = context.local;
  const goesOn =
    given === undefined &&
    request.from === undefined &&
    found?.backward === backward &&
    found.offset === offset &&
    found.version === context.textVersion &&
    found.last === context.state.last;
  const selected = request.from === undefined ? selectedFrom(buffer, offset) : undefined;
  const shown = goesOn ? found.hit : selected === undefined ? undefined : { from: selected, to: offset };
  const near = !shown ? offset : backward ? shown.from : shown.to;
  const origin = goesOn ? near : originOf(request, options, near, true);
  // After a match, one that touches it is the next. Otherwise the one that starts here is the present one.
  const touching = backward || (shown !== undefined && shown.from < shown.to);
  const hit = hitAfter(run, request, origin, ({ from, to }) => from === origin && (from === to || !touching));
  return report(context, buffer, hit, offset, backward);
}

/** Finding and replacing, in bounded memory on a text of any size. */
export const search = definePlugin({
  name: 'search',
  requires: [selections],
  state: (): SearchState => ({ last: undefined }),
  local: ({ nodeSize }: { readonly nodeSize?: number }): Local => ({
    sizes: nodeSize === undefined ? WINDOW_SIZES : { first: nodeSize, usual: 2 * nodeSize },
  }),
  commands: {
    /** Selects the next match, moves to its end and says whether there is one. With no pattern, it repeats the last search. */
    SelectNextOccurrence(buffer, pattern?: Pattern, options?: SearchOptions): boolean {
      const [wanted, how] = recall(this, pattern, checkOptions(options));
      if (wanted === undefined) return false;
      if (pattern === undefined) this.recordAs(wanted, how);
      const [run, request, offset] = startOne(this, buffer, wanted, how);
      const { backward } = request;
      const origin = originOf(
        request,
        how,
        (backward ? selectedFrom(buffer, offset) : undefined) ?? offset,
        true,
      );
      // Selecting an empty match where the position is would never get on, but /^/ must find the first line.
      const hit = hitAfter(run, request, origin, ({ from, to }) => {
        if (from !== to || from !== origin || request.from !== undefined) return false;
        return backward || buffer.GetModificationCharacter() > 0 || selectedFrom(buffer, offset) === offset;
      });
      if (!hit) return false;
      const [line, character] = buffer.GetPosition(hit.from);
      const [endLine, endCharacter] = buffer.GetPosition(hit.to);
      buffer.SetSelectionBoundaries(line, character, endLine, endCharacter);
      buffer.SetModificationPosition(endLine, endCharacter);
      return true;
    },

    /** Replaces the match that is selected, or else the next, moves past the new text and says whether there was one. */
    ReplaceOccurrence(buffer, pattern: Pattern, replacement: Replacement, options?: SearchOptions): boolean {
      const how = checkOptions(options);
      const [run, request, offset] = startOne(this, buffer, pattern, how);
      const changes = buffer.CreateChangeList();
      const replacing = new Replacing(run, changes, replacement, request.preserveCase);
      const selected =
        request.from === undefined && how.within !== 'selection' ? selectedFrom(buffer, offset) : undefined;
      const atSelection =
        selected === undefined
          ? undefined
          : firstHit(scan(run, { ...request, backward: false, wrap: false }, selected));
      const isSelected =
        atSelection !== undefined && atSelection.from === selected && atSelection.to === offset;
      const hit = isSelected
        ? atSelection
        : firstHit(scan(run, request, originOf(request, how, offset, true)));
      if (!hit) return false;
      replacing.add([hit]);
      replacing.finish();
      buffer.ApplyChanges(changes);
      if (how.within !== 'selection') buffer.ClearSelection();
      buffer.SetModificationPosition(
        ...buffer.GetPosition(request.backward ? hit.from : hit.to + replacing.growth),
      );
      return true;
    },

    /** Replaces every match, wherever the position is, and returns how many there were. */
    ReplaceAll(buffer, pattern: Pattern, replacement: Replacement, options?: SearchOptions): number {
      const { gathered } = this.local;
      this.local.gathered = undefined;
      if (gathered) {
        buffer.ApplyChanges(gathered.changes);
        return gathered.count;
      }
      const request = requestOf(buffer, pattern, checkOptions(options));
      const run = start(this, buffer.Snapshot(), request);
      const changes = buffer.CreateChangeList();
      const replacing = new Replacing(run, changes, replacement, request.preserveCase);
      for (const hits of scanInOrder(run, request)) replacing.add(hits);
      replacing.finish();
      buffer.ApplyChanges(changes);
      return replacing.count;
    },
  },
  queries: {
    /** The first match from the position on, which stays where it is. */
    FindOccurrence(buffer, pattern: Pattern, options?: SearchOptions): Occurrence | undefined {
      const how = checkOptions(options);
      const [run, request, offset] = startOne(this, buffer, pattern, how);
      const hit = firstHit(scan(run, request, originOf(request, how, offset, false)));
      return report(this, buffer, hit, offset, request.backward);
    },

    /** The first match that starts after the position. With no pattern it repeats the last search, and goes on from its match. */
    FindNextOccurrence(buffer, pattern?: Pattern, options?: SearchOptions): Occurrence | undefined {
      return findAgain(this, buffer, pattern, options, false);
    },

    /** The last match before the position. With no pattern it repeats the last search, and goes on from its match. */
    FindPreviousOccurrence(buffer, pattern?: Pattern, options?: SearchOptions): Occurrence | undefined {
      return findAgain(this, buffer, pattern, options, true);
    },

    /** Iterates over every match in the text as it is at the call, searching only as far as it is asked to. */
    FindAll(buffer, pattern: Pattern, options?: SearchOptions): IterableIterator<Occurrence> {
      const request = requestOf(buffer, pattern, checkOptions(options));
      const run = start(this, buffer.Snapshot(), request);
      return occurrences(run, scan(run, request), run.pause());
    },

    /** The number of matches, wherever the position is. */
    CountOccurrences(buffer, pattern: Pattern, options?: SearchOptions): number {
      const request = requestOf(buffer, pattern, checkOptions(options));
      let count = 0;
      for (const hits of scanInOrder(start(this, buffer, request), request)) count += hits.length;
      return count;
    },

    /** The pattern and the options that a search with no pattern would use. */
    GetLastSearch(): { pattern: Pattern; options: SearchOptions } | undefined {
      const { last } = this.state;
      return last && { pattern: last.pattern, options: { ...last.options } };
    },
  },
  methods: {
    /** `FindOccurrence` without blocking, in the text as it is at the call. */
    async FindOccurrenceAsync(
      buffer,
      pattern: Pattern,
      options?: AsyncSearchOptions,
    ): Promise<Occurrence | undefined> {
      const [how, pacing] = splitOptions(options);
      const [run, request, offset] = startOne(this, buffer, pattern, how, buffer.Snapshot());
      let hit: Hit | undefined;
      const matches = scan(run, request, originOf(request, how, offset, false));
      await pace(run, matches, pacing, (hits) => (hit = hits[0]) !== undefined);
      return hit && occurrenceOf(run.text, hit);
    },

    /** `CountOccurrences` without blocking, in the text as it is at the call. */
    async CountOccurrencesAsync(buffer, pattern: Pattern, options?: AsyncSearchOptions): Promise<number> {
      const [how, pacing] = splitOptions(options);
      const request = requestOf(buffer, pattern, how);
      const run = start(this, buffer.Snapshot(), request);
      return pace(run, scanInOrder(run, request), pacing, () => {});
    },

    /** `ReplaceAll` without blocking. The text changes at the end, all at once; an edit before that makes it fail. */
    async ReplaceAllAsync(
      buffer,
      pattern: Pattern,
      replacement: Replacement,
      options?: AsyncSearchOptions,
    ): Promise<number> {
      const [how, pacing] = splitOptions(options);
      const request = requestOf(buffer, pattern, how);
      const run = start(this, buffer.Snapshot(), request);
      const changes = buffer.CreateChangeList();
      const replacing = new Replacing(run, changes, replacement, request.preserveCase);
      const version = this.textVersion;
      const count = await pace(run, scanInOrder(run, request), pacing, (hits) => {
        if (this.textVersion !== version)
          throw new VipbufError(
            'INVALID_STATE',
            'The text was edited during ReplaceAllAsync, so nothing was replaced. Run it again.',
          );
        replacing.add(hits);
      });
      replacing.finish();
      // Going through the command has it recorded, and lets an override of it have its say.
      this.local.gathered = { changes, count };
      try {
        return (buffer as unknown as { ReplaceAll(...args: unknown[]): number }).ReplaceAll(
          pattern,
          replacement,
          how,
        );
      } finally {
        this.local.gathered = undefined;
      }
    },
  },
});
