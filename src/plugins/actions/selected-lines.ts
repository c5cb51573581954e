import type { Host } from './host.js';

export const LINE_COMMANDS = [
  'DeleteLines',
  'DuplicateLines',
  'MoveLinesUp',
  'MoveLinesDown',
  'JoinLines',
  'InsertTab',
  'RemoveTabFromSelection',
] as const;

/** A command that takes a range of lines. */
export type LineCommand = (typeof LINE_COMMANDS)[number];

/** The runs of lines that the cursors and their selections touch, from the bottom up. To be joined, a single line takes the next along, and runs that only meet stay apart. */
export function selectedLineRanges(buffer: Host, joining: boolean): [from: number, to: number][] {
  const ranges: [number, number][] = [];
  for (const [anchorLine, anchorCharacter, headLine, headCharacter] of buffer.GetSelections()) {
    const from = Math.min(anchorLine, headLine);
    const [bottom, character] =
      anchorLine > headLine ? [anchorLine, anchorCharacter] : [headLine, headCharacter];
    const end = bottom > from && character === 0 && buffer.GetBlockType() === 'stream' ? bottom : bottom + 1;
    const to = joining ? Math.max(end, from + 2) : end;
    const last = ranges.at(-1);
    if (last && (joining ? from < last[1] : from <= last[1])) last[1] = Math.max(last[1], to);
    else ranges.push([from, to]);
  }
  return ranges.reverse();
}
