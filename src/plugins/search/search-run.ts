import { VipbufError } from '../../buffer/index.js';
import type { Budget, TextReader } from '../../buffer/index.js';
import { runWatched } from '../../kit/index.js';
import { EDGE_CONTEXT, takeBetweenEdges } from './edges.js';
import { KnownSeams } from './known-seams.js';
import { cached, compile, invalidPattern, showPattern } from './pattern/compile.js';
import type { PatternSpec } from './pattern/compile.js';
import { checkLength, compileTime } from './pattern/cost.js';
import type { Hit, Matcher, Window } from './pattern/matcher.js';

/** UTF-16 units that one try of a regex may look at, ahead of its start or behind it. */
export const MAX_MATCH_REACH: number = 2 ** 26;

/** With no `timeoutMs`, how long a pattern may take over one window, plus 1 ms for each 1,000 units of it. */
export const MAX_STALL_MS: number = 3000;

/** Steps of a regex in a millisecond, guessed low. */
const STEPS_PER_MS = 400_000;

/** A pattern that compiles in about this time is tried however little is left, and one this short is not watched. */
const QUICK_COMPILE_MS = 50;
const SHORT_PATTERN = 256;

/** In a page, a macro's search that could take more steps than this on one window is tried in its worker first. */
const MOST_UNREHEARSED_STEPS = 2 ** 31;

/** The lengths of a search's first window, and of those that it grows to. */
export interface WindowSizes {
  readonly first: number;
  readonly usual: number;
}

/** What a search needs of its plugin. */
export interface SearchContext {
  readonly local: { readonly sizes: WindowSizes; seams?: KnownSeams };
  readonly textVersion: number;
  readonly budget: Budget | undefined;
  takeFirstEdited(): number;
}

/** One search: its text, its pattern and its time. */
export class SearchRun {
  readonly matcher: Matcher;
  readonly sizes: WindowSizes;
  /** The units passed so far. */
  searched: number = 0;
  /** The matches that were replaced without being given as hits. */
  unlisted: number = 0;
  /** The furthest offset whose text the matches so far depend on. A backward search resets it. */
  readTo: number = 0;
  private deadline: number;
  private readonly textVersion: number;

  constructor(
    private readonly context: SearchContext,
    readonly text: TextReader,
    readonly spec: PatternSpec,
    private readonly timeoutMs: number | undefined,
  ) {
    this.textVersion = context.textVersion;
    this.sizes = context.local.sizes;
    this.deadline = timeoutMs === undefined ? Infinity : performance.now() + timeoutMs;
    checkLength(spec, context.budget !== undefined);
    this.matcher = cached(spec) ?? this.compileInTime();
  }

  /** What earlier backward searches for this pattern learnt about a range of this text. */
  seamsOf(start: number, to: number): KnownSeams {
    const { context, matcher } = this;
    if (this.textVersion !== context.textVersion) return new KnownSeams(matcher, start, to);
    const edited = context.takeFirstEdited();
    let { seams } = context.local;
    if (!seams?.isFor(matcher, start, to)) seams = new KnownSeams(matcher, start, to);
    return (context.local.seams = edited < Infinity ? seams.afterEdit(edited) : seams);
  }

  /** Throws if the search, or the macro that runs it, is out of time. */
  checkTime(): void {
    this.context.budget?.spend(0);
    if (this.deadline < Infinity && performance.now() > this.deadline) throw this.timedOut(this.timeoutMs);
  }

  /** Notes text that a source has dealt with: its units, its matches and the units put in their place. */
  passOver(units: number, matches: number, inserted: number): void {
    this.searched += units;
    this.unlisted += matches;
    this.context.budget?.spend(inserted);
    this.checkTime();
  }

  /** A part of the text, which may be long. A macro pays for it before it is read. */
  copy(from: number, to: number): string {
    this.context.budget?.spend(to - from);
    return this.text.GetText(from, to);
  }

  /** Stops the clock until the returned function is called. */
  pause(): () => void {
    const left = this.deadline - performance.now();
    return () => void (this.deadline = performance.now() + left);
  }

  /** Whether matching in a text of this length must be tried elsewhere first, since nothing here could stop it. */
  needsRehearsal(length: number): boolean {
    return (
      this.context.budget?.rehearse !== undefined && this.matcher.worstCase(length) > MOST_UNREHEARSED_STEPS
    );
  }

  /** The next matches in a window, at most `most`. Fewer mean that it has no more to give. */
  take(window: Window, most: number): Hit[] {
    this.readTo = Math.max(this.readTo, window.base + window.text.length + EDGE_CONTEXT);
    if (!this.spec.wholeWord && !this.spec.normalize) return this.takeInTime(window, most);
    return takeBetweenEdges(this, window, most, (count) => this.takeInTime(window, count));
  }

  /** Only a script's limit holds here. With `timeoutMs` alone, a slow pattern is compiled and kept. */
  private compileInTime(): Matcher {
    const { spec } = this;
    const left = (this.context.budget?.deadline ?? Infinity) - performance.now();
    if (left === Infinity) return compile(spec);
    if (compileTime(spec) <= Math.max(left, QUICK_COMPILE_MS)) {
      const matcher =
        spec.source.length <= SHORT_PATTERN ? compile(spec) : runWatched(() => compile(spec), left + 2);
      if (matcher) return matcher;
    }
    this.checkTime();
    throw new VipbufError(
      'TIMEOUT',
      `The pattern ${showPattern(spec)} takes longer to compile than the macro has left. ` +
        "Make it shorter, or raise the macro's timeoutMs.",
    );
  }

  /** The matcher's `take`, stopped if it runs away. */
  private takeInTime(window: Window, most: number): Hit[] {
    const { matcher } = this;
    const { length } = window.text;
    const deadline = Math.min(this.deadline, this.context.budget?.deadline ?? Infinity);
    const stall = this.timeoutMs === undefined ? MAX_STALL_MS + length / 1000 : Infinity;
    const allowed = deadline === Infinity ? stall : Math.min(stall, deadline - performance.now());
    let hits: Hit[] | undefined;
    try {
      const trial = this.needsRehearsal(length) && matcher.trialOf?.(window, most);
      if (trial) this.context.budget?.rehearse?.(...trial);
      const harmless = matcher.worstCase(length) <= allowed * STEPS_PER_MS;
      // The extra time makes sure that a deadline has passed by the time the watchdog fires.
      hits = harmless
        ? matcher.take(window, most)
        : runWatched(() => matcher.take(window, most), allowed + 2);
    } catch (error) {
      if (error instanceof SyntaxError) throw invalidPattern(this.spec, error);
      throw error instanceof RangeError ? this.tooLarge(window.base + window.next, length) : error;
    }
    if (hits) return hits;
    this.checkTime();
    throw this.timedOut(allowed);
  }

  tooLarge(offset: number, units: number = MAX_MATCH_REACH): VipbufError {
    return new VipbufError(
      'TOO_LARGE',
      `From offset ${offset}, the pattern ${showPattern(this.spec)} needs more text at once than can be ` +
        `matched (${units} characters). Bound its repeats, as in .{0,1000}, or search within a range.`,
    );
  }

  private timedOut(milliseconds: number = 0): VipbufError {
    return new VipbufError(
      'TIMEOUT',
      `The search for ${showPattern(this.spec)} was stopped after ${Math.max(0, Math.round(milliseconds))} ms. ` +
        'Look for repeats that can match the same text, as in (a+)+, or give a larger timeoutMs.',
    );
  }
}
