import { ChangeSet, SelectionSet } from '../../buffer/index.js';
import type { ChangeRequest, TextBuffer } from '../../buffer/index.js';
import { indentationOf } from '../../kit/index.js';
import type { LineSpan, OffsetRange } from '../../kit/index.js';

type Tokens = readonly [start: string, end: string];

/** Tokens are looked for this far from each end of a selection. */
const REACH = 64;

export function selectedTexts(buffer: TextBuffer): OffsetRange[] {
  return SelectionSet.focused(buffer)
    .get()
    .map(({ anchor, head }) => [Math.min(anchor, head), Math.max(anchor, head)]);
}

/** Each span of lines as offsets, without its first indentation and its last line break. */
export function textOfLines(buffer: TextBuffer, spans: readonly LineSpan[]): OffsetRange[] {
  return spans.map(([from, to]) => [
    buffer.GetOffset(from, indentationOf(buffer, from).length),
    buffer.GetOffset(to - 1, buffer.GetLineLength(to - 1)),
  ]);
}

/** The deletions that remove a comment which lies just around the range, or just inside it. */
function removalOf(
  buffer: TextBuffer,
  [from, to]: OffsetRange,
  [open, close]: Tokens,
): ChangeRequest[] | undefined {
  const before = buffer.GetText(Math.max(0, from - REACH), from);
  const after = buffer.GetText(to, buffer.ClampOffset(to + REACH));
  // Where the opening token ends and the closing one starts.
  let start = from - (before.length - before.trimEnd().length);
  let end = to + (after.length - after.trimStart().length);
  if (!before.trimEnd().endsWith(open) || !after.trimStart().startsWith(close)) {
    const head = buffer.GetText(from, Math.min(to, from + REACH));
    const tail = buffer.GetText(Math.max(from, to - REACH), to);
    if (!head.trimStart().startsWith(open) || !tail.trimEnd().endsWith(close)) return undefined;
    start = from + head.indexOf(open) + open.length;
    end = to - tail.length + tail.lastIndexOf(close);
    // In `/* a */ b /* c */` the two ends belong to different comments.
    if (start > end || buffer.GetText(start, end).includes(close)) return undefined;
  }
  const innerStart = start < end && buffer.GetText(start, start + 1) === ' ' ? start + 1 : start;
  const innerEnd = innerStart < end && buffer.GetText(end - 1, end) === ' ' ? end - 1 : end;
  return [
    { from: start - open.length, to: innerStart },
    { from: innerEnd, to: end + close.length },
  ];
}

/** Wraps the ranges that are no comments in the first tokens. If all are comments, it unwraps them. */
export function toggleBlocks(
  buffer: TextBuffer,
  ranges: readonly OffsetRange[],
  tokens: readonly Tokens[],
): void {
  const removals = ranges.map((range) => tokens.map((pair) => removalOf(buffer, range, pair)).find(Boolean));
  if (removals.every(Boolean)) {
    // Two cursors may be in one comment.
    const changes = new Map(removals.flatMap((pair = []) => pair.map((change) => [change.from, change])));
    return buffer.ApplyChanges([...changes.values()]);
  }
  const [open, close] = [`${tokens[0][0]} `, ` ${tokens[0][1]}`];
  const wrapped = ranges.filter((_, at) => !removals[at]);
  const changes = wrapped.flatMap(([from, to]) => [
    { from, insert: open },
    { from: to, insert: close },
  ]);
  const cursors = SelectionSet.focused(buffer);
  const [selections, primary] = [cursors.get(), cursors.primaryIndex];
  buffer.ApplyChanges(changes);

  // Each cursor ends up between its two tokens.
  const set = ChangeSet.of(changes);
  const empty = new Set(wrapped.filter(([from, to]) => from === to).map(([from]) => from));
  const ends = new Set(wrapped.map(([, to]) => to));
  const place = (offset: number, other: number): number => {
    if (empty.has(offset)) return set.mapOffset(offset, 'left') + open.length;
    const isEnd = offset > other || (offset === other && ends.has(offset));
    return set.mapOffset(offset, isEnd ? 'left' : 'right');
  };
  cursors.set(
    selections.map(({ anchor, head }) => ({ anchor: place(anchor, head), head: place(head, anchor) })),
    primary,
  );
}
