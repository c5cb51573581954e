import { ENGINE } from '../api/internals.js';
import type { TextBuffer } from '../api/text-buffer.js';
import { check } from '../check.js';
import { copyOf } from '../copies.js';
import { VipbufError } from '../errors.js';
import type { Engine } from '../engine.js';
import { primaryIndexOf, spansTouching, visitEach } from './all-cursors.js';
import type { Cursor, SetKey } from './cursor.js';
import { checkedSpan, offsetSelectionOf } from './offset-selection.js';
import type { OffsetSelection } from './offset-selection.js';
import { selectsText } from './saved.js';
import type { BlockType } from './saved.js';
import { Secondaries } from './secondaries.js';
import { merged, NO_GOAL } from './span.js';
import { watchSet } from './watchers.js';

/** The most selections that one set may have. */
export const MAX_SELECTIONS: number = 1_000_000;

const BLOCK_TYPES: readonly BlockType[] = ['stream', 'vertical', 'horizontal'];

/** The class that can work on a buffer of another copy of vipbuf. */
function classFor(buffer: TextBuffer): typeof SelectionSet {
  const other = copyOf(buffer)?.SelectionSet as typeof SelectionSet | undefined;
  return other ?? check.fail('The buffer', 'a TextBuffer', buffer);
}

function checkCount(count: number): void {
  check.count(count, 'The number of selections', 1, MAX_SELECTIONS);
}

/**
 * All the cursors of one editor, read and written by offsets. A buffer starts with one set, the shared one. A
 * pane or another editor may have its own.
 *
 * Every set follows edits. Commands use the set that has the focus. Macros cannot reach a set, and do not
 * record changes that are made through it.
 */
export class SelectionSet {
  readonly #engine: Engine;
  readonly #cursor: Cursor;
  readonly #key: SetKey;
  readonly #stops: Set<() => void> = new Set();
  #closed: boolean = false;

  private constructor(engine: Engine, isShared: boolean) {
    this.#engine = engine;
    this.#cursor = engine.document.cursor;
    this.#key = isShared ? undefined : this;
  }

  /** Creates a set, as a copy of the focused one. It follows edits until you close it. */
  static create(buffer: TextBuffer): SelectionSet {
    const engine = buffer?.[ENGINE];
    if (!engine) return classFor(buffer).create(buffer);
    const set = new SelectionSet(engine, false);
    set.#cursor.parkCopy(set);
    return set;
  }

  /** Returns the set that the buffer started with. */
  static shared(buffer: TextBuffer): SelectionSet {
    const engine = buffer?.[ENGINE];
    if (!engine) return classFor(buffer).shared(buffer);
    return (engine.document.cursor.sharedHandle ??= new SelectionSet(engine, true)) as SelectionSet;
  }

  /** Returns the set that commands use now. */
  static focused(buffer: TextBuffer): SelectionSet {
    const engine = buffer?.[ENGINE];
    if (!engine) return classFor(buffer).focused(buffer);
    const { backdrop, sharedHandle } = engine.document.cursor;
    return ((backdrop.focused ?? sharedHandle) as SelectionSet | undefined) ?? SelectionSet.shared(buffer);
  }

  /** Whether commands use this set. */
  get hasFocus(): boolean {
    return this.#cursor.backdrop.focused === this.#key;
  }

  /** The index of the primary cursor in `get()`. O(log n). */
  get primaryIndex(): number {
    return this.use(() => primaryIndexOf(this.#cursor));
  }

  /** Whether there are secondary cursors. One that has run into the primary cursor still counts. O(1). */
  get hasSecondary(): boolean {
    return this.hasFocus ? this.#cursor.others !== undefined : this.use(() => this.hasSecondary);
  }

  /** Whether nothing is selected at any cursor. O(1). */
  get isEmpty(): boolean {
    return this.use(() => !selectsText(this.#cursor));
  }

  /** The block type of the selections, if one was set. It takes effect only with the `block` plugin. */
  get blockType(): BlockType | undefined {
    return this.hasFocus ? this.#cursor.backdrop.blockType : this.use(() => this.blockType);
  }
  set blockType(type: BlockType | undefined) {
    if (type !== undefined) check.oneOf(type, 'The block type', BLOCK_TYPES);
    this.#change(() => this.#cursor.setBlockType(type));
  }

  /**
   * The display column that the primary cursor aims for as it moves up and down. Any other move or edit
   * clears it.
   */
  get goalColumn(): number | undefined {
    if (!this.hasFocus) return this.use(() => this.goalColumn);
    return this.#cursor.goal === NO_GOAL ? undefined : this.#cursor.goal;
  }
  set goalColumn(column: number | undefined) {
    const goal = column === undefined ? NO_GOAL : check.index(column, 'The column');
    this.#change(() => (this.#cursor.goal = goal));
  }

  /**
   * Lists the cursors in text order. Pass `from` and `to` to list only those that touch that part. Cursors
   * that overlap count as one. O(log n + k) for k results.
   */
  get(from: number = 0, to?: number): OffsetSelection[] {
    check.index(from, '"from"');
    if (to !== undefined) check.count(to, '"to"', from, Infinity);
    return this.use(() => spansTouching(this.#cursor, from, to).map(offsetSelectionOf));
  }

  /** Replaces all cursors. They may come in any order. By default, the first becomes the primary cursor. */
  set(selections: readonly OffsetSelection[], primaryIndex: number = 0): void {
    if (!Array.isArray(selections) || selections.length === 0) {
      check.fail('The selections', 'an array of one or more', selections);
    }
    checkCount(selections.length);
    const { rope } = this.#engine.document;
    const spans = Array.from(selections, (each: OffsetSelection) => checkedSpan(rope, each));
    const primary = spans.splice(check.index(primaryIndex, 'The index'), 1).at(0);
    if (!primary) {
      throw new VipbufError(
        'OUT_OF_RANGE',
        `There is no selection ${primaryIndex}: they run from 0 to ${spans.length - 1}.`,
      );
    }
    this.#change(() => {
      const cursor = this.#cursor;
      // An editor that only echoes the cursor back must not end a run of moves up and down.
      cursor.setPrimary(primary.equals(cursor.primary()) ? primary.withGoal(cursor.goal) : primary);
      cursor.others = Secondaries.of(merged(spans));
    });
  }

  /** Adds a secondary cursor. O(log n). */
  add(selection: OffsetSelection): void {
    const span = checkedSpan(this.#engine.document.rope, selection);
    this.#change(() => {
      const cursor = this.#cursor;
      cursor.others = cursor.others?.with(span) ?? Secondaries.of([span]);
      checkCount((cursor.others?.count ?? 0) + 1);
    });
  }

  /** Removes all cursors but the primary one. O(1). */
  clearSecondary(): void {
    this.#change(() => (this.#cursor.others = undefined));
  }

  /**
   * Calls `work` once for each cursor, in text order. During each call, that cursor is the buffer's only one.
   * All the calls are one undo step. O(n).
   */
  forEach(work: (index: number) => void): void {
    check.callback(work, 'The work for each selection');
    this.#change(() =>
      visitEach(this.#cursor, (index) => {
        this.#engine.budget?.spend(0);
        if ((work(index) as unknown) instanceof Promise) {
          check.fail('The work for each selection', 'a function that is not async', work);
        }
      }),
    );
  }

  /** Makes this the set that commands use. */
  focus(): void {
    this.#checkOpen();
    if (!this.hasFocus) this.#moveFocus(this.#key);
  }

  /**
   * Gives this set the focus while `work` runs, and returns the result of `work`. The switch fires no event.
   */
  use<T>(work: () => T): T {
    this.#checkOpen();
    check.callback(work, 'The work');
    if (this.hasFocus) return work();
    const cursor = this.#cursor;
    const previous = cursor.backdrop.focused as SelectionSet | undefined;
    cursor.switchTo(this.#key);
    try {
      return work();
    } finally {
      cursor.switchTo(previous && !previous.#closed ? previous : undefined);
    }
  }

  /**
   * Calls `listener` after each command or edit that changed this set's cursors. Returns a function that
   * unsubscribes.
   */
  onChange(listener: () => void): () => void {
    this.#checkOpen();
    const stop = watchSet(this.#engine, this.#key, check.callback(listener, 'The listener'));
    this.#stops.add(stop);
    return () => {
      this.#stops.delete(stop);
      stop();
    };
  }

  /**
   * Frees a set that `create` made, so that it no longer follows edits. If it has the focus, the shared set
   * gets it.
   */
  close(): void {
    if (this.#key === undefined) {
      throw new VipbufError(
        'INVALID_STATE',
        'The shared selection set cannot be closed. Close only sets that you created.',
      );
    }
    if (this.#closed) return;
    if (this.hasFocus) this.#moveFocus(undefined);
    this.#cursor.drop(this);
    this.#closed = true;
    this.#engine.onRollback(() => (this.#closed = false));
    for (const stop of this.#stops) stop();
  }

  #checkOpen(): void {
    if (!this.#closed) return;
    throw new VipbufError('CLOSED', 'This selection set is closed. Make another with SelectionSet.create.');
  }

  #moveFocus(key: SetKey): void {
    if (this.#cursor.backdrop.sweep) {
      throw new VipbufError(
        'INVALID_STATE',
        'The focus cannot move to another selection set while a command runs at each cursor. Move it before or after that command.',
      );
    }
    this.#transact(() => this.#cursor.switchTo(key));
  }

  #change(work: () => unknown): void {
    this.#transact(() => this.use(work));
  }

  /** A transaction makes the work all or nothing, and tells the listeners. */
  #transact(work: () => void): void {
    const engine = this.#engine;
    engine.begin();
    try {
      work();
    } catch (error) {
      engine.rollBack();
      throw error;
    }
    engine.commit(false);
  }
}
