import { extentOf } from './extent.js';
import type { Hit, Window } from './pattern/matcher.js';
import type { RequiredLiteral } from './pattern/required-literal.js';
import { candidates, endOfLiteral } from './prefilter.js';
import type { Candidate } from './prefilter.js';
import { MAX_MATCH_REACH } from './search-run.js';
import type { SearchRun } from './search-run.js';
import { splitsPair, wholeOffset } from './surrogates.js';

/** Matches in batches, one for each bounded piece of work, so a batch may be empty. */
export type Scan = Generator<Hit[], void, undefined>;

const LARGEST_BATCH = 1024;

/** The prefilter is asked about this many usual windows at a time. */
const WINDOWS_PER_SKIP = 256;

/** The widest character: an assertion sees one beyond all that a pattern can reach. */
const CHARACTER = 2;

/** The furthest offset that the pattern can look at from the start or the end of a match at `offset`. */
function horizon(run: SearchRun, offset: number, direction: 1 | -1): number {
  const { sight } = run.matcher;
  if (!sight) return offset;
  const reach = direction > 0 ? sight.ahead : sight.behind;
  const edge = extentOf(run, reach, offset, direction, MAX_MATCH_REACH);
  if (Math.abs(edge - offset) >= MAX_MATCH_REACH) throw run.tooLarge(offset);
  return direction > 0 ? wholeOffset(run.text, edge + CHARACTER, 1) : Math.max(0, edge - CHARACTER);
}

function readWindow(run: SearchRun, from: number, size: number, to: number): Window {
  const base = horizon(run, from, -1);
  // One unit more tells whether the text goes on, and whether the window would split a pair.
  const reached = run.text.ClampOffset(Math.min(from + size + 1, to));
  if (reached <= from + size) {
    const text = run.text.GetText(base, horizon(run, reached, 1));
    return { text, base, end: reached - base, final: true, next: from - base };
  }
  const text = run.text.GetText(base, reached);
  const end = text.length - (splitsPair(text, text.length - 1) ? 0 : 1);
  return { text: text.slice(0, end), base, end, final: false, next: from - base };
}

/**
 * Matches in the lines that the prefilter has at hand, so that the text around them is never read.
 * Returns the offset after the last of them, and the first candidate that needs a window, or `limit`.
 */
function* scanLines(
  run: SearchRun,
  leads: Iterable<Candidate>,
  from: number,
  limit: number,
  lastStart: number,
): Generator<Hit[], [from: number, candidate: number]> {
  let hits: Hit[] = [];
  let most = 1;
  for (const { offset, line } of leads) {
    if (line === undefined || offset + line.length > lastStart || !run.matcher.staysInLine) {
      limit = offset;
      break;
    }
    const window = { text: line, base: offset, end: line.length, final: true, next: 1 };
    for (const hit of run.take(window, Infinity)) hits.push(hit);
    run.searched += offset + line.length - from;
    from = offset + line.length;
    if (hits.length < most) continue;
    yield hits;
    hits = [];
    most = Math.min(4 * most, LARGEST_BATCH);
  }
  if (hits.length > 0) yield hits;
  return [from, Math.max(from, run.text.ClampOffset(limit))];
}

/**
 * Passes over text in which no match can start, since the pattern's literal is too far away. Returns
 * the first offset at which one can, or `Infinity`, and where the literal may be.
 */
function* skip(
  run: SearchRun,
  { literal, before }: RequiredLiteral,
  from: number,
  to: number,
  lastStart: number,
): Generator<Hit[], [from: number, candidate: number]> {
  const { text, sizes } = run;
  for (let candidate = from, end = Infinity; ;) {
    // Where matches can start far before the literal, steps double, so that looking back stays linear.
    const limit = Math.min(candidate + Math.max(WINDOWS_PER_SKIP * sizes.usual, candidate - from), to, end);
    const leads = candidates(run, literal, candidate, limit);
    [from, candidate] = yield* scanLines(run, leads, from, limit, Math.min(to, lastStart));
    const fits = text.ClampOffset(Math.min(candidate + literal.length, to)) === candidate + literal.length;
    const start = fits
      ? extentOf(run, before, wholeOffset(text, candidate, -1), -1, candidate - from)
      : candidate;
    run.searched += Math.max(0, start - from);
    from = fits ? Math.max(from, start) : Infinity;
    if (!fits || candidate < limit || from > lastStart) return [from, candidate];
    if (to === Infinity && end === Infinity) end = endOfLiteral(text, literal);
    if (candidate >= end) return [Infinity, Infinity];
    yield [];
    run.checkTime();
  }
}

/**
 * The matches that a global regex finds from `from` on, which end by `to` and start by `lastStart`.
 * Windows and batches start small, since many searches want one match that is near.
 */
export function* scanForward(run: SearchRun, from: number, to: number, lastStart: number = to): Scan {
  const { matcher, sizes } = run;
  const { required, margin } = matcher;
  let size = sizes.first;
  let most = 1;
  let candidate = -1;
  while (from <= lastStart) {
    const window = readWindow(run, from, Math.min(size, MAX_MATCH_REACH) + margin, to);
    for (let full = true; full;) {
      const hits = run.take(window, most);
      full = hits.length === most;
      if (full) most = Math.min(4 * most, LARGEST_BATCH);
      if (hits.length > 0 && hits[hits.length - 1].from > lastStart) {
        return yield hits.filter((hit) => hit.from <= lastStart);
      }
      const reached = window.base + (window.final && !full ? window.end : Math.min(window.next, window.end));
      run.searched += reached - from;
      if (reached === from && !window.final && size >= MAX_MATCH_REACH) throw run.tooLarge(from);
      from = reached;
      yield hits;
      run.checkTime();
    }
    if (window.final) return;
    // A try that ran into the end of the window is made again with twice the text.
    size = Math.max(Math.min(4 * size, sizes.usual), 2 * (window.end - window.next - margin));
    // Windows overlap by the margin, so a long one would have the same text read many times.
    if (margin > sizes.usual) size = Math.max(size, margin);

    if (required && from > candidate && from <= lastStart) {
      const before = from;
      [from, candidate] = yield* skip(run, required, from, to, lastStart);
      run.readTo = Math.max(run.readTo, candidate + required.literal.length);
      if (from === Infinity) return;
      // Where the literal is rare, a small window around each is enough.
      if (from - before > sizes.usual / 8) size = sizes.first;
    }
  }
}
