// Where a search for one match starts, given the position and the selection.
import type { Hit } from './pattern/matcher.js';
import type { SearchBuffer, SearchRequest } from './request.js';
import { firstHit, scan } from './scan.js';
import type { SearchRun } from './search-run.js';
import { wholeOffset } from './surrogates.js';
import type { SearchOptions } from './types.js';

export function positionOffset(buffer: SearchBuffer): number {
  const [line, character] = buffer.GetModificationPosition();
  return buffer.GetOffset(line, character);
}

/** Where the selection starts, if it ends at `offset` as a selected match does. It may be empty. */
export function selectedFrom(buffer: SearchBuffer, offset: number): number | undefined {
  const anchor = buffer.GetSelectionAnchor();
  const head = buffer.GetSelectionHead();
  if (!anchor || !head || buffer.GetOffset(...head) !== offset) return undefined;
  const start = buffer.GetOffset(...anchor);
  return start <= offset ? start : undefined;
}

/**
 * The offset at which a search for one match starts; nothing for the edge of its ranges. A search that
 * is `stepping` from match to match is at its end, not outside, when it has come to the far edge.
 */
export function originOf(
  request: SearchRequest,
  { within }: SearchOptions,
  offset: number,
  stepping: boolean,
): number | undefined {
  const { from, ranges, backward } = request;
  if (from !== undefined || within === undefined) return from ?? offset;
  if (ranges.length === 0) return undefined;
  const [start, end] = [ranges[0][0], ranges[ranges.length - 1][1]];
  // Making a selection leaves the position at its edge, and that is no step of a search.
  const outside = offset === (backward ? start : end) && (!stepping || within === 'selection');
  return outside || offset < start || offset > end ? undefined : offset;
}

/** The first match from `origin` that is not `passed`. If only a passed one is left, wrapping comes round to it. */
export function hitAfter(
  run: SearchRun,
  request: SearchRequest,
  origin: number | undefined,
  passed: (hit: Hit) => boolean,
): Hit | undefined {
  const hit = firstHit(scan(run, request, origin));
  if (!hit || origin === undefined || !passed(hit)) return hit;
  const { backward, wrap } = request;
  // An empty match is stepped over by a character, and any other by its length, as a global regex does.
  const step = backward ? -1 : 1;
  const far = backward ? hit.from : hit.to;
  const next = hit.from === hit.to ? wholeOffset(run.text, far + step, step) : far;
  if (next !== origin) return firstHit(scan(run, request, next));
  return wrap ? firstHit(scan(run, request, backward ? Infinity : 0)) : undefined;
}
