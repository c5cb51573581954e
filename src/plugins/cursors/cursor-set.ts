// The selections besides the engine's own, which is the primary one.
import type { SyncHook } from 'tapable';
import { check } from '../../buffer/index.js';
import type { BufferWith, PluginContext, Position } from '../../buffer/index.js';
import type { block } from '../block/index.js';
import type { movement } from '../movement/index.js';
import { comparePositions, Pin } from '../../kit/pin.js';
import { firstIndex, MAX_SELECTIONS } from '../../kit/index.js';

export { MAX_SELECTIONS };

/** A cursor with its selection. The cursor is at the head; without a selection, the anchor is too. */
export type CursorSelection = [
  anchorLine: number,
  anchorCharacter: number,
  headLine: number,
  headCharacter: number,
];

/** Both pins stick right, so that typing carries them along and undo puts the same markers back. */
export interface Secondary {
  readonly anchor: Pin;
  readonly head: Pin;
  readonly goal?: { readonly column: number; readonly textVersion: number };
}

/** A list that grows without being copied, as state that can be rolled back needs. */
export interface Chain {
  readonly cursor: Secondary;
  readonly rest: Chain | undefined;
  readonly length: number;
}

export interface State {
  others: Chain | undefined;
}

/** The hook that the `cursors` plugin adds. */
export interface CursorsHooks {
  /** After a command added, removed or visited secondary selections. They also follow every edit. */
  readonly cursorsChange: SyncHook<[]>;
}

export interface Local {
  announce?: () => void;
  /** The secondary selections in order, so that a view's look-ups between two edits sort them only once. */
  sorted?: { readonly others: Chain | undefined; readonly textVersion: number; readonly list: Merged[] };
}

export type Context = PluginContext<State, Local, CursorsHooks, Host>;
export type Host = BufferWith<[typeof block, typeof movement]>;

/** One selection as it stands now, with all the cursors that have run into it. */
export interface Merged {
  start: Position;
  end: Position;
  backward: boolean;
  primary: boolean;
  readonly members: Secondary[];
}

export function secondaryAt(buffer: Host, anchor: Position, head: Position): Secondary {
  return { anchor: new Pin(buffer, anchor, 'right'), head: new Pin(buffer, head, 'right') };
}

export function release({ anchor, head }: Secondary): void {
  anchor.release();
  head.release();
}

export function listOf(chain: Chain | undefined): Secondary[] {
  const cursors: Secondary[] = [];
  for (let link = chain; link; link = link.rest) cursors.push(link.cursor);
  return cursors.reverse();
}

export function setOthers(context: Context, cursors: readonly Secondary[], rest?: Chain): void {
  for (const cursor of cursors) rest = { cursor, rest, length: (rest?.length ?? 0) + 1 };
  check.count((rest?.length ?? 0) + 1, 'The number of selections', 1, MAX_SELECTIONS);
  context.setState({ others: rest });
  context.local.sorted = undefined;
  context.onCommit((context.local.announce ??= () => context.emit(context.hooks.cursorsChange)));
}

export function primaryEnds(buffer: Host): [anchor: Position, head: Position] {
  const position = buffer.GetModificationPosition();
  if (buffer.IsSelectionEmpty()) return [position, position];
  return [buffer.GetSelectionAnchor() ?? position, buffer.GetSelectionHead() ?? position];
}

export function makePrimary(buffer: Host, anchor: Position, head: Position, position: Position = head): void {
  buffer.SetModificationPosition(...position);
  if (comparePositions(anchor, head) !== 0) buffer.SetSelectionBoundaries(...anchor, ...head);
  else if (buffer.GetSelectionAnchor()) buffer.ClearSelection();
}

export function endsOf({ start, end, backward }: Merged): [anchor: Position, head: Position] {
  return backward ? [end, start] : [start, end];
}

function single(anchor: Position, head: Position, cursor?: Secondary): Merged {
  const backward = comparePositions(anchor, head) > 0;
  const [start, end] = backward ? [head, anchor] : [anchor, head];
  return { start, end, backward, primary: !cursor, members: cursor ? [cursor] : [] };
}

function isEmpty({ start, end }: Merged): boolean {
  return comparePositions(start, end) === 0;
}

function sortedSecondaries({ state: { others }, local, textVersion }: Context): Merged[] {
  if (!local.sorted || local.sorted.others !== others || local.sorted.textVersion !== textVersion) {
    const list = merge(listOf(others).map((each) => single(each.anchor.position, each.head.position, each)));
    local.sorted = { others, textVersion, list };
  }
  return local.sorted.list;
}

/** The selections that touch some lines, by default all, in text order. */
export function mergedSelections(
  context: Context,
  buffer: Host,
  first: number = 0,
  last: number = Infinity,
): Merged[] {
  const sorted = sortedSecondaries(context);
  const primary = single(...primaryEnds(buffer));
  const between = (top: number, bottom: number): Merged[] =>
    sorted.slice(
      firstIndex(sorted.length, (index) => sorted[index].end[0] >= top),
      firstIndex(sorted.length, (index) => sorted[index].start[0] > bottom),
    );
  const near = between(first, last);
  // The primary one may join those nearby to some that lie further off.
  const top = Math.min(first, near[0]?.start[0] ?? first);
  const bottom = Math.max(last, near.at(-1)?.end[0] ?? last);
  const joins = primary.end[0] >= top && primary.start[0] <= bottom;
  const others = joins ? between(Math.min(first, primary.start[0]), Math.max(last, primary.end[0])) : near;
  const copies = others.map((each) => ({ ...each, members: [...each.members] }));
  return merge([...copies, primary]).filter(({ start, end }) => end[0] >= first && start[0] <= last);
}

/** Those that overlap become one, and so does a bare cursor with what it touches. Changes what it is given. */
function merge(all: Merged[]): Merged[] {
  all.sort((a, b) => comparePositions(a.start, b.start) || comparePositions(a.end, b.end));
  const merged: Merged[] = [];
  for (const next of all) {
    const last = merged.at(-1);
    const gap = last ? comparePositions(next.start, last.end) : 1;
    if (!last || gap > 0 || (gap === 0 && !isEmpty(last) && !isEmpty(next))) {
      merged.push(next);
      continue;
    }
    if (isEmpty(last)) last.backward = next.backward;
    if (comparePositions(next.end, last.end) > 0) last.end = next.end;
    last.primary ||= next.primary;
    for (const member of next.members) last.members.push(member);
  }
  return merged;
}
