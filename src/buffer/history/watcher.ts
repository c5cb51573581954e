import type { Revision } from './revision.js';

/** What a history tells the code that stores it, so that only what changed has to be written. */
export interface HistoryWatcher {
  /** Called with each new step, but not with the provisional steps of a transaction. */
  add(step: Revision): void;
  /** Steps that took more drift. */
  readonly drifted: Set<Revision>;
  /** Steps whose edits were mapped over their drift. */
  readonly mapped: Set<Revision>;
  /** Called before a step is undone or redone. It may refuse by throwing. */
  beforeTravel(step: Revision, back: boolean): void;
}
