import type { Position, SelectionBoundaries } from '../../buffer/index.js';

/** What to search for. A string is literal, unless `regex` or `wildcard` is set. */
export type Pattern = string | RegExp;

/** Part of the text: two positions, as `GetSelectionBoundaries` gives them, or two offsets. */
export type SearchRange =
  | Readonly<SelectionBoundaries>
  | readonly [from: number, to: number]
  | {
      /** The offset at which it starts. */
      readonly from: number;
      /** The offset at which it ends. */
      readonly to: number;
    };

/** How to search. */
export interface SearchOptions {
  /** Treats a string pattern as a regex. The `u` flag is added if the pattern compiles with it. */
  readonly regex?: boolean;
  /**
   * Treats a string pattern as a wildcard. `?` matches one character, and `*` any number. Neither matches a
   * line break.
   */
  readonly wildcard?: boolean;
  /**
   * Whether case matters. The default is true. A RegExp with the `i` flag ignores case whatever this says.
   */
  readonly matchCase?: boolean;
  /** Accepts only matches that neither start nor end inside a word. It works in any script. */
  readonly wholeWord?: boolean;
  /** Treats composed and decomposed accents as equal. A match must then cover whole characters. */
  readonly normalize?: boolean;
  /** Searches towards the start of the text. Only matches that end at or before `from` are found. */
  readonly backward?: boolean;
  /** Continues from the other end of the text when the search reaches one end. */
  readonly wrap?: boolean;
  /**
   * Where to start. A search for one match starts at the cursor by default. A search for all matches starts
   * at the edge of the text.
   */
  readonly from?: Readonly<Position>;
  /**
   * Accepts only matches inside a range, or inside a selection of any kind. `^`, `$` and lookarounds still
   * see the text outside it.
   */
  readonly within?: SearchRange | 'selection';
  /** Gives each replacement the case of its match: lower, upper or capitalised, word by word. */
  readonly preserveCase?: boolean;
  /**
   * Interprets escapes in a replacement string: `\n`, `\r`, `\t` and `\\`, and `\U`, `\L`, `\E`, `\u` and
   * `\l` to change case.
   */
  readonly escapes?: boolean;
  /**
   * Makes `ReplaceAll` and `CountOccurrences` skip an empty match directly after another match, as sed does.
   */
  readonly skipEmptyAfterMatch?: boolean;
  /**
   * A time limit for the whole search, in milliseconds. The search then fails with `TIMEOUT`. Without it,
   * only a pattern that stalls is stopped.
   */
  readonly timeoutMs?: number;
}

/** How far an asynchronous search has come. */
export interface SearchProgress {
  /** The UTF-16 units searched so far. */
  readonly done: number;
  /** The total length to search. For a lazy file that has not been fully scanned, it is an estimate. */
  readonly total: number;
  /** The matches so far. */
  readonly matches: number;
}

/** How to search without blocking. */
export interface AsyncSearchOptions extends SearchOptions {
  /** Ends the search with `ABORTED`. */
  readonly signal?: AbortSignal;
  /** Called each time that the search yields to the event loop, and once at its end. */
  readonly onProgress?: (progress: SearchProgress) => void;
}

/** A match. */
export interface Occurrence {
  /** The line in which it starts. */
  readonly line: number;
  /** The character at which it starts. */
  readonly character: number;
  /** The line in which it ends. */
  readonly endLine: number;
  /** The character after its last. */
  readonly endCharacter: number;
  /** The matched text. */
  readonly text: string;
  /**
   * The text that each group matched. Usually it is an array, in which `groups[0]` is `$1`. If the pattern
   * has named groups, it is an object keyed by name.
   */
  readonly groups: Readonly<Record<number | string, string | undefined>>;
}

/** Returns the new text for a match. It gets the same arguments as a function passed to `String#replace`. */
export type Replacer = ((match: string, ...groups: string[]) => unknown) | CallableFunction;

/**
 * What to put in place of a match: a string or a function. With a literal pattern, the string is inserted as
 * it is. Otherwise it is a template, which may refer to groups.
 */
export type Replacement = string | Replacer;
