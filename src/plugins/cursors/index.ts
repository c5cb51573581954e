import { SyncHook } from 'tapable';
import { check, definePlugin, VipbufError } from '../../buffer/index.js';
import type { Position } from '../../buffer/index.js';
import { rangesOf } from '../block/geometry.js';
import { block } from '../block/index.js';
import { movement } from '../movement/index.js';
import type { OffsetRange } from '../selections/index.js';
import { comparePositions } from '../../kit/pin.js';
import { checkWindow, linesOf } from '../../kit/window.js';
import {
  endsOf,
  listOf,
  makePrimary,
  MAX_SELECTIONS,
  mergedSelections,
  release,
  secondaryAt,
  setOthers,
} from './cursor-set.js';
import type { Context, CursorSelection, CursorsHooks, Host, Local, Secondary, State } from './cursor-set.js';
import { visitEach } from './visit.js';

/** About the memory of one cursor, in UTF-16 units. */
const UNITS_PER_CURSOR = 256;

function checkIndex(index: number, count: number): number {
  if (check.index(index, 'The index') < count) return index;
  throw new VipbufError('OUT_OF_RANGE', `There is no selection ${index}: they run from 0 to ${count - 1}.`);
}

function checkedEnds(selection: unknown): [anchor: Position, head: Position] {
  if (!Array.isArray(selection) || (selection.length !== 2 && selection.length !== 4)) {
    check.fail('Each selection', 'a line and a character, or two of each', selection);
  }
  const numbers = Array.from(selection as unknown[], (each) => check.index(each, 'Each line and character'));
  const [line, character, headLine = line, headCharacter = character] = numbers;
  return [
    [line, character],
    [headLine, headCharacter],
  ];
}

/** The two would count as one, and undo brings back only what was the primary selection. */
function holdsBarePrimary(buffer: Host, { anchor, head }: Secondary): boolean {
  if (!buffer.IsSelectionEmpty()) return false;
  const position = buffer.GetModificationPosition();
  const [first, second] = [anchor, head].map((end) => Math.sign(comparePositions(end.position, position)));
  return first !== second;
}

function clearOthers(context: Context): void {
  if (!context.state.others) return;
  listOf(context.state.others).forEach(release);
  setOthers(context, []);
}

/** Many cursors. The buffer's position and selection are the primary one; the others follow edits in O(log n). */
export const cursors = definePlugin({
  name: 'cursors',
  requires: [block, movement],
  traits: { RunAtEachSelection: { runs: 0 } },
  state: (): State => ({ others: undefined }),
  local: (): Local => ({}),
  hooks: (): CursorsHooks => ({ cursorsChange: new SyncHook([]) }),
  overridesWhile: { GetSelectionRanges: ({ others }: State): boolean => others !== undefined },
  commands: {
    /** Adds a secondary cursor, with a selection if a head is given. One that takes in a bare primary cursor becomes the primary. O(log n). */
    AddSelection(
      this: Context,
      buffer: Host,
      anchorLine: number,
      anchorCharacter: number,
      headLine: number = anchorLine,
      headCharacter: number = anchorCharacter,
    ): void {
      this.budget?.spend(UNITS_PER_CURSOR);
      const added = secondaryAt(buffer, [anchorLine, anchorCharacter], [headLine, headCharacter]);
      if (holdsBarePrimary(buffer, added)) makePrimary(buffer, added.anchor.release(), added.head.release());
      else setOthers(this, [added], this.state.others);
    },

    /** Removes a selection by its index in `GetSelections()`. The only one keeps its cursor. O(n log n). */
    RemoveSelection(this: Context, buffer: Host, index: number): void {
      const all = mergedSelections(this, buffer);
      const [removed] = all.splice(checkIndex(index, all.length), 1);
      removed.members.forEach(release);
      if (removed.primary) {
        const [heir] = all.splice(Math.max(0, index - 1), 1);
        heir?.members.forEach(release);
        if (heir) makePrimary(buffer, ...endsOf(heir));
        else buffer.ClearSelection();
      }
      setOthers(
        this,
        all.flatMap(({ members }) => members),
      );
    },

    /** Replaces all cursors. Each is a position, or an anchor and a head; by default the first is the primary one. */
    SetSelections(
      this: Context,
      buffer: Host,
      list: readonly (Readonly<CursorSelection> | Readonly<Position>)[],
      primaryIndex: number = 0,
    ): void {
      if (!Array.isArray(list) || list.length === 0)
        check.fail('The selections', 'an array of one or more', list);
      check.count(list.length, 'The number of selections', 1, MAX_SELECTIONS);
      this.budget?.spend(list.length * UNITS_PER_CURSOR);
      const all = Array.from(list, checkedEnds);
      const [primary] = all.splice(checkIndex(primaryIndex, all.length), 1);
      clearOthers(this);
      makePrimary(buffer, ...primary);
      setOthers(
        this,
        all.map((ends) => secondaryAt(buffer, ...ends)),
      );
    },

    /** Leaves only the primary cursor. */
    ClearSecondarySelections(this: Context): void {
      clearOthers(this);
    },

    /** Calls `work` with each selection in text order as the buffer's only one, all as one undo step. O(n log n). */
    ForEachSelection(
      this: Context,
      buffer: Host,
      work: (selection: CursorSelection, index: number) => unknown,
    ): void {
      check.callback(work, 'The work for each selection');
      visitEach(this, buffer, (selection, index) => {
        if (work(selection, index) instanceof Promise) {
          check.fail('The work for each selection', 'a function that is not async', work);
        }
      });
    },

    /** Runs a command that macros may call at each selection. Returns false if it returned false at every one. */
    RunAtEachSelection(this: Context, buffer: Host, name: string, ...args: unknown[]): boolean {
      const info = buffer.GetCommands().get(check.string(name, 'The name'));
      if (info?.kind !== 'command' || info.hostOnly || this.budget?.allows?.(name) === false) {
        check.fail('The name', 'that of a command which macros may call', name);
      }
      const command = Reflect.get(buffer, name) as (...args: unknown[]) => unknown;
      let succeeded = false;
      visitEach(this, buffer, () => {
        if (command.apply(buffer, args) !== false) succeeded = true;
      });
      return succeeded;
    },
  },
  queries: {
    /** Every cursor's anchor and head in text order, or just of those on the lines from offset `from` to `to`. O(n log n) after a change. */
    GetSelections(this: Context, buffer: Host, from?: number, to?: number): CursorSelection[] {
      return mergedSelections(this, buffer, ...linesOf(buffer, checkWindow(from, to))).map(
        (each) => endsOf(each).flat() as CursorSelection,
      );
    },

    /** The index of the primary selection in `GetSelections()`. O(n log n). */
    GetPrimarySelectionIndex(this: Context, buffer: Host): number {
      return mergedSelections(this, buffer).findIndex(({ primary }) => primary);
    },

    /** Whether there are cursors besides the primary one, even if they have run into it. O(1). */
    HasSecondarySelections(this: Context): boolean {
      return this.state.others !== undefined;
    },

    /** The selected text of every cursor as offsets, in text order and without overlaps. */
    GetSelectionRanges(this: Context, buffer: Host, from?: number, to?: number): OffsetRange[] {
      const window = checkWindow(from, to);
      const [first, last] = linesOf(buffer, window);
      const type = buffer.GetBlockType();
      // A horizontal block on the line above ends where the window's first line starts.
      const ranges = mergedSelections(this, buffer, first - 1, last)
        .filter(({ start, end }) => comparePositions(start, end) !== 0)
        .flatMap(({ start, end }) => rangesOf(buffer, type, [...start, ...end], this.budget, window))
        .sort((a, b) => a[0] - b[0]);
      // Blocks reach beyond their ends, so those of different cursors may still overlap.
      const apart: OffsetRange[] = [];
      for (const range of ranges) {
        const last = apart.at(-1);
        if (last && range[0] < last[1]) last[1] = Math.max(last[1], range[1]);
        else apart.push(range);
      }
      return apart;
    },
  },
});
