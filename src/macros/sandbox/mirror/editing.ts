import type { Position } from '../../../buffer/index.js';
import type { Model } from './model.js';
import type { CursorState, Prediction } from './types.js';

/** The commands that change text. Self-contained: see `scriptOf`. */
export function predictEditing(model: Model): Record<string, Prediction> {
  const { UNSURE, pages, isIndex, isText, splitsPair, edit } = model;
  /** Below this, and but for a carriage return, each unit is a character by itself. */
  const MAY_JOIN = /\r|[\u0300-\uffff]/;
  const MOST_PADDING = 2 ** 20;

  function setLineText(line: unknown, text: unknown): unknown {
    const old = isIndex(line) && isText(text) ? pages.get(line) : undefined;
    if (old === undefined) return UNSURE;
    const number = line as number;
    const wanted = text as string;
    const { cursor } = model;
    if (cursor?.position[0] !== number && !cursor?.selection && !wanted.includes('\n')) {
      if (wanted === old) return undefined;
      pages.set(number, wanted);
      return model.noteEdit();
    }
    return setLineNearCursor(number, old, wanted);
  }

  function setLineNearCursor(number: number, old: string, wanted: string): unknown {
    const { cursor } = model;
    if (cursor?.position[0] !== number) return edit(number, 0, old.length, wanted) ? undefined : UNSURE;
    // The cursor follows only the part that differs.
    const most = Math.min(old.length, wanted.length);
    let head = 0;
    while (head < most && old[head] === wanted[head]) head++;
    let tail = 0;
    while (tail < most - head && old[old.length - tail - 1] === wanted[wanted.length - tail - 1]) tail++;
    if (splitsPair(old, head) || splitsPair(old, old.length - tail)) return UNSURE;
    return edit(number, head, old.length - tail, wanted.slice(head, wanted.length - tail))
      ? undefined
      : UNSURE;
  }

  function insert(text: unknown, indentation: unknown): unknown {
    if (!isText(text) || text === '') return UNSURE;
    if (indentation !== undefined && indentation !== 'smart' && indentation !== 'none') return UNSURE;
    const lastBreak = text.lastIndexOf('\n');
    if (lastBreak >= 0 && indentation !== 'none' && !model.names.includes('IndentNewLine')) return UNSURE;
    const cursor = model.cursor as CursorState;
    let [line, from] = cursor.position;
    let to = from;
    if (cursor.selection) {
      const [anchor, head] = cursor.selection;
      if (anchor[0] !== head[0]) return UNSURE;
      if (anchor[1] !== head[1]) {
        [line, from, to] = [head[0], Math.min(anchor[1], head[1]), Math.max(anchor[1], head[1])];
        if (to > (pages.get(line)?.length ?? -1)) return UNSURE;
      }
    }
    if (from > MOST_PADDING) return UNSURE;
    // Where the position ends up does not depend on the line, so a line that is on no page is no obstacle.
    const old = pages.get(line);
    const added = lastBreak < 0 ? 0 : text.split('\n').length - 1;
    if (old === undefined) pages.split(line, added + 1);
    else {
      const changed = old.slice(0, from).padEnd(from) + text + old.slice(to);
      if (added === 0) pages.set(line, changed);
      else pages.replace(line, changed.split('\n'));
    }
    cursor.selection = undefined;
    cursor.position = [line + added, added === 0 ? from + text.length : text.length - lastBreak - 1];
    return model.noteEdit();
  }

  /** Deletes the units from `back` before the position to `ahead` after it. */
  function erase(back: unknown, ahead: unknown): unknown {
    const { position, selection } = model.cursor as CursorState;
    const text = pages.get(position[0]);
    if (selection || text === undefined || !isIndex(back) || !isIndex(ahead)) return UNSURE;
    const [from, to] = [position[1] - back, position[1] + ahead];
    if (from < 0 || to > text.length || MAY_JOIN.test(text.slice(Math.max(0, from - 1), to + 1)))
      return UNSURE;
    return edit(position[0], from, to, '') ? undefined : UNSURE;
  }

  /** Where a position is once a line above the last is deleted. It keeps its numbers if the text allows. */
  function afterDeleting(deleted: number, position: Position): Position | undefined {
    const [line, character] = position;
    if (line < deleted) return position;
    if (line + 1 === pages.lineCount) return [line - 1, character];
    return (character === 0 && pages.has(line + 1)) || model.isPlace(line + 1, character)
      ? position
      : undefined;
  }

  function deleteLine(given: number | undefined): unknown {
    if (model.textOf(given) === undefined) return UNSURE;
    const { cursor } = model;
    const line = given ?? (cursor as CursorState).position[0];
    if (!pages.has(line + 1)) return UNSURE;
    if (cursor) {
      const points = [cursor.position, ...(cursor.selection ?? [])].map((each) => afterDeleting(line, each));
      if (points.includes(undefined)) return UNSURE;
      const [position, anchor, head] = points as Position[];
      cursor.position = position;
      cursor.selection &&= [anchor, head];
    }
    pages.replace(line, []);
    return model.noteEdit();
  }

  return {
    SetLineText: setLineText,
    DeleteLine: deleteLine,
    Insert: insert,
    InsertNewLine: (indentation: unknown) => insert('\n', indentation),
    Delete: (count: unknown) => erase(0, count === undefined ? 1 : count),
    Backspace: (count: unknown) => erase(count === undefined ? 1 : count, 0),
  };
}
