// The order in which a request's matches are met: over its ranges, in its direction, and round the end.
import type { TextReader } from '../../buffer/index.js';
import type { Hit } from './pattern/matcher.js';
import type { SearchRequest } from './request.js';
import { scanBackward } from './scan-backward.js';
import { scanForward } from './scan-forward.js';
import type { Scan } from './scan-forward.js';
import type { SearchRun } from './search-run.js';
import type { Occurrence } from './types.js';

type Ranges = SearchRequest['ranges'];

function* forwardOverEach(run: SearchRun, ranges: Ranges, from: number, lastStart: number): Scan {
  for (const [start, end, last = end] of ranges) {
    if (end >= from) yield* scanForward(run, Math.max(start, from), end, Math.min(last, lastStart));
  }
}

function forward(run: SearchRun, ranges: Ranges, from: number, lastStart: number): Scan {
  // A macro may search on each of a million lines, where one generator more shows.
  if (ranges.length !== 1) return forwardOverEach(run, ranges, from, lastStart);
  const [start, end, last = end] = ranges[0];
  return scanForward(run, Math.max(start, from), end, Math.min(last, lastStart));
}

function* backward(run: SearchRun, ranges: Ranges, from: number): Scan {
  for (let index = ranges.length - 1; index >= 0; index--) {
    const [start, end, lastStart] = ranges[index];
    if (start > from) continue;
    const last = Math.min(end, from);
    const matches = scanBackward(run, start, end, last < Infinity ? last : run.text.GetLength());
    yield* lastStart === undefined ? matches : filtered(matches, (hit) => hit.from <= lastStart);
  }
}

/** Yields the batches of a scan up to the first match that fails `test`. */
function* takeWhile(scan: Scan, test: (hit: Hit) => boolean): Scan {
  for (const hits of scan) {
    const failed = hits.findIndex((hit) => !test(hit));
    if (failed >= 0) return yield hits.slice(0, failed);
    yield hits;
  }
}

function* forwardAndRound(run: SearchRun, ranges: Ranges, from: number): Scan {
  let firstStart = Infinity;
  for (const hits of forward(run, ranges, from, Infinity)) {
    if (hits.length > 0) firstStart = Math.min(firstStart, hits[0].from);
    yield hits;
  }
  yield* takeWhile(forward(run, ranges, 0, from - 1), (hit) => hit.to <= firstStart);
}

function* backwardAndRound(run: SearchRun, ranges: Ranges, from: number): Scan {
  yield* backward(run, ranges, from);
  const later = ranges.filter(([, end]) => end > from);
  yield* takeWhile(backward(run, later, Infinity), (hit) => hit.to > from);
}

/** The matches in the order of the request, from `from` or else from the edge of the text. */
export function scan(run: SearchRun, request: SearchRequest, from: number | undefined = request.from): Scan {
  const { ranges } = request;
  if (request.wrap && from !== undefined) {
    return request.backward ? backwardAndRound(run, ranges, from) : forwardAndRound(run, ranges, from);
  }
  return request.backward
    ? backward(run, ranges, from ?? Infinity)
    : forward(run, ranges, from ?? 0, Infinity);
}

function* filtered(scan: Scan, test: (hit: Hit) => boolean): Scan {
  for (const hits of scan) yield hits.filter(test);
}

function withoutEmptyAfterMatch(scan: Scan): Scan {
  let end = -1;
  return filtered(scan, ({ to }) => {
    const advances = to > end;
    end = to;
    return advances;
  });
}

/** The matches of the request in text order, for work that wants them all. With `wrap`, that is all that there are. */
export function scanInOrder(run: SearchRun, request: SearchRequest): Scan {
  const { ranges, backward, wrap } = request;
  const from = wrap ? undefined : request.from;
  const matches =
    backward && from !== undefined
      ? filtered(forward(run, ranges, 0, from), (hit) => hit.to <= from)
      : forward(run, ranges, from ?? 0, Infinity);
  return request.skipEmptyAfterMatch ? withoutEmptyAfterMatch(matches) : matches;
}

export function firstHit(scan: Scan): Hit | undefined {
  for (let step = scan.next(); !step.done; step = scan.next())
    if (step.value.length > 0) return step.value[0];
  return undefined;
}

/** A copy. V8 would otherwise keep a whole window alive for each slice of it that the caller holds. */
function detached(slice: string): string {
  return (' ' + slice).slice(1);
}

function groupsOf(match: Hit['match']): Occurrence['groups'] {
  const numbered = match?.slice(1).map((group) => group && detached(group)) ?? [];
  if (!match?.groups) return numbered as unknown as Occurrence['groups'];
  const named = Object.entries(match.groups).map(([name, group]) => [name, group && detached(group)]);
  const groups = Object.fromEntries(named);
  numbered.forEach((value, index) => Object.defineProperty(groups, index, { value }));
  return groups;
}

export function occurrenceOf(text: TextReader, hit: Hit): Occurrence {
  const [line, character] = text.GetPosition(hit.from);
  const [endLine, endCharacter] = text.GetPosition(hit.to);
  return { line, character, endLine, endCharacter, text: detached(hit.text), groups: groupsOf(hit.match) };
}

/** The clock stands still while the caller has a match. */
export function* occurrences(
  run: SearchRun,
  matches: Scan,
  resume: () => void,
): IterableIterator<Occurrence> {
  resume();
  for (const hits of matches) {
    const resume = run.pause();
    for (const hit of hits) yield occurrenceOf(run.text, hit);
    resume();
  }
}
