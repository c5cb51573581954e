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
  /** Reads a string as a wildcard: `?` is one character of a line, and `*` any number. */
  readonly wildcard?: boolean;
  /** Whether case matters, which it does by default. A RegExp's `i` flag holds either way. */
  readonly matchCase?: boolean;
  /** Takes only matches that neither start nor end inside a word, in any script. */
  readonly wholeWord?: boolean;
  /** Matches composed and decomposed accents alike, and takes only matches of whole characters. */
  readonly normalize?: boolean;
  /** Goes towards the start of the text, through the matches that end by `from`. */
  readonly backward?: boolean;
  /** Goes on from the other end. */
  readonly wrap?: boolean;
  /** Where to start: by default the position when one match is wanted, and the text's edge when all are. */
  readonly from?: Readonly<Position>;
  /** Keeps matches inside a range, or inside a selection of any kind. `^`, `$` and lookarounds still see out. */
  readonly within?: SearchRange | 'selection';
  /** Gives each replacement the case of its match: lower, upper or capitalised, word by word. */
  readonly preserveCase?: boolean;
  /** Reads `\n`, `\r`, `\t`, `\\` and the changes of case `\U`, `\L`, `\E`, `\u`, `\l` in a replacement string. */
  readonly escapes?: boolean;
  /** Has `ReplaceAll` and `CountOccurrences` pass over an empty match where another just ended, as sed does. */
  readonly skipEmptyAfterMatch?: boolean;
  /** Ends the whole search with `TIMEOUT` after this long. Without it, only a pattern that stalls is stopped. */
  readonly timeoutMs?: number;
}

/** How far an asynchronous search has come. */
export interface SearchProgress {
  /** The UTF-16 units searched so far. */
  readonly done: number;
  /** The units to search in all. For a lazy file that is not counted yet, it is an estimate. */
  readonly total: number;
  /** The matches so far. */
  readonly matches: number;
}

/** How to search without blocking. */
export interface AsyncSearchOptions extends SearchOptions {
  /** Ends the search with `ABORTED`. */
  readonly signal?: AbortSignal;
  /** Called whenever the search gives way to other work, and once at its end. */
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
  /** What the groups matched; `groups[0]` is `$1`. It is an array, or with named groups an object by name. */
  readonly groups: Readonly<Record<number | string, string | undefined>>;
}

/** Gives the new text for a match. It gets what a function given to `String#replace` does. */
export type Replacer = ((match: string, ...groups: string[]) => unknown) | CallableFunction;

/** What to put in place of a match: a template, which for a literal pattern is plain text, or a function. */
export type Replacement = string | Replacer;
