// Prima::Edit's block keys, and the choice of a block type.
import { SelectionSet } from '../../buffer/index.js';
import type { BlockType } from '../block/index.js';
import type { Host } from './host.js';
import type { ActionDefinition } from './types.js';

/** The type that a key set for one block, and the one to go back to once that block is gone. */
interface Borrowed {
  readonly type: BlockType;
  readonly before: BlockType;
}

export class BlockActions {
  /** Each pane with cursors of its own has its own block type. */
  private readonly borrowed = new WeakMap<SelectionSet, Borrowed>();

  private hasBorrowed: boolean = false;

  constructor(private readonly buffer: Host) {}

  /** Without this, one Alt+L would make every later Shift+Right select whole lines. */
  restoreType(): void {
    if (!this.hasBorrowed) return;
    const { buffer } = this;
    const set = SelectionSet.focused(buffer);
    const borrowed = this.borrowed.get(set);
    if (!borrowed || buffer.GetSelectionAnchor()) return;
    this.borrowed.delete(set);
    if (buffer.GetBlockType() === borrowed.type) buffer.SetBlockType(borrowed.before);
  }

  /** Runs work that may set a block type, which then lasts only as long as the block. Undo brings one back. */
  borrowing(work: () => unknown): void {
    const { buffer } = this;
    const set = SelectionSet.focused(buffer);
    const old = buffer.GetBlockType();
    const before = this.borrowed.get(set)?.before ?? old;
    work();
    const type = buffer.GetBlockType();
    if (type === old) return;
    this.hasBorrowed = true;
    if (type === before) this.borrowed.delete(set);
    else this.borrowed.set(set, { type, before });
  }

  definitions(): ActionDefinition[] {
    const { buffer } = this;
    const edit = (id: string, label: string, key: string, run: () => unknown): ActionDefinition => {
      const enabled = (): boolean => !buffer.IsReadOnly() && !buffer.IsSelectionEmpty();
      return { id, label, group: 'block', keys: [key], enabled, run };
    };
    return [
      this.marking('vertical', 'markVertical', 'Mark a ~vertical block', 'Alt+B'),
      this.marking('horizontal', 'markHorizontal', 'Mark ~lines', 'Alt+L'),
      {
        id: 'cancelBlock',
        label: '~Unmark',
        group: 'block',
        keys: ['Alt+U', 'Escape'],
        enabled: () => buffer.GetSelectionAnchor() !== undefined || buffer.HasSecondarySelections(),
        run(): void {
          if (buffer.HasSecondarySelections()) buffer.ClearSecondarySelections();
          buffer.ClearSelection();
        },
      },
      edit('copyBlock', '~Copy block here', 'Alt+C', () => buffer.CopyBlock()),
      edit('moveBlock', '~Move block here', 'Alt+M', () => buffer.MoveBlock()),
      edit('overtypeBlock', '~Overtype with block', 'Alt+O', () => buffer.OvertypeBlock()),
      edit('deleteBlock', '~Delete block', 'Alt+D', () => buffer.DeleteSelection()),
      this.choice('stream', '~Stream'),
      this.choice('vertical', '~Vertical'),
      this.choice('horizontal', '~Horizontal'),
    ];
  }

  private marking(type: BlockType, id: string, label: string, key: string): ActionDefinition {
    const { buffer } = this;
    const checked = (): boolean => buffer.GetSelectionMode() === 'marking' && buffer.GetBlockType() === type;
    const run = (): void => {
      if (checked()) return buffer.EndBlock();
      this.borrowing(() => buffer.StartBlock(type));
    };
    return { id, label, kind: 'check', group: 'block', keys: [key], checked, run };
  }

  private choice(type: BlockType, label: string): ActionDefinition {
    const { buffer } = this;
    const run = (): void => {
      this.borrowed.delete(SelectionSet.focused(buffer));
      buffer.SetBlockType(type);
    };
    const checked = (): boolean => buffer.GetBlockType() === type;
    return { id: `${type}Block`, label, kind: 'radio', group: 'blockType', checked, run };
  }
}
