import { check } from '../check.js';
import type { Engine } from '../transaction/engine.js';
import { ChangeList } from './change-list.js';
import { EditCommands } from './edit-commands.js';
import { ENGINE, KINDS, PLAN } from './internals.js';
import type { Kinds } from './internals.js';
import type { Snapshot } from './snapshot.js';

/** One of the changes given to `ApplyChanges`. */
export interface ChangeRequest {
  /** Where the replaced text starts. */
  readonly from: number;
  /** Where it ends; by default at `from`. */
  readonly to?: number;
  /** The new text; by default none. */
  readonly insert?: string | Snapshot;
  /** Says that this inserts or deletes whole lines above the one at `to`, which so keeps its attributes. */
  readonly wholeLines?: boolean;
}

/** The commands that make many changes at once. */
export abstract class ChangeCommands extends EditCommands {
  /** @internal */
  static override readonly [KINDS]: Kinds = { commands: 'ApplyChanges', hostOnly: 'CreateChangeList' };

  /** Makes several changes as one. Offsets are those of the text before; order is free, overlaps are refused. */
  ApplyChanges(changes: readonly ChangeRequest[] | ChangeList): void {
    const engine = this[ENGINE];
    engine.editAll((changes instanceof ChangeList ? changes : listOf(engine, changes))[PLAN](engine));
  }

  /** An empty list for `ApplyChanges`, for more changes than an array could hold. */
  CreateChangeList(): ChangeList {
    return new ChangeList(this[ENGINE]);
  }
}

function listOf(engine: Engine, changes: readonly ChangeRequest[]): ChangeList {
  if (!Array.isArray(changes)) check.fail('The changes', 'an array', changes);
  const complete = Array.from(changes, (change: ChangeRequest) => {
    const { from, to = from, insert = '', wholeLines = false } = check.options(change, 'Each change');
    return { from: check.index(from, '"from"'), to: check.index(to, '"to"'), insert, wholeLines };
  });
  const list = new ChangeList(engine);
  for (const { from, to, insert, wholeLines } of complete.sort((a, b) => a.from - b.from || a.to - b.to)) {
    list.add(from, to, insert, check.boolean(wholeLines, '"wholeLines"'));
  }
  return list;
}
