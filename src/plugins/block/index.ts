import {
  check,
  definePlugin,
  NO_SMART_INDENTATION,
  SelectionSet,
  SMART_INDENTATION,
} from '../../buffer/index.js';
import type {
  Budget,
  BlockType,
  Indentation,
  PluginContext,
  Position,
  Snapshot,
  TextBuffer,
} from '../../buffer/index.js';
import {
  blockRanges,
  blockRectangle,
  checkOffsetRange,
  clipOf,
  comparePositions,
  insertClip,
  isSelectionLeftBehind,
  overtypeClip,
  sparingSelection,
} from '../../kit/index.js';
import type { BlockRectangle, Clip } from '../../kit/index.js';
import { display } from '../display/index.js';
import { selections } from '../selections/index.js';
import type { OffsetRange, SelectionMode } from '../selections/index.js';
import { deleteBlock, eraseInRows, fillBlock, insertInBlock, measurePattern, typeOverRows } from './edits.js';
import { moveBlock } from './transfer.js';
import type { Host } from './host.js';

export type { BlockType };

/** The options of the `block` plugin. */
export interface BlockOptions {
  /** The initial block type, which decides what a selection covers. The default is `'stream'`. */
  readonly blockType?: BlockType;
  /** Keeps the selection when the cursor moves away, and when text is typed there. */
  readonly persistentBlock?: boolean;
}

export interface State {
  /** The type of a selection set for which none was chosen. */
  firstType: BlockType;
  persistent: boolean;
  /** The selection sets in which a block is started and not yet ended. */
  marking: readonly SelectionSet[];
}

export type Context = PluginContext<State, unknown, object, Host>;

const BLOCK_TYPES: readonly BlockType[] = ['stream', 'vertical', 'horizontal'];

function typeOf({ firstType }: Readonly<State>, buffer: TextBuffer): BlockType {
  return SelectionSet.focused(buffer).blockType ?? firstType;
}

function setType(buffer: Host, type: BlockType): void {
  SelectionSet.focused(buffer).blockType = check.oneOf(type, 'The block type', BLOCK_TYPES);
}

const isShaped = (state: State, buffer: TextBuffer): boolean => typeOf(state, buffer) !== 'stream';
const isVertical = (state: State, buffer: TextBuffer): boolean => typeOf(state, buffer) === 'vertical';
const isMarking = ({ marking }: State, buffer: TextBuffer): boolean =>
  marking.length > 0 && marking.includes(SelectionSet.focused(buffer));
const changesTyping = (state: State, buffer: TextBuffer): boolean =>
  state.persistent || isMarking(state, buffer) || isVertical(state, buffer);

function stopMarking(context: Context, buffer: Host): void {
  const { state } = context;
  if (isMarking(state, buffer)) context.setState({ marking: state.marking.filter((set) => !set.hasFocus) });
}

function markTo(context: Context, buffer: Host, anchor: Position): void {
  const [line, character] = buffer.GetModificationPosition();
  // Ends that coincide select nothing, and a horizontal block should hold its first line from the start.
  const widen =
    typeOf(context.state, buffer) === 'horizontal' && comparePositions(anchor, [line, character]) === 0;
  const head = widen ? Math.max(character + 1, buffer.GetLineLength(line)) : character;
  buffer.SetSelectionBoundaries(...anchor, line, head);
}

function updateBlock(context: Context, buffer: Host): void {
  const anchor = buffer.GetSelectionAnchor();
  if (isMarking(context.state, buffer) && anchor) markTo(context, buffer, anchor);
}

/** Runs a typing command: `inRows` if it takes on a vertical block of several lines, and `plain` otherwise. */
function typing(
  context: Context,
  buffer: Host,
  plain: () => void,
  inRows: (rows: BlockRectangle) => boolean,
): void {
  stopMarking(context, buffer);
  const ends = buffer.GetSelectionBoundaries();
  if (!ends) return plain();
  if (isSelectionLeftBehind(buffer)) return sparingSelection(buffer, plain);
  const hasRows = typeOf(context.state, buffer) === 'vertical' && ends[0] < ends[2];
  if (!hasRows || !inRows(blockRectangle(buffer, ends))) plain();
}

function erase(context: Context, buffer: Host, command: 'Delete' | 'Backspace', count: number): void {
  const inRows = (rows: BlockRectangle): boolean => {
    if (rows.left < rows.right) return false;
    for (let left = check.index(count, 'The count'); left > 0; left--) {
      const ends = buffer.GetSelectionBoundaries();
      if (!ends || !eraseInRows(buffer, blockRectangle(buffer, ends), command === 'Backspace')) break;
    }
    return true;
  };
  typing(context, buffer, () => context.replaced[command](count), inRows);
}

function oneLine(text: unknown, name: string): string {
  return check.string(text, name).includes('\n') ? check.fail(name, 'one line', text) : (text as string);
}

function putCopy(
  context: Context,
  buffer: Host,
  put: (buffer: Host, clip: Clip, budget?: Budget) => unknown,
): boolean {
  const ends = buffer.GetSelectionBoundaries();
  if (!ends) return false;
  const clip = clipOf(buffer, typeOf(context.state, buffer), ends, context.budget);
  sparingSelection(buffer, () => put(buffer, clip, context.budget));
  return true;
}

/** Stream, vertical and horizontal selections, and the commands that work on them as blocks. */
export const block = definePlugin({
  name: 'block',
  requires: [display, selections],
  state: ({ blockType = 'stream', persistentBlock = false }: BlockOptions): State => ({
    firstType: check.oneOf(blockType, 'blockType', BLOCK_TYPES),
    persistent: check.boolean(persistentBlock, 'persistentBlock'),
    marking: [],
  }),
  overridesWhile: {
    Insert: changesTyping,
    Delete: changesTyping,
    Backspace: changesTyping,
    ClearSelection: isMarking,
    SelectAll: isVertical,
    DeleteSelection: (state: State, buffer: TextBuffer): boolean =>
      isShaped(state, buffer) || isMarking(state, buffer),
    GetSelectionMode: (state: State, buffer: TextBuffer): boolean =>
      state.persistent || isMarking(state, buffer),
    GetSelectionText: isShaped,
    GetSelectionRanges: isShaped,
  },
  commands: {
    /**
     * Sets the block type, which decides what a selection covers. It applies to the current selection and to
     * later ones.
     */
    SetBlockType(this: Context, buffer: Host, type: BlockType): void {
      setType(buffer, type);
    },

    /** Sets whether the selection stays when the cursor moves away. */
    SetPersistentBlock(this: Context, _buffer: Host, persistent: boolean): void {
      this.setState({ persistent: check.boolean(persistent, 'persistentBlock') });
    },

    /**
     * Starts a block at the cursor. Moving the cursor extends the block until `EndBlock`. The default type is
     * the current one.
     */
    StartBlock(this: Context, buffer: Host, type: BlockType = typeOf(this.state, buffer)): void {
      setType(buffer, type);
      stopMarking(this, buffer);
      this.setState({ marking: [...this.state.marking, SelectionSet.focused(buffer)] });
      markTo(this, buffer, buffer.GetModificationPosition());
    },

    /** Extends a block that `StartBlock` started to the cursor. */
    UpdateBlock(this: Context, buffer: Host): void {
      updateBlock(this, buffer);
    },

    /** Ends a block that `StartBlock` started, at the cursor. The block stays selected. */
    EndBlock(this: Context, buffer: Host): void {
      updateBlock(this, buffer);
      stopMarking(this, buffer);
    },

    /** Inserts a copy of the block at the cursor. Returns whether there was a block. */
    CopyBlock(this: Context, buffer: Host): boolean {
      return putCopy(this, buffer, insertClip);
    },

    /** Overwrites the text at the cursor with a copy of the block. Returns whether there was a block. */
    OvertypeBlock(this: Context, buffer: Host): boolean {
      return putCopy(this, buffer, overtypeClip);
    },

    /** Moves the block to the cursor, and selects it there. Returns whether it moved. */
    MoveBlock(this: Context, buffer: Host): boolean {
      const ends = buffer.GetSelectionBoundaries();
      return (
        ends !== undefined &&
        moveBlock(buffer, clipOf(buffer, typeOf(this.state, buffer), ends, this.budget), ends, this.budget)
      );
    },

    /** Fills each line of the block by repeating a pattern. Returns whether there was a block. */
    FillBlock(this: Context, buffer: Host, pattern: string): boolean {
      const measured = measurePattern(oneLine(pattern, 'The pattern'), buffer.GetTabSize(), this.budget);
      const ends = buffer.GetSelectionBoundaries();
      if (ends) fillBlock(buffer, typeOf(this.state, buffer), ends, measured, this.budget);
      return ends !== undefined;
    },

    /** Inserts text on each line of the block, at its left edge. Returns whether there was a block. */
    InsertInBlock(this: Context, buffer: Host, text: string): boolean {
      oneLine(text, 'The text');
      const ends = buffer.GetSelectionBoundaries();
      if (ends) insertInBlock(buffer, typeOf(this.state, buffer), ends, text, this.budget);
      return ends !== undefined;
    },

    /**
     * Inserts text at the cursor, replacing the selection. In a vertical block, a single line of text is
     * inserted on every line.
     */
    Insert(
      this: Context,
      buffer: Host,
      text: string | readonly string[] | Snapshot,
      indentation?: Indentation,
    ): void {
      const inRows = (rows: BlockRectangle): boolean => {
        if (typeof text !== 'string' || text === '' || text.includes('\n')) return false;
        if (indentation !== undefined)
          check.oneOf(indentation, 'The indentation', [SMART_INDENTATION, NO_SMART_INDENTATION]);
        typeOverRows(buffer, rows, text, this.budget);
        return true;
      };
      typing(this, buffer, () => this.replaced.Insert(text, indentation), inRows);
    },

    /** Deletes characters after the cursor. In a vertical block of zero width, it deletes on every line. */
    Delete(this: Context, buffer: Host, count: number = 1): void {
      erase(this, buffer, 'Delete', count);
    },

    /** Deletes characters before the cursor. In a vertical block of zero width, it deletes on every line. */
    Backspace(this: Context, buffer: Host, count: number = 1): void {
      erase(this, buffer, 'Backspace', count);
    },

    /** Deletes what the block covers and moves to where it started. */
    DeleteSelection(this: Context, buffer: Host): void {
      stopMarking(this, buffer);
      const type = typeOf(this.state, buffer);
      const ends = buffer.GetSelectionBoundaries();
      if (ends && type !== 'stream') deleteBlock(buffer, type, ends);
      else this.replaced.DeleteSelection();
    },

    /** Selects the whole text. A vertical block cannot cover it, so that type changes to `'stream'`. */
    SelectAll(this: Context, buffer: Host): void {
      setType(buffer, 'stream');
      this.replaced.SelectAll();
    },

    /** Deselects, and abandons a block that `StartBlock` started. The text is not changed. */
    ClearSelection(this: Context, buffer: Host): void {
      stopMarking(this, buffer);
      this.replaced.ClearSelection();
    },
  },
  queries: {
    /** Returns the block type, which decides what a selection covers. */
    GetBlockType(this: Context, buffer: Host): BlockType {
      return typeOf(this.state, buffer);
    },

    /** The lines and display columns of the selection, if it is a vertical block. */
    GetBlockRectangle(this: Context, buffer: Host): BlockRectangle | undefined {
      const ends = buffer.GetSelectionBoundaries();
      return ends && typeOf(this.state, buffer) === 'vertical' ? blockRectangle(buffer, ends) : undefined;
    },

    /** Whether the selection stays when the cursor moves away. */
    IsBlockPersistent(this: Context): boolean {
      return this.state.persistent;
    },

    /** Returns what moving the cursor does to the selection: drop it, keep it or extend it. */
    GetSelectionMode(this: Context, buffer: Host): SelectionMode {
      if (isMarking(this.state, buffer) && buffer.GetSelectionAnchor()) return 'marking';
      return this.state.persistent ? 'persistent' : this.replaced.GetSelectionMode();
    },

    /** The selected text, or `''`. A vertical block's rows are joined by line breaks and are not padded. */
    GetSelectionText(this: Context, buffer: Host): string {
      const ends = buffer.GetSelectionBoundaries();
      const ranges = ends ? blockRanges(buffer, typeOf(this.state, buffer), ends, this.budget) : [];
      check.stringLength(ranges.reduce((sum, [from, to]) => sum + to - from, ranges.length - 1));
      return ranges.map((range) => buffer.GetText(...range)).join('\n');
    },

    /** The selected text as offsets in text order. A vertical block gives one range a line, which may be empty. */
    GetSelectionRanges(this: Context, buffer: Host, from?: number, to?: number): OffsetRange[] {
      const window = checkOffsetRange(from, to);
      const ends = buffer.GetSelectionBoundaries();
      return ends ? blockRanges(buffer, typeOf(this.state, buffer), ends, this.budget, window) : [];
    },
  },
  apply(this: Context, buffer: Host): void {
    this.onUnload(() => {
      const set = SelectionSet.focused(buffer);
      if (set.blockType) set.blockType = undefined;
    });
  },
});
