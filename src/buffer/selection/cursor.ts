import type { Content } from '../rope/node.js';
import { comparePoints, mapPoint, mapSelection } from './point.js';
import type { Point, Selection } from './point.js';
import { compact, inFull, selectsText } from './saved.js';
import type { BlockType, SavedCursor, SavedSet } from './saved.js';
import type { Secondaries } from './secondaries.js';
import { NO_GOAL, Span } from './span.js';
import { firstEdge } from './span-tree.js';
import type { Sweep } from './sweep.js';

export type { Point, Selection } from './point.js';
export { mapSavedCursor, sameCursor } from './saved.js';
export type { SavedCursor } from './saved.js';

/** Names a selection set. The buffer's shared set is `undefined`. */
export type SetKey = object | undefined;

/** A selection set that does not have the focus. */
interface Parked {
  readonly key: SetKey;
  readonly saved: SavedCursor;
  readonly blockType: BlockType | undefined;
}

/** What a failed command puts back and undo leaves alone. It is replaced, never changed. */
export interface Backdrop {
  readonly focused: SetKey;
  readonly blockType: BlockType | undefined;
  readonly parked: readonly Parked[];
  readonly sweep: Sweep | undefined;
}

export const FIRST_BACKDROP: Backdrop = {
  focused: undefined,
  blockType: undefined,
  parked: [],
  sweep: undefined,
};

/**
 * The owner of all cursors. Its fields are the selection set that has the focus: the primary cursor
 * as plain numbers, so that typing allocates nothing, and the others as an immutable tree.
 */
export class Cursor {
  offset: number = 0;
  overhang: number = 0;
  /** It may be empty while only one of its ends is set. */
  selection: Selection | undefined = undefined;
  /** The display column that moving up and down aims for. Any other move, and any edit, ends it. */
  goal: number = NO_GOAL;
  others: Secondaries | undefined = undefined;
  backdrop: Backdrop = FIRST_BACKDROP;
  /** To be called after each outermost transaction, while someone listens to a set. */
  watcher: (() => void) | undefined = undefined;
  /** The public handle of the shared set, once it has been asked for. */
  sharedHandle: object | undefined = undefined;
  /** The set as `save` last saw it, and what it returned. */
  private lastSet: SavedSet | undefined = undefined;
  private lastSaved: SavedCursor = 0;

  moveTo(offset: number, overhang: number = 0): void {
    if (offset !== this.offset || overhang !== this.overhang) this.goal = NO_GOAL;
    this.offset = offset;
    this.overhang = overhang;
  }

  /** The ends of the primary selection in text order, unless it is empty. */
  range(): [start: Point, end: Point] | undefined {
    if (!this.selection) return undefined;
    const { anchor, head } = this.selection;
    const order = comparePoints(anchor, head);
    if (order === 0) return undefined;
    return order < 0 ? [anchor, head] : [head, anchor];
  }

  /** The primary cursor as one of many: its selection, or else its position. */
  primary(): Span {
    const { selection, offset, overhang, goal } = this;
    const span = selection && Span.between(selection.anchor, selection.head, goal);
    return span && !span.isEmpty ? span : new Span(offset, overhang, offset, overhang, false, goal);
  }

  setPrimary(span: Span): void {
    this.offset = span.backward ? span.start : span.end;
    this.overhang = span.backward ? span.startOverhang : span.endOverhang;
    this.goal = span.goal;
    if (span.isEmpty) this.selection = undefined;
    else {
      const [anchor, head] = span.ends();
      this.selection = { anchor, head };
    }
  }

  setBlockType(blockType: BlockType | undefined): void {
    if (blockType !== this.backdrop.blockType) this.backdrop = { ...this.backdrop, blockType };
  }

  setSweep(sweep: Sweep | undefined): void {
    this.backdrop = { ...this.backdrop, sweep };
  }

  /** Parks the focused set and takes up another. One that is not parked starts as a cursor at offset 0. */
  switchTo(key: SetKey): void {
    const { focused, parked } = this.backdrop;
    if (key === focused) return;
    const { saved = 0, blockType } = parked.find((each) => each.key === key) ?? {};
    this.drop(key);
    this.parkCopy(focused);
    this.backdrop = { ...this.backdrop, focused: key, blockType };
    this.restore(saved);
  }

  parkCopy(key: SetKey): void {
    const { blockType, parked } = this.backdrop;
    this.backdrop = { ...this.backdrop, parked: [...parked, { key, saved: this.save(), blockType }] };
  }

  drop(key: SetKey): void {
    this.backdrop = { ...this.backdrop, parked: this.backdrop.parked.filter((each) => each.key !== key) };
  }

  /** Leaves every set with one cursor at offset 0, and no block type. */
  reset(): void {
    const parked = this.backdrop.parked.map(({ key }) => ({ key, saved: 0, blockType: undefined }));
    this.backdrop = { ...this.backdrop, blockType: undefined, parked };
    this.restore(0);
  }

  /** The first offset from `from` on that holds a cursor or an end of a selection, in any set; or Infinity. */
  firstOffset(from: number): number {
    const { parked, sweep } = this.backdrop;
    let first = Math.min(firstOffsetIn(this, from), sweep?.firstOffset(from) ?? Infinity);
    for (const { saved } of parked) first = Math.min(first, firstOffsetIn(inFull(saved), from));
    return first;
  }

  /** The focused set as a value. O(1), and the same value as last time if nothing changed. */
  save(): SavedCursor {
    const plain = this.overhang === 0 && this.selection === undefined && this.others === undefined;
    return plain && this.goal === NO_GOAL ? this.offset : this.saveInFull();
  }

  /** A block type comes back only with the selection that it shaped. */
  restore(saved: SavedCursor): void {
    const set = (this.lastSet = inFull(saved));
    this.lastSaved = saved;
    this.offset = set.offset;
    this.overhang = set.overhang;
    this.selection = set.selection;
    this.goal = set.goal;
    this.others = set.others;
    if (selectsText(set)) this.setBlockType(set.blockType);
  }

  /**
   * Has every set follow an edit, in O(log n) each. Text inserted at the position goes after it, and
   * at an end of the primary selection stays outside it. Secondary cursors go past such text.
   */
  map(from: number, to: number, insert: Content): void {
    if (this.offset > to) this.offset += insert.length - (to - from);
    else if (this.offset > from || (this.offset === from && this.overhang > 0)) {
      const { offset, overhang } = mapPoint(this, from, to, insert, false);
      this.moveTo(offset, overhang);
    }
    this.goal = NO_GOAL;
    if (this.selection !== undefined) this.selection = mapSelection(this.selection, from, to, insert);
    if (this.others !== undefined) this.others = this.others.mapped(from, to, insert.length);
    if (this.backdrop !== FIRST_BACKDROP) this.mapBackdrop(from, to, insert);
  }

  private mapBackdrop(from: number, to: number, insert: Content): void {
    const { focused, blockType, parked, sweep } = this.backdrop;
    if (parked.length === 0 && !sweep) return;
    this.backdrop = {
      focused,
      blockType,
      parked: parked.length === 0 ? parked : parked.map((each) => mapParked(each, from, to, insert)),
      sweep: sweep?.mapped(from, to, insert.length),
    };
  }

  private saveInFull(): SavedCursor {
    const { offset, overhang, selection, goal, others, lastSet: last } = this;
    const { blockType } = this.backdrop;
    const samePrimary = last?.offset === offset && last.overhang === overhang && last.selection === selection;
    if (!samePrimary || last.goal !== goal || last.others !== others || last.blockType !== blockType) {
      this.lastSaved = compact((this.lastSet = { offset, overhang, selection, goal, others, blockType }));
    }
    return this.lastSaved;
  }
}

function mapParked({ key, saved, blockType }: Parked, from: number, to: number, insert: Content): Parked {
  const cursor = new Cursor();
  cursor.restore(saved);
  cursor.map(from, to, insert);
  return { key, saved: cursor.save(), blockType };
}

function firstOffsetIn(set: Pick<SavedSet, 'offset' | 'selection' | 'others'>, from: number): number {
  const ifAfter = (offset: number = -1): number => (offset >= from ? offset : Infinity);
  const { offset, selection, others } = set;
  const primary = Math.min(
    ifAfter(offset),
    ifAfter(selection?.anchor.offset),
    ifAfter(selection?.head.offset),
  );
  return others ? Math.min(primary, firstEdge(others.tree, from)) : primary;
}
