import { SyncHook } from 'tapable';
import { check, definePlugin, MAX_SELECTIONS, SelectionSet, VipbufError } from '../../buffer/index.js';
import { nearest } from '../../buffer/nearest.js';
import type {
  BufferWith,
  OffsetSelection,
  PluginContext,
  Position,
  SelectionBoundaries,
} from '../../buffer/index.js';
import { blockRanges, checkOffsetRange, comparePositions, linesOfRange } from '../../kit/index.js';
import type { OffsetRange } from '../../kit/index.js';
import { block } from '../block/index.js';
import { movement } from '../movement/index.js';
import { checkedSelection, toOffsets, toPositions } from './positions.js';
import type { CursorSelection } from './positions.js';

export type { CursorSelection };

/** The hook that the `cursors` plugin adds. */
export interface CursorsHooks {
  /**
   * Fires after a command has added, removed or visited secondary selections, or after undo has restored
   * them. Secondary selections also move with every edit.
   */
  readonly cursorsChange: SyncHook<[]>;
}

interface Local {
  announce?: () => void;
  /** Whether there were secondary selections when listeners were last told. */
  hadSecondary?: boolean;
  followsUndo?: boolean;
}

type Host = BufferWith<[typeof block, typeof movement]>;
type Context = PluginContext<object, Local, CursorsHooks, Host>;

/** About the memory of one cursor, in UTF-16 units. */
const UNITS_PER_CURSOR = 256;

function checkIndex(index: number, count: number): number {
  if (check.index(index, 'The index') < count) return index;
  throw new VipbufError('OUT_OF_RANGE', `There is no selection ${index}: they run from 0 to ${count - 1}.`);
}

function announce(context: Context, buffer: Host): void {
  const { local } = context;
  local.announce ??= (): void => {
    local.hadSecondary = SelectionSet.focused(buffer).hasSecondary;
    context.emit(context.hooks.cursorsChange);
  };
  context.onCommit(local.announce);
}

function followUndo(context: Context, buffer: Host): void {
  if (context.local.followsUndo) return;
  context.local.followsUndo = true;
  buffer.hooks.afterChange.tap('cursors', ({ origin }) => {
    if (origin !== 'undo' && origin !== 'redo') return;
    if (context.local.hadSecondary || SelectionSet.focused(buffer).hasSecondary) announce(context, buffer);
  });
}

function primaryOf(buffer: Host): CursorSelection {
  const position = buffer.GetModificationPosition();
  if (buffer.IsSelectionEmpty()) return [...position, ...position];
  return [...(buffer.GetSelectionAnchor() ?? position), ...(buffer.GetSelectionHead() ?? position)];
}

function makePrimary(buffer: Host, [line, character, ...head]: CursorSelection): void {
  buffer.SetModificationPosition(...head);
  if (comparePositions([line, character], head) !== 0)
    buffer.SetSelectionBoundaries(line, character, ...head);
  else if (buffer.GetSelectionAnchor()) buffer.ClearSelection();
}

/** The two would count as one, but commands that act only at the primary cursor would miss the selection. */
function holdsBarePrimary(buffer: Host, [line, character, ...head]: CursorSelection): boolean {
  if (!buffer.IsSelectionEmpty()) return false;
  const position = buffer.GetModificationPosition();
  return (
    Math.sign(comparePositions([line, character], position)) !== Math.sign(comparePositions(head, position))
  );
}

/** Runs work that may take the primary selection away. That ends a started block, as `ClearSelection` does. */
function changeAll(context: Context, buffer: Host, work: (set: SelectionSet) => void): void {
  const wasMarking = buffer.GetSelectionMode() === 'marking';
  work(SelectionSet.focused(buffer));
  if (wasMarking && !buffer.GetSelectionAnchor()) buffer.ClearSelection();
  announce(context, buffer);
}

function visitEach(context: Context, buffer: Host, work: (index: number) => unknown): void {
  const set = SelectionSet.focused(buffer);
  if (!set.hasSecondary) return set.forEach(work);
  // A started block also ends at the first cursor that has no selection.
  const whileMarking = (index: number): unknown => {
    if (!buffer.GetSelectionAnchor()) buffer.ClearSelection();
    return work(index);
  };
  changeAll(context, buffer, () =>
    set.forEach(buffer.GetSelectionMode() === 'marking' ? whileMarking : work),
  );
}

/** The selections that touch the lines from `first` to `last`. */
function selectionsOn(buffer: Host, first: number, last: number): CursorSelection[] {
  const from = first > 0 ? buffer.GetOffset(first, 0) : 0;
  const to = last === Infinity ? undefined : buffer.GetOffset(last, 0) + buffer.GetLineLength(last);
  return SelectionSet.focused(buffer)
    .get(from, to)
    .map((each) => toPositions(buffer, each));
}

function boundariesOf([line, character, ...head]: CursorSelection): SelectionBoundaries[] {
  const order = comparePositions([line, character], head);
  return order === 0 ? [] : [order < 0 ? [line, character, ...head] : [...head, line, character]];
}

function streamRanges(selections: OffsetSelection[]): OffsetRange[] {
  return selections
    .filter(
      ({ anchor, head, anchorPastEnd, headPastEnd }) => anchor !== head || anchorPastEnd !== headPastEnd,
    )
    .map(({ anchor, head }) => [Math.min(anchor, head), Math.max(anchor, head)]);
}

/** Says why `RunAtEachSelection` refuses a name. */
function notRunnable(buffer: Host, name: string): VipbufError {
  const all = buffer.GetCommands();
  const info = all.get(name);
  let cause = `The running macro is not allowed to call ${name}.`;
  if (!info) {
    const runnable = [...all.values()].filter(({ kind, hostOnly }) => kind === 'command' && !hostOnly);
    const meant = nearest(
      name,
      runnable.map((each) => each.name),
    );
    cause = `There is no command ${JSON.stringify(name.slice(0, 64))}.${meant ? ` Did you mean "${meant}"?` : ''}`;
  } else if (info.hostOnly) cause = `Only the host may call ${name}.`;
  else if (info.kind !== 'command') cause = `${name} is a ${info.kind}.`;
  return new VipbufError(
    'INVALID_ARGUMENT',
    `${cause} RunAtEachSelection needs a command which macros may call.`,
  );
}

/**
 * Multiple cursors. The buffer's own position and selection are the primary cursor. The others are secondary,
 * and follow edits in O(log n).
 */
export const cursors = definePlugin({
  name: 'cursors',
  requires: [block, movement],
  traits: { RunAtEachSelection: { runs: 0 } },
  local: (): Local => ({}),
  hooks: (): CursorsHooks => ({ cursorsChange: new SyncHook([]) }),
  overridesWhile: {
    GetSelectionRanges: (_state, buffer): boolean => SelectionSet.focused(buffer).hasSecondary,
  },
  commands: {
    /**
     * Adds a secondary cursor. Pass a head to give it a selection. If that selection covers a primary cursor
     * that has none, it becomes the primary. O(log n).
     */
    AddSelection(
      this: Context,
      buffer: Host,
      anchorLine: number,
      anchorCharacter: number,
      headLine: number = anchorLine,
      headCharacter: number = anchorCharacter,
    ): void {
      this.budget?.spend(UNITS_PER_CURSOR);
      const added = checkedSelection([anchorLine, anchorCharacter, headLine, headCharacter]);
      if (holdsBarePrimary(buffer, added)) return makePrimary(buffer, added);
      SelectionSet.focused(buffer).add(toOffsets(buffer, added));
      announce(this, buffer);
    },

    /**
     * Removes a selection by its index in `GetSelections()`. If it is the only one, its cursor stays.
     * O(n log n).
     */
    RemoveSelection(this: Context, buffer: Host, index: number): void {
      changeAll(this, buffer, (set) => {
        const all = set.get();
        const { primaryIndex } = set;
        all.splice(checkIndex(index, all.length), 1);
        if (all.length === 0) {
          set.clearSecondary();
          buffer.ClearSelection();
        } else if (index === primaryIndex) set.set(all, Math.max(0, index - 1));
        else {
          // The primary cursor stays as it is, even where it has left a persistent selection behind.
          const own = toOffsets(buffer, primaryOf(buffer));
          const [kept] = all.splice(primaryIndex - Number(index < primaryIndex), 1);
          if (kept.anchor !== own.anchor || kept.head !== own.head) all.push(kept);
          set.clearSecondary();
          for (const each of all) set.add(each);
        }
      });
    },

    /**
     * Replaces all cursors. Give each as a position, or as an anchor and a head. By default, the first
     * becomes the primary cursor.
     */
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
      const all = Array.from(list, (each) => toOffsets(buffer, checkedSelection(each)));
      changeAll(this, buffer, (set) => set.set(all, primaryIndex));
    },

    /** Leaves only the primary cursor. */
    ClearSecondarySelections(this: Context, buffer: Host): void {
      const set = SelectionSet.focused(buffer);
      if (set.hasSecondary) announce(this, buffer);
      set.clearSecondary();
    },

    /**
     * Calls `work` once for each selection, in text order. During each call, that selection is the buffer's
     * only one. All the calls are one undo step. O(n log n).
     */
    ForEachSelection(
      this: Context,
      buffer: Host,
      work: (selection: CursorSelection, index: number) => unknown,
    ): void {
      check.callback(work, 'The work for each selection');
      visitEach(this, buffer, (index) => work(primaryOf(buffer), index));
    },

    /**
     * Runs the named command at each selection. It must be a command that macros may call. Returns false if
     * the command returned false at every selection.
     */
    RunAtEachSelection(this: Context, buffer: Host, name: string, ...args: unknown[]): boolean {
      const info = buffer.GetCommands().get(check.string(name, 'The name'));
      if (info?.kind !== 'command' || info.hostOnly || this.budget?.allows?.(name) === false) {
        throw notRunnable(buffer, name);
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
    /**
     * Lists every cursor's anchor and head, in text order. Pass two offsets to list only the cursors on the
     * lines between them. O(log n) for each cursor listed.
     */
    GetSelections(this: Context, buffer: Host, from?: number, to?: number): CursorSelection[] {
      return selectionsOn(buffer, ...linesOfRange(buffer, checkOffsetRange(from, to)));
    },

    /** The index of the primary selection in `GetSelections()`. O(log n). */
    GetPrimarySelectionIndex(this: Context, buffer: Host): number {
      return SelectionSet.focused(buffer).primaryIndex;
    },

    /**
     * Returns whether there are secondary cursors. One that has run into the primary cursor still counts.
     * O(1).
     */
    HasSecondarySelections(this: Context, buffer: Host): boolean {
      return SelectionSet.focused(buffer).hasSecondary;
    },

    /** The selected text of every cursor as offsets, in text order and without overlaps. */
    GetSelectionRanges(this: Context, buffer: Host, from?: number, to?: number): OffsetRange[] {
      const window = checkOffsetRange(from, to);
      const type = buffer.GetBlockType();
      if (type === 'stream') return streamRanges(SelectionSet.focused(buffer).get(from, to));
      const [first, last] = linesOfRange(buffer, window);
      // A horizontal block on the line above ends where the window's first line starts.
      const ranges = selectionsOn(buffer, first - 1, last)
        .flatMap(boundariesOf)
        .flatMap((ends) => blockRanges(buffer, type, ends, this.budget, window))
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
  apply(this: Context, buffer: Host): void {
    // A listener to changes costs each keystroke a little, so it is added with the hook's first listener.
    this.hooks.cursorsChange.intercept({ register: (tap) => (followUndo(this, buffer), tap) });
    this.onUnload(() => {
      const set = SelectionSet.focused(buffer);
      if (set.hasSecondary) set.clearSecondary();
    });
  },
});
