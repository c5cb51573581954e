import { SyncBailHook } from 'tapable';
import { check, definePlugin } from '../../buffer/index.js';
import type { PluginContext, TextBuffer } from '../../buffer/index.js';
import { lineLengthUpTo } from '../../kit/index.js';
import { parserOf } from './rules.js';
import type { Parser } from './rules.js';
import { SyntaxCache } from './syntax-cache.js';
import type { ParsedLine, SyntaxRules, SyntaxSpan } from './types.js';

export type { SyntaxSpan };

/** A longer line is not parsed: it has no spans and leaves the state as it was. */
export const MAX_HIGHLIGHTED_LINE_LENGTH = 20_000;
export const DEFAULT_SYNTAX_LOOKBACK = 10_000;
/** Lines that are on average longer than this shorten the lookback, which so bounds the text too. */
const LOOKBACK_LINE_LENGTH = 200;

/** The options of `createBuffer` that `highlight` reads. */
export interface HighlightOptions {
  /**
   * How many lines are parsed to find the state before a line that is jumped to: 10,000 by default, fewer
   * if they are long. Beyond that the parser starts afresh. `Infinity` is always exact.
   */
  readonly syntaxLookback?: number;
}

/** The hook that `highlight` adds. */
export interface HighlightHooks {
  /** From a line and the state before it, at first `undefined`, to its spans and the next state. The first answer counts. */
  readonly parseSyntax: SyncBailHook<[text: string, state: unknown], ParsedLine | undefined>;
}

interface Cached {
  readonly cache: SyntaxCache;
  /** The `textVersion` that it is right for. */
  version: number;
}

interface HighlightLocal {
  readonly lookback: number;
  rules: Parser | undefined;
  /** The hook's listeners when the caches were filled. */
  taps: readonly object[];
  /** The cache that follows the edits, and one for text that an open transaction has changed. */
  committed: Cached | undefined;
  pending: Cached | undefined;
  observing: boolean;
}

type Context = PluginContext<object, HighlightLocal, HighlightHooks>;

const NO_SPANS: readonly SyntaxSpan[] = Object.freeze([]);

/** Copies of a parser's spans: in order, inside the line and apart. */
function tidy(spans: readonly SyntaxSpan[], length: number): readonly SyntaxSpan[] {
  if (!Array.isArray(spans)) check.fail('"spans" in the answer to parseSyntax', 'an array', spans);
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
  const text = buffer.GetLineText(line);
  const parsed = context.ask(context.hooks.parseSyntax, text, state) ?? context.local.rules?.(text, state);
  try {
    if (parsed) return { spans: tidy(parsed.spans, length), state: parsed.state };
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
      committed.cache.follow(event);
      committed.version = context.textVersion;
    });
  }
  return cache;
}

/** Syntax highlighting: lines are parsed when asked for, and after an edit only until the state settles. */
export const highlight = definePlugin({
  name: 'highlight',
  local: ({ syntaxLookback: lookback = DEFAULT_SYNTAX_LOOKBACK }: HighlightOptions): HighlightLocal => ({
    lookback: lookback === Infinity ? lookback : check.index(lookback, 'syntaxLookback'),
    rules: undefined,
    taps: NO_SPANS,
    committed: undefined,
    pending: undefined,
    observing: false,
  }),
  hooks: (): HighlightHooks => ({ parseSyntax: new SyncBailHook(['text', 'state']) }),
  queries: {
    /** The styled stretches of a line, by default the position's, in order; a jump parses up to `syntaxLookback` lines. */
    GetSyntaxSpans(buffer, line: number = buffer.GetModificationLine()): readonly SyntaxSpan[] {
      buffer.GetOffset(line, 0); // refuses a line that is not there
      if (!this.local.rules && this.hooks.parseSyntax.taps.length === 0) return NO_SPANS;
      return cacheOf(this, buffer).spansOf(line);
    },
  },
  methods: {
    /** Sets the language of the built-in parser, which has the lines that no `parseSyntax` listener answers; nothing turns it off. */
    SetSyntaxRules(_buffer, rules: SyntaxRules | undefined): void {
      this.local.rules = rules === undefined ? undefined : parserOf(rules);
      forget(this.local);
    },

    /** Forgets all that was parsed, for when a `parseSyntax` listener has changed its language or theme. */
    ClearSyntaxCache(): void {
      forget(this.local);
    },
  },
});
