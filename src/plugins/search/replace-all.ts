// The changes of a ReplaceAll. Where one literal becomes another, a source may replace in whole chunks
// itself, so that millions of matches are never decoded, listed or spilled.
import type { ChangeList } from '../../buffer/index.js';
import { LiteralMatcher } from './pattern/matcher.js';
import { lengthOf } from './prefilter.js';
import type { SearchRequest } from './request.js';
import { scanForward } from './scan-forward.js';
import type { Scan } from './scan-forward.js';
import { scanInOrder } from './scan.js';
import type { SearchRun } from './search-run.js';
import { hasLoneSurrogate } from './surrogates.js';
import { fixedText } from './template.js';
import type { Replacement } from './types.js';

/** A chunk with fewer matches keeps a change for each, which a listener and a journal take more cheaply. */
const FEWEST_MATCHES = 2;

/** Other text is scanned this many usual windows at a time, since each scan starts slowly. */
const WINDOWS_PER_SCAN = 64;

function* scanByChunks(
  run: SearchRun,
  [from, to]: SearchRequest['ranges'][number],
  replacement: string,
  changes: ChangeList,
): Scan {
  const literal = run.spec.source;
  /** Gives the matches that start from `from` up to `end`, and moves `from` past them. */
  function* catchUp(end: number): Scan {
    for (const hits of scanForward(run, from, Math.min(to, end + literal.length - 1))) {
      from = hits.at(-1)?.to ?? from;
      yield hits;
    }
    from = Math.max(from, end);
  }
  let end = from;
  for (const piece of run.text.Pieces(from, to < Infinity ? to : undefined)) {
    const start = end;
    end += lengthOf(piece);
    const whole = typeof piece !== 'string' && end - start === piece.chunk.length;
    const replaced = whole ? piece.chunk.replaceAll?.(literal, replacement) : undefined;
    const { count = 0 } = replaced ?? {};
    if (replaced && (count === 0 || (count >= FEWEST_MATCHES && changes.wouldMerge(start, end)))) {
      if (from < start) yield* catchUp(start);
      if (from > start) continue;
      if (count > 0) changes.addChunk(start, end, replaced.chunk);
      run.passOver(end - start, count, count * replacement.length);
      from = end;
      yield [];
    } else if (count >= FEWEST_MATCHES || end - from > WINDOWS_PER_SCAN * run.sizes.usual + literal.length) {
      yield* catchUp(end);
    }
  }
  if (from < end) yield* catchUp(end);
}

/**
 * The matches to replace, in text order. Each batch must be in `changes` before the next is asked for.
 * Those that it puts there itself are counted in `run.unlisted`.
 */
export function scanToReplace(
  run: SearchRun,
  request: SearchRequest,
  replacement: Replacement,
  changes: ChangeList,
): Scan {
  const { spec, ranges, from, preserveCase, escapes } = request;
  // Half a surrogate pair matches or not by what lies beside it.
  const exact = run.matcher instanceof LiteralMatcher && !hasLoneSurrogate(spec.source) && !preserveCase;
  const text = exact && typeof replacement === 'string' ? fixedText(replacement, escapes) : undefined;
  if (text === undefined || text === spec.source) return scanInOrder(run, request);
  const [start, end] = ranges[0] ?? [0, 0];
  const isBig =
    ranges.length === 1 &&
    run.text.ClampOffset(Math.min(end, start + 2 * run.sizes.usual)) > start + run.sizes.usual;
  return isBig && from === undefined
    ? scanByChunks(run, ranges[0], text, changes)
    : scanInOrder(run, request);
}
