// What a clipboard holds: the clips added to it since it was last replaced.
import { NO_SMART_INDENTATION } from '../../buffer/index.js';
import type { Budget, BufferWith, Snapshot } from '../../buffer/index.js';
import { clipOf, clipParts, clipText, insertClip, sparingSelection } from '../../kit/index.js';
import type { Clip } from '../../kit/index.js';
import type { cursors } from '../cursors/index.js';

export type Host = BufferWith<[typeof cursors]>;

type Text = string | Snapshot;

/** One clip for each selection that it was taken from. */
export type Entry = readonly Clip[];

/** The last entry first, so that appending copies nothing. */
export interface Entries {
  readonly last: Entry;
  readonly earlier: Entries | undefined;
  readonly count: number;
}

export function withEntry(earlier: Entries | undefined, last: Entry): Entries {
  return { last, earlier, count: (earlier?.count ?? 0) + 1 };
}

export function plainEntry(text: Text): Entry {
  return [{ type: 'stream', parts: [text] }];
}

function atEachCursor(buffer: Host, work: (index: number) => void): void {
  if (buffer.HasSecondarySelections()) buffer.ForEachSelection((_, index) => work(index));
  else work(0);
}

/** What all cursors have selected, if anything; with `remove`, it is deleted too. */
export function takeSelected(buffer: Host, remove: boolean, budget: Budget | undefined): Entry | undefined {
  const clips: Clip[] = [];
  atEachCursor(buffer, () => {
    const ends = buffer.GetSelectionBoundaries();
    if (!ends) return;
    clips.push(clipOf(buffer, buffer.GetBlockType(), ends, budget));
    if (remove) buffer.DeleteSelection();
  });
  return clips.length > 0 ? clips : undefined;
}

/** A line with its break, sharing the buffer's storage. */
export function lineEntry(buffer: Host, line: number, budget: Budget | undefined): Entry {
  const from = buffer.GetOffset(line, 0);
  const to = buffer.ClampOffset(from + buffer.GetLineLength(line) + 1);
  budget?.spend(to - from);
  return plainEntry(buffer.Snapshot().Slice(from, to));
}

/** The lines that have a cursor, in order. */
export function cursorLines(buffer: Host): number[] {
  if (!buffer.HasSecondarySelections()) return [buffer.GetModificationLine()];
  return [...new Set(buffer.GetSelections().map(([, , line]) => line))];
}

/** Clips of one type keep it when they are put together. A line break parts the clips of one entry. */
export function asOneClip(entries: Entries | undefined): Clip {
  const inOrder: Entry[] = [];
  for (let link = entries; link; link = link.earlier) inOrder.push(link.last);
  const clips = inOrder.reverse().flat();
  if (clips.length > 0 && clips.every((clip) => clip.type === 'vertical')) {
    const width = clips.reduce((widest, clip) => Math.max(widest, clip.width), 0);
    return { type: 'vertical', rows: clips.flatMap(({ rows }) => rows), width };
  }
  const parts = inOrder.flatMap((entry) =>
    entry.flatMap((clip, index) =>
      index > 0 && entry[index - 1].type !== 'horizontal' ? ['\n', ...clipParts(clip)] : clipParts(clip),
    ),
  );
  const lines = clips.length > 0 && clips.every(({ type }) => type === 'horizontal');
  return { type: lines ? 'horizontal' : 'stream', parts };
}

export function textOf(entries: Entries | undefined): string {
  return clipText(asOneClip(entries));
}

/** One clip for each cursor, if the clipboard has just as many clips, or lines of plain text. */
function shares(buffer: Host, entries: Entries | undefined): Entry | undefined {
  if (!entries || entries.earlier || !buffer.HasSecondarySelections()) return undefined;
  const count = buffer.GetSelections().length;
  if (entries.last.length > 1 || count === 1) return entries.last.length === count ? entries.last : undefined;
  const lines = linesOf(entries.last[0], count);
  return lines?.length === count ? lines.flatMap(plainEntry) : undefined;
}

/** The lines of a clip, unless it has far more than `most`, or is one piece of text and no list. */
function linesOf(clip: Clip, most: number): readonly Text[] | undefined {
  if (clip.type === 'vertical') return clip.rows;
  const [text] = clip.parts;
  if (typeof text !== 'string' && text.HasLine(most + 1)) return undefined;
  const lines = typeof text === 'string' ? text.split('\n', most + 2) : text.GetTextAsArray();
  if (lines.at(-1) === '') lines.pop();
  // A column from another program may have empty cells. An empty line in a selection is just part of its text.
  const isOnePiece = typeof text === 'string' ? lines[0] === '' : lines.includes('');
  return clip.type === 'stream' && isOnePiece ? undefined : lines;
}

function pasteClip(buffer: Host, clip: Clip, budget: Budget | undefined): void {
  const ends = buffer.GetSelectionBoundaries();
  const overRows = ends && ends[0] < ends[2] && buffer.GetBlockType() === 'vertical';
  if (overRows && clip.type === 'stream' && clip.parts.every(isOneLine)) {
    return buffer.Insert(clipText(clip), NO_SMART_INDENTATION);
  }
  // Inserting nothing deletes the selection exactly where typing would.
  if (buffer.GetSelectionAnchor()) buffer.Insert('');
  sparingSelection(buffer, () => insertClip(buffer, clip, budget));
}

function isOneLine(text: Text): boolean {
  return typeof text === 'string' ? !text.includes('\n') : !text.HasLine(1);
}

/** Inserts at every cursor, in place of its selection. */
export function paste(buffer: Host, entries: Entries | undefined, budget: Budget | undefined): void {
  const each = shares(buffer, entries);
  const whole = asOneClip(each ? undefined : entries);
  atEachCursor(buffer, (index) => pasteClip(buffer, each?.[index] ?? whole, budget));
}
