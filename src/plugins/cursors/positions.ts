// Between the lines and characters that commands take and the offsets of a selection set.
import { check } from '../../buffer/index.js';
import type { OffsetSelection, Position, TextReader } from '../../buffer/index.js';

/** A cursor with its selection. The cursor is at the head; without a selection, the anchor is too. */
export type CursorSelection = [
  anchorLine: number,
  anchorCharacter: number,
  headLine: number,
  headCharacter: number,
];

export function checkedSelection(selection: unknown): CursorSelection {
  if (!Array.isArray(selection) || (selection.length !== 2 && selection.length !== 4)) {
    check.fail('Each selection', 'a line and a character, or two of each', selection);
  }
  const numbers = Array.from(selection as unknown[], (each) => check.index(each, 'Each line and character'));
  const [line, character, headLine = line, headCharacter = character] = numbers;
  return [line, character, headLine, headCharacter];
}

export function toOffsets(text: TextReader, selection: Readonly<CursorSelection>): OffsetSelection {
  const [line, character, headLine, headCharacter] = selection;
  const anchor = text.GetOffset(line, character);
  const anchorPastEnd = Math.max(0, character - text.GetLineLength(line));
  if (line === headLine && character === headCharacter) {
    return { anchor, head: anchor, anchorPastEnd, headPastEnd: anchorPastEnd };
  }
  const head = text.GetOffset(headLine, headCharacter);
  return {
    anchor,
    head,
    anchorPastEnd,
    headPastEnd: Math.max(0, headCharacter - text.GetLineLength(headLine)),
  };
}

export function toPositions(text: TextReader, selection: OffsetSelection): CursorSelection {
  const { anchorPastEnd = 0, headPastEnd = 0 } = selection;
  const anchor: Position = text.GetPosition(selection.anchor);
  const head = selection.head === selection.anchor ? anchor : text.GetPosition(selection.head);
  return [anchor[0], anchor[1] + anchorPastEnd, head[0], head[1] + headPastEnd];
}
