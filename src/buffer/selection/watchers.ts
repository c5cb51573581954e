import { reportThrow } from '../hooks.js';
import type { Engine } from '../engine.js';
import { sameCursor } from './cursor.js';
import type { SavedCursor, SetKey } from './cursor.js';

interface Watch {
  readonly key: SetKey;
  readonly listener: () => void;
  /** The set as the listener last heard of it. */
  told: SavedCursor;
}

const watchesOf = new WeakMap<Engine, Set<Watch>>();

/** Nothing if the set is closed. */
function savedSet({ document: { cursor } }: Engine, key: SetKey): SavedCursor | undefined {
  const { focused, parked } = cursor.backdrop;
  return key === focused ? cursor.save() : parked.find((each) => each.key === key)?.saved;
}

function tell(engine: Engine, watches: Set<Watch>): void {
  for (const watch of [...watches]) {
    const { told } = watch;
    watch.told = savedSet(engine, watch.key) ?? told;
    if (sameCursor(told, watch.told) || !watches.has(watch)) continue;
    try {
      watch.listener();
    } catch (thrown) {
      reportThrow(engine.notifier.hooks, 'A listener to a selection set', thrown);
    }
  }
}

/** Calls `listener` after each outermost transaction that changed a set, and returns what stops that. */
export function watchSet(engine: Engine, key: SetKey, listener: () => void): () => void {
  const { cursor } = engine.document;
  const watches = watchesOf.get(engine) ?? new Set();
  const watch: Watch = { key, listener, told: savedSet(engine, key) ?? 0 };
  watchesOf.set(engine, watches.add(watch));
  cursor.watcher ??= (): void => tell(engine, watches);
  return () => {
    if (watches.delete(watch) && watches.size === 0) cursor.watcher = undefined;
  };
}
