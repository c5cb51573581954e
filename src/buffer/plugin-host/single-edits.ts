// The commands behind a keystroke can fail only before they change anything, so they need nothing to roll back.
import type { Cursor } from '../selection/cursor.js';

/** Whether a call makes at most one edit or move, as its last step that can fail, and calls no plugin. */
export type IsSingleEdit = (cursor: Cursor, first: unknown) => boolean;

const always: IsSingleEdit = () => true;

/** A selection is deleted first, and a position past the end of its line is padded first. */
const atPlainCursor: IsSingleEdit = (cursor) => cursor.selection === undefined && cursor.overhang === 0;

/** A plugin may indent a new line. */
const insertsInLine: IsSingleEdit = (cursor, text) =>
  typeof text === 'string' &&
  (text.length === 1 ? text !== '\n' : !text.includes('\n')) &&
  atPlainCursor(cursor, text);

export const SINGLE_EDITS: ReadonlyMap<string, IsSingleEdit> = new Map([
  ['Replace', always],
  ['SetModificationPosition', always],
  ['Insert', insertsInLine],
  ['Delete', atPlainCursor],
  ['Backspace', atPlainCursor],
]);
