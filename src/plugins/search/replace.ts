import { check } from '../../buffer/index.js';
import type { TextReader } from '../../buffer/index.js';
import { BatchedCalls } from '../../kit/index.js';
import type { BatchCallback } from '../../kit/index.js';
import type { Hit } from './pattern/matcher.js';
import { inCaseOf } from './preserve-case.js';
import type { SearchRequest } from './request.js';
import type { SearchRun } from './search-run.js';
import { compileTemplate } from './template.js';
import type { Replacement, Replacer } from './types.js';

/** A replacement function gets the whole text, as from `String#replace`, only if it is no longer than this. */
export const MAX_SHARED_TEXT: number = 2 ** 22;

function wholeText(text: TextReader): string | undefined {
  return text.ClampOffset(MAX_SHARED_TEXT + 1) > MAX_SHARED_TEXT ? undefined : text.GetText();
}

function argumentsOf({ from, text, match }: Hit, whole: string | undefined): unknown[] {
  if (!match) return [text, from, whole];
  return match.groups ? [...match, from, whole, match.groups] : [...match, from, whole];
}

/** Turns matches, given in text order, into changes. */
export class Replacing {
  /** The matches so far. */
  count: number = 0;
  /** How much longer the changes so far make the text. */
  growth: number = 0;
  private readonly replace: (hit: Hit) => void;
  private readonly preserveCase: boolean;
  private calls: BatchedCalls<Hit> | undefined;

  constructor(
    private readonly run: SearchRun,
    private readonly changes: { add(from: number, to: number, text: string): void },
    replacement: Replacement,
    { preserveCase, escapes }: SearchRequest,
  ) {
    this.preserveCase = preserveCase;
    if (typeof replacement === 'function') {
      let call: ((hit: Hit) => void) | undefined;
      this.replace = (hit) => (call ??= this.callerOf(replacement))(hit);
    } else {
      if (typeof replacement !== 'string')
        check.fail('The replacement', 'a string or a function', replacement);
      const fill = compileTemplate(run, replacement, escapes);
      this.replace = (hit) => this.put(fill(hit), hit);
    }
  }

  add(hits: readonly Hit[]): void {
    this.count += hits.length;
    for (const hit of hits) this.replace(hit);
  }

  /** Call it after the last match. */
  finish(): void {
    this.calls?.flush();
  }

  private put(text: string, hit: Hit): void {
    if (this.preserveCase) text = inCaseOf(hit.text, text);
    this.changes.add(hit.from, hit.to, text);
    this.growth += text.length - hit.text.length;
  }

  private callerOf(replacer: Replacer): (hit: Hit) => void {
    const text = wholeText(this.run.text);
    const shared = text === undefined ? undefined : { text };
    const calls = new BatchedCalls<Hit>(
      replacer as BatchCallback,
      (result, hit) => this.put(String(result), hit),
      shared,
    );
    this.calls = calls;
    const whole = calls.batched ? undefined : text;
    let end: number | undefined;
    return (hit) => {
      // A waiting match keeps its window alive, so the text between matches counts towards a batch too.
      const passed = Math.min(hit.from - (end ?? hit.from), this.run.sizes.usual / 8);
      end = hit.to;
      const size = hit.match?.reduce((sum, group) => sum + (group?.length ?? 0), 0) ?? hit.text.length;
      calls.call(argumentsOf(hit, whole), size + passed, hit);
    };
  }
}
