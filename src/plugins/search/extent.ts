// Lays a pattern's reach over the text, to find how far from an offset the pattern could get.
import { characterOf } from './pattern/reach.js';
import type { Reach, Span } from './pattern/reach.js';
import type { SearchRun } from './search-run.js';
import { wholeOffset } from './surrogates.js';

/** A span this short is taken whole, without reading the text. */
const LONGEST_UNREAD_SPAN = 256;

const runs = new WeakMap<Span, { forward: RegExp; backward: RegExp }>();

/** How many units at the start of `block`, or going backward at its end, belong to the span. */
function runLength(span: Span, flags: string, block: string, direction: 1 | -1): number {
  let regexes = runs.get(span);
  if (!regexes) {
    const run = `(${characterOf(span)}*)`;
    regexes = { forward: new RegExp(run, `${flags}y`), backward: new RegExp(`(?<=${run})`, `${flags}y`) };
    runs.set(span, regexes);
  }
  const regex = direction > 0 ? regexes.forward : regexes.backward;
  regex.lastIndex = direction > 0 ? 0 : block.length;
  return (regex.exec(block) as RegExpExecArray)[1].length;
}

function cross(run: SearchRun, span: Span, offset: number, direction: 1 | -1, most: number): number {
  const { text, sizes, matcher } = run;
  const units = Math.min(span.units, most);
  if (units <= LONGEST_UNREAD_SPAN) return wholeOffset(text, offset + direction * units, direction);
  let at = offset;
  for (let size = sizes.first; Math.abs(at - offset) < units; size = Math.min(2 * size, sizes.usual)) {
    const edge = wholeOffset(text, at + direction * size, direction);
    const block = text.GetText(Math.min(at, edge), Math.max(at, edge));
    const length = runLength(span, matcher.flags, block, direction);
    at += direction * length;
    if (length < block.length || block === '') break;
    run.checkTime();
  }
  return wholeOffset(text, at, direction);
}

/** The furthest offset that `reach` gets to from `offset`. It gives up once it has gone `most` units. */
export function extentOf(
  run: SearchRun,
  reach: Reach,
  offset: number,
  direction: 1 | -1,
  most: number,
): number {
  let at = offset;
  for (let index = 0; index < reach.length && Math.abs(at - offset) < most; index++) {
    const span = reach[direction > 0 ? index : reach.length - 1 - index];
    at = cross(run, span, at, direction, most - Math.abs(at - offset));
  }
  return at;
}
