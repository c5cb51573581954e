import { checkRequests } from '../change/change.js';
import type { ChangeRequest, CheckedRequest } from '../change/change.js';
import type { Part } from '../change/algebra.js';
import { ChangeSet, composeRequests } from '../change/change-set.js';
import { diffTexts } from '../change/diff/texts.js';
import type { Content } from '../rope/node.js';
import { RopeReader } from '../rope/reader.js';
import { mapSavedCursor } from '../selection/cursor.js';
import { NEWLINE } from '../strings.js';
import type { Engine } from '../engine.js';
import { ChangeList } from './change-list.js';
import { checkRange } from './coordinates.js';
import { EditCommands } from './edit-commands.js';
import { ENGINE, KINDS, PARTS, PLAN } from './internals.js';
import type { Kinds } from './internals.js';
import { readerOf, Snapshot } from './snapshot.js';

const STEPS_PER_TIME_CHECK = 1024;

/** The commands that make many changes at once. */
export abstract class ChangeCommands extends EditCommands {
  /** @internal */
  static override readonly [KINDS]: Kinds = {
    commands: 'ApplyChanges UpdateText',
    hostOnly: 'CreateChangeList',
  };

  /**
   * Makes several changes as one edit. Every offset refers to the text before the call. The changes may come
   * in any order, but must not overlap. You can also pass a `ChangeSet`, or the `changes` of another buffer's
   * event.
   */
  ApplyChanges(changes: readonly ChangeRequest[] | ChangeList | ChangeSet): void {
    const engine = this[ENGINE];
    if (changes instanceof ChangeList) return engine.editAll(changes[PLAN](engine));
    if (changes instanceof ChangeSet) {
      const list = requestsOf(engine, ChangeSet.of(changes)[PARTS]);
      if (engine.notifier.hooks.command.isUsed())
        engine.frames.recordAs([list.map(({ from, to, insert }) => ({ from, to, insert }))]);
      return applyAll(engine, list);
    }
    let steps = 0;
    const step = (): void => {
      if (++steps % STEPS_PER_TIME_CHECK === 0) engine.budget?.spend(0);
    };
    const { list, inSequence } = checkRequests(changes, step);
    applyAll(engine, inSequence ? requestsOf(engine, composeRequests(list, step)) : list);
  }

  /**
   * Updates the text to equal `text`, changing only the parts that differ. Use it for a formatter's output:
   * cursors, markers, ranges and tags stay with their text, unlike with `SetText` and `Replace`. Pass two
   * offsets to update only the part between them.
   */
  UpdateText(text: string | Snapshot, from: number = 0, to?: number): void {
    const engine = this[ENGINE];
    const { rope, cursor } = engine.document;
    const end = to === undefined ? rope.length() : to;
    checkRange(rope, from, end);
    const list = changesTo(engine, text, rope.pairStart(from), rope.pairStart(end));
    // A cursor stays before text that is inserted at it. But it goes along with a line that is pushed
    // down, and one at the end of the part stays at the end of its last line.
    const passed = list.filter(
      (change) =>
        change.from === change.to &&
        cursor.firstOffset(change.from) === change.from &&
        (change.wholeLines ||
          (change.to === to && typeof change.insert === 'string' && !change.insert.includes('\n'))),
    );
    const saved = cursor.save();
    applyAll(engine, list);
    if (passed.length === 0) return;
    const set = ChangeSet.of(list);
    const starts = new Set(passed.map((change) => change.from));
    cursor.restore(
      mapSavedCursor(saved, (offset, side) => set.mapOffset(offset, starts.has(offset) ? 'right' : side)),
    );
  }

  /**
   * Creates an empty list of changes for `ApplyChanges`. Use it when there are too many changes for an array.
   */
  CreateChangeList(): ChangeList {
    return new ChangeList(this[ENGINE]);
  }
}

function textOf(engine: Engine, content: Content): string | Snapshot {
  return typeof content === 'string'
    ? content
    : new Snapshot(new RopeReader(content, engine.document.rope.shape));
}

/** The small changes that turn a part of the buffer's text into `text`. */
function changesTo(engine: Engine, text: string | Snapshot, from: number, to: number): CheckedRequest[] {
  const { rope } = engine.document;
  const after = readerOf(text, 'The text');
  const before = new RopeReader(rope.slice(from, to), rope.shape);
  return diffTexts(before, after, () => engine.budget?.spend(0)).map(
    ({ oldFrom, oldTo, newFrom, newTo }) => ({
      from: from + oldFrom,
      to: from + oldTo,
      insert:
        typeof text === 'string' ? text.slice(newFrom, newTo) : textOf(engine, after.content(newFrom, newTo)),
      wholeLines:
        rope.startsLine(from + oldFrom) &&
        (oldFrom === oldTo
          ? after.codeAt(newTo - 1) === NEWLINE
          : newFrom === newTo && rope.startsLine(from + oldTo)),
    }),
  );
}

function requestsOf(engine: Engine, parts: readonly Part<Content>[]): CheckedRequest[] {
  return parts.map(({ from, to, insert }) => ({
    from,
    to,
    insert: textOf(engine, insert),
    wholeLines: false,
  }));
}

function applyAll(engine: Engine, requests: readonly CheckedRequest[]): void {
  const list = new ChangeList(engine);
  for (const { from, to, insert, wholeLines } of requests) list.add(from, to, insert, wholeLines);
  engine.editAll(list[PLAN](engine));
}
