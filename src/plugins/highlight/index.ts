import { SyncBailHook, SyncHook } from 'tapable';
import { check, definePlugin } from '../../buffer/index.js';
import type { PluginContext, TextBuffer } from '../../buffer/index.js';
import { lineLengthUpTo } from '../../kit/index.js';
import { commentTokensOf, contextBetween, contextOfCharacter } from './context.js';
import { parserOf } from './rules.js';
import type { Parser } from './rules.js';
import { SyntaxCache } from './syntax-cache.js';
import type { CommentTokens, ParsedLine, SyntaxContext, SyntaxRules, SyntaxSpan } from './types.js';
import { watchTaps } from './watch-taps.js';

export type { SyntaxSpan };

/** A longer line is not parsed: it has no spans and leaves the state as it was. */
export const MAX_HIGHLIGHTED_LINE_LENGTH = 20_000;
export const DEFAULT_SYNTAX_LOOKBACK = 10_000;
/** Lines that are on average longer than this shorten the lookback, which so bounds the text too. */
const LOOKBACK_LINE_LENGTH = 200;

/** The options of `createBuffer` that `highlight` reads. */
export interface HighlightOptions {
  /**
   * How far the parser looks back for a known state after a jump, in lines. The default is 10,000, or fewer
   * if the lines are long. If it finds no state, it starts there with an empty one. Pass `Infinity` for exact
   * results at any cost.
   */
  readonly syntaxLookback?: number;
}

/** The hooks that `highlight` adds. */
export interface HighlightHooks {
  /**
   * Tap this to add a parser. The listener gets a line's text, the state at the line's start, and the line's
   * number. The state at the first line is `undefined`. Return the line's spans and the state for the next
   * line. The first listener that returns a result wins.
   */
  readonly parseSyntax: SyncBailHook<[text: string, state: unknown, line: number], ParsedLine | undefined>;
  /**
   * Fires when styles may have changed without an edit: after new rules, after clearing the cache, and when a
   * parser is added or removed.
   */
  readonly syntaxChange: SyncHook<[]>;
}

interface Cached {
  readonly cache: SyntaxCache;
  /** The `textVersion` that it is right for. */
  version: number;
}

interface HighlightLocal {
  readonly lookback: number;
  rules: Parser | undefined;
  comments: CommentTokens;
  /** The hook's listeners when the caches were filled. */
  taps: readonly object[];
  /** The cache that follows the edits, and one for text that an open transaction has changed. */
  committed: Cached | undefined;
  pending: Cached | undefined;
  observing: boolean;
  announce?: () => void;
}

type Context = PluginContext<object, HighlightLocal, HighlightHooks>;

const NO_SPANS: readonly SyntaxSpan[] = Object.freeze([]);
const NO_COMMENTS: CommentTokens = commentTokensOf({});

/** Copies of a parser's spans: in order, inside the line and apart. */
function tidy(spans: readonly SyntaxSpan[], length: number): readonly SyntaxSpan[] {
  if (!Array.isArray(spans)) check.fail('The "spans" that a parseSyntax listener returns', 'an array', spans);
  const tidied: SyntaxSpan[] = [];
  let end = 0;
  for (const span of spans.toSorted((a, b) => a.from - b.from)) {
    const from = Math.max(end, check.index(span.from, '"from" of a span'));
    const to = Math.min(length, check.index(span.to, '"to" of a span'));
    if (from >= to) continue;
    tidied.push({ from, to, style: check.string(span.style, '"style" of a span') });
    end = to;
  }
  return Object.freeze(tidied);
}

function parseLine(context: Context, buffer: TextBuffer, line: number, state: unknown): ParsedLine {
  context.budget?.spend(0);
  const length = lineLengthUpTo(buffer, line, MAX_HIGHLIGHTED_LINE_LENGTH + 1);
  if (length > MAX_HIGHLIGHTED_LINE_LENGTH) return { spans: NO_SPANS, state };
  return parseText(context, buffer.GetLineText(line), line, state);
}

function parseText(context: Context, text: string, line: number, state: unknown): ParsedLine {
  const parsed =
    context.ask(context.hooks.parseSyntax, text, state, line) ?? context.local.rules?.(text, state);
  try {
    if (parsed) return { spans: tidy(parsed.spans, text.length), state: parsed.state };
  } catch (error) {
    // A faulty parser costs the colours, not the screen.
    context.reportError(error);
  }
  return { spans: NO_SPANS, state };
}

function lookbackAt(buffer: TextBuffer, line: number, lookback: number): number {
  const earliest = Math.max(0, buffer.GetOffset(line, 0) - lookback * LOOKBACK_LINE_LENGTH);
  return Math.min(lookback, line - buffer.GetPosition(earliest)[0]);
}

function forget(local: HighlightLocal): void {
  local.committed = local.pending = undefined;
}

function announce(context: Context): void {
  context.onCommit((context.local.announce ??= (): void => context.emit(context.hooks.syntaxChange)));
}

function hasParser({ local, hooks }: Context): boolean {
  return local.rules !== undefined || hooks.parseSyntax.taps.length > 0;
}

/** Whether a listener declares the third parameter, so that its answer may depend on where a line is. */
function readsLineNumbers({ hooks }: Context): boolean {
  return hooks.parseSyntax.taps.some(({ fn }) => (fn?.length ?? 0) > 2);
}

function cacheOf(context: Context, buffer: TextBuffer): SyntaxCache {
  const { local, textVersion: version } = context;
  const { taps } = context.hooks.parseSyntax;
  if (taps.length !== local.taps.length || taps.some((tap, index) => tap !== local.taps[index])) {
    local.taps = taps.slice();
    forget(local);
  }
  for (const cached of [local.committed, local.pending]) if (cached?.version === version) return cached.cache;
  const cache = new SyntaxCache(
    (line, state) => parseLine(context, buffer, line, state),
    (line) => lookbackAt(buffer, line, local.lookback),
  );
  local[context.inTransaction ? 'pending' : 'committed'] = { cache, version };
  if (!local.observing) {
    local.observing = true;
    context.observe((event) => {
      const { committed } = local;
      local.pending = undefined;
      // An earlier observer may have asked for spans, and so made a cache of the new text already.
      if (!committed || committed.version === context.textVersion) return;
      committed.cache.follow(event, readsLineNumbers(context));
      committed.version = context.textVersion;
    });
  }
  return cache;
}

/**
 * Syntax highlighting. A line is parsed when its spans are first asked for. After an edit, parsing stops at
 * the first line that starts in the same state as before.
 */
export const highlight = definePlugin({
  name: 'highlight',
  local: ({ syntaxLookback: lookback = DEFAULT_SYNTAX_LOOKBACK }: HighlightOptions): HighlightLocal => ({
    lookback: lookback === Infinity ? lookback : check.index(lookback, 'syntaxLookback'),
    rules: undefined,
    comments: NO_COMMENTS,
    taps: NO_SPANS,
    committed: undefined,
    pending: undefined,
    observing: false,
  }),
  hooks: (): HighlightHooks => ({
    parseSyntax: new SyncBailHook(['text', 'state', 'line']),
    syntaxChange: new SyncHook([]),
  }),
  queries: {
    /**
     * Returns the styled spans of a line, in order. The default is the cursor's line. After a jump, it may
     * parse up to `syntaxLookback` lines.
     */
    GetSyntaxSpans(buffer, line: number = buffer.GetModificationLine()): readonly SyntaxSpan[] {
      buffer.GetOffset(line, 0); // refuses a line that is not there
      return hasParser(this) ? cacheOf(this, buffer).entryOf(line).spans : NO_SPANS;
    },

    /**
     * Returns `'string'` or `'comment'` if the character at an offset is in one. With `'cursor'`, it answers
     * for text that would be typed there.
     */
    GetSyntaxContext(
      buffer,
      offset: number,
      of: 'character' | 'cursor' = 'character',
    ): SyntaxContext | undefined {
      check.oneOf(of, 'The second argument', ['character', 'cursor']);
      const [line, at] = buffer.GetPosition(offset);
      if (!hasParser(this)) return undefined;
      const length = lineLengthUpTo(buffer, line, MAX_HIGHLIGHTED_LINE_LENGTH + 1);
      if (length > MAX_HIGHLIGHTED_LINE_LENGTH) return undefined;
      const { spans, before } = cacheOf(this, buffer).entryOf(line);
      if (of === 'character' && at < length) return contextOfCharacter(spans, at);
      const text = buffer.GetLineText(line);
      if (readsLineNumbers(this)) return contextBetween(spans, text, at, this.local.comments);
      // Only the parser knows whether a span that ends here is closed, so it gets the line with a space typed in.
      const typed = parseText(this, `${text.slice(0, at)} ${text.slice(at)}`, line, before);
      return contextOfCharacter(typed.spans, at);
    },

    /** The `lineComments` and `blockComments` of the syntax rules. Both lists are empty without rules. */
    GetCommentTokens(): CommentTokens {
      return this.local.comments;
    },
  },
  methods: {
    /**
     * Sets the language of the built-in parser. That parser styles each line for which no `parseSyntax`
     * listener returns a result. Pass `undefined` to turn it off.
     */
    SetSyntaxRules(_buffer, rules: SyntaxRules | undefined): void {
      this.local.rules = rules === undefined ? undefined : parserOf(rules);
      this.local.comments = commentTokensOf(rules ?? {});
      forget(this.local);
      announce(this);
    },

    /**
     * Clears the cached spans of all lines, or of the lines from a first to a last one. Call it when your
     * `parseSyntax` listener would now give other results.
     */
    ClearSyntaxCache(_buffer, firstLine?: number, lastLine: number | undefined = firstLine): void {
      const { local } = this;
      // As a bound listener it may be handed an event, which means all lines.
      if (typeof firstLine !== 'number') forget(local);
      else {
        check.index(firstLine, 'The first line');
        const last =
          lastLine === Infinity ? lastLine : check.count(lastLine, 'The last line', firstLine, Infinity);
        local.pending = undefined;
        // A cache that has yet to follow an edit has other line numbers.
        if (local.committed?.version === this.textVersion) local.committed.cache.drop(firstLine, last);
        else forget(local);
      }
      announce(this);
    },
  },
  apply(): void {
    watchTaps(this.hooks.parseSyntax, () => announce(this));
  },
});
