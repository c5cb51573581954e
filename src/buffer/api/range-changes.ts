import { callHook } from '../hooks.js';
import type { Range, RangeTraits } from '../ranges/range.js';
import { Ranges } from '../ranges/ranges.js';
import type { Engine } from '../engine.js';
import { transact } from '../transaction/scope.js';

/** A range about to be added, with its arguments checked. */
export interface PlannedRange {
  readonly from: number;
  readonly to: number;
  readonly traits: RangeTraits;
}

/** What a range counts as in a macro's budget: about the memory of this many units of text. */
const UNITS_PER_RANGE = 400;

const byEngine = new WeakMap<Engine, RangeChanges>();

/** Adds and removes ranges as part of the open transaction, and tells listeners when it has ended. */
export class RangeChanges {
  readonly ranges: Ranges = new Ranges();
  /** The layers that listeners have yet to hear of. */
  private readonly changed = new Set<string>();
  /** How often the host has replaced each layer while an asynchronous macro was waiting. */
  private readonly replacedMeanwhile = new Map<string, number>();

  private constructor(
    private readonly engine: Engine,
    private readonly hook: object,
  ) {
    engine.document.ranges = this.ranges;
  }

  /** It is made on first use, so that a buffer without ranges pays nothing. */
  static of(engine: Engine, hook: object): RangeChanges {
    let changes = byEngine.get(engine);
    if (!changes) byEngine.set(engine, (changes = new RangeChanges(engine, hook)));
    return changes;
  }

  static removeAll(engine: Engine): void {
    const changes = byEngine.get(engine);
    for (const layer of changes?.ranges.layerNames() ?? []) changes?.replaceLayer(layer, []);
  }

  add(planned: PlannedRange): Range {
    return this.change(planned.traits.layer, [], [planned])[0];
  }

  remove(range: Range): void {
    if (range.inLayer) this.change(range.traits.layer, [range], []);
  }

  replaceLayer(layer: string, planned: readonly PlannedRange[]): Range[] {
    if (this.macroIsWaiting) this.replacedMeanwhile.set(layer, (this.replacedMeanwhile.get(layer) ?? 0) + 1);
    return this.change(layer, this.ranges.touching(layer, 0, Infinity), planned);
  }

  private get macroIsWaiting(): boolean {
    return this.engine.guard.blocked?.code === 'BUSY';
  }

  private change(layer: string, old: readonly Range[], planned: readonly PlannedRange[]): Range[] {
    if (old.length + planned.length === 0) return [];
    const { engine, ranges } = this;
    const addAll = (): Range[] => planned.map(({ from, to, traits }) => ranges.add(from, to, traits));
    if (this.macroIsWaiting) {
      // Diagnostics arrive at any time. They are no part of the macro, and outlive its failure.
      for (const range of old) ranges.drop(range);
      const added = addAll();
      this.tell([layer]);
      return added;
    }
    const work = (): Range[] => {
      engine.budget?.spend(planned.length * UNITS_PER_RANGE);
      for (const range of old) ranges.unlist(range);
      const added = addAll();
      this.settleLater(layer, old, added);
      return added;
    };
    return transact(engine, work, { unrecorded: true });
  }

  private settleLater(layer: string, old: readonly Range[], added: readonly Range[]): void {
    const { engine, ranges, changed, replacedMeanwhile } = this;
    const wasChanged = changed.has(layer);
    const replaced = replacedMeanwhile.get(layer);
    changed.add(layer);
    engine.onRollback(() => {
      for (const range of added) ranges.drop(range);
      for (const range of old) {
        if (replacedMeanwhile.get(layer) === replaced) ranges.list(range);
        else ranges.drop(range);
      }
      if (!wasChanged) changed.delete(layer);
    });
    if (old.length > 0) engine.onCommit(() => old.forEach((range) => ranges.drop(range)));
    engine.onCommit(this.tellOfChanged);
  }

  private readonly tellOfChanged = (): void => {
    const layers = [...this.changed];
    this.changed.clear();
    if (layers.length > 0) this.tell(layers);
  };

  private tell(layers: readonly string[]): void {
    callHook(this.engine.notifier.hooks, this.hook, [{ layers }]);
  }
}
