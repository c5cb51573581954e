import { placeIn } from '../change/algebra.js';
import type { Edit } from '../change/edit.js';
import type { Content } from '../rope/node.js';

/** The pause that ends a run, unless `mergeTyping` gives another. */
export const TYPING_PAUSE_MS: number = 1000;

/** One key may give this many units, as an emoji or an input method does. More is a paste. */
const LONGEST_KEYSTROKE = 16;

/** How a transaction may join a run: not at all, if it looks like a key at the cursor, or because the host says so. */
export type Joining = 'never' | 'atCursor' | 'byOffset';

export type RunKind = 'typing' | 'erasing';

function isKey(text: Content): boolean {
  return typeof text === 'string' && text.length <= LONGEST_KEYSTROKE && !text.includes('\n');
}

function isOneLine(text: Content): boolean {
  return typeof text === 'string' ? !text.includes('\n') : text.breaks === 0;
}

/** Whether a transaction's edits are a key at each cursor. The first key of a run may also delete selections. */
export function kindAtCursor(edits: Edit | Edit[], cursor: number): RunKind | undefined {
  if (!Array.isArray(edits)) {
    const { from, removed, inserted } = edits;
    if (from + inserted.length !== cursor || !isKey(inserted.length > 0 ? inserted : removed))
      return undefined;
    return inserted.length > 0 ? 'typing' : 'erasing';
  }
  const kind = kindOf(edits, isKey);
  for (let at = edits.length - 1; kind && at >= 0; at--) {
    const { from, removed, inserted } = edits[at];
    if (from + inserted.length === cursor) return kind;
    if (from < cursor) cursor -= inserted.length - removed.length;
  }
  return undefined;
}

/** The same for a host that edits by offset, where an input method may give a whole sentence. */
export function kindByOffset(edits: Edit | Edit[]): RunKind | undefined {
  return kindOf(Array.isArray(edits) ? edits : [edits], isOneLine);
}

function kindOf(edits: readonly Edit[], fits: (text: Content) => boolean): RunKind | undefined {
  if (edits.some(({ inserted }) => inserted.length > 0)) {
    return edits.every(({ inserted }) => fits(inserted)) ? 'typing' : undefined;
  }
  return edits.every(({ removed }) => fits(removed)) ? 'erasing' : undefined;
}

/** The change that the edits make at the first cursor in the text, whose offsets the others do not move. */
function firstChange(edits: Edit | Edit[]): Pick<Edit, 'from' | 'removed' | 'inserted'> {
  if (!Array.isArray(edits)) return edits;
  let first = edits[0];
  for (const edit of edits) {
    if (edit.from < first.from) first = edit;
    else if (edit.from === first.from && first.inserted.length === 0)
      first = { ...first, inserted: edit.inserted };
  }
  return first;
}

/** Where the text of the present run of typing lies. With several cursors, it is the first one's. */
export class TypedText {
  private from: number = 0;
  private to: number = 0;

  note(edits: Edit | Edit[], joined: boolean): void {
    const { from, inserted } = firstChange(edits);
    if (!joined || from < this.from) this.from = from;
    this.to = from + inserted.length;
  }

  follow({ from, removed, inserted }: Edit): void {
    const to = from + removed.length;
    const moved = (offset: number): number => {
      if (offset < from) return offset;
      return (
        from +
        (offset > to ? inserted.length + offset - to : placeIn(offset, 'left', from, to, inserted.length))
      );
    };
    this.from = moved(this.from);
    this.to = moved(this.to);
  }

  /** Whether the edits start or end where the run ended. */
  isContinuedBy(edits: Edit | Edit[]): boolean {
    const { from, removed } = firstChange(edits);
    return from === this.to || from + removed.length === this.to;
  }

  /** Whether the edits replace or delete text of the run itself, as an input method does while it composes. */
  isRevisedBy(edits: Edit | Edit[]): boolean {
    const { from, removed } = firstChange(edits);
    return removed.length > 0 && from >= this.from && from + removed.length <= this.to;
  }
}
