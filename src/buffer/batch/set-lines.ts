import { ENGINE } from '../api/internals.js';
import type { TextBuffer } from '../api/text-buffer.js';
import type { Edit } from '../change/edit.js';
import type { Engine } from '../engine.js';
import { isOverridden } from '../plugin-host/wrappers.js';
import { pieces } from '../rope/iterators.js';
import { detach, pairStart } from '../strings.js';

const LONGEST_SPAN = 256 * 1024;

/** The edits that the calls make one after another, and the text that they leave in place of the old. */
interface Plan {
  readonly edits: Edit[];
  readonly text: string;
}

/**
 * Does what `SetLineText(lines[i], texts[i])` for each `i` would do inside a macro: the same edits, and the same
 * steps for the macro's own `Undo`. It is several times faster, because the tree is changed only once.
 * The lines must ascend. Returns false, with nothing done, if a plugin, listener or anchor could tell the difference.
 */
export function setLines(buffer: TextBuffer, lines: readonly number[], texts: readonly string[]): boolean {
  const engine = buffer[ENGINE];
  const { document, guard } = engine;
  const { rope, cursor } = document;
  const isWatched = guard.blocked || guard.isWatching || engine.notifier.hooks.command.isUsed();
  if (engine.depth === 0 || isWatched || engine.amenders.length > 0) return false;
  if (isOverridden(buffer, 'SetLineText') || !rope.findLine(lines[lines.length - 1])) return false;
  const end = rope.lineEnd;
  const start = rope.startOfLine(lines[0]);
  if (end - start > LONGEST_SPAN || document.nextAnchor(start) <= end) return false;
  const cursorFollows = cursor.firstOffset(start) < Infinity;
  if (cursorFollows && (typeof cursor.save() !== 'number' || cursor.offset < start)) return false;
  for (const piece of pieces(rope, start, end)) {
    if (typeof piece !== 'string' && !piece.chunk.isPlain()) return false;
  }
  const plan = planOf(rope.read(start, end), start, lines, texts, rope.shape.leaf);
  if (!plan) return false;
  if (plan.edits.length > 0) carryOut(engine, plan, start, end, cursorFollows);
  return true;
}

/** Returns nothing if a new text has a line break, or a line is too long for an edit to hold as a string. */
function planOf(
  old: string,
  offset: number,
  lines: readonly number[],
  texts: readonly string[],
  longest: number,
): Plan | undefined {
  const edits: Edit[] = [];
  const all = old.split('\n');
  for (let at = 0, next = 0; next < lines.length; at++) {
    if (lines[0] + at === lines[next]) {
      const text = texts[next++];
      if (text.length > longest || all[at].length > longest || text.includes('\n')) return undefined;
      if (text !== all[at]) edits.push(differenceOf(offset, all[at], text));
      all[at] = text;
    }
    offset += all[at].length + 1;
  }
  return { edits, text: all.join('\n') };
}

const splitsPair = (text: string, index: number): boolean =>
  index > 0 && index < text.length && pairStart(text, index) < index;

/** The edit that `SetLineText` makes: what both texts start and end with is left out. */
function differenceOf(start: number, old: string, text: string): Edit {
  const most = Math.min(old.length, text.length);
  let head = 0;
  while (head < most && old.charCodeAt(head) === text.charCodeAt(head)) head++;
  if (splitsPair(old, head) || splitsPair(text, head)) head--;
  let tail = most - head;
  // Most often text is only added or removed, which one native comparison finds.
  if (old.slice(old.length - tail) !== text.slice(text.length - tail)) {
    for (tail = 0; old.charCodeAt(old.length - tail - 1) === text.charCodeAt(text.length - tail - 1);) tail++;
  }
  if (splitsPair(old, old.length - tail)) tail--;
  return {
    from: start + head,
    removed: detach(old.slice(head, old.length - tail)),
    inserted: detach(text.slice(head, text.length - tail)),
    survivors: 'first',
  };
}

function carryOut(
  engine: Engine,
  { edits, text }: Plan,
  start: number,
  end: number,
  cursorFollows: boolean,
): void {
  const { document, frames, timeline, log } = engine;
  const { cursor } = document;
  const { offset } = cursor;
  const firstEdited = Math.min(document.firstEdited, edits[0].from);
  document.apply(start, end, text, 'all');
  document.firstEdited = firstEdited;
  document.version += edits.length - 1;
  if (cursorFollows) cursor.offset = offset;
  const areSteps =
    frames.depth === frames.rules.macroDepth && timeline.groupDepth === frames.rules.groupFloor;
  for (const edit of edits) {
    log.edits.push(edit);
    if (cursorFollows) cursor.offset += edit.inserted.length - edit.removed.length;
    if (areSteps) timeline.seal(frames.firstUndoer);
  }
}
