/** A part of a line that is drawn in one style. */
export interface SyntaxSpan {
  /** Its first character. */
  readonly from: number;
  /** The character after its last. */
  readonly to: number;
  /** The name of the style, such as a CSS class or a colour. Your program decides how to draw it. */
  readonly style: string;
}

/** What a `parseSyntax` listener returns for a line. */
export interface ParsedLine {
  /** The styled parts of the line. Where they overlap, the one that starts first wins. */
  readonly spans: readonly SyntaxSpan[];
  /**
   * The state for the next line. Never change it after you return it. States are compared with their `equals`
   * method if they have one, and otherwise as plain data.
   */
  readonly state?: unknown;
}

/**
 * A language for the built-in parser. The match that starts first wins. If two start at the same place, the
 * order is comments, patterns, strings, numbers, words, characters.
 */
export interface SyntaxRules {
  /** What starts a `'comment'` that runs to the end of the line, such as `['//']`. */
  readonly lineComments?: readonly string[];
  /** The start and the end of each kind of `'comment'` that may span lines, such as `[['<!--', '-->']]`. */
  readonly blockComments?: readonly (readonly [start: string, end: string])[];
  /** Regexes by style. Each is matched against one line at a time. */
  readonly patterns?: Readonly<Record<string, RegExp>>;
  /** The quotes of each kind of `'string'` that ends with its line, unless the line break is escaped. */
  readonly strings?: readonly string[];
  /** The quotes of each kind of `'string'` that may span lines. */
  readonly multilineStrings?: readonly string[];
  /** The escape character in strings. The default is a backslash. Pass `''` for none. */
  readonly escape?: string;
  /** Whether decimal, hexadecimal, octal and binary numbers get the style `'number'`. */
  readonly numbers?: boolean;
  /** Whole words by style, such as `{ keyword: ['if', 'else'] }`. */
  readonly words?: Readonly<Record<string, readonly string[]>>;
  /** Whether the case of `words` matters; by default it does. */
  readonly matchCase?: boolean;
  /** Single characters by style, such as `{ operator: '+-=' }`. */
  readonly characters?: Readonly<Record<string, string>>;
}

/** What starts and ends comments, in the order that the syntax rules give. Write new comments with the first. */
export interface CommentTokens {
  /** What starts a comment that runs to the end of the line. */
  readonly lineComments: readonly string[];
  /** The start and the end of each kind of block comment. */
  readonly blockComments: readonly (readonly [start: string, end: string])[];
}

/** The kinds of text in which brackets and quotes are not code. */
export type SyntaxContext = 'string' | 'comment';
