import { checkOffset } from '../api/coordinates.js';
import { check } from '../check.js';
import type { RopeReader } from '../rope/reader.js';
import { NEWLINE } from '../strings.js';
import type { Point } from './point.js';
import { Span } from './span.js';

/** A cursor with its selection, as offsets. */
export interface OffsetSelection {
  /** The end that stays when the selection is extended. */
  readonly anchor: number;
  /** The end where the cursor is. With nothing selected, it equals the anchor. */
  readonly head: number;
  /** How many characters past the end of its line the anchor lies. Left out if none. */
  readonly anchorPastEnd?: number;
  /** The same for the head. */
  readonly headPastEnd?: number;
}

export function offsetSelectionOf(span: Span): OffsetSelection {
  const { start, end, backward } = span;
  const ends = backward ? { anchor: end, head: start } : { anchor: start, head: end };
  if (span.startOverhang === 0 && span.endOverhang === 0) return ends;
  const [anchor, head] = span.ends();
  return {
    ...ends,
    ...(anchor.overhang > 0 && { anchorPastEnd: anchor.overhang }),
    ...(head.overhang > 0 && { headPastEnd: head.overhang }),
  };
}

export function checkedSpan(rope: RopeReader, selection: OffsetSelection): Span {
  const { anchor, head, anchorPastEnd, headPastEnd } = check.options(selection, 'Each selection');
  return Span.between(
    checkedPoint(rope, anchor, anchorPastEnd, '"anchor"', '"anchorPastEnd"'),
    checkedPoint(rope, head, headPastEnd, '"head"', '"headPastEnd"'),
  );
}

function checkedPoint(
  rope: RopeReader,
  given: unknown,
  pastEnd: unknown,
  name: string,
  pastName: string,
): Point {
  const offset = rope.pairStart(checkOffset(rope, given, name));
  const overhang = pastEnd === undefined ? 0 : check.index(pastEnd, pastName);
  const next = overhang > 0 ? rope.codeAt(offset) : NEWLINE;
  if (next >= 0 && next !== NEWLINE)
    check.fail(pastName, `0, as offset ${offset} does not end a line`, pastEnd);
  return { offset, overhang };
}
